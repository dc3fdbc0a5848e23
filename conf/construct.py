"""Settings of `acrosser construct`. Work is counted in steps: one step is about one state of the beam search."""

from dataclasses import dataclass, field

PATTERN_METHODS = ("random", "longest", "network", "guided")  # these evolve black cells, and then fill them
METHODS = ("beam", *PATTERN_METHODS)
MAX_SIZE = 21


def _within(group: object, prefix: str, **ranges: tuple[float, float]) -> None:
    for name, (low, high) in ranges.items():
        if not low <= getattr(group, name) <= high:
            raise ValueError(f"{prefix}{name} must be from {low:g} to {high:g}, not {getattr(group, name)}")


@dataclass
class Rules:
    size: int = 13
    max_black: int = 26

    def __post_init__(self) -> None:
        _within(self, "rules.", size=(3, MAX_SIZE), max_black=(0, self.size**2))


@dataclass
class Fill:
    weight: float = 1.2  # a thematic word of length L counts as exp(weight * L) general ones
    noise: float = 0.3  # deviation of the random term in a thematic word's log weight, drawn anew for each beam
    min_width: int = 128  # of the first beam; each restart doubles it
    max_width: int = 16384

    def __post_init__(self) -> None:
        _within(self, "fill.", weight=(0, 3), noise=(0, 3), min_width=(1, self.max_width), max_width=(1, 1 << 18))


@dataclass
class Polish:
    min_radius: float = 4.0  # of the disc of cells that one move clears
    max_radius: float = 8.0
    width: int = 48  # of the beam that refills it
    temperature: float = 1.0  # a move that loses this many points is kept with probability 1/e

    def __post_init__(self) -> None:
        _within(self, "polish.", min_radius=(1, self.max_radius), max_radius=(1, 30), width=(1, 1 << 18))
        _within(self, "polish.", temperature=(0, 100))


@dataclass
class Beam:
    """For `evolve.method=beam`."""

    weight: float = 1.15  # as in `fill`
    noise: float = 0.2
    min_width: int = 256  # in the first round; each round doubles it
    max_width: int = 32768  # each worker then needs about 0.4 GB
    grids: int = 4  # grown from nothing in a round, and as many regrown; at least one for each worker
    regrow: float = 1.0  # work spent on regrowing a grid, as a multiple of that on growing one
    archive: int = 32  # grids kept

    def __post_init__(self) -> None:
        _within(self, "beam.", weight=(0, 3), noise=(0, 3), min_width=(1, self.max_width), max_width=(1, 1 << 20))
        _within(self, "beam.", grids=(1, 1e4), regrow=(0, 1e3), archive=(1, 1e4))


@dataclass
class Genetic:
    population: int = 1000
    survivors: int = 100
    generations: int = 100
    shifts: float = 5.0  # mean of the exponential distribution behind the number of shifts in a mutation

    def __post_init__(self) -> None:
        _within(self, "genetic.", population=(2, 1e6), survivors=(1, self.population - 1), generations=(1, 1e6))
        _within(self, "genetic.", shifts=(0, 100))


@dataclass
class Network:
    channels: int = 8
    updates: int = 200
    learning_rate: float = 0.01

    def __post_init__(self) -> None:
        _within(self, "network.", channels=(1, 1024), updates=(1, 1e7), learning_rate=(1e-6, 1))


@dataclass
class Evolve:
    method: str = "beam"  # the other settings here are for the pattern methods
    fills: int = 32  # new patterns filled in a round
    fill_work: float = 3e4  # for each of them
    polish_work: float = 1e6  # for each of the four grids polished in a round; 0 leaves the black cells to evolution

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"evolve.method must be one of {', '.join(METHODS)}, not {self.method!r}")
        _within(self, "evolve.", fills=(1, 1e6), fill_work=(1, 1e15), polish_work=(0, 1e15))


@dataclass
class Compare:
    train: int = 1046  # random patterns filled: the network's training set, and the table's first row
    sample: int = 100  # patterns filled from each final population

    def __post_init__(self) -> None:
        _within(self, "compare.", train=(10, 1e6), sample=(1, 1e6))


@dataclass
class ConstructConfig:
    seed: int = 0
    workers: int = 0  # threads; 0 is one for each core
    work: float = float("inf")  # a limit in steps: unlike one in seconds, it gives the same result on every run
    rules: Rules = field(default_factory=Rules)
    beam: Beam = field(default_factory=Beam)
    fill: Fill = field(default_factory=Fill)
    polish: Polish = field(default_factory=Polish)
    genetic: Genetic = field(default_factory=Genetic)
    network: Network = field(default_factory=Network)
    evolve: Evolve = field(default_factory=Evolve)
    compare: Compare = field(default_factory=Compare)

    def __post_init__(self) -> None:
        _within(self, "", seed=(0, 2**63), workers=(0, 1024), work=(1, float("inf")))
