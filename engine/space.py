"""The vector space that clues, words and answers share: the bag encoder's table, and the answer tower over it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from acrosser.engine.features import Featuriser, index_tokens
from acrosser.engine.lexicon import Lexicon
from acrosser.engine.packs.modules import load_module
from acrosser.engine.ragged import Ragged, offsets
from acrosser.engine.text import find
from acrosser.engine.towers import BagHead


class Space:
    def __init__(self, arrays: Mapping[str, np.ndarray], lexicon: Lexicon, device: torch.device) -> None:
        self.featuriser, self.device = Featuriser(lexicon, arrays["tokenizer"].item()), device
        self._keys, fine = arrays["keys"], arrays["is_fine"]
        # Rows stay in the two tables that they are stored in: merging them would cost a cold start 0.2 s.
        self._tables = [torch.from_numpy(arrays[name]).to(device) for name in ("fine", "coarse")]
        self._fine, self._place = fine, np.where(fine, np.cumsum(fine), np.cumsum(~fine)) - 1
        self._word_rows = Ragged(arrays["word_rows"].astype(np.int64), offsets(arrays["word_sizes"]))
        hidden, self.width = arrays["head.up.weight"].shape
        self._head = load_module(lambda: BagHead(self.width, hidden), arrays, "head.").to(device)

    def _sum(self, rows: Ragged) -> Tensor:
        parts = []
        for table, wanted in zip(self._tables, (True, False), strict=True):
            own = rows.where((rows.values >= 0) & (self._fine[rows.values] == wanted))
            ids, starts = (torch.from_numpy(a).to(self.device) for a in (self._place[own.values], own.starts))
            parts.append(F.embedding_bag(ids, table, starts, mode="sum", include_last_offset=True))
        return parts[0].add_(parts[1])

    def queries(self, clues: list[list[str]]) -> Tensor:
        """``[S, D]`` from each clue's tokens."""
        keys = self.featuriser.clues(*index_tokens(clues))
        return self._head(self._sum(Ragged(find(self._keys, keys.values.astype(np.uint32)), keys.starts)))

    def answers(self, codes: np.ndarray, words: Ragged) -> Tensor:
        """``[K, D]`` unit vectors of padded strings, listed or not, given the words that they split into."""
        inner, own = self._word_rows.take(words.values), self.featuriser.answers(codes, words.sizes)
        own_rows = Ragged(find(self._keys, own.reshape(-1)), np.arange(len(own) + 1) * own.shape[1])
        summed = self._sum(Ragged(inner.values, inner.starts[words.starts])).add_(self._sum(own_rows))
        return F.normalize(summed, dim=1, out=summed)

    @cached_property
    def words(self) -> Tensor:
        """``[V, D]`` unit vectors of the lexicon's words."""
        return F.normalize(self._sum(self._word_rows), dim=1)
