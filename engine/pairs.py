"""How well one word follows another, from the words' vectors, so that it carries over to pairs that were never seen."""

from __future__ import annotations

import math

import numpy as np
import torch
from torch import Tensor, nn

from acrosser.engine.models import Models

HIDDEN, WIDTH, TYPICAL = 512, 96, 512
ENDING = 2  # last letters


def word_inputs(models: Models, words: np.ndarray) -> Tensor:
    """Each word's vector, how it is used, and how it ends."""
    lexicon, codes, A = models.lexicon, models.lexicon.codes[words], len(models.alphabet)
    size = (codes != A).sum(1)
    plain = lexicon.capital[words], np.log1p(lexicon.text_count[words]) / 4, size / 5, size == 1, size == 2
    ending = [np.eye(A)[codes[np.arange(len(words)), np.maximum(size - back, 0)]] for back in range(1, ENDING + 1)]
    traits = np.hstack([np.stack(plain, 1), *ending, np.log1p(lexicon.role_count[words]) / 2], dtype=np.float32)
    return torch.cat([8 * models.space.some_words(words), torch.from_numpy(traits).to(models.device)], 1)


class PairModel(nn.Module):
    """``typical`` are followers drawn by frequency, which stand in for all of them."""

    typical: Tensor

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.read = nn.Sequential(nn.Linear(inputs, HIDDEN), nn.GELU())
        self.leads, self.follows = nn.Linear(HIDDEN, WIDTH), nn.Linear(HIDDEN, WIDTH)
        self.register_buffer("typical", torch.zeros(TYPICAL, WIDTH))

    def vectors(self, first: Tensor, second: Tensor) -> tuple[Tensor, Tensor]:
        return self.leads(self.read(first)) / 3, self.follows(self.read(second))

    def forward(self, first: Tensor, second: Tensor) -> Tensor:
        """An estimate of each pair's pointwise mutual information."""
        leads, follows = self.vectors(first, second)
        return (leads * follows).sum(1) - (leads @ self.typical.T).logsumexp(1) + math.log(TYPICAL)
