"""Legal patterns of black cells: the compiled check of C1 to C3, random sampling and the paper's mutation."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acrosser.conf.construct import Rules
from acrosser.engine.construct.compiled import hot
from acrosser.engine.construct.grid import Pattern
from acrosser.engine.errors import ConfigError

_SAMPLE_TRIES = 20_000
_MUTATION_TRIES = 1000  # then the offspring is a copy of its parent


def is_legal(pattern: Pattern) -> bool:
    return keeps_rules(np.ascontiguousarray(pattern), new_scratch(pattern))


def random_patterns(count: int, rules: Rules, rng: np.random.Generator) -> Pattern:
    """[count, N, N], each with ``max_black`` cells, dropped one by one where they touch no other."""
    patterns = np.zeros((count, rules.size, rules.size), bool)
    if not _sample(patterns, rules.max_black, rng.integers(1 << 32), new_scratch(patterns)):
        raise ConfigError(f"rules.max_black: found no legal pattern of {rules.max_black} cells in size {rules.size}")
    return patterns


def mutate(parents: Pattern, shifts: float, rng: np.random.Generator, movable: Pattern | None = None) -> Pattern:
    """A legal offspring of each parent: ceil(0.1 + e) random shifts of a black cell to one of its eight neighbours.

    ``e`` is exponential with mean ``shifts``. Only black cells that start where ``movable`` [N, N] is true move.
    """
    children = np.empty(parents.shape, bool)
    movable = np.ones(parents.shape[1:], bool) if movable is None else movable
    _mutate(
        np.ascontiguousarray(parents), children, movable, float(shifts), rng.integers(1 << 32), new_scratch(parents)
    )
    return children


def run_shapes(patterns: Pattern) -> tuple[NDArray[np.int8], NDArray[np.int8]]:
    """[P, 2, N, N] twice: the length of each cell's across and down slot (0 if black), and its position there."""
    size = patterns.shape[-1]
    lines = np.stack([patterns, patterns.swapaxes(1, 2)], 1)
    steps = np.arange(size, dtype=np.int8)
    before = np.maximum.accumulate(np.where(lines, steps, -1), -1)
    after = np.minimum.accumulate(np.where(lines, steps, size)[..., ::-1], -1)[..., ::-1]
    length = np.maximum(after - before - 1, 0)
    position = np.maximum(steps - before - 1, 0)
    for shape in (length, position):
        shape[:, 1] = shape[:, 1].swapaxes(1, 2).copy()
    return length, position


def longest_slot(patterns: Pattern) -> NDArray[np.int64]:
    return run_shapes(patterns)[0].max((1, 2, 3)).astype(np.int64)


def new_scratch(patterns: Pattern) -> NDArray[np.int64]:
    return np.empty((8, patterns.shape[-1] ** 2), np.int64)


@hot
def _touches(black: Pattern, r: int, c: int) -> bool:
    last = len(black) - 1
    above = r > 0 and black[r - 1, c]
    below = r < last and black[r + 1, c]
    return above or below or (c > 0 and black[r, c - 1]) or (c < last and black[r, c + 1])


@hot
def keeps_rules(black: Pattern, scratch: NDArray[np.int64]) -> bool:
    """C1 directly; C2 and C3 by one depth-first search that finds the cut cells and the sizes of what they cut off."""
    size = len(black)
    white = 0
    for r in range(size):
        for c in range(size):
            if black[r, c] and _touches(black, r, c):
                return False
            white += not black[r, c]
    scratch[:7] = 0
    order = scratch[0]
    low = scratch[1]
    below = scratch[2]
    tried = scratch[3]
    cut_off = scratch[4]  # cells that a cell cuts off,
    large = scratch[5]  # and large regions of them
    path = scratch[6]
    path[0] = 1 if black[0, 0] else 0
    depth = seen = order[path[0]] = low[path[0]] = 1
    while depth:
        cell = path[depth - 1]
        if tried[cell] < 4:
            r = cell // size + (-1, 1, 0, 0)[tried[cell]]
            c = cell % size + (0, 0, -1, 1)[tried[cell]]
            tried[cell] += 1
            if 0 <= r < size and 0 <= c < size and not black[r, c]:
                other = r * size + c
                if order[other]:
                    low[cell] = min(low[cell], order[other])
                else:
                    seen += 1
                    order[other] = seen
                    low[other] = seen
                    path[depth] = other
                    depth += 1
            continue
        if large[cell] + (white - 1 - cut_off[cell] > 1) > 1:
            return False
        depth -= 1
        if depth:
            parent = path[depth - 1]
            below[parent] += below[cell] + 1
            low[parent] = min(low[parent], low[cell])
            if low[cell] >= order[parent]:
                cut_off[parent] += below[cell] + 1
                large[parent] += below[cell] > 0
    return seen == white


@hot
def _sample(patterns: Pattern, blacks: int, seed: int, scratch: NDArray[np.int64]) -> bool:
    np.random.seed(seed)  # Numba's generator, which belongs to this thread
    size = patterns.shape[1]
    for p in range(len(patterns)):
        black = patterns[p]
        for _ in range(_SAMPLE_TRIES):
            black[:] = False
            placed = 0
            for _draw in range(4 * size * size):
                if placed == blacks:
                    break
                r = np.random.randint(size)
                c = np.random.randint(size)
                if not black[r, c] and not _touches(black, r, c):
                    black[r, c] = True
                    placed += 1
            if placed == blacks and keeps_rules(black, scratch):
                break
        else:
            return False
    return True


@hot
def _mutate(
    parents: Pattern, children: Pattern, movable: Pattern, shifts: float, seed: int, scratch: NDArray[np.int64]
) -> None:
    np.random.seed(seed)
    size = len(movable)
    cells = scratch[7]
    for p in range(len(parents)):
        black = children[p]
        for attempt in range(_MUTATION_TRIES + 1):
            count = 0
            for r in range(size):
                for c in range(size):
                    black[r, c] = parents[p, r, c]
                    if black[r, c] and movable[r, c]:
                        cells[count] = r * size + c
                        count += 1
            if count == 0 or attempt == _MUTATION_TRIES:
                break
            for _ in range(int(np.ceil(0.1 + np.random.exponential(shifts)))):
                for _draw in range(32):  # until the neighbour is a white cell
                    i = np.random.randint(count)
                    r = cells[i] // size + np.random.randint(3) - 1
                    c = cells[i] % size + np.random.randint(3) - 1
                    if 0 <= r < size and 0 <= c < size and not black[r, c]:
                        black[cells[i] // size, cells[i] % size] = False
                        black[r, c] = True
                        cells[i] = r * size + c
                        break
            if keeps_rules(black, scratch):
                break
