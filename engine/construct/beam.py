"""Beam search over letters, guided by belief propagation. Each state fills its own most certain cell next."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.beliefs import propagate
from acrosser.engine.construct.budget import Budget
from acrosser.engine.construct.grid_index import wire
from acrosser.engine.construct.levels import advance, begin, new_level
from acrosser.engine.construct.marginals import Model, new_memo
from acrosser.engine.construct.word_lists import EMPTY_CODE, Codes, Tables

_SWEEPS = 2  # of belief propagation; more did not raise scores
_VISITS_PER_STEP = 150  # looking at this many answers takes about as long as one state
LEVEL_STEPS = 8  # what a level costs in Python, however narrow
_MEMO_ROWS_PER_STATE = 256
_MEMO_ROWS = (1 << 16, 1 << 20)  # at least and at most


@dataclass(frozen=True)
class Found:
    """A legal fill, full or partial."""

    codes: Codes
    score: int
    exhaustive: bool = False  # nothing was cut: a full fill is the best there is, and a partial one means there is none

    @property
    def full(self) -> bool:
        return not (self.codes == EMPTY_CODE).any()

    @property
    def rank(self) -> tuple[bool, int]:
        return self.full, self.score


def draw_prior(tables: Tables, weight: float, noise: float, rng: np.random.Generator) -> NDArray[np.float32]:
    """[K]: 1 for a general answer, exp(weight * length + noise) for a thematic one."""
    prior = np.ones(len(tables.points), np.float32)
    thematic = np.flatnonzero(tables.points > 0)
    prior[thematic] = np.exp(float(weight) * tables.points[thematic] + rng.normal(0, noise, len(thematic)))
    return prior


def search(tables: Tables, codes: Codes, prior: NDArray[np.float32], width: int, budget: Budget) -> Found:
    """The best full fill that the beam reaches, or else the best partial one.

    The letters given must break no rule. Work is charged, but only time or a stop request ends a beam early.
    """
    index = wire(codes)
    beliefs = propagate(tables, index, codes, prior, _SWEEPS)
    budget.spend(beliefs.visits / _VISITS_PER_STEP + LEVEL_STEPS)
    if not beliefs.feasible:
        return Found(codes, 0, exhaustive=True)
    memo = new_memo(tables, int(np.clip(_MEMO_ROWS_PER_STATE * width, *_MEMO_ROWS)))
    model = Model(tables, index, beliefs.weight, beliefs.offset, beliefs.scale, memo)
    old, new = (new_level(width, codes.size, len(index.length), beliefs.scale.shape[1]) for _ in range(2))
    old.letters[0] = codes.ravel()
    moves = begin(model, old, 0)
    steps = 0
    exhaustive = True
    best = codes
    score = int(old.score[0])
    while moves and not budget.interrupted:
        values = old.values[:moves]
        values /= values.max()
        chosen = best_moves(values, width)
        exhaustive &= moves <= width
        states, moves = advance(model, old, chosen, new)
        steps += len(chosen) + LEVEL_STEPS
        old, new = new, old
        if states and old.score[top := old.score[:states].argmax()] >= (score if moves else 0):
            best = old.letters[top].reshape(codes.shape).copy()
            score = int(old.score[top])
    budget.spend(steps + int(memo.counts[1]) / _VISITS_PER_STEP)
    return Found(best, score, exhaustive and not moves)


def best_moves(values: NDArray[np.float64], width: int) -> NDArray[np.int64]:
    """The places of the ``width`` highest values, in order, so that the moves of a state stay together."""
    dropped = len(values) - width
    return np.sort(np.argpartition(values, dropped)[dropped:]) if dropped > 0 else np.arange(len(values))
