"""The review's evidence: the rescorer's, and long letter n-grams, word pairs by meaning, and the cross-encoder."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from acrosser.conf.schema import BpConfig
from acrosser.engine.cross import CrossScorer
from acrosser.engine.kneser_ney import LetterModel
from acrosser.engine.lexicon import MAX_WORD, Split
from acrosser.engine.likelihood import log_worded
from acrosser.engine.models import Models
from acrosser.engine.packs.modules import load_module
from acrosser.engine.pairs import PairModel, word_inputs
from acrosser.engine.search.rescorer import Columns, Evidence
from acrosser.engine.text import BLANK, find
from acrosser.engine.unlisted import Unlisted
from acrosser.engine.vocabulary import as_bytes
from acrosser.kernels.segment import NO_WORD

LATTICE = BpConfig(lattice=True, lattice_clue=0.5)  # the evidence must not move with the first pass's settings
WORD_ORDER, ANSWER_ORDER = 6, 7
LONGEST_WORD = 12  # letters; a longer string is not weighed as one word
PSEUDO_COUNT = 0.3


def letter_models(models: Models) -> tuple[LetterModel, LetterModel]:
    """Of the lexicon's words, and of those and the training answers."""
    words, pad = models.lexicon.codes, len(models.alphabet)
    used = [answers.codes[answers.uses[:, 0] > 0] for answers in models.vocabulary.stored()]
    every = np.concatenate(
        [words, *(np.pad(c, ((0, 0), (0, MAX_WORD - c.shape[1])), constant_values=pad) for c in used)]
    )
    distinct = every[np.unique(as_bytes(every), return_index=True)[1]]
    return LetterModel(words, pad, WORD_ORDER), LetterModel(distinct, pad, ANSWER_ORDER)


class _Pairs:
    def __init__(self, models: Models) -> None:
        self._models, lexicon, inputs = models, models.lexicon, models.pack.about("pairs")["inputs"]
        self._net = load_module(lambda: PairModel(inputs), models.pack.read("pairs")).to(models.device)
        sides = np.divmod(lexicon.pair_keys, len(lexicon))
        self._leads, self._follows = (np.bincount(side, lexicon.pair_count, len(lexicon)) for side in sides)

    def __call__(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """``[3, ...]``: mutual information by counts and by the model, and the cosine. 0 where a word is unknown."""
        models, lexicon, known = self._models, self._models.lexicon, (first >= 0) & (second >= 0)
        keys, which = np.unique((first * len(lexicon) + second)[known], return_inverse=True)
        (a, b), at = np.divmod(keys, len(lexicon)), find(lexicon.pair_keys, keys)
        expected = self._leads[a] * self._follows[b] / self._leads.sum()
        counted = np.log((np.where(at >= 0, lexicon.pair_count[at], 0) + PSEUDO_COUNT) / (expected + PSEUDO_COUNT))
        learnt = self._net(word_inputs(models, a), word_inputs(models, b))
        cosine = (models.space.some_words(a) * models.space.some_words(b)).sum(1)
        out = np.zeros((3, *known.shape))
        out[:, known] = np.stack([counted, learnt.cpu().numpy(), cosine.cpu().numpy()])[:, which]
        return out


class Scrutiny(Evidence):
    @cached_property
    def _beside_blank(self) -> np.ndarray:
        """``[S, 2]``: the words before and after each clue's blank, or -1."""
        clues = [["", *tokens, ""] for tokens in self._first.wiring.clues.tokens]
        words = [clue[clue.index(BLANK) + step] if BLANK in clue else "" for clue in clues for step in (-1, 1)]
        return self._models.lexicon.lookup(words).reshape(-1, 2)

    def _all_splits(self, slots: np.ndarray, codes: np.ndarray) -> np.ndarray:
        lattice, lengths = Unlisted.of(self._models, LATTICE), self._first.wiring.clues.lengths[slots]
        out = np.zeros(len(slots))
        asked, row = np.unique(slots, return_inverse=True)
        clue = lattice.clue_weights(self._first.verdict.query[asked])
        for L in np.unique(lengths).tolist():
            out[lengths == L] = log_worded(lattice, clue, row[lengths == L], codes[lengths == L, :L])
        return out

    def _letters(self, slots: np.ndarray, codes: np.ndarray, named: Columns, split: Split) -> Columns:
        lengths = self._first.wiring.clues.lengths[slots]
        word, answer = (model(codes) for model in self._models.keep("letters", lambda: letter_models(self._models)))
        unlisted = np.logaddexp(self._all_splits(slots, codes) - 0.3, named["log_spelling"] - 1.4)
        return {
            "as_word": (word / 8 + 0.33 * lengths) * (lengths <= LONGEST_WORD),
            "as_answer": answer / 8 + 0.3 * lengths,
            "letters_lead": np.logaddexp(0, answer - split.score + self._phrases[slots]) / 4,
            "all_splits": (np.logaddexp(named["log_listed"], self._log_unlisted[slots] + unlisted) - named["base"]) / 3,
        }

    def _pairs(self, slots: np.ndarray, split: Split) -> Columns:
        pairs, words = self._models.keep("pairs", lambda: _Pairs(self._models)), split.words.astype(np.int64)
        counted, learnt, cosine = pairs(words[:, :-1], words[:, 1:])
        last, (before, after) = words[np.arange(len(words)), (words != NO_WORD).sum(1) - 1], self._beside_blank[slots].T
        return {
            "counted_pairs": counted.sum(1) / 3,
            "missing_pairs": np.minimum(counted, 0).sum(1) / 2,
            "kinship": 3 * cosine.sum(1),
            "likely_pairs": learnt.sum(1) / 2,
            "worst_pair": learnt.min(1) / 2,
            "beside_blank": pairs(np.stack([before, last]), np.stack([words[:, 0], after]))[1].sum(0) / 2,
        }

    def columns(self, slots: np.ndarray, codes: np.ndarray, groups: list[str]) -> tuple[Columns, Split]:
        named, split = super().columns(slots, codes, groups)
        if "letters" in groups:
            named |= self._letters(slots, codes, named, split)
        if "pairs" in groups:
            named |= self._pairs(slots, split)
        if "cross" in groups:
            scorer = self._models.keep("cross", lambda: CrossScorer(self._models))
            named["cross"] = scorer.score(self._first.wiring.clues.texts, slots, codes, split.ends) / 3
        return named, split
