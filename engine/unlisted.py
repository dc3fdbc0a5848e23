"""The two models of answers that no list has, each a distribution over the strings of one length."""

from __future__ import annotations

import math
from functools import cache, cached_property

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import BpConfig
from acrosser.engine.models import Models
from acrosser.kernels.backends import Words, choose
from acrosser.kernels.lattice import Lattice, build_lattice
from acrosser.kernels.segment import FIRST, LAST, MIDDLE, WHOLE

VECTOR_SCALE = 400.0  # unit vectors to 8 bits; hardly any component of a wide one exceeds 127 / 400
TYPICAL_WORDS = 512  # stand in for the lexicon when the clue weights are normalised


class Unlisted:
    def __init__(self, models: Models, config: BpConfig) -> None:
        self.models, self.config, self.backend = models, config, choose(config.backend, models.device)
        lexicon = models.lexicon
        is_letter = lexicon.codes != len(models.alphabet)
        self._lengths = is_letter.sum(1)
        uses = np.repeat(lexicon.role_count.sum(1), self._lengths)
        counts = np.bincount(lexicon.codes[is_letter], uses, len(models.alphabet)) + 1
        self.unigram = torch.from_numpy(counts / counts.sum()).float().to(models.device)
        self.trigram = torch.from_numpy(lexicon.trigrams).exp().to(models.device)
        self.log_spellings, self.log_phrases = cache(self._log_spellings), cache(self._log_phrases)

    @classmethod
    def of(cls, models: Models, config: BpConfig) -> Unlisted:
        key = "unlisted", config.backend, config.spelling, config.lattice_beam, config.lattice_clue
        return models.keep(key, lambda: cls(models, config))

    def _log_spellings(self, length: int) -> float:
        """The letter model's mass on strings of a length."""
        trigram = np.exp(self.models.lexicon.trigrams.astype(np.float64))
        pairs = np.zeros(trigram.shape[:2])
        pairs[-1, -1] = 1
        for _ in range(length):
            pairs = np.einsum("ab,abc->bc", pairs, trigram)
            pairs[:, -1] = 0
        return math.log((pairs * trigram[..., -1]).sum())

    @cached_property
    def _by_length(self) -> np.ndarray:
        return np.stack([np.bincount(self._lengths, column) for column in np.exp(self.models.lexicon.role).T], 1)

    def _log_phrases(self, length: int) -> float:
        """The lattice's mass on strings of a length."""
        mass = np.pad(self._by_length, ((0, length), (0, 0)))
        opened = np.zeros(length + 1)
        for end in range(1, length):
            opened[end] = mass[end, FIRST] + opened[1:end] @ mass[end - 1 : 0 : -1, MIDDLE]
        return math.log(mass[length, WHOLE] + opened[1:length] @ mass[length - 1 : 0 : -1, LAST])

    @cached_property
    def lattice(self) -> Lattice:
        return self.models.keep(("lattice", bool(self.config.lattice_clue)), self._lattice)

    def _lattice(self) -> Lattice:
        lexicon = self.models.lexicon
        vectors = np.zeros((len(lexicon), self.models.space.width if self.config.lattice_clue else 0), np.int8)
        for rows, block in self.models.space.word_blocks() if self.config.lattice_clue else ():
            torch.from_numpy(vectors[rows]).copy_(block.mul_(VECTOR_SCALE).round_().clamp_(-127, 127))
        return build_lattice(lexicon.codes, np.exp(lexicon.role), vectors, lexicon.trie, self.unigram.cpu().numpy())

    @cached_property
    def _words(self) -> Words:
        return self.backend.Words(self.lattice, self.config.lattice_beam, self.models.device)

    @cached_property
    def _typical(self) -> Tensor:
        share = np.cumsum(self.lattice.weight[:, [FIRST, LAST]].sum(1, dtype=np.float64))
        words = np.searchsorted(share, (np.arange(TYPICAL_WORDS) + 0.5) / TYPICAL_WORDS * share[-1])
        return torch.from_numpy(self.lattice.vectors[words]).float().to(self.models.device)

    def clue_weights(self, query: Tensor) -> tuple[Tensor, Tensor]:
        """The lattice's query and offset: a typical word keeps its weight, and one that fits the clue gains."""
        if not (self.config.lattice and self.config.lattice_clue):
            return query[:, :0], query.new_zeros(len(query))
        query = query * (self.config.lattice_clue / VECTOR_SCALE)
        return query, (query @ self._typical.T).logsumexp(1) - math.log(TYPICAL_WORDS)

    def spelt(self, messages: Tensor, active: Tensor, in_context: bool) -> tuple[Tensor, Tensor]:
        if self.config.spelling == "unigram" or not in_context:
            weights = messages * self.unigram
            totals = weights.sum(2, keepdim=True)
            return weights / totals, totals.log().sum((1, 2))
        marginals, log_z = self.backend.ngram_marginals(self.trigram, messages, active)
        return marginals, log_z - self.log_spellings(messages.shape[1])

    def worded(self, query: Tensor, offset: Tensor, messages: Tensor, active: Tensor) -> tuple[Tensor, Tensor]:
        marginals, log_z = self._words.marginals(query, offset, messages, active)
        return marginals, log_z - self.log_phrases(messages.shape[1])
