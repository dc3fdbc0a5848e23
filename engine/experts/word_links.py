"""Links from word to word, found by the length that a slot wants, for the experts that answer with words."""

from __future__ import annotations

import numpy as np

from acrosser.engine.base.ragged import Ragged, offsets
from acrosser.engine.models.lexicon import MAX_WORD, Lexicon
from acrosser.engine.models.vocabulary import Vocabulary
from acrosser.engine.wiring.clues import Clues

LENGTHS = MAX_WORD + 2  # the last stands for every length that no word has


class WordLinks:
    """Link ``n`` leads from the word ``source[n]`` to a word of ``length[n]`` letters."""

    def __init__(self, source: np.ndarray, length: np.ndarray) -> None:
        both = np.sort((source.astype(np.int64) * LENGTHS + length) << 32 | np.arange(len(source)))
        self._keys = (both >> 32).astype(np.int32)
        self.order = both.astype(np.int32)  # the links by source and length

    def runs(self, words: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where in ``order`` each word's links to words of its length begin, and their number; none for the word -1."""
        keys = (words * LENGTHS + np.minimum(lengths, LENGTHS - 1)).astype(np.int32)
        first = np.searchsorted(self._keys, keys)
        return first, np.searchsorted(self._keys, keys, "right") - first

    def find(self, words: np.ndarray, lengths: np.ndarray) -> Ragged:
        """The links in those runs."""
        first, sizes = self.runs(words, lengths)
        starts = offsets(sizes)
        return Ragged(self.order[np.arange(starts[-1]) + np.repeat(first - starts[:-1], sizes)], starts)


def as_answers(
    lexicon: Lexicon, vocabulary: Vocabulary, clues: Clues, clue: np.ndarray, word: np.ndarray
) -> np.ndarray:
    """Each word's index among the answers of its clue's length, or -1. ``clue`` is ascending."""
    answer = np.full(len(clue), -1)
    for L, rows in clues.groups():
        part = slice(*np.searchsorted(clue, [rows.start, rows.stop]))
        if part.stop > part.start:
            answer[part] = vocabulary[L].find(lexicon.codes[word[part], :L])
    return answer
