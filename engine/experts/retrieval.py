"""TF-IDF over short texts that each stand for a word: definitions, synonyms, past clues, or the rest of a phrase."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from torch import Tensor

from acrosser.engine.base.ragged import offsets
from acrosser.engine.base.text import BLANK
from acrosser.engine.experts.base import Sparse
from acrosser.engine.experts.forms import Forms
from acrosser.engine.experts.memory import squared_idf
from acrosser.engine.experts.products import SparseRows, product
from acrosser.engine.experts.terms import text_terms
from acrosser.engine.languages import language
from acrosser.engine.models.bag_features import index_tokens
from acrosser.engine.models.device import to_device
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.wiring.clues import Clues

CHUNK, TEXTS = 256, 150  # clues a product, and texts kept for each
CLUE_FADE = 0.97
FAINT = 0.04  # a merit below this is not worth sorting


def clue_terms(models: LoadedPack, clues: Clues) -> csr_array:
    return text_terms(models.lexicon, language(models.pack.language), *index_tokens(clues.tokens), CLUE_FADE)


class Retrieval:
    """The part ``phrases`` answers only clues with a blank or a "kind of" cue."""

    def __init__(self, models: LoadedPack, forms: Forms, part: str) -> None:
        arrays = models.pack.read(part)
        self._models = models
        self._forms = forms
        self._word = arrays["word"].astype(np.int64)
        counts = arrays["counts"]
        self._cues = language(models.pack.language).cues if part == "phrases" else None
        weights = arrays["weights"].astype(np.float32) / 255
        index = csr_array((weights, arrays["postings"], offsets(counts)), (len(counts), len(self._word)))
        self._idf = squared_idf(arrays["frequency"], len(self._word))
        self._norm = np.sqrt(index.power(2).T @ self._idf).clip(1e-3)
        self._index = SparseRows.of(index, models.device)
        self._device_word, self._device_norm = (to_device(array, models.device) for array in (self._word, self._norm))

    def _asked(self, clues: Clues) -> Clues:
        if self._cues is None:
            return clues
        texts = []
        for text, tokens in zip(clues.texts, clues.tokens, strict=True):
            spaced = f" {' '.join(tokens)} "
            cue = next((f" {cue} " for cue in self._cues if f" {cue} " in spaced), "")
            blank = BLANK in tokens or "..." in text or "…" in text
            texts.append(spaced.replace(cue, " ") if cue else text if blank else "")
        return Clues(texts, clues.lengths, clues.alphabet)

    def _merits(self, dots: SparseRows, norms: np.ndarray, lengths: np.ndarray) -> Tensor:
        """Of each clue and text; zero if it is faint, or the text's word cannot fit."""
        clue = dots.rows
        norm = to_device(norms, clue.device)[clue]
        cosine = dots.values / (norm * self._device_norm[dots.columns])
        merit = cosine.mul_((dots.values / norm**2).clamp_(max=1)).sqrt_()
        return merit.mul_((merit > FAINT) & self._forms.fit(self._device_word[dots.columns], lengths, clue))

    def score(self, clues: Clues) -> Sparse:
        terms = clue_terms(self._models, self._asked(clues))
        norms = np.sqrt(terms.power(2) @ self._idf).clip(1e-3)
        terms.data *= self._idf[terms.indices]
        parts = []
        for start in range(0, len(clues), CHUNK):
            rows = slice(start, start + CHUNK)
            dots = product(terms[rows], self._index)
            clue, text, dot, merit = dots.strongest(self._merits(dots, norms[rows], clues.lengths[rows]), TEXTS)
            norm = norms[start + clue]
            columns = np.column_stack([dot / (norm * self._norm[text]), (dot / norm**2).clip(max=1.5), norm / 15])
            parts.append((start + clue, self._word[text], merit, columns))
        return self._forms.spread(clues, *map(np.concatenate, zip(*parts, strict=True)))
