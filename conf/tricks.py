"""Settings of the search for rebus squares and themes."""

from dataclasses import dataclass


@dataclass
class TricksConfig:
    enabled: bool = True  # needs local search with the fitted scorer
    doubt: float = 0.95  # only puzzles less certain than this are examined,
    strain: float = 0.18  # and only if their slots fall this many nats short on average; more, if nearly sure
    suspect: float = 5.5  # a slot is suspect if its answer costs more nats than this,
    suspect_a_letter: float = 0.9  # plus this for each letter
    longest: int = 7  # letters in a rebus cell
    hint: float = 7.0  # rough gain in one slot that earns a rebus string a test in the other
    lead: float = 9.0  # rough profit at a glance that earns a puzzle a search of its whole grid
    theme_cost: float = 12.0  # nats that a puzzle pays for having a trick,
    cost: float = 6.0  # for each twist,
    repeat_cost: float = 1.0  # or for each that repeats another's letters
    fitted: bool = True  # scale strain, lead and the three costs by the pack's fitted factors, if it has any
    rounds: int = 4
    references: bool = True  # read clues that cite other slots a second time


LIMITS = {"longest": (2, 24), "rounds": (0, 100)}
