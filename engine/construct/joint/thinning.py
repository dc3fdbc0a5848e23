"""Keeps a beam varied. Left to its values, it fills up with variants of a few grids."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acrosser.conf.construct import MAX_SIZE
from acrosser.engine.construct.compiled import hot, inlined, mixers, power_of_two
from acrosser.engine.construct.joint.levels import Level
from acrosser.engine.construct.word_lists import BLACK_CODE, EMPTY_CODE

_MIXERS = mixers(2 * MAX_SIZE**2 + 1, 2)  # one for each cell of each line, the last for the spare black cells


def thinned_values(level: Level, states: int, moves: int) -> NDArray[np.float64]:
    """The values of the moves, for choosing among them.

    Of states that differ only in finished answers, the best alone counts, as they have nearly the same future.
    Of the rest, the n-th best with one pattern of black cells counts for 1/n.
    """
    order = np.argsort(-level.states["value"][:states])
    seen = np.zeros((3, power_of_two(4 * states)), np.int64)
    values = np.empty(moves)
    _thin(level, order, seen, np.empty(states), values)
    return values


@hot
def _thin(
    level: Level,
    order: NDArray[np.int64],
    seen: NDArray[np.int64],
    factor: NDArray[np.float64],
    values: NDArray[np.float64],
) -> None:
    """Hashes are direct-mapped into ``seen``, so a few that collide are met afresh."""
    futures = seen[0]
    patterns = seen[1]
    counts = seen[2]
    for state in order:
        record = level.states[state]
        future = _unfinished_key(level.letters[state], level.keys.shape[1] // 2) + (record.spare + 1) * _MIXERS[-1]
        entry = (future >> 32) & (len(futures) - 1)
        factor[state] = 0
        if futures[entry] != future:
            futures[entry] = future
            entry = (record.pattern >> 32) & (len(patterns) - 1)
            counts[entry] = counts[entry] + 1 if patterns[entry] == record.pattern else 1
            patterns[entry] = record.pattern
            factor[state] = 1 / counts[entry]
    for move in range(len(values)):
        values[move] = level.values[move] * factor[level.moves[move] >> 8]


@inlined
def _unfinished_key(letters: NDArray[np.int8], size: int) -> int:
    """A hash of the runs, between black cells or edges, that have an empty cell."""
    key = np.int64(0)
    for line in range(2 * size):
        run = np.int64(0)
        unfinished = np.int64(0)
        for place in range(line * size, (line + 1) * size):
            code = letters[np.uint64(place)]
            black = -np.int64(code == BLACK_CODE)  # masks in place of branches, which could not be predicted
            key += run & unfinished & black
            run = (run + (code - BLACK_CODE) * _MIXERS[np.uint64(place)]) & ~black
            unfinished = (unfinished | -np.int64(code == EMPTY_CODE)) & ~black
        key += run & unfinished
    return int(key)
