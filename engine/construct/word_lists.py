"""The two word lists, as sets for the rules and as letter codes and bitsets for the search."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.grid import BLACK, EMPTY, Grid
from acrosser.engine.errors import PuzzleError

BLACK_CODE = -2
EMPTY_CODE = -1
MAX_LETTERS = 64
Codes = NDArray[np.int8]  # [N, N]: a letter's place in the alphabet, or one of the two codes above

LANES = 32  # the alphabet is padded to a multiple of this, so that loops over it are whole vector operations
_JOINERS = re.compile("[- .,'’]")


class Tables(NamedTuple):
    """Every legal answer, by length. Each length starts on a multiple of 64, and so on a block of the bitsets."""

    words: NDArray[np.uint8]  # [K, N]
    points: NDArray[np.uint8]  # [K]: the length if thematic, else 0
    start: NDArray[np.int64]  # [N + 2]: answers of length L lie in start[L]:start[L + 1]
    real: NDArray[np.uint64]  # [K / 64]: the rows that are not padding
    having: NDArray[np.uint64]  # [N, A, K / 64]: the answers with this letter at this position

    def lengths(self) -> NDArray[np.int64]:
        """[K], with 0 for padding."""
        real = np.unpackbits(self.real.view(np.uint8), bitorder="little")
        return np.where(real, np.repeat(np.arange(len(self.start) - 1), np.diff(self.start)), 0)


class WordLists:
    """Upper-case words that fit a grid of ``size``. A word in both lists is thematic.

    Slots of one or two cells take any letter of the alphabet: those of the words, and those of ``grid``.
    """

    def __init__(self, general: Iterable[str], thematic: Iterable[str], size: int, grid: Grid = ()) -> None:
        self.size = size
        self.thematic = frozenset(usable(thematic, size))
        self.words = self.thematic.union(usable(general, size))
        self.alphabet = "".join(sorted(set("".join((*self.words, *grid))) - {BLACK, EMPTY}))
        if len(self.alphabet) > MAX_LETTERS:
            raise PuzzleError(f"the word lists use {len(self.alphabet)} letters, more than the {MAX_LETTERS} supported")

    def encode(self, grid: Grid) -> Codes:
        codes = {letter: code for code, letter in enumerate(self.alphabet)} | {BLACK: BLACK_CODE, EMPTY: EMPTY_CODE}
        return np.array([[codes[cell] for cell in row] for row in grid], np.int8)

    def decode(self, codes: Codes) -> Grid:
        symbols = self.alphabet + BLACK + EMPTY  # the negative codes index from the end
        return tuple("".join(symbols[code] for code in row) for row in codes.tolist())

    @cached_property
    def tables(self) -> Tables:
        size = self.size
        alphabet = self.alphabet
        groups: list[list[str]] = [[] for _ in range(size + 1)]
        for word in sorted(self.words):
            groups[len(word)].append(word)
        for length in (1, 2):
            groups[length] = ["".join(letters) for letters in product(alphabet, repeat=length)]
        start = np.cumsum([0] + [-(-len(group) // 64) * 64 for group in groups])
        words = np.zeros((start[-1], size), np.uint8)
        points = np.zeros(start[-1], np.uint8)
        real = np.zeros(start[-1], bool)
        to_codes = {ord(letter): code for code, letter in enumerate(alphabet)}
        for length, group in enumerate(groups):
            rows = slice(start[length], start[length] + len(group))
            flat = np.frombuffer("".join(group).translate(to_codes).encode("ascii"), np.uint8)
            words[rows, :length] = flat.reshape(len(group), length)
            points[rows] = [length * (word in self.thematic) for word in group]
            real[rows] = True
        letters = np.arange(-(-len(alphabet) // LANES) * LANES, dtype=np.uint8)[:, None]
        having = np.stack([_pack((column.copy() == letters) & real) for column in words.T])
        return Tables(words, points, start, _pack(real), having)


def usable(words: Iterable[str], size: int) -> list[str]:
    """The entries that have two to ``size`` letters and nothing else, once spaces and joining marks are dropped."""
    text = unicodedata.normalize("NFC", "\n".join(words).upper())
    return [word for word in _JOINERS.sub("", text).split("\n") if 2 <= len(word) <= size and word.isalpha()]


def _pack(flags: NDArray[np.bool_]) -> NDArray[np.uint64]:
    return np.packbits(flags, axis=-1, bitorder="little").view(np.uint64)
