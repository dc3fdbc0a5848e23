"""The answers that fit a span of letters and empty cells, summed and memoised."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.compiled import copy, hot, inlined, lowest_bit, power_of_two
from acrosser.engine.construct.grid_index import keep_having
from acrosser.engine.construct.word_lists import EMPTY_CODE, Tables

_SPAN = np.dtype(
    [
        ("key", np.int64),
        ("written", np.int64),  # the number of rows before its own
        ("total", np.float32),  # the weight of the answers that fit
        ("heaviest", np.float32),
        ("favourite", np.int32),  # the answer of that weight
    ],
    align=True,
)
_HELD_ROWS = 4096  # a span just returned outlives this many new rows, which is more than one line can ask for


class Spans(NamedTuple):
    """A ring of rows, and a direct-mapped index into it. Their size is a power of two."""

    tables: Tables
    weight: NDArray[np.float32]  # [K]; negative for an answer in use, which fits only where it is written out
    entries: NDArray[np.void]  # [R]
    rows: NDArray[np.float32]  # [R, A]: for each empty cell of a span, the weight of each letter
    written: NDArray[np.int64]  # [1]: rows so far
    bits: NDArray[np.uint64]  # scratch space, as is the next
    gaps: NDArray[np.uint64]


def new_spans(tables: Tables, weight: NDArray[np.float32], symbols: int, rows: int) -> Spans:
    rows = power_of_two(max(rows, 2 * _HELD_ROWS))
    return Spans(
        tables,
        weight,
        np.zeros(rows, _SPAN),
        np.empty((rows, symbols), np.float32),
        np.zeros(1, np.int64),
        np.empty(len(tables.real), np.uint64),
        np.empty(tables.words.shape[1], np.uint64),
    )


@inlined
def span_entry(spans: Spans, key: int, letters: NDArray[np.int8]) -> int:
    """Where ``entries`` has the span with this hash and these cells, until the next call."""
    entry = (key >> 32) & (len(spans.entries) - 1)
    span = spans.entries[entry]
    if span.key != key or (span.total > 0 and spans.written[0] - span.written > len(spans.rows) - _HELD_ROWS):
        span.key = key
        _sum_answers(spans, entry, letters)
    return entry


@hot
def _sum_answers(spans: Spans, entry: int, letters: NDArray[np.int8]) -> None:
    tables = spans.tables
    first = tables.start[len(letters)] >> 6
    bits = spans.bits[: (tables.start[len(letters) + 1] >> 6) - first]
    span = spans.entries[entry]
    span.total = 0
    if not _match(tables, letters, first, bits):
        return
    gaps = 0
    for i in range(len(letters)):
        spans.gaps[gaps] = i
        gaps += letters[i] == EMPTY_CODE
    ring = len(spans.rows)
    if (spans.written[0] & (ring - 1)) + gaps > ring:
        spans.written[0] += gaps  # a span does not wrap round
    span.written = spans.written[0]
    spans.written[0] += gaps
    rows = spans.rows[span.written & (ring - 1) :]
    rows[:gaps] = 0
    total = np.float32(0)
    span.heaviest = 0
    for block in range(len(bits)):
        rest = bits[block]
        while rest:
            k = np.uint64((first + block) * 64) + lowest_bit(rest)
            rest &= rest - np.uint64(1)
            weight = max(spans.weight[k], np.float32(0)) if gaps else abs(spans.weight[k])
            total += weight
            if weight > span.heaviest:
                span.heaviest = weight
                span.favourite = k
            for gap in range(gaps):
                rows[gap, tables.words[k, spans.gaps[gap]]] += weight
    span.total = total


@inlined
def _match(tables: Tables, letters: NDArray[np.int8], first: int, bits: NDArray[np.uint64]) -> bool:
    """Set the bits of the answers that fit, from block ``first`` on. Says whether any does: most spans fit none."""
    copy(tables.real[first : first + len(bits)], bits)
    for i in range(len(letters)):
        keep_having(tables, i, letters[i], first, bits)
    anything = np.uint64(0)
    for block in range(len(bits)):
        anything |= bits[block]
    return anything != 0
