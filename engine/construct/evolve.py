"""The outer loop of ``construct evolve``: rounds of one method, and what each hands to the next."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from acrosser.conf.construct import ConstructConfig
from acrosser.engine.construct.beam import Found
from acrosser.engine.construct.budget import Budget
from acrosser.engine.construct.grid import grid_of
from acrosser.engine.construct.joint.rounds import BeamRounds
from acrosser.engine.construct.methods import Sample, Trace
from acrosser.engine.construct.pattern_rounds import PatternRounds
from acrosser.engine.construct.word_lists import BLACK_CODE, WordLists


@dataclass
class Evolution:
    """Everything that one round hands to the next, whatever its method. Each round trains its own network."""

    elite: list[Found] = field(default_factory=list)  # best first
    samples: list[list[Sample]] = field(default_factory=list)  # of each round
    best: list[int] = field(default_factory=list)  # the leader's score after each round
    trace: Trace = field(default_factory=Trace)  # of the last round that bred patterns to its end, or else the first


def evolve(
    state: Evolution,
    lexicon: WordLists,
    config: ConstructConfig,
    budget: Budget,
    report: Callable[[Found], None] = lambda found: None,
    announce: Callable[[str], None] = lambda phase: None,
) -> Iterator[Evolution]:
    """Add rounds to ``state`` while the budget lasts, and yield after each. An empty state gets at least one."""
    rounds = (BeamRounds if config.evolve.method == "beam" else PatternRounds)(lexicon, config, report, announce)
    while not (budget.exhausted and state.elite):
        number = len(state.samples) + 1
        rng = np.random.default_rng([config.seed, number])
        if isinstance(rounds, BeamRounds):
            state.elite, grown = rounds.run(number, state.elite, rng, budget)
            batch = [Sample(grid_of(found.codes == BLACK_CODE), found.score, found.full, None) for found in grown]
        else:
            samples = [sample for batch in state.samples for sample in batch]
            state.elite, batch, trace = rounds.run(number, state.elite, samples, rng, budget)
            if number == 1 or not budget.exhausted:
                state.trace = trace
        state.samples.append(batch)
        state.best.append(state.elite[0].score)
        yield state
