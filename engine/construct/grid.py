"""Grids as rows of text: ``#`` is black, ``.`` is empty, anything else an upper-case letter."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.base.puzzle import Cell
from acrosser.engine.errors import PuzzleError

BLACK = "#"
EMPTY = "."
Grid = tuple[str, ...]
Pattern = NDArray[np.bool_]  # [N, N], true where black; or [P, N, N]

_MAX_BYTES = 1 << 16


@dataclass(frozen=True)
class Run:
    """A slot: a maximal run of cells that are not black, with what the grid holds there."""

    direction: Literal["across", "down"]
    cells: tuple[Cell, ...]
    text: str

    def __str__(self) -> str:
        return f"{self.text} ({self.direction} from {name_cell(self.cells[0])})"


def name_cell(cell: Cell) -> str:
    return f"row {cell[0] + 1}, column {cell[1] + 1}"


def runs(grid: Grid) -> list[Run]:
    """The slots of two cells or more, across first."""
    found = []
    for r, row in enumerate(grid):
        for match in re.finditer("[^#]{2,}", row):
            found.append(Run("across", tuple((r, c) for c in range(*match.span())), match[0]))
    for c, column in enumerate(zip(*grid, strict=True)):
        for match in re.finditer("[^#]{2,}", "".join(column)):
            found.append(Run("down", tuple((r, c) for r in range(*match.span())), match[0]))
    return found


def is_full(grid: Grid) -> bool:
    return not any(EMPTY in row for row in grid)


def pattern_of(grid: Grid) -> Pattern:
    return np.array([[cell == BLACK for cell in row] for row in grid])


def grid_of(pattern: Pattern) -> Grid:
    return tuple("".join(BLACK if black else EMPTY for black in row) for row in pattern)


def distances(size: int, point: NDArray[np.number]) -> NDArray[np.float64]:
    """[N, N]: from each cell to a row and column."""
    rows, columns = np.indices((size, size))
    return np.hypot(rows - point[0], columns - point[1])


def read_grid(path: str | Path, size: int) -> Grid:
    """Read ``size`` lines of ``size`` cells. Case and blank lines do not matter."""
    try:
        with open(path, "rb") as file:
            raw = file.read(_MAX_BYTES + 1)
        if len(raw) > _MAX_BYTES:
            raise PuzzleError(f"{path}: too large to be a grid")
        text = unicodedata.normalize("NFC", raw.decode("utf-8-sig"))
    except OSError as error:
        raise PuzzleError(f"{path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise PuzzleError(f"{path}: a grid must be UTF-8 text") from error
    rows = [line.strip() for line in text.splitlines() if line.strip()]
    if len(rows) != size:
        raise PuzzleError(f"{path}: a grid has {size} rows, found {len(rows)}")
    for r, row in enumerate(rows):
        if len(row) != size:
            raise PuzzleError(f"{path}: row {r + 1} has {len(row)} cells, expected {size}")
        for c, cell in enumerate(row):
            if cell not in (BLACK, EMPTY) and not (cell.isalpha() and len(cell.upper()) == 1):
                raise PuzzleError(f"{path}: {name_cell((r, c))} holds {cell!r}, expected '#', '.' or a letter")
    return tuple(row.upper() for row in rows)
