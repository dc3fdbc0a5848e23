"""The solver as a library."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from acrosser.engine.config import load_config
from acrosser.engine.errors import AcrosserError, PuzzleError
from acrosser.engine.formats import Source, Unreadable, list_sources, read_puzzle
from acrosser.engine.formats.sources import StrPath
from acrosser.engine.pipeline import Engine
from acrosser.engine.puzzle import Cell, Puzzle
from acrosser.engine.solution import Guesses, Solution
from acrosser.eval.batches import batches
from acrosser.ranking import rank_answers

log = logging.getLogger(__name__)
Input = StrPath | Puzzle | Source | Unreadable


class Solver:
    """Settings are ``key=value`` overrides, as in ``Solver("preset=fast")``. Models load on first use and stay."""

    def __init__(self, *overrides: str) -> None:
        self._engine = Engine(load_config(overrides))
        self._languages_met = {"", _primary(self._engine.models.pack.language)}

    def solve(self, puzzle: Puzzle | StrPath, *, use_fill: bool = False) -> Solution:
        """Solve one puzzle. With ``use_fill`` the player's letters are taken as given."""
        return self._solve([_puzzle(puzzle)], use_fill)[0]

    def solve_all(self, puzzles: Input | Iterable[Input], *, use_fill: bool = False) -> Iterator[Solution | Unreadable]:
        """Solve puzzles, files, folders and zips in batches. Results keep their order, and a failure loses no other."""
        for batch in batches(self._engine, _items(puzzles)):
            solved = iter(self._solve_each([item for item in batch if isinstance(item, Puzzle)], use_fill))
            yield from (next(solved) if isinstance(item, Puzzle) else item for item in batch)

    def clue(self, text: str, pattern: str, count: int = 10) -> Guesses:
        """The likeliest answers, with their probabilities, for a pattern such as ``E??E``, ``G?? ???`` or ``6``."""
        return rank_answers(self._engine, text, pattern, count)

    def check(self, puzzle: Puzzle | StrPath, *, threshold: float = 0.9) -> list[Cell]:
        """The cells where the solver is at least ``threshold`` sure of another letter than the player's.

        The key is not used. An entry of several letters is taken on trust, and so is one outside the pack's alphabet.
        """
        puzzle = _puzzle(puzzle)
        entries = {cell: self._engine.models.alphabet.fold(text) for cell, text in puzzle.fill.items()}
        letters = {cell: text for cell, text in entries.items() if len(text) == 1 and cell not in puzzle.given}
        if not letters:
            return []
        trusted = {cell: text for cell, text in entries.items() if len(text) > 1}
        solution = self.solve(replace(puzzle, fill=trusted), use_fill=True)
        # By custom, the first letter of a rebus counts as right.
        disputed = (cell for cell, letter in letters.items() if not solution.letters[cell].startswith(letter))
        return sorted(cell for cell in disputed if solution.letter_confidence[cell] >= threshold)

    def evaluate(self, paths: StrPath | Iterable[StrPath]) -> dict[str, Any]:
        """Accuracy on puzzles that have a key, with the fields of ``acrosser eval --json``."""
        from acrosser.eval.run import evaluate

        return evaluate(self._engine, paths)

    def _solve(self, puzzles: list[Puzzle], use_fill: bool) -> list[Solution]:
        for puzzle in puzzles:
            self._check_language(puzzle)
        seen = [replace(p, given={**p.fill, **p.given}) for p in puzzles] if use_fill else puzzles
        return [replace(solution, puzzle=p) for solution, p in zip(self._engine.solve(seen), puzzles, strict=True)]

    def _solve_each(self, puzzles: list[Puzzle], use_fill: bool) -> list[Solution | Unreadable]:
        """A batch that fails is halved until the puzzle at fault is alone."""
        try:
            return [*self._solve(puzzles, use_fill)] if puzzles else []
        except Exception as error:
            if isinstance(error, AcrosserError) and not isinstance(error, PuzzleError):
                raise  # the pack or the settings, which would fail every puzzle
            if len(puzzles) == 1:
                return [_failure(puzzles[0], error)]
        half = len(puzzles) // 2
        return self._solve_each(puzzles[:half], use_fill) + self._solve_each(puzzles[half:], use_fill)

    def _check_language(self, puzzle: Puzzle) -> None:
        if (language := _primary(puzzle.language)) not in self._languages_met:
            self._languages_met.add(language)
            message = "%s: the puzzle's language is '%s' but the pack's is '%s'; choose another with pack=FOLDER"
            log.warning(message, puzzle.path or "puzzle", language, self._engine.models.pack.language)


def _primary(language: str) -> str:
    return language.lower().replace("_", "-").partition("-")[0]


def _puzzle(item: Puzzle | StrPath) -> Puzzle:
    return item if isinstance(item, Puzzle) else read_puzzle(item)


def _items(inputs: Input | Iterable[Input]) -> Iterator[Puzzle | Source | Unreadable]:
    for item in [inputs] if isinstance(inputs, str | os.PathLike | Puzzle | Source | Unreadable) else inputs:
        yield from [item] if isinstance(item, Puzzle | Source | Unreadable) else list_sources(item)


def _failure(puzzle: Puzzle, error: Exception) -> Unreadable:
    if isinstance(error, PuzzleError):
        return Unreadable(puzzle.path, str(error))
    log.debug("%s: solving failed", puzzle.path, exc_info=error)
    cause = f"{type(error).__name__}: {error}".splitlines()[0][:200]
    return Unreadable(puzzle.path, f"{puzzle.path or 'puzzle'}: could not be solved ({cause})")
