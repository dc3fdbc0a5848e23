"""What each empty cell of a row or column may hold, a letter or black, given the line's cells so far. Memoised.

A line is a sequence of answers with single black cells between them, and perhaps one at either end. It weighs the
product of their weights. One pass forward and one back sum over every such sequence that fits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.compiled import hot, inlined, mixers, power_of_two
from acrosser.engine.construct.joint.spans import Spans, span_entry
from acrosser.engine.construct.marginals import NEARLY_SURE
from acrosser.engine.construct.word_lists import BLACK_CODE, EMPTY_CODE, LANES

_MIXERS = mixers(65, 0)  # one for each position; the last is an empty line's hash
_LEAST_CHANCE = 0.1  # a less likely answer is not counted as a possible repeat
_HELD_LINES = 128  # a line just returned outlives this many new ones
_PLACED = np.dtype(  # a span of the line that some answer fits
    [
        ("start", np.int32),
        ("end", np.int32),
        ("row", np.int32),
        ("favourite", np.int32),
        ("total", np.float32),
        ("heaviest", np.float32),
    ]
)


class Lines(NamedTuple):
    """A ring of lines, and a direct-mapped index into it. Black is the last of the ``A`` symbols."""

    spans: Spans
    black: float  # the weight of a black cell
    scale: NDArray[np.float32]  # [A]
    entries: NDArray[np.int64]  # [4R, 2]: a hash, and the number of lines written before its own
    written: NDArray[np.int64]  # [1]
    rows: NDArray[np.float32]  # [R, N, A]: at an empty cell, P(symbol) * scale; zeros if nothing fits the line
    favourite: NDArray[np.int32]  # [R, F]: the likeliest answers of two letters or more, or -1
    chance: NDArray[np.float32]  # [R, F]: their probabilities, 1 only for finished ones; -1 if nothing fits
    placed: NDArray[np.void]  # scratch space, from here on
    before: NDArray[np.float64]  # [i]: the weight of the cells before i, if cell i - 1 is black or outside
    after: NDArray[np.float64]  # [i]: likewise, of the cells from i on
    gaps: NDArray[np.int64]  # the empty cells
    passed: NDArray[np.int64]  # [i]: the number of them before i


def new_lines(spans: Spans, black: float, scale: NDArray[np.float64], count: int) -> Lines:
    size = spans.tables.words.shape[1]
    count = power_of_two(max(count, 2 * _HELD_LINES))
    answers = (size + 1) // 3  # of two letters, in a full line
    return Lines(
        spans,
        float(black),
        scale.astype(np.float32),
        np.zeros((4 * count, 2), np.int64),
        np.zeros(1, np.int64),
        np.empty((count, size, len(scale)), np.float32),
        np.empty((count, answers), np.int32),
        np.empty((count, answers), np.float32),
        np.empty(size * size, _PLACED),
        np.empty(size + 2),
        np.empty(size + 2),
        np.empty(size, np.int64),
        np.empty(size + 1, np.int64),
    )


@inlined
def cell_key(position: int, code: int) -> int:
    """What filling an empty cell adds to its line's hash."""
    return (code - EMPTY_CODE) * _MIXERS[position]


@inlined
def line_key(line: NDArray[np.int8]) -> int:
    key = _MIXERS[-1]
    for i in range(len(line)):
        key += cell_key(i, line[i])
    return key


@inlined
def line_entry(lines: Lines, key: int, line: NDArray[np.int8]) -> int:
    """Where ``rows``, ``favourite`` and ``chance`` have the line with this hash and these cells."""
    entry = (key >> 32) & (len(lines.entries) - 1)
    ring = len(lines.rows)
    if lines.entries[entry, 0] != key or lines.written[0] - lines.entries[entry, 1] > ring - _HELD_LINES:
        lines.entries[entry, 0] = key
        lines.entries[entry, 1] = lines.written[0]
        sum_line(lines, lines.written[0] & (ring - 1), line)
        lines.written[0] += 1
    return lines.entries[entry, 1] & (ring - 1)


@hot
def sum_line(lines: Lines, entry: int, line: NDArray[np.int8]) -> None:
    """Work out a line, and store it at ``entry``."""
    size = len(line)
    rows = lines.rows[entry]
    lines.passed[0] = 0
    for i in range(size):
        lines.gaps[lines.passed[i]] = i
        lines.passed[i + 1] = lines.passed[i] + (line[i] == EMPTY_CODE)
        if line[i] == EMPTY_CODE:
            rows[i] = 0
    lines.favourite[entry] = -1
    lines.chance[entry] = 0
    count = _forward(lines, line)
    total = lines.before[size] + lines.before[size + 1]
    if total == 0:
        lines.chance[entry] = -1
        return
    _backward(lines, entry, count, total)
    for i in lines.gaps[: lines.passed[size]]:
        rows[i, -1] = lines.before[i + 1] * lines.after[i + 1] / total
        for block in range(rows.shape[1] // LANES):
            row = rows[i, block * LANES :]
            scale = lines.scale[block * LANES :]
            for a in range(LANES):
                row[a] *= scale[a]


@inlined
def _forward(lines: Lines, line: NDArray[np.int8]) -> int:
    """Fill in ``before``. Lists in ``placed`` the spans met on the way, and counts them."""
    size = len(line)
    spans = lines.spans
    before = lines.before
    before[:] = 0
    before[0] = 1
    before[1] = lines.black * (line[0] < 0)
    count = 0
    for start in range(size):
        if before[start] == 0:
            continue
        key = 0
        for end in range(start + 1, size + 1):
            if line[end - 1] == BLACK_CODE:
                break
            key += (line[end - 1] - BLACK_CODE) * _MIXERS[end - 1 - start]
            if end < size and (line[end] >= 0 or (end + 1 < size and line[end + 1] == BLACK_CODE)):
                continue  # the next cell cannot be black
            span = spans.entries[span_entry(spans, key, line[start:end])]
            if span.total > 0:
                placed = lines.placed[count]
                placed.start = start
                placed.end = end
                placed.row = span.written & (len(spans.rows) - 1)
                placed.favourite = span.favourite
                placed.total = span.total
                placed.heaviest = span.heaviest
                count += 1
                before[end + 1] += before[start] * span.total * (lines.black if end < size else 1.0)
    return count


@inlined
def _backward(lines: Lines, entry: int, count: int, total: float) -> None:
    """Fill in ``after``, and give each span's letters and favourite answer their share of the total."""
    rows = lines.rows[entry]
    size = len(rows)
    passed = lines.passed
    lines.after[:size] = 0
    lines.after[size:] = 1
    for index in range(count - 1, -1, -1):
        placed = lines.placed[index]
        rest = lines.after[placed.end + 1] * (lines.black if placed.end < size else 1.0)
        lines.after[placed.start] += placed.total * rest
        share = np.float32(lines.before[placed.start] * rest / total)
        if share == 0:
            continue
        first = passed[placed.start]
        for gap in range(first, passed[placed.end]):
            for block in range(rows.shape[1] // LANES):
                source = lines.spans.rows[placed.row + gap - first, block * LANES :]
                target = rows[lines.gaps[gap], block * LANES :]
                for a in range(LANES):
                    target[a] += share * source[a]
        chance = min(share * placed.heaviest, NEARLY_SURE)
        if chance > _LEAST_CHANCE and placed.end - placed.start > 1:
            finished = passed[min(placed.end + 1, size)] == passed[max(placed.start - 1, 0)]
            _keep_likeliest(lines.favourite[entry], lines.chance[entry], placed.favourite, 1.0 if finished else chance)


@inlined
def _keep_likeliest(favourites: NDArray[np.int32], chances: NDArray[np.float32], answer: int, chance: float) -> None:
    least = 0
    for i in range(len(chances)):
        if chances[i] < chances[least]:
            least = i
    if chance > chances[least]:
        favourites[least] = answer
        chances[least] = chance
