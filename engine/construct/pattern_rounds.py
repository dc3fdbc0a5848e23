"""A round of a pattern method: train the proxy on all fills so far, evolve patterns, fill the best, and polish."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from acrosser.conf.construct import ConstructConfig, Rules
from acrosser.engine.construct.beam import Found
from acrosser.engine.construct.budget import Budget, spread
from acrosser.engine.construct.estimate import Estimate
from acrosser.engine.construct.fill import compile_filler
from acrosser.engine.construct.grid import grid_of
from acrosser.engine.construct.methods import Sample, Trace, propose, try_patterns
from acrosser.engine.construct.patterns import mutate, random_patterns
from acrosser.engine.construct.polish import polish
from acrosser.engine.construct.word_lists import BLACK_CODE, WordLists

_POLISHED = 2  # of the elite, and as many newcomers
_ELITE = 8
_PROPOSING_SHARE = 0.25  # at most this much of what is left, so that a short run still gets through a round
_FILLING_SHARE = 0.4  # likewise; polishing takes the rest


@dataclass
class PatternRounds:
    lexicon: WordLists
    config: ConstructConfig
    report: Callable[[Found], None]
    announce: Callable[[str], None]

    def __post_init__(self) -> None:
        self._estimate = Estimate(self.lexicon.tables)

    def run(
        self, number: int, elite: list[Found], samples: list[Sample], rng: np.random.Generator, budget: Budget
    ) -> tuple[list[Found], list[Sample], Trace]:
        """The elite after round ``number``, the round's own samples, and how their patterns came about."""
        config = self.config
        settings = config.evolve

        self.announce(f"round {number}: evolving")
        part = budget.part(share=_PROPOSING_SHARE)
        proposals, fitness, trace = propose(settings.method, samples, self._estimate, config, rng, part)

        self.announce(f"round {number}: filling")
        part = budget.part(share=_FILLING_SHARE if settings.polish_work else 1)
        count = int(np.clip(part.work / settings.fill_work, 1, settings.fills))
        seen = {sample.grid for sample in samples}
        # The polished leaders are filled afresh too, so that the proxy learns from their patterns.
        candidates = [*(found.codes == BLACK_CODE for found in elite[: min(_POLISHED, count - 1)]), *proposals]
        patterns = np.stack([pattern for pattern in candidates if grid_of(pattern) not in seen] or candidates)
        newcomers, batch = try_patterns(patterns[:count], fitness, self.lexicon, config, rng, part)
        new = _ranked(newcomers, known=elite)
        for found in new[:1]:
            self.report(found)

        if settings.polish_work:
            self.announce(f"round {number}: polishing")
            starts = _ranked(elite[:_POLISHED] + new[: 2 * _POLISHED - len(elite[:_POLISHED])])
            elite = spread(self._polish, starts, rng, budget, config.workers, settings.polish_work) + elite[_POLISHED:]
            new = []
        return _ranked(elite + new)[:_ELITE], batch, trace

    def _polish(self, found: Found, rng: np.random.Generator, budget: Budget) -> Found:
        return polish(self.lexicon.tables, found, self.config, rng, budget, estimate=self._estimate, report=self.report)


def _ranked(fills: list[Found], known: list[Found] | None = None) -> list[Found]:
    """Best first, one for each pattern. A fill is left out if a known one has its pattern and is no worse."""
    best: dict[bytes, Found] = {}
    for found in sorted([*(known or []), *fills], key=lambda found: found.rank, reverse=True):
        best.setdefault((found.codes == BLACK_CODE).tobytes(), found)
    return [found for found in best.values() if not any(found is other for other in known or [])]


def compile_pattern_rounds() -> None:
    """As ``compile_filler``, for all that the pattern methods compile."""
    compile_filler()
    rng = np.random.default_rng(0)
    mutate(random_patterns(1, Rules(5, 1), rng), 1, rng)
