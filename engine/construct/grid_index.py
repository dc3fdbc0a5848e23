"""A grid's slots as flat index arrays, and the bitset look-up of the answers that fit one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.compiled import copy, hot, inlined, lowest_bit
from acrosser.engine.construct.word_lists import BLACK_CODE, Codes, Tables


class GridIndex(NamedTuple):
    """Cells are numbered row by row. Runs of one cell count as slots, so every white cell is in exactly two."""

    cells: NDArray[np.int32]  # [S, N]
    length: NDArray[np.int32]  # [S]
    slot: NDArray[np.int32]  # [C, 2]: across, down
    position: NDArray[np.int32]  # [C, 2]


def wire(codes: Codes) -> GridIndex:
    size = len(codes)
    cells = np.zeros((size * (size + 1), size), np.int32)
    length = np.zeros(size * (size + 1), np.int32)
    slot, position = np.zeros((2, size * size, 2), np.int32)
    count = _trace(codes.ravel(), size, GridIndex(cells, length, slot, position))
    return GridIndex(cells[:count], length[:count], slot, position)


@hot
def _trace(letters: NDArray[np.int8], size: int, wiring: GridIndex) -> int:
    count = 0
    for side in range(2):
        for line in range(size):
            run = 0
            for step in range(size):
                cell = step * size + line if side else line * size + step
                if letters[cell] == BLACK_CODE:
                    run = 0
                    continue
                count += run == 0
                wiring.cells[count - 1, run] = cell
                wiring.slot[cell, side] = count - 1
                wiring.position[cell, side] = run
                run += 1
                wiring.length[count - 1] = run
    return count


@inlined
def keep_having(tables: Tables, position: int, letter: int, first: int, bits: NDArray[np.uint64]) -> None:
    """Of the answers in ``bits``, from block ``first`` on, keep those with the letter, unless the cell is empty."""
    if letter >= 0:
        having = tables.having[position, letter, first:]
        for block in range(len(bits)):
            bits[block] &= having[block]


@hot
def matches(
    tables: Tables,
    wiring: GridIndex,
    slot: int,
    letters: NDArray[np.int8],
    bits: NDArray[np.uint64],
    found: NDArray[np.uint32],
) -> int:
    """Put the answers that fit the slot's letters into ``found`` and count them. ``bits`` is scratch space."""
    length = wiring.length[slot]
    first = tables.start[length] >> 6
    bits = bits[: (tables.start[length + 1] >> 6) - first]
    copy(tables.real[first : first + len(bits)], bits)
    for i in range(length):
        keep_having(tables, i, letters[wiring.cells[slot, i]], first, bits)
    count = 0
    for block in range(len(bits)):
        rest = bits[block]
        while rest:
            found[count] = (first + block) * 64 + np.int64(lowest_bit(rest))
            count += 1
            rest &= rest - np.uint64(1)
    return count
