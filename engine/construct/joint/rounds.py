"""A round of the ``beam`` method: grow new grids from nothing, then regrow parts of new and archived ones."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from acrosser.conf.construct import ConstructConfig, Rules
from acrosser.engine.construct.beam import Found
from acrosser.engine.construct.budget import Budget, spread, thread_count
from acrosser.engine.construct.grid import distances
from acrosser.engine.construct.joint.archive import keep_varied
from acrosser.engine.construct.joint.beam import grow
from acrosser.engine.construct.joint.weights import fit_weights
from acrosser.engine.construct.word_lists import EMPTY_CODE, Codes, WordLists

_CLEARED = (0.4, 0.85)  # the share of a grid that is regrown: a smaller part nearly always grows back the same
_NARROWING = 8  # the beam that regrows is this many times narrower than the round's
_TEMPERATURE = 2.0  # an archived grid this many points behind is regrown 1/e times as often


@dataclass
class BeamRounds:
    lexicon: WordLists
    config: ConstructConfig
    report: Callable[[Found], None]
    announce: Callable[[str], None]

    def __post_init__(self) -> None:
        self._weights = fit_weights(self.lexicon, self.config.rules, self.config.beam.weight)

    def run(
        self, number: int, archive: list[Found], rng: np.random.Generator, budget: Budget
    ) -> tuple[list[Found], list[Found]]:
        """The archive after round ``number``, and the grids that the round grew from nothing."""
        settings = self.config.beam
        size = self.config.rules.size
        workers = self.config.workers
        width = min(settings.min_width << number - 1, settings.max_width)
        count = max(settings.grids, thread_count(workers))

        self.announce(f"round {number}: growing, width {width}")
        empty = np.full((size, size), EMPTY_CODE, np.int8)
        grown = spread(lambda codes, *rest: self._grow(codes, width, *rest), [empty] * count, rng, budget, workers)

        self.announce(f"round {number}: regrowing")
        newcomers = sorted(grown, key=lambda found: found.rank, reverse=True)
        drawn = sorted(archive, key=lambda found: (found.full, found.score + rng.gumbel(0, _TEMPERATURE)), reverse=True)
        starts = (drawn[: count // 2] + newcomers)[:count]
        narrow = -(-width // _NARROWING)
        work = settings.regrow * width * size**2
        regrown = spread(lambda found, *rest: self._regrow(found, narrow, *rest), starts, rng, budget, workers, work)
        return keep_varied([*regrown, *grown, *archive], self.lexicon, settings.archive), grown

    def _grow(self, codes: Codes, width: int, rng: np.random.Generator, budget: Budget) -> Found:
        found = grow(self._weights, codes, width, self.config, rng, budget)
        self.report(found)
        return found

    def _regrow(self, best: Found, width: int, rng: np.random.Generator, budget: Budget) -> Found:
        while not budget.exhausted:
            found = self._grow(_clear_part(best.codes, rng), width, rng, budget)
            if found.rank >= best.rank:
                best = found
        return best


def _clear_part(codes: Codes, rng: np.random.Generator) -> Codes:
    """Clear the cells nearest to a random point or, half the time, the farthest. Around a gap, if there is one."""
    size = len(codes)
    gaps = np.argwhere(codes == EMPTY_CODE)
    if len(gaps):
        order = distances(size, rng.choice(gaps))
    elif rng.random() < 0.5:
        order = distances(size, rng.uniform(-2, size + 1, 2))
    else:
        order = -distances(size, rng.uniform(0, size - 1, 2))
    return np.where(order <= np.quantile(order, rng.uniform(*_CLEARED)), EMPTY_CODE, codes)


def compile_beam_rounds() -> None:
    """Compile the search, or load it from Numba's cache, so that a caller can leave that out of its time limit."""
    config = ConstructConfig(rules=Rules(3, 1))
    weights = fit_weights(WordLists([], ["ABC"], 3), config.rules, config.beam.weight)
    grow(weights, np.full((3, 3), EMPTY_CODE, np.int8), 1, config, np.random.default_rng(0), Budget())
