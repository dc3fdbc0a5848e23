"""Clue text to tokens, answers to letter codes, and the hashes that stand in for both in a pack."""

from __future__ import annotations

import re
import unicodedata
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

BLANK = "_"
MANY_KEYS = 2**18  # more do not fit the cache, and are searched twice as fast for values in order
_PLAIN = str.maketrans({"’": "'", "‘": "'", "`": "'", "“": '"', "”": '"', "…": "...", "—": "--", "–": "-"})
_DOTTED = re.compile(r"\b(?:[A-Za-z]\.){2,}")
_ELIDED = re.compile(r"(?:'(?=s\b)|(?<=\b[cdjlmnstCJLMNST])'|(?<=\bqu)'|(?<=ll)')")  # Ada's, l'eau, dell'arte
_BROKEN = re.compile(r"([^\W\d_])-\s+(?=([^\W\d_]+))")
_TOKEN = re.compile(r'[^\W_]+|_+|[?!",:;(\[&.]')


@dataclass(frozen=True)
class Alphabet:
    """The letters that cells hold, and how a language spells other characters in a grid."""

    letters: str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    folds: Mapping[str, str] = field(default_factory=dict)  # upper case, such as {"Ä": "AE"}; other accents drop
    open_hyphen: tuple[str, ...] = ()  # if any: clues break words across lines, except before these ("Ein- und Aus")

    def __len__(self) -> int:
        return len(self.letters)

    @cached_property
    def _codes(self) -> dict[int, int]:
        return {ord(letter): code for code, letter in enumerate(self.letters)}

    @cached_property
    def _letters(self) -> dict[int, str]:
        return dict(enumerate(self.letters))

    @cached_property
    def _members(self) -> frozenset[str]:
        return frozenset(self.letters)

    def plain(self, text: str) -> str:
        """The text with accents folded as the grid would, keeping case and punctuation."""
        if text.isascii():
            return text
        out = []
        for char in unicodedata.normalize("NFC", text).translate(_PLAIN):
            upper = char.upper()
            if char.isascii() or upper in self._members:
                out.append(char)
            elif upper in self.folds or char == "ß":
                spelt = self.folds.get(upper, upper)
                out.append(spelt.capitalize() if char == upper else spelt.lower())
            else:
                out.extend(c for c in unicodedata.normalize("NFKD", char) if not unicodedata.combining(c))
        return "".join(out)

    def mend(self, clue: str) -> str:
        """The clue with words that were hyphenated across lines joined again."""
        if not self.open_hyphen or not ("-" in clue or "\xad" in clue):
            return clue

        def join(match: re.Match[str]) -> str:
            before, after = match.groups()
            if after.lower() in self.open_hyphen:
                return match[0]
            return before + "-" * (after[0].isupper() and before.islower())

        return _BROKEN.sub(join, re.sub(r"\xad\s*", "", clue))

    def spells(self, text: str) -> bool:
        return self._members.issuperset(text)

    def fold(self, answer: str) -> str:
        """An answer as a grid holds it, or ``""`` if it needs digits or letters that the alphabet lacks."""
        text = self.plain(answer).upper()
        if not self.spells(text):
            text = "".join(filter(str.isalnum, text))
        return text if self.spells(text) else ""

    def encode(self, strings: Sequence[str], width: int) -> np.ndarray:
        """``[K, width]`` letter codes of folded strings, padded with ``len(self)``."""
        pad = chr(len(self))
        joined = "".join(s.translate(self._codes).ljust(width, pad) for s in strings)
        return np.frombuffer(bytearray(joined, "latin-1"), np.uint8).reshape(len(strings), width)

    def decode(self, codes: np.ndarray) -> str:
        """The string of one row of letter codes, without its padding."""
        text = codes.astype(np.uint8, copy=False).tobytes().decode("latin-1")
        return text.rstrip(chr(len(self))).translate(self._letters)

    def cased_tokens(self, clue: str) -> list[str]:
        """Words, numbers, blanks and the punctuation that carries meaning in a clue."""
        text = self.plain(clue).replace("--", " ")
        if "." in text:
            text = _DOTTED.sub(lambda match: match[0].replace(".", "") + ".", text.replace("...", " "))
        if "'" in text:
            text = _ELIDED.sub(" ", text).replace("'", "")
        tokens = _TOKEN.findall(text)
        return [BLANK if token[0] == BLANK else token for token in tokens] if BLANK in text else tokens

    def tokens(self, clue: str) -> list[str]:
        return [token.upper() for token in self.cased_tokens(clue)]


def hash_strings(strings: Iterable[str]) -> np.ndarray:
    return np.array([zlib.crc32(s.encode("utf-8", "replace")) for s in strings], np.uint32)


def hash_codes(codes: np.ndarray, pad: int) -> np.ndarray:
    """A 32-bit hash of each padded row of letter codes. Packs store these, so the constant is part of the format."""
    keys = np.zeros(len(codes), np.uint32)
    for column in codes.T[: (codes != pad).sum(1).max(initial=0)]:
        keys = np.where(column != pad, keys * np.uint32(0x01000193) + column + np.uint32(1), keys)
    return keys


def mix(first: np.ndarray, second: np.ndarray | int) -> np.ndarray:
    """One 32-bit hash of two. Packs store these, so the constants are part of the format."""
    h = first.astype(np.uint64) << np.uint64(32) | np.asarray(second).astype(np.uint64)
    h = (h ^ h >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    h = (h ^ h >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    return (h >> np.uint64(32)).astype(np.uint32)


def find(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The position of each wanted value in the sorted ``keys``, or -1."""
    if len(keys) == 0:
        return np.full(len(wanted), -1)
    order = np.argsort(wanted) if len(keys) > MANY_KEYS else slice(None)
    at = np.empty(wanted.shape, np.int64)
    at[order] = np.searchsorted(keys[:-1], wanted[order])
    return np.where(keys[at] == wanted, at, -1)
