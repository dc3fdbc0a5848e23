"""The one interface of experts: clues in, scores over candidates and a confidence out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from torch import Tensor

from acrosser.engine.text import Alphabet


@dataclass(frozen=True, eq=False)
class Clues:
    """The clues of a batch, in ascending order of answer length. An unclued slot has empty text."""

    texts: Sequence[str]
    lengths: np.ndarray
    alphabet: Alphabet

    def __len__(self) -> int:
        return len(self.texts)

    @cached_property
    def tokens(self) -> list[list[str]]:
        return [self.alphabet.tokens(text.strip().removesuffix(".")) for text in self.texts]

    def groups(self) -> Iterator[tuple[int, slice]]:
        """Each length, and the clues that have it."""
        lengths, starts, counts = np.unique(self.lengths, return_index=True, return_counts=True)
        return ((int(L), slice(int(i), int(i + n))) for L, i, n in zip(lengths, starts, counts, strict=True))


class Dense(NamedTuple):
    """Scores for every string: ``query · the string's vector``. A longer query is a more confident one."""

    query: Tensor  # [S, D]


class Sparse(NamedTuple):
    """Scores for a few listed answers of each clue. The merger learns what the columns are worth."""

    clue: np.ndarray  # [N] ascending
    answer: np.ndarray  # [N] index among the answers of the clue's length; once for each clue
    scores: np.ndarray  # [N, F] float32, of a size near one
    confidence: np.ndarray  # [S]


Opinion = Dense | Sparse


class Expert(Protocol):
    def score(self, clues: Clues) -> Opinion: ...
