"""Beam search over the empty cells of a grid, each of which may take a letter or turn black."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acrosser.conf.construct import ConstructConfig
from acrosser.engine.construct.beam import LEVEL_STEPS, Found, best_moves
from acrosser.engine.construct.budget import Budget
from acrosser.engine.construct.grid import distances
from acrosser.engine.construct.joint.levels import Level, Model, advance, begin, new_level
from acrosser.engine.construct.joint.lines import new_lines
from acrosser.engine.construct.joint.spans import new_spans
from acrosser.engine.construct.joint.thinning import thinned_values
from acrosser.engine.construct.joint.weights import Weights
from acrosser.engine.construct.patterns import new_scratch
from acrosser.engine.construct.word_lists import Codes

_LOCALITY = 0.05  # a cell's certainty falls by this share for each cell between it and a random point
_HURRIED_WIDTH = 64  # finishes a grid in hundredths of a second
_SPAN_ROWS = (1 << 16, 1 << 19)  # of the memos: at least and at most, with this many for each state
_SPAN_ROWS_PER_STATE = 64
_LINES = (1 << 11, 1 << 16)
_LINES_PER_STATE = 4
_PATTERNS = 1 << 16


def grow(
    weights: Weights, codes: Codes, width: int, config: ConstructConfig, rng: np.random.Generator, budget: Budget
) -> Found:
    """The best full grid that the beam reaches, or else the best of the fullest.

    The cells given must break no rule. When the budget runs out the beam narrows, so that its work is not lost.
    """
    model = _draw_model(weights, width, config, rng)
    old = new_level(width, model.lines)
    new = new_level(width, model.lines)
    old.letters[0] = np.concatenate([codes, codes.T], axis=None)
    moves = begin(model, old, 0)
    # The answers in use fit nowhere else. The memos, which still offer them, start afresh.
    used = old.favourite[0][_finished(old, 1)[0]]
    if len(used):
        model.lines.spans.weight[used] *= -1
        model.lines.spans.entries["key"] = 0
        model.lines.entries[:] = 0
        moves = begin(model, old, 0)
    states = 1
    budget.spend(LEVEL_STEPS)
    while moves:
        old.values[:moves] /= old.values[:moves].max()
        values = thinned_values(old, states, moves)
        chosen = best_moves(values, min(width, _HURRIED_WIDTH) if budget.exhausted else width)
        survivors, moves = advance(model, old, chosen[values[chosen] > 0], new)
        budget.spend(len(chosen) + LEVEL_STEPS)
        if survivors:
            states = survivors
            old, new = new, old
    scores = weights.tables.points[old.favourite[:states]].sum(1, where=_finished(old, states), dtype=int)
    best = scores.argmax()
    return Found(old.letters[best, : codes.size].reshape(codes.shape).copy(), int(scores[best]))


def _finished(level: Level, states: int) -> NDArray[np.bool_]:
    return (level.favourite[:states] >= 0) & (level.chance[:states] == 1)


def _draw_model(weights: Weights, width: int, config: ConstructConfig, rng: np.random.Generator) -> Model:
    """Beams differ by the noise in the thematic weights, and by the point from which they spread."""
    size = config.rules.size
    thematic = np.flatnonzero(weights.tables.points)
    answers = weights.answers.copy()
    answers[thematic] *= rng.lognormal(0, config.beam.noise, len(thematic))
    rows = int(np.clip(_SPAN_ROWS_PER_STATE * width, *_SPAN_ROWS))
    spans = new_spans(weights.tables, answers, len(weights.message), rows)
    lines = new_lines(spans, weights.black, 1 / weights.message, int(np.clip(_LINES_PER_STATE * width, *_LINES)))
    urgency = np.exp(-_LOCALITY * distances(size, rng.uniform(0, size - 1, 2)), dtype=np.float32).ravel()
    pattern = np.zeros((size, size), bool)
    max_black = config.rules.max_black
    legal = np.zeros(_PATTERNS, np.int64)
    return Model(lines, max_black, max_black - weights.blacks, urgency, legal, pattern, new_scratch(pattern))
