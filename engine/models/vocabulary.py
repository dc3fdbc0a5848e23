"""The listed answers, one table for each length."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from acrosser.engine.base.ragged import Ragged, offsets
from acrosser.engine.base.text import find
from acrosser.engine.models.facts import blank_facts, fact_traits, note_phrasing, note_ratings, rating_and_rest
from acrosser.engine.models.lexicon import MAX_WORD, Lexicon, Split
from acrosser.engine.models.word_ngrams import WordNgrams

USES = 3  # distinct clues; all uses, fading slowly; distinct clues, fading fast
TRAITS = 10


def as_bytes(codes: np.ndarray) -> np.ndarray:
    """Rows of codes as fixed-width byte strings, which NumPy sorts and searches."""
    return np.ascontiguousarray(codes + np.uint8(1)).view(f"S{codes.shape[1]}").reshape(-1)


def _search_keys(codes: np.ndarray) -> np.ndarray:
    """Rows of up to eight codes fit in a number, which is compared twice as fast as bytes are."""
    if codes.shape[1] > 8:
        return as_bytes(codes)
    padded = np.zeros((len(codes), 8), np.uint8)
    padded[:, : codes.shape[1]] = codes
    return padded.view(">u8")[:, 0].astype(np.uint64)


def break_masks(ends: np.ndarray) -> np.ndarray:
    """Bit ``i`` is set where a word ends after ``i`` letters, the answer's own end included."""
    return np.bitwise_or.reduce(np.where((ends > 0) & (ends < 32), 1 << ends.astype(np.int64) % 32, 0), axis=-1)


@dataclass(frozen=True, eq=False)
class Answers:
    """The ``K`` answers of one length: the pack's in sorted order, then the user's."""

    codes: np.ndarray  # [K, L]
    uses: np.ndarray  # [K, USES]
    words: Ragged
    breaks: np.ndarray  # [K]
    fluency: np.ndarray  # [K] the segmenter's log probability
    endorsement: np.ndarray  # [K] a log weight from the user's word lists
    facts: np.ndarray | None = None  # [K, FACTS] in an extended pack

    def __len__(self) -> int:
        return len(self.codes)

    @classmethod
    def of(cls, codes: np.ndarray, uses: np.ndarray, split: Split) -> Answers:
        words = Ragged.unpadded(split.words)
        return cls(codes, uses, words, break_masks(split.ends), split.score, np.zeros(len(codes), np.float32))

    @cached_property
    def _sorted(self) -> tuple[np.ndarray, np.ndarray]:
        keys = _search_keys(self.codes)
        order = np.argsort(keys, kind="stable")
        return keys[order], np.append(order, -1)

    def find(self, codes: np.ndarray) -> np.ndarray:
        """The index of each ``[N, L]`` string, or -1."""
        keys, order = self._sorted
        return order[find(keys, _search_keys(codes))]

    @cached_property
    def log_frequency(self) -> np.ndarray:
        """``[K]`` rough log weights that ignore the clue."""
        return 0.7 * np.log(self.uses[:, 1] + 0.1)

    def traits(self, lexicon: Lexicon) -> np.ndarray:
        """``[K, TRAITS + facts + lore]``: what the merger knows of an answer before it sees a clue."""
        K, L = self.codes.shape
        count = self.words.sizes
        in_text = np.bincount(self.words.owners, np.log1p(lexicon.text_count[self.words.values]), K)
        columns = [
            *(np.log(self.uses + 0.05) / 3).T,
            self.uses[:, 0] == 0,
            self.fluency / 6 + 2,
            count == 1,
            np.minimum(count, 5) / 3,
            in_text / np.maximum(count, 1) / 4,
            np.full(K, np.log(L) - 2),
            np.full(K, L <= 3),
            *(() if self.facts is None else fact_traits(self.facts)),
        ]
        traits = np.stack(columns, 1, dtype=np.float32)
        return traits if lexicon.zipf is None else np.hstack([traits, lexicon.lore[lexicon.ids(self.codes)]])


class Vocabulary:
    """``extra`` maps the folded entries of the user's word lists to log weights."""

    def __init__(
        self,
        arrays: Mapping[str, np.ndarray],
        lexicon: Lexicon,
        extra: Mapping[str, float],
        word_ngrams: Callable[[], WordNgrams | None] = lambda: None,
    ) -> None:
        self._arrays = arrays
        self._lexicon = lexicon
        self._word_ngrams = word_ngrams
        self._tables: dict[int, Answers] = {}
        sizes = arrays["sizes"]  # answers of each length from 0
        self._first = offsets(sizes)
        self._first_letter = offsets(sizes * np.arange(len(sizes)))
        self._words = Ragged(arrays["words"].astype(np.int64), offsets(arrays["word_counts"]))
        self._extra: dict[int, dict[str, float]] = {}
        for entry, weight in extra.items():
            self._extra.setdefault(len(entry), {})[entry] = weight

    def __getitem__(self, length: int) -> Answers:
        if length not in self._tables:
            stored = self._stored(length)
            self._tables[length] = self._extended(stored, self._extra[length]) if length in self._extra else stored
        return self._tables[length]

    def stored(self) -> list[Answers]:
        """The pack's own answers of every length."""
        return [self._stored(length) for length in range(1, MAX_WORD + 1)]

    def _stored(self, length: int) -> Answers:
        at = length if length <= MAX_WORD else 0
        arrays = self._arrays
        rows = slice(*self._first[at : at + 2])
        codes = arrays["letters"][slice(*self._first_letter[at : at + 2])].reshape(-1, length)
        starts = self._words.starts[rows.start : rows.stop + 1]
        return Answers(
            codes,
            arrays["uses"][rows],
            Ragged(self._words.values[starts[0] : starts[-1]], starts - starts[0]),
            arrays["breaks"][rows],
            arrays["fluency"][rows],
            np.zeros(len(codes), np.float32),
            arrays["facts"][:, rows].T if "facts" in arrays else None,
        )

    def _extended(self, old: Answers, entries: dict[str, float]) -> Answers:
        codes = self._lexicon.alphabet.encode(list(entries), old.codes.shape[1])
        weights = np.array(list(entries.values()), np.float32)
        at = old.find(codes)
        is_new = at < 0
        at[is_new] = len(old) + np.arange(is_new.sum())
        split = self._lexicon.split(codes[is_new])
        new = Answers.of(codes[is_new], np.zeros((is_new.sum(), USES), np.float32), split)
        both = Answers(
            np.concatenate([old.codes, new.codes]),
            np.concatenate([old.uses, new.uses]),
            Ragged.stacked(old.words, new.words),
            np.concatenate([old.breaks, new.breaks]),
            np.concatenate([old.fluency, new.fluency]),
            np.concatenate([old.endorsement, new.endorsement]),
        )
        if old.facts is not None:
            facts = np.concatenate([old.facts, blank_facts(len(new))])
            if len(new) and (ngrams := self._word_ngrams()):
                note_phrasing(facts[len(old) :], ngrams.lifts(split.words))
            ratings, weights = rating_and_rest(weights)
            note_ratings(facts, at, ratings)
            both = replace(both, facts=facts)
        both.endorsement[at] = weights / (1 + both.uses[at, 0])  # little news for a known answer
        return both
