"""Words near the clue's in a graph of co-occurrence, after Proverb's Dijkstra modules.

An edge from ``t`` to ``u`` has the share of ``t``'s texts that hold ``u``. Departure: paths have one or two edges and
are summed, which makes the search two sparse products. As in the paper, the clue's words add their log scores.
"""

from __future__ import annotations

import math

import numpy as np
import torch
from scipy.sparse import csr_array
from torch import Tensor

from acrosser.engine.base.ragged import offsets
from acrosser.engine.experts.base import Sparse
from acrosser.engine.experts.forms import Forms
from acrosser.engine.experts.products import SparseRows, product
from acrosser.engine.experts.retrieval import CHUNK, TEXTS, clue_terms
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.wiring.clues import Clues

FAR = 2e-4  # the chance of a word that no path reaches


def _closeness(chances: Tensor) -> Tensor:
    return (chances / FAR).log1p_().div_(-math.log(FAR))


class Paths:
    def __init__(self, models: LoadedPack, forms: Forms) -> None:
        arrays = models.pack.read("paths")
        V = len(models.lexicon)
        self._models = models
        self._forms = forms
        chances = arrays["chances"].astype(np.float32)
        self._graph = csr_array((chances, arrays["targets"], offsets(arrays["counts"])), (V, V))
        self._edges = SparseRows.of(self._graph, models.device)
        self._rarity = 1 / np.log(8 + models.lexicon.text_count).astype(np.float32)

    def score(self, clues: Clues) -> Sparse:
        terms = clue_terms(self._models, clues)[:, : len(self._rarity)]
        parts = []
        terms.data *= self._rarity[terms.indices]
        terms.data /= np.repeat(terms.sum(1), np.diff(terms.indptr))
        for start in range(0, len(clues), CHUNK):
            asked = terms[start : start + CHUNK]
            used = np.unique(asked.indices)
            direct = self._graph[used]
            asked = asked[:, used]
            itself = csr_array((np.ones(len(used), np.float32), used, np.arange(len(used) + 1)), direct.shape)
            reach = product(itself + direct, self._edges)
            near = product(asked, reach._replace(values=_closeness(reach.values)))
            fits = self._forms.fit(near.columns, clues.lengths[start : start + CHUNK], near.rows)
            clue, word, _, merit = near.strongest(near.values * fits, TEXTS)
            direct.data = _closeness(torch.from_numpy(direct.data)).numpy()
            adjacent = (asked @ direct)[clue, word] if len(clue) else np.zeros(0)
            columns = np.column_stack([adjacent, np.log1p(np.diff(asked.indptr))[clue]])
            parts.append((start + clue, word.astype(np.int64), merit, columns))
        return self._forms.spread(clues, *map(np.concatenate, zip(*parts, strict=True)))
