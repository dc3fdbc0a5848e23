"""One level of the beam: each chosen move fills one more cell, with a letter or black.

As in the filler, a state's *value* estimates the total weight of the grids that extend it, from the *agreement* at
each cell and the chance of no repeat. Here the two sides of a cell are its whole row and column. A further factor is
the chance that the empty cells take just the black cells that are left.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.conf.construct import MAX_SIZE
from acrosser.engine.construct.compiled import argmax, copy, hot, inlined, mixers
from acrosser.engine.construct.joint.lines import Lines, cell_key, line_entry, line_key
from acrosser.engine.construct.patterns import keeps_rules
from acrosser.engine.construct.word_lists import BLACK_CODE, EMPTY_CODE, LANES

_CELL_MIXERS = mixers(MAX_SIZE**2 + 1, 1)  # the last is the hash of a pattern with no black cell
_LEAST_AGREEMENT = 1e-15  # its square is still a normal float32
_VARIANCE_PER_BLACK = 0.5  # of the number of black cells to come; from 0.25 to 1 scores the same
_LEAST_VARIANCE = 0.3
_STATE = np.dtype(
    [
        ("pattern", np.int64),  # a hash of the black cells
        ("value", np.float64),  # 0 if it has no move
        ("misfit", np.float64),  # minus the log of the factor for black cells
        ("spare", np.int32),  # black cells that the rules still allow
        ("cell", np.int32),  # the most certain empty one, which the state's moves fill
    ]
)


class Model(NamedTuple):
    """All that is the same for every state of one beam."""

    lines: Lines
    max_black: int
    unwanted: int  # of those, the number that may stay unused at no cost
    urgency: NDArray[np.float32]  # [C]: from 0 to 1, a factor in a cell's certainty
    legal: NDArray[np.int64]  # direct-mapped hashes of patterns, with the lowest bit set for legal ones
    pattern: NDArray[np.bool_]  # [N, N]: scratch space, as is the next
    scratch: NDArray[np.int64]


class Level(NamedTuple):
    """Up to ``W`` states, and the moves that lead on from them."""

    letters: NDArray[np.int8]  # [W, 2N * N]: the rows, then the columns
    keys: NDArray[np.int64]  # [W, 2N]: their hashes
    agreement: NDArray[np.float32]  # [W, C]
    certainty: NDArray[np.int16]  # [W, C]: of an empty cell's symbol; -1 for other cells
    blackness: NDArray[np.uint8]  # [W, C]: an empty cell's chance of being black, in 255ths
    favourite: NDArray[np.int32]  # [W, 2N * F]
    chance: NDArray[np.float32]  # [W, 2N * F]
    states: NDArray[np.void]  # [W]
    moves: NDArray[np.int64]  # [W * A]: state << 8 | code
    values: NDArray[np.float64]  # [W * A]


def new_level(width: int, lines: Lines) -> Level:
    _, size, symbols = lines.rows.shape
    favourites = 2 * size * lines.favourite.shape[1]
    return Level(
        np.empty((width, 2 * size * size), np.int8),
        np.empty((width, 2 * size), np.int64),
        np.empty((width, size * size), np.float32),
        np.empty((width, size * size), np.int16),
        np.empty((width, size * size), np.uint8),
        np.empty((width, favourites), np.int32),
        np.empty((width, favourites), np.float32),
        np.empty(width, _STATE),
        np.empty(width * symbols, np.int64),
        np.empty(width * symbols),
    )


@hot
def begin(model: Model, level: Level, state: int) -> int:
    """Rate a state that holds only its letters. Returns the number of moves from it."""
    size = len(model.pattern)
    lines = model.lines
    letters = level.letters[state]
    record = level.states[state]
    record.pattern = _CELL_MIXERS[-1]
    record.spare = model.max_black
    level.favourite[state] = -1
    level.agreement[state] = 1
    level.certainty[state] = -1
    level.blackness[state] = 0
    possible = True
    for line in range(2 * size):
        level.keys[state, line] = line_key(letters[line * size : (line + 1) * size])
        entry = _entry(lines, level, state, line)
        possible &= _claim(lines, entry, level, state, line) > 0 and lines.chance[entry, 0] >= 0
    for cell in range(size * size):
        if letters[cell] == BLACK_CODE:
            record.pattern += _CELL_MIXERS[cell]
            record.spare -= 1
        elif letters[cell] == EMPTY_CODE:
            across, down = _sides(lines, level, state, cell)
            possible &= _rate(model, across, down, level, state, cell) > 0
    possible &= _is_legal(model, record.pattern, letters)
    record.misfit = _misfit(model, level, state)
    return _branch(model, level, state, 1.0, np.int64(0)) if possible else 0


@hot
def advance(model: Model, old: Level, chosen: NDArray[np.int64], new: Level) -> tuple[int, int]:
    """Make the chosen moves of ``old``. Returns the number of states that survive in ``new``, and of their moves."""
    size = len(model.pattern)
    state = np.int64(0)
    moves = np.int64(0)
    for move in chosen:
        parent = old.moves[move] >> 8
        code = np.int8(old.moves[move] & 255)
        new.states[state] = old.states[parent]
        record = new.states[state]
        cell = np.int64(record.cell)
        r, c = divmod(cell, size)
        letters = new.letters[state]
        copy(old.letters[parent], letters)
        letters[cell] = code
        letters[(size + c) * size + r] = code
        if code == BLACK_CODE:
            record.pattern += _CELL_MIXERS[cell]
            record.spare -= 1
            if not _is_legal(model, record.pattern, letters):
                continue
        copy(old.keys[parent], new.keys[state])
        copy(old.agreement[parent], new.agreement[state])
        copy(old.certainty[parent], new.certainty[state])
        copy(old.blackness[parent], new.blackness[state])
        copy(old.favourite[parent], new.favourite[state])
        copy(old.chance[parent], new.chance[state])
        new.certainty[state, cell] = -1
        new.blackness[state, cell] = 0
        new.keys[state, r] += cell_key(c, code)
        new.keys[state, size + c] += cell_key(r, code)
        value = old.values[move]
        for side in range(2):
            if value > 0:
                value *= _revise(model, new, state, size + c if side else r, r if side else c)
        if value > 0:
            moves = _branch(model, new, state, value, moves)
            state += 1
    return int(state), int(moves)


@inlined
def _entry(lines: Lines, level: Level, state: int, line: int) -> int:
    size = lines.rows.shape[1]
    return line_entry(lines, level.keys[state, line], level.letters[state, line * size : (line + 1) * size])


@inlined
def _sides(lines: Lines, level: Level, state: int, cell: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """What an empty cell's row and its column say of it."""
    size = lines.rows.shape[1]
    r, c = divmod(cell, size)
    return lines.rows[_entry(lines, level, state, r), c], lines.rows[_entry(lines, level, state, size + c), r]


@inlined
def _is_legal(model: Model, key: int, letters: NDArray[np.int8]) -> bool:
    """C1 to C3, with the empty cells taken for white."""
    entry = (key >> 32) & (len(model.legal) - 1)
    if model.legal[entry] >> 1 != key >> 1:
        size = len(model.pattern)
        for r in range(size):
            for c in range(size):
                model.pattern[r, c] = letters[r * size + c] == BLACK_CODE
        model.legal[entry] = (key & -2) | keeps_rules(model.pattern, model.scratch)
    return model.legal[entry] & 1 == 1


@inlined
def _revise(model: Model, level: Level, state: int, line: int, filled: int) -> float:
    """Rate a line again, as far as the black cells on either side of ``filled``. Returns the factor in the value."""
    size = len(model.pattern)
    lines = model.lines
    letters = level.letters[state, line * size : (line + 1) * size]
    entry = _entry(lines, level, state, line)
    change = _claim(lines, entry, level, state, line)
    down = line >= size
    number = line - size * down
    for step in range(-1, 2, 2):
        i = filled + step
        while 0 <= i < size and letters[i] != BLACK_CODE and change > 0:
            if letters[i] == EMPTY_CODE:
                crossing = lines.rows[_entry(lines, level, state, i if down else size + i), number]
                cell = i * size + number if down else number * size + i
                change *= _rate(model, lines.rows[entry, i], crossing, level, state, cell)
            i += step
    return change


@inlined
def _claim(lines: Lines, entry: int, level: Level, state: int, line: int) -> float:
    """Store a line's favourite answers. Returns the factor by which the chance of no repeat changed."""
    favourite = level.favourite[state]
    chance = level.chance[state]
    count = lines.favourite.shape[1]
    change = 1.0
    for place in range(line * count, (line + 1) * count):
        answer = favourite[place]
        if answer >= 0:
            favourite[place] = -1
            change /= _unrepeated(favourite, chance, answer, chance[place])
    for i in range(count):
        answer = lines.favourite[entry, i]
        if answer >= 0:
            change *= _unrepeated(favourite, chance, answer, lines.chance[entry, i])
            favourite[line * count + i] = answer
            chance[line * count + i] = lines.chance[entry, i]
    return change


@inlined
def _unrepeated(favourite: NDArray[np.int32], chance: NDArray[np.float32], answer: int, own: float) -> float:
    rivals = False
    for other in range(len(favourite)):
        rivals |= favourite[other] == answer  # a test that vectorises, and that nearly always fails
    result = 1.0
    if rivals:
        for other in range(len(favourite)):
            if favourite[other] == answer:
                result *= 1 - own * chance[other]
    return result


@inlined
def _rate(
    model: Model, first: NDArray[np.float32], second: NDArray[np.float32], level: Level, state: int, cell: int
) -> float:
    """Store a cell's agreement, certainty and blackness. Returns the factor by which the agreement changed."""
    total = np.float32(0)
    squares = np.float32(0)
    for block in range(len(first) // LANES):
        x = first[block * LANES :]
        y = second[block * LANES :]
        for a in range(LANES):
            mass = x[a] * y[a]
            total += mass
            squares += mass * mass
    if total < _LEAST_AGREEMENT:
        return 0.0
    change = np.float64(total) / level.agreement[state, cell]
    level.agreement[state, cell] = total
    level.certainty[state, cell] = squares / (total * total) * model.urgency[cell] * 30000
    level.blackness[state, cell] = first[-1] * second[-1] / total * 255 + 0.49
    return change


@inlined
def _misfit(model: Model, level: Level, state: int) -> float:
    """Takes the number of black cells to come for normally distributed."""
    blackness = level.blackness[state]
    total = np.int32(0)
    for cell in range(len(blackness)):
        total = np.int32(total + blackness[cell])
    expected = total / 255
    excess = expected - level.states[state].spare
    if excess < 0:
        excess = min(excess + model.unwanted, 0)
    return excess**2 / (2 * (_VARIANCE_PER_BLACK * expected + _LEAST_VARIANCE))


@inlined
def _branch(model: Model, level: Level, state: int, value: float, moves: int) -> int:
    """Append a move for each symbol that the state's most certain cell can take."""
    record = level.states[state]
    record.value = 0
    cell = argmax(level.certainty[state])
    if cell < 0:
        return moves
    record.cell = cell
    misfit = _misfit(model, level, state)
    record.value = value * np.exp(record.misfit - misfit)
    record.misfit = misfit
    across, down = _sides(model.lines, level, state, cell)
    unit = record.value / level.agreement[state, cell]
    black = len(across) - 1
    for a in range(black + (record.spare > 0)):
        level.moves[moves] = state << 8 | (BLACK_CODE & 255 if a == black else a)
        level.values[moves] = unit * across[a] * down[a]
        moves += level.values[moves] > 0
    return moves
