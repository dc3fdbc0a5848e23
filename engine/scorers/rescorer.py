"""The second-pass score of any string in any slot, listed or not, given the slot's clue.

It starts from the first pass's estimate and adds a small fitted network over what that pass could not see: word
n-grams, letter 4-grams, the answer tower on the segmented string and, if the pack uses it, the byte model.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
import torch
from torch import Tensor, nn

from acrosser.engine.base.ragged import Ragged
from acrosser.engine.base.text import BLANK, find
from acrosser.engine.bp.first_pass import Estimates
from acrosser.engine.merge.product import Residual
from acrosser.engine.models.bag_features import index_tokens
from acrosser.engine.models.device import to_device, to_host
from acrosser.engine.models.lexicon import Split
from acrosser.engine.models.vocabulary import break_masks
from acrosser.engine.scorers.inputs import A_LETTER, GROUPS, PLAIN, TYPICAL_LISTED
from acrosser.engine.scorers.parts import ScorerParts
from acrosser.engine.scorers.seen_ngrams import ORDERS
from acrosser.engine.scorers.string_features import (
    Columns,
    extreme,
    fact_columns,
    log_spelling,
    ngram_columns,
    relative_columns,
    word_columns,
)
from acrosser.kernels.cpu.segment import NO_WORD

# (ascending slots [N], padded codes [N, L]) -> log scores [N]
Scorer = Callable[[np.ndarray, np.ndarray], np.ndarray]
CHUNK = 4096  # strings at a time: their vectors then stay in the cache
BASE, LISTED = 0, 1  # columns of the evidence; the rest feed the network
# The estimate that the network corrects. Packs were fitted on these three values.
FIT_WEIGHT = 0.5  # on an unlisted string's fit to its clue,
FIT_OFFSET = 1.5  # less what any string has
SPELLING_COST = 1.5  # nats for being letters rather than words
SHORT, LONG = 4, 8  # letters, at most and at least
MIN_ECHO = 4  # letters of a clue's word that an answer should not repeat


class Correction(nn.Module):
    """``groups`` are the scorers that it uses."""

    def __init__(self, groups: list[str]) -> None:
        super().__init__()
        self.groups = groups
        self.net = Residual(sum(len(GROUPS[group]) for group in groups), 2, 24)

    def forward(self, evidence: Tensor) -> Tensor:
        unlisted, listed = self.net(evidence[:, LISTED + 1 :]).unbind(1)
        return evidence[:, BASE] + torch.where(evidence[:, LISTED] > 0, listed, unlisted)


class SearchFeatures:
    def __init__(self, parts: ScorerParts, first: Estimates, enumeration: float) -> None:
        self._parts = parts
        self._first = first
        self._models = first.models
        self._enumeration = enumeration
        self._clues = first.wiring.clues
        self._weights = first.weights
        lengths, at = np.unique(self._clues.lengths, return_inverse=True)
        self._phrases = np.array([first.unlisted.log_phrases(L) for L in lengths.tolist()])[at]
        self._spellings = np.array([first.unlisted.log_spellings(L) for L in lengths.tolist()])[at]
        self._pun = np.array(["?" in tokens for tokens in self._clues.tokens])
        self._blank = np.array([BLANK in tokens for tokens in self._clues.tokens])

    @cached_property
    def _clue_words(self) -> np.ndarray:
        """Sorted ``V * slot + word``."""
        lexicon = self._models.lexicon
        names, tokens = index_tokens(self._clues.tokens)
        words = np.where([len(name) >= MIN_ECHO for name in names], lexicon.lookup(names), -1)[tokens.values]
        return np.unique((tokens.owners * len(lexicon) + words)[words >= 0])

    @cached_property
    def _around_blank(self) -> np.ndarray:
        """``[S, 4]``: the two words before each clue's blank and the two after, or -1."""
        padded = [["", "", *self._clues.tokens[slot], "", ""] for slot in np.flatnonzero(self._blank).tolist()]
        words = [clue[clue.index(BLANK) + step] for clue in padded for step in (-2, -1, 1, 2)]
        out = np.full((len(self._clues), 4), -1)
        out[self._blank] = self._models.lexicon.lookup(words).reshape(-1, 4)
        return out

    def _from_device(self, slots: np.ndarray, codes: np.ndarray, split: Split) -> Columns:
        """The answer tower's columns and the log prior, which are waited for together."""
        bag = self._models.bag
        merger = self._first.merger
        words = Ragged.unpadded(split.words)
        at, owner = (to_device(rows, bag.device) for rows in (slots, words.owners))
        distinct, which = np.unique(words.values, return_inverse=True)
        word_vectors = bag.some_words(distinct)[to_device(which, bag.device)]
        vectors = bag.answers(codes, words)
        query = merger.query[at]
        lead = merger.queries[at, -1] - merger.queries[at, 0]
        dots = (query * vectors).sum(1), (lead * vectors).sum(1), (query[owner] * word_vectors).sum(1)
        fit, lead_fit, word_fits, sharpness, log_prior = to_host(
            [*dots, query.norm(dim=1), self._first.prior(slots, codes).log()]
        )
        known = split.words >= 0
        each = np.zeros(known.shape, np.float32)
        each[known] = word_fits
        echoes = find(self._clue_words, slots[words.owners] * len(self._models.lexicon) + words.values) >= 0
        return {
            "log_prior": log_prior,
            "fit": fit,
            "fit_lead": lead_fit,
            "best_word": extreme(each, known, True),
            "worst_word": extreme(each, known, False),
            "last_word": each[np.arange(len(each)), (split.words != NO_WORD).sum(1) - 1],
            "echo": np.bincount(words.owners, echoes, len(slots)) > 0,
            "sharpness": sharpness,
            "long_fit": fit * (self._clues.lengths[slots] >= LONG),
        }

    def _estimate(
        self, slots: np.ndarray, codes: np.ndarray, split: Split, log_prior: np.ndarray, fit: np.ndarray | float
    ) -> Columns:
        """The first pass's, from the list, the words and the letters."""
        lengths = self._clues.lengths[slots]
        breaks = self._first.wiring.breaks[slots]
        fluency = split.score - self._phrases[slots]
        spelling = log_spelling(self._models.lexicon, codes, lengths) - self._spellings[slots]
        stated = (breaks > 0) & (break_masks(split.ends) == breaks)
        either = np.logaddexp(fluency + fit, spelling - SPELLING_COST)
        unlisted = self._weights.log_unlisted[slots] + either + self._enumeration * stated
        listed = self._weights.log_listed[slots] + log_prior
        is_listed = listed > -np.inf
        base = np.logaddexp(listed, unlisted)
        return {
            "base": base,
            "is_listed": is_listed,
            "log_listed": listed,
            "log_spelling": spelling,
            "listed_score": np.where(is_listed, listed - TYPICAL_LISTED, 0),
            "unlisted_score": np.where(is_listed, unlisted - base, 0),
            "prior": self._weights.log_unlisted[slots],
            "top": self._weights.top[slots],
            "length": np.log(lengths),
            "short": lengths <= SHORT,
            "pun": self._pun[slots],
            "blank": self._blank[slots],
            "fluency": fluency + A_LETTER["fluency"] * lengths,
            "fluency_a_letter": fluency / lengths,
            "spelling": spelling + A_LETTER["spelling"] * lengths,
            "spelling_a_letter": spelling / lengths,
        }

    def columns(self, slots: np.ndarray, codes: np.ndarray, groups: list[str]) -> tuple[Columns, Split]:
        models = self._models
        grams = self._parts.seen_ngrams
        pad = len(models.alphabet)
        lengths = self._clues.lengths[slots]
        codes = np.pad(codes[:, : lengths.max()], ((0, 0), (0, 1)), constant_values=pad)
        split = models.lexicon.split(codes)
        named = self._from_device(slots, codes, split)
        fit = FIT_WEIGHT * named["fit"] - FIT_OFFSET if "tower" in groups else 0
        named |= self._estimate(slots, codes, split, named["log_prior"], fit)
        if "lattice" in groups:
            named |= word_columns(models.lexicon, grams, split) | relative_columns(models, codes, lengths)
            named |= {f"odd_{order}": grams.odd_letters(codes, pad, order) for order in ORDERS}
        if "facts" in groups:
            named |= fact_columns(models, codes, lengths)
        if "ngrams" in groups and models.word_ngrams:
            named |= ngram_columns(models.word_ngrams, split, self._around_blank[slots])
        if "byt5" in groups:
            named["bytes"] = self._parts.byt5.score(self._clues.texts, slots, codes) - named["log_spelling"]
        return named, split

    def gather(self, slots: np.ndarray, codes: np.ndarray, groups: list[str]) -> Tensor:
        """``[N, 2 + inputs]``"""
        scales = {"base": PLAIN, "is_listed": PLAIN} | {k: v for group in groups for k, v in GROUPS[group].items()}
        unit, shift = np.array(list(scales.values()), np.float32).T
        out = np.empty((len(slots), len(scales)), np.float32)
        for start in range(0, len(slots), CHUNK):
            rows = slice(start, start + CHUNK)
            named, _ = self.columns(slots[rows], codes[rows], groups)
            np.stack([named[name] for name in scales], 1, out=out[rows])
        return torch.from_numpy(out / unit + shift)
