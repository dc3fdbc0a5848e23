"""Letter marginals of a slot given its letters so far, memoised: the states of a beam share most of their slots."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.compiled import hot, inlined, mixers, power_of_two
from acrosser.engine.construct.grid_index import GridIndex, matches
from acrosser.engine.construct.word_lists import EMPTY_CODE, LANES, Tables

_MIXERS = mixers(65, 0)  # one for each position, the last for the slot
NEARLY_SURE = 0.999  # only an answer that nothing can replace has a chance of 1
_HELD_ROWS = 4096  # a row just returned outlives this many new ones, so that a caller can hold it while asking for more


class Memo(NamedTuple):
    """A ring of rows, and a direct-mapped index into it. Both sizes are powers of two."""

    rows: NDArray[np.float32]  # [R, A]
    favourite: NDArray[np.int32]  # [R], at an entry's first row: the slot's likeliest answer
    chance: NDArray[np.float32]  # [R]: its probability, which is 1 only if no other answer fits
    entries: NDArray[np.int64]  # [R / 2, 2]: a 64-bit hash, and the number of rows written before its entry
    counts: NDArray[np.int64]  # rows written, answers looked at
    bits: NDArray[np.uint64]
    found: NDArray[np.uint32]


def new_memo(tables: Tables, rows: int) -> Memo:
    rows = power_of_two(max(rows, 2 * _HELD_ROWS))
    return Memo(
        np.empty((rows, tables.having.shape[1]), np.float32),
        np.empty(rows, np.int32),
        np.empty(rows, np.float32),
        np.zeros((rows // 2, 2), np.int64),
        np.zeros(2, np.int64),
        np.empty(len(tables.real), np.uint64),
        np.empty(len(tables.words), np.uint32),
    )


class Model(NamedTuple):
    """All that is the same for every state of one search."""

    tables: Tables
    wiring: GridIndex
    weight: NDArray[np.float32]
    offset: NDArray[np.int64]
    scale: NDArray[np.float32]
    memo: Memo


@inlined
def marginals(model: Model, slot: int, letters: NDArray[np.int8]) -> int:
    """The row of the slot's first cell; the others follow. An empty cell's row is P(letter) * scale."""
    wiring = model.wiring
    memo = model.memo
    key = (slot + 1) * _MIXERS[-1]
    for i in range(wiring.length[slot]):
        key += (letters[wiring.cells[slot, i]] + 1) * _MIXERS[i]
    entry = (key >> 32) & (len(memo.entries) - 1)
    ring = len(memo.rows)
    if memo.entries[entry, 0] != key or memo.counts[0] - memo.entries[entry, 1] > ring - _HELD_ROWS:
        memo.entries[entry, 0] = key
        memo.entries[entry, 1] = _compute(model, slot, letters)
    return memo.entries[entry, 1] & (ring - 1)


@hot
def _compute(model: Model, slot: int, letters: NDArray[np.int8]) -> int:
    wiring = model.wiring
    memo = model.memo
    words = model.tables.words
    length = wiring.length[slot]
    (ring, width) = memo.rows.shape
    if (memo.counts[0] & (ring - 1)) + length > ring:
        memo.counts[0] += length  # an entry does not wrap round
    written = memo.counts[0]
    count = matches(model.tables, wiring, slot, letters, memo.bits, memo.found)
    memo.counts[0] += length
    memo.counts[1] += count
    first = written & (ring - 1)
    offset = model.offset[slot]
    rows = memo.rows[first:]
    total = 0.0
    heaviest = np.float32(0)
    favourite = np.uint32(0)
    for i in range(length):
        rows[i] = 0
    for k in memo.found[:count]:
        weight = model.weight[offset + k]
        total += weight
        if weight > heaviest:
            heaviest = weight
            favourite = k
        for i in range(length):
            rows[i, words[k, i]] += weight
    share = np.float32(1 / total if total else 0)
    memo.favourite[first] = favourite
    memo.chance[first] = 1.0 if count == 1 else min(float(heaviest * share), NEARLY_SURE)
    for i in range(length):
        cell = wiring.cells[slot, i]
        if letters[cell] == EMPTY_CODE:
            for block in range(width // LANES):
                row = rows[i, block * LANES :]
                scale = model.scale[cell, block * LANES :]
                for a in range(LANES):
                    row[a] *= share * scale[a]
    return written
