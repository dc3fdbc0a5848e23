"""The weights of answers and black cells in a line, fitted once to a pair of word lists.

A grid weighs exp(weight * score). A line cannot see the lines that cross it, so each of its symbols is also weighted by
a *message*: how readily a crossing line takes that symbol. It is belief propagation's fixed point on an empty grid,
with one message for all cells. That lets a span be memoised wherever it lies.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.conf.construct import Rules
from acrosser.engine.construct.joint.lines import new_lines, sum_line
from acrosser.engine.construct.joint.spans import new_spans
from acrosser.engine.construct.word_lists import EMPTY_CODE, LANES, Tables, WordLists

_SHORT = 0.7  # the weight of a run of one or two cells, beside a word's 1: at 1, more beams die of repeated pairs
_LONGEST = 2.1  # times the mean slot: longer general words raise no score, and would take a third of the time
_MOST_BLACK = 0.2  # of the cells; rules that allow more do not make the search aim at more
_ITERATIONS = 40
_LEAST_SHARE = 1e-6  # of a symbol in a line, so that none has a message of 0
_LEAST_WEIGHT = 1e-30  # a normal float32, so that a zero always means that nothing fits


class Weights(NamedTuple):
    tables: Tables
    answers: NDArray[np.float32]  # [K]: with the messages of their letters
    black: float  # likewise. It makes an empty grid expect `blacks` black cells
    message: NDArray[np.float64]  # [A]
    blacks: int


def fit_weights(lexicon: WordLists, rules: Rules, weight: float) -> Weights:
    size = rules.size
    blacks = min(rules.max_black, round(_MOST_BLACK * size**2))
    longest = math.ceil(_LONGEST * (size**2 - blacks) / (size + blacks))
    general = (word for word in lexicon.words if len(word) <= longest)
    tables = WordLists(general, lexicon.thematic, size, (lexicon.alphabet,)).tables
    lengths = tables.lengths()
    prior = np.where((lengths > 2) | (tables.points > 0), np.exp(float(weight) * tables.points), _SHORT)
    inside = np.arange(size) < lengths[:, None]
    symbols = (len(lexicon.alphabet) // LANES + 1) * LANES
    message = np.full(symbols, (len(lexicon.alphabet) + 1) ** -0.5)
    black = message[-1]
    for _ in range(_ITERATIONS):
        answers = np.maximum(prior * message[tables.words].prod(1, where=inside), _LEAST_WEIGHT).astype(np.float32)
        weights = Weights(tables, answers, black, message, blacks)
        sent = _empty_line(weights)
        belief = sent[:, None] * sent  # [N, N, A]
        expected = (belief[..., -1] / np.maximum(belief.sum(2), _LEAST_WEIGHT)).sum()
        share = (sent * message).mean(0) + _LEAST_SHARE
        updated = np.sqrt(message * np.sqrt(share))  # half way to the fixed point, where share = message ** 2
        black *= updated[-1] / message[-1] * math.sqrt((blacks + _LEAST_SHARE) / (expected + _LEAST_SHARE))
        message = updated
    return weights


def _empty_line(weights: Weights) -> NDArray[np.float64]:
    """[N, A]: the messages that an empty line sends."""
    spans = new_spans(weights.tables, weights.answers, len(weights.message), 0)
    lines = new_lines(spans, weights.black, 1 / weights.message, 0)
    sum_line(lines, 0, np.full(weights.tables.words.shape[1], EMPTY_CODE, np.int8))
    return lines.rows[0].astype(np.float64)
