"""A solved batch as the search for tricks sees it, on the host: each run's letters, crossings and strain."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from acrosser.conf.schema import TricksConfig
from acrosser.engine.base.solution import Solution
from acrosser.engine.bp.propagate import RULED_OUT
from acrosser.engine.models.device import to_host
from acrosser.engine.results.run import SolvedBatch
from acrosser.engine.tricks.probe import SlotProbe
from acrosser.engine.tricks.twists import NOTHING, Twist, unit_of
from acrosser.engine.wiring.reading import Reading

# This share of each message is letter frequency: beside a trick, the crossings have been misled too.
# It grows with the crossing slot's strain, between these two.
SOFTEN = 3e-3
SOFTEN_STRAINED = 5e-2
HELD = 0.02  # of a message's peak, at least, goes to the letter that local search chose
CLEARLY = 1.0  # nats that make a difference to a letter's message
DOUBTFUL = 0.25  # the chance of an error from which strain counts in full

Site = tuple[int, int]  # a run, and a place in it as the plain reading counts them


class BatchState:
    """Of the grids as they were before the review, which smooths over the traces of tricks."""

    def __init__(self, solved: SolvedBatch, config: TricksConfig) -> None:
        first = solved.first
        result = solved.result.unreviewed
        self.models = first.models
        self.wiring = first.wiring
        self.unigram = first.unlisted.frequencies
        self.letters = result.letters
        self.scores = result.scores  # [S]
        self.strain = -result.scores - config.suspect - config.suspect_a_letter * self.wiring.clues.lengths
        self._incoming = first.beliefs.incoming

    @cached_property
    def incoming(self) -> np.ndarray:
        return to_host([self._incoming])[0]

    @cached_property
    def excess(self) -> np.ndarray:
        """``[P]`` the mean strain of a puzzle's slots, counting those without any as zero."""
        owner = self.wiring.slot_puzzle
        return np.bincount(owner, self.strain.clip(min=0)) / np.bincount(owner)

    def suspicion(self, solutions: Sequence[Solution]) -> np.ndarray:
        """``[P]`` the excess, but less for a grid that seems right: puns strain a puzzle too."""
        return self.excess * np.minimum([(1 - solution.confidence) / DOUBTFUL for solution in solutions], 1)

    @cached_property
    def refunds(self) -> np.ndarray:
        """``[P]``. With these every letter is paid for once, so that readings of different sizes compare."""
        wiring = self.wiring
        refunds = -np.maximum(wiring.cell_edges.sizes - 1, 0) * np.log(self.unigram[self.letters])
        return np.bincount(wiring.cell_puzzle, refunds)

    @cached_property
    def totals(self) -> np.ndarray:
        """``[P]`` log scores."""
        return np.bincount(self.wiring.slot_puzzle, self.scores) + self.refunds

    def crossings(self, slot: int) -> tuple[np.ndarray, np.ndarray]:
        """A slot's letters ``[L]``, and what its crossings would gain by each letter in their place ``[L, A]``."""
        wiring = self.wiring
        cells = wiring.slot_cells.row(slot)
        edges = wiring.cell_edges.take(cells)
        theirs = np.bincount(edges.owners, self.strain[wiring.edge_slot[edges.values]]) - self.strain[slot]
        soften = np.maximum(SOFTEN_STRAINED * np.exp(np.minimum(theirs, 0)), SOFTEN)[:, None]
        incoming = self.incoming[slice(*wiring.slot_cells.starts[slot : slot + 2])]
        logs = np.log((1 - soften) * incoming / incoming.sum(1, keepdims=True) + soften * self.unigram)
        held = self.letters[cells].astype(np.uint8)
        places = np.arange(len(cells))
        logs -= np.maximum(logs[places, held], logs.max(1) + np.log(HELD))[:, None]
        logs[wiring.given[cells] >= 0] = RULED_OUT
        logs[places, held] = 0
        return held, logs.astype(np.float32)


class PuzzleState:
    """Puzzle ``p`` of a batch, which was solved as ``plain`` under ``twists``. Its arrays have a row for each run."""

    def __init__(self, batch: BatchState, p: int, plain: Reading, twists: tuple[Twist, ...]) -> None:
        self.batch = batch
        self.models = batch.models
        self.plain = plain
        self.twists = twists
        self.slots = batch.wiring.run_slots.row(p)
        self.strain = batch.strain[self.slots]
        self.scores = batch.scores[self.slots]
        self.refund = float(batch.refunds[p])
        self.settled = {unit_of(plain, twist): twist for twist in twists if twist.kind == "rebus"}
        self.altered = {twist.run for twist in twists if twist.kind != "rebus"}
        self._questions: dict[int, SlotProbe] = {}
        self._both_ways: dict[int, np.ndarray] = {}
        self._sizes: dict[int, list[int]] = {}

    @cached_property
    def sites(self) -> dict[int, list[Site]]:
        """Those of each unit that could be a rebus cell."""
        sites = defaultdict(list)
        for n, run in enumerate(self.plain.runs):
            for place, unit in enumerate(run.units):
                sites[unit].append((n, place))
        return {unit: own for unit, own in sites.items() if unit not in self.plain.given and len(dict(own)) == len(own)}

    def rebus(self, unit: int, letters: str) -> Twist:
        return Twist("rebus", *self.sites[unit][0], letters)

    def crossers(self, run: int, place: int) -> list[Site]:
        """The other sites of a cell, in runs that have not been altered."""
        sites = self.sites.get(self.plain.runs[run].units[place], ())
        return [site for site in sites if site[0] != run and site[0] not in self.altered]

    def sizes(self, run: int) -> list[int]:
        """The letters that the run now reads at each of its places."""
        if run not in self._sizes:
            twists = map(self.settled.get, self.plain.runs[run].units)
            self._sizes[run] = [len(twist.read_by(run).strip(NOTHING)) if twist else 1 for twist in twists]
        return self._sizes[run]

    def span(self, run: int, place: int) -> slice:
        """Where a place of the plain run lies in the present one."""
        sizes = self.sizes(run)
        start = sum(sizes[:place])
        return slice(start, start + sizes[place])

    def question(self, run: int) -> SlotProbe:
        """The run as it stands."""
        if run not in self._questions:
            self._questions[run] = SlotProbe(self.plain.runs[run].clue, *self.batch.crossings(self.slots[run]))
        return self._questions[run]

    def both_ways(self, run: int) -> np.ndarray:
        """``[L, A]`` what a run's crossings and the run itself would gain by each letter. For grids without a rebus."""
        if run not in self._both_ways:
            logs = self.question(run).logs.copy()
            for place in range(len(logs)):
                for other, at in self.crossers(run, place):
                    logs[place] += self.question(other).logs[at]
            self._both_ways[run] = logs
        return self._both_ways[run]

    def is_like(self, other: PuzzleState, run: int) -> bool:
        """Whether a run has the same letters there, and much the same crossings."""
        if run in self.altered or self.sizes(run) != other.sizes(run):
            return False
        _, held, logs = self.question(run)
        _, other_held, other_logs = other.question(run)
        return np.array_equal(held, other_held) and np.abs(logs - other_logs).max() < CLEARLY

    def spelling(self, run: int) -> list[int]:
        return self.batch.letters[self.batch.wiring.slot_cells.row(self.slots[run])].tolist()

    def heard(self, run: int) -> np.ndarray:
        """The run's letters, but those of its crossings where they clearly want others."""
        _, held, logs = self.question(run)
        return np.where(logs.max(1) > CLEARLY, logs.argmax(1).astype(np.uint8), held)

    def suspects(self, least: float) -> list[int]:
        """Clued runs with more strain than that, worst first. A run is altered once."""
        worst = np.argsort(-self.strain)[: (self.strain > least).sum()].tolist()
        return [n for n in worst if self.plain.runs[n].clue and n not in self.altered]

    def worst_units(self, least: float) -> list[int]:
        """Cells without a rebus whose slots fit poorly, worst first. The better slot counts double."""
        strains = self.strain.tolist()
        poorness = {}
        for unit, sites in self.sites.items():
            own = [strains[run] for run, _ in sites]
            poorness[unit] = (2 * min(own) + max(own)) / 3
        poor = [unit for unit in poorness if poorness[unit] > least and unit not in self.settled]
        return sorted(poor, key=poorness.__getitem__, reverse=True)
