"""One level of the beam search: from states with ``d`` more letters than the start to states with ``d + 1``.

A state's *value* estimates the total weight of the fills that extend it. It is the product, over the letters set
so far and the empty cells, of the *agreement* between a cell's two slots: the sum over letters of
P_across * P_down / belief. No agreement means that no letter suits both, and the state is dropped. Two slots with
the same favourite answer cost a further factor, the chance that they do not both take it. Without that, the beam
fills up with copies of a few handy thematic words and dies on their last letters.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.beliefs import is_complete
from acrosser.engine.construct.compiled import argmax, copy, hot, inlined
from acrosser.engine.construct.marginals import Model, marginals
from acrosser.engine.construct.word_lists import EMPTY_CODE, LANES


class Level(NamedTuple):
    """Up to ``W`` states, and the moves that lead on from them."""

    letters: NDArray[np.int8]  # [W, C]
    agreement: NDArray[np.float32]  # [W, C]
    certainty: NDArray[np.int16]  # [W, C]: of an empty cell's letter; -1 for other cells
    favourite: NDArray[np.int32]  # [W, S]
    chance: NDArray[np.float32]  # [W, S]
    score: NDArray[np.int32]  # [W]
    cell: NDArray[np.int32]  # [W]: the most certain one, which the state's moves fill
    moves: NDArray[np.int64]  # [W * A]: state << 8 | letter
    values: NDArray[np.float64]  # [W * A]


def new_level(width: int, cells: int, slots: int, letters: int) -> Level:
    return Level(
        np.empty((width, cells), np.int8),
        np.empty((width, cells), np.float32),
        np.empty((width, cells), np.int16),
        np.empty((width, slots), np.int32),
        np.empty((width, slots), np.float32),
        np.empty(width, np.int32),
        np.empty(width, np.int32),
        np.empty(width * letters, np.int64),
        np.empty(width * letters),
    )


@hot
def begin(model: Model, level: Level, state: int) -> int:
    """Score and rate a state that holds only its letters. Returns the number of moves from it."""
    wiring = model.wiring
    letters = level.letters[state]
    level.score[state] = 0
    level.favourite[state] = -1
    level.chance[state] = 0
    possible = True
    for slot in range(len(wiring.length)):
        row = marginals(model, slot, letters)
        possible = possible and _claim(model, row, level, state, slot) > 0
        if is_complete(wiring, slot, letters):
            level.score[state] += model.tables.points[model.memo.favourite[row]]
    for cell in range(len(letters)):
        level.agreement[state, cell] = 1
        level.certainty[state, cell] = -1
        if letters[cell] == EMPTY_CODE:
            across = _row(model, cell, 0, letters)
            down = _row(model, cell, 1, letters)
            if not possible or _rate(model.memo.rows, across, down, level, state, cell) == 0:
                return 0
    return _branch(model, level, state, 1.0, np.int64(0))


@hot
def advance(model: Model, old: Level, chosen: NDArray[np.int64], new: Level) -> tuple[int, int]:
    """Make the chosen moves of ``old``. Returns the number of states that survive in ``new``, and of their moves."""
    wiring = model.wiring
    state = np.int64(0)
    moves = np.int64(0)
    for move in chosen:
        parent = old.moves[move] >> 8
        value = old.values[move]
        cell = old.cell[parent]
        letters = new.letters[state]
        copy(old.letters[parent], letters)
        copy(old.agreement[parent], new.agreement[state])
        copy(old.certainty[parent], new.certainty[state])
        copy(old.favourite[parent], new.favourite[state])
        copy(old.chance[parent], new.chance[state])
        letters[cell] = old.moves[move] & 255
        new.certainty[state, cell] = -1
        new.score[state] = old.score[parent]
        for side in range(2):
            slot = np.int64(wiring.slot[cell, side])
            if value == 0:
                break
            row = marginals(model, slot, letters)
            value *= _claim(model, row, new, state, slot)
            complete = True
            for i in range(wiring.length[slot]):
                other = np.int64(wiring.cells[slot, i])
                if value > 0 and letters[other] == EMPTY_CODE:
                    crossing = _row(model, other, 1 - side, letters)
                    complete = False
                    value *= _rate(model.memo.rows, row + i, crossing, new, state, other)
            if complete:
                new.score[state] += model.tables.points[model.memo.favourite[row]]
        if value > 0:
            moves = _branch(model, new, state, value, moves)
            state += 1
    return int(state), int(moves)


@inlined
def _row(model: Model, cell: int, side: int, letters: NDArray[np.int8]) -> int:
    return marginals(model, np.int64(model.wiring.slot[cell, side]), letters) + model.wiring.position[cell, side]


@inlined
def _claim(model: Model, row: int, level: Level, state: int, slot: int) -> float:
    """Store a slot's favourite answer. Returns the factor by which the chance of no repeat changed."""
    if model.wiring.length[slot] == 1:
        return 1.0
    favourite = level.favourite[state]
    chance = level.chance[state]
    old = favourite[slot]
    old_chance = chance[slot]
    new = model.memo.favourite[row]
    new_chance = model.memo.chance[row]
    change = 1.0
    favourite[slot] = -1
    for other in range(len(favourite)):
        if favourite[other] == old:
            change /= 1 - old_chance * chance[other]
        if favourite[other] == new:
            change *= 1 - new_chance * chance[other]
    favourite[slot] = new
    chance[slot] = new_chance
    return change


@inlined
def _rate(rows: NDArray[np.float32], first: int, second: int, level: Level, state: int, cell: int) -> float:
    """Store a cell's agreement and certainty. Returns the factor by which the agreement changed."""
    total = np.float32(0)
    squares = np.float32(0)
    for block in range(rows.shape[1] // LANES):
        x = rows[first, block * LANES :]
        y = rows[second, block * LANES :]
        for a in range(LANES):
            total += x[a] * y[a]
    if total == 0:
        return 0.0
    for block in range(rows.shape[1] // LANES):
        x = rows[first, block * LANES :]
        y = rows[second, block * LANES :]
        for a in range(LANES):
            share = x[a] * y[a] / total
            squares += share * share
    change = np.float64(total) / level.agreement[state, cell]
    level.agreement[state, cell] = total
    level.certainty[state, cell] = squares * 30000
    return change


@inlined
def _branch(model: Model, level: Level, state: int, value: float, moves: int) -> int:
    """Append a move for each letter that the state's most certain cell can take."""
    letters = level.letters[state]
    rows = model.memo.rows
    cell = argmax(level.certainty[state])
    if cell < 0:
        return moves
    level.cell[state] = cell
    across = _row(model, cell, 0, letters)
    down = _row(model, cell, 1, letters)
    for a in range(rows.shape[1]):
        mass = rows[across, a] * rows[down, a]
        if mass > 0:
            level.moves[moves] = state << 8 | a
            level.values[moves] = value * mass / level.agreement[state, cell]
            moves += 1
    return moves
