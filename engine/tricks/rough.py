"""Rough scores of strings of any length for a batch's clues, from the queries that the batch already has.

No expert is asked and no list is normalised. A clue has one normaliser for all lengths, estimated from a sample.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
import torch
from torch import Tensor

from acrosser.engine.base.ragged import Ragged
from acrosser.engine.bp.first_pass import FirstPass
from acrosser.engine.bp.unlisted import Unlisted
from acrosser.engine.models.device import to_host
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.tricks.probe import Fit, SlotProbe, crossing_gains, padded

SAMPLED_LENGTHS = range(4, 10)
SAMPLE = 256  # answers of each, drawn by frequency
# Set by hand. Rough scores only choose what gets an exact one.
MISSED = 1.0  # nats of a normaliser that a sample misses
UNLISTED_FIT = 0.5  # the power on an unlisted string's fit to the clue
UNLISTED_COST = 8.0
UNLISTED_A_LETTER = 0.4  # nats less for each letter: long answers are less often listed


class AnswerPriors:
    """What is known of listed answers before any clue."""

    def __init__(self, models: LoadedPack) -> None:
        self._models = models
        self.log_prior = cache(self._log_prior)

    def _log_prior(self, length: int) -> np.ndarray:
        answers = self._models.vocabulary[length]
        logs = (answers.log_frequency + answers.endorsement).astype(np.float32)
        return logs - np.log(np.exp(logs).sum()) if len(logs) else logs

    @cached_property
    def sample(self) -> Tensor:
        """``[N, D]`` vectors of typical answers."""
        bag = self._models.bag
        parts = [torch.zeros(1, bag.width, device=self._models.device)]  # a pack may have none of these lengths
        for length in SAMPLED_LENGTHS:
            answers = self._models.vocabulary[length]
            if len(answers):
                shares = np.cumsum(np.exp(self.log_prior(length)), dtype=np.float64)
                rows = np.searchsorted(shares, (np.arange(SAMPLE) + 0.5) / SAMPLE * shares[-1])
                parts.append(bag.answers(answers.codes[rows], answers.words.take(rows)))
        return torch.cat(parts)


class RoughScorer:
    """For the clues of some ``slots`` of a batch. Calling it is a ``Probe``."""

    def __init__(self, priors: AnswerPriors, first: FirstPass, slots: np.ndarray) -> None:
        self.priors = priors
        self.models = first.models
        self._unlisted: Unlisted = first.unlisted
        self._row = {first.wiring.clues.texts[slot]: row for row, slot in enumerate(slots.tolist())}
        self._queries = first.merger.query[torch.from_numpy(slots).to(self.models.device)]
        fits = self._queries @ priors.sample.T
        (self._norms,) = to_host([fits.logsumexp(1) - float(np.log(fits.shape[1])) + MISSED])

    def _rows(self, clues: Sequence[str]) -> Tensor:
        return torch.tensor([self._row[clue] for clue in clues], device=self.models.device)

    def fits(self, clues: Sequence[str], length: int) -> Tensor:
        """``[N, K]``. A listed answer's score is its fit and log prior, less the clue's norm, and at most zero."""
        return self.models.answer_dots(self._queries[self._rows(clues)], length)

    def norms(self, clues: Sequence[str]) -> np.ndarray:
        return self._norms[[self._row[clue] for clue in clues]]

    def scores(self, clues: Sequence[str], codes: np.ndarray) -> np.ndarray:
        """Of padded strings, listed or not."""
        models = self.models
        split = models.lexicon.split(codes)
        vectors = models.bag.answers(codes, Ragged.unpadded(split.words))
        (fit,) = to_host([(self._queries[self._rows(clues)] * vectors).sum(1)])
        norm = self.norms(clues)
        lengths = (codes != len(models.alphabet)).sum(1)
        scores = split.score + UNLISTED_FIT * fit - (UNLISTED_COST - UNLISTED_A_LETTER * lengths).clip(min=0)
        for length in np.unique(lengths).tolist():
            own = np.flatnonzero(lengths == length)
            scores[own] -= self._unlisted.log_phrases(length)
            index = models.vocabulary[length].find(codes[own, :length])
            listed = own[index >= 0]
            logits = self.priors.log_prior(length)[index[index >= 0]] + fit[listed] - norm[listed]
            scores[listed] = np.maximum(scores[listed], logits)
        return np.minimum(scores, 0)

    def __call__(self, questions: Sequence[SlotProbe]) -> list[Fit]:
        """The better of the held string and the crossings' favourite."""
        if not questions:
            return []
        held, favourite, logs = padded(questions)
        others = np.flatnonzero((held != favourite).any(1))
        clues = [questions[n].clue for n in [*range(len(held)), *others.tolist()]]
        scores = self.scores(clues, np.concatenate([held, favourite[others]]))
        start = scores[: len(held)]
        best = start.copy()
        best[others] = np.maximum(start[others], scores[len(held) :] + crossing_gains(logs[others], favourite[others]))
        return list(map(Fit, best.tolist(), start.tolist()))
