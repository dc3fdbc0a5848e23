"""The words that a rebus cell is likely to hold, and those that suit a cell when neither answer is listed."""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from acrosser.engine.bp.unlisted import letter_frequencies
from acrosser.engine.models.device import to_host
from acrosser.engine.models.lexicon import Lexicon
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.tricks.state import PuzzleState
from acrosser.engine.tricks.twists import Guess
from acrosser.kernels.lattice import FIRST, LAST

COMMON = 8  # uses in clue text that make a word,
VERY_COMMON = 35  # and one worth trying unprompted
# Powers on a word's frequency: two slots hold it, and a new one must be picked as well.
KNOWN = 2.0
NEW = 1.5
CONTEXT = 3  # letters that the letter model looks back
REMEMBERED = 50_000  # strings' rarities


class Words(NamedTuple):
    texts: np.ndarray  # [W]
    codes: np.ndarray  # [W, longest], padded
    worth: np.ndarray  # [W] nats, to two slots that share one

    def take(self, rows: np.ndarray) -> Words:
        return Words(*(column[rows] for column in self))


class CommonWords:
    """On the host. ``words`` are the very common ones that fit a cell, and ``vectors [W, D]`` theirs.

    ``pairs`` are all strings of two letters.
    """

    def __init__(self, models: LoadedPack, longest: int) -> None:
        lexicon = models.lexicon
        self._lexicon = lexicon
        self._letter_costs = np.append(-np.log(letter_frequencies(lexicon)), 0)
        self.rarity = lru_cache(REMEMBERED)(self._rarity)
        ids = np.flatnonzero(lexicon.text_count >= COMMON)
        texts = np.array([models.alphabet.decode(row) for row in lexicon.codes[ids]], object)
        self._row = {text: row for row, text in enumerate(texts)}
        (self._vectors,) = to_host([models.bag.some_words(ids)])
        lengths = np.array([len(text) for text in texts])
        rows = np.flatnonzero((lexicon.text_count[ids] >= VERY_COMMON) & (lengths > 1) & (lengths <= longest))
        codes = lexicon.codes[ids[rows], :longest]
        self.words = Words(texts[rows], codes, self._rarities(codes, NEW))
        pairs = [one + other for one, other in product(models.alphabet.letters, repeat=2)]
        paired = models.alphabet.encode(pairs, 2)
        self.pairs = Words(np.array(pairs, object), paired, self._rarities(paired, NEW))
        self.vectors = self._vectors[rows]
        self.index = {text: row for row, text in enumerate(self.words.texts)}

    def vector(self, string: str) -> np.ndarray | None:
        return self._vectors[self._row[string]] if string in self._row else None

    def _rarities(self, codes: np.ndarray, power: float) -> np.ndarray:
        ids = self._lexicon.ids(codes)
        as_word = np.where(ids >= 0, -power * self._lexicon.role[ids][:, [FIRST, LAST]].max(1), np.inf)
        return np.minimum(self._letter_costs[codes].sum(1), as_word)

    def _rarity(self, string: str, power: float) -> float:
        """The nats that it is worth for two slots to share a string.

        A grid's score counts its letters. But PUZZLE turns up in phrases far more often than its letters suggest.
        """
        alphabet = self._lexicon.alphabet
        if not string or not alphabet.spells(string):
            return 0.0
        return float(self._rarities(alphabet.encode([string], len(string)), power)[0])


def _between(left: np.ndarray, words: np.ndarray, right: np.ndarray, pad: int) -> np.ndarray:
    codes = np.full((len(words), len(left) + words.shape[1] + len(right)), pad, np.uint8)
    codes[:, : len(left)] = left
    codes[:, len(left) : len(left) + words.shape[1]] = words
    ends = len(left) + (words != pad).sum(1, keepdims=True)
    np.put_along_axis(codes, ends + np.arange(len(right)), right, 1)
    return codes


def _spelling(lexicon: Lexicon, left: np.ndarray, words: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The letter model's log probability of each padded word, and of the next few letters after it."""
    pad = len(lexicon.alphabet)
    table = lexicon.letters.reshape(-1)
    before = np.pad(left, (CONTEXT, 0), constant_values=pad)[-CONTEXT:] @ (pad + 1) ** np.arange(CONTEXT)[::-1]
    context = np.full(len(words), before, np.int32)
    total = np.zeros(len(words), np.float32)
    for n, letter in enumerate([*words.T, *np.append(right, pad)[:CONTEXT].tolist()]):
        key = context * (pad + 1) + letter
        real = letter != pad if n < words.shape[1] else True
        total += table[key] * real
        context = np.where(real, key % (pad + 1) ** CONTEXT, context)
    return total


def fluent(state: PuzzleState, unit: int, words: Words, kept: int, count: int) -> list[Guess]:
    """The ``count`` words in a cell after which its runs split best into words.

    Splitting is slow, so the letter model first cuts the words to ``kept``.
    """
    lexicon = state.models.lexicon
    pad = len(lexicon.alphabet)
    around = []
    for run, place in state.sites[unit]:
        span = state.span(run, place)
        rests = {np.delete(codes, span).tobytes(): codes for codes in (state.heard(run), state.question(run).held)}
        around.append([(codes[: span.start], codes[span.stop :]) for codes in rests.values()])
    gains = words.worth * len(around) / 2
    if len(gains) > kept:
        spelt = sum(np.max([_spelling(lexicon, left, words.codes, right) for left, right in own], 0) for own in around)
        best = np.argpartition(-(spelt + gains), kept)[:kept]
        words = words.take(best)
        gains = gains[best]
    for own in around:
        gains += np.max([lexicon.split(_between(left, words.codes, right, pad)).score for left, right in own], 0)
    return [(state.rebus(unit, words.texts[n]),) for n in np.argsort(-gains)[:count]]
