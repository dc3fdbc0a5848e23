"""The vector space that clues, words and answers share: the bag encoder's table, and the answer tower over it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, reduce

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
from acrosser.kernels.allocate import large_empty

BLOCK = 2048  # rows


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

    def _units(self, *parts: Ragged) -> Tensor:
        """The normalised sum of each part's rows. Blocks keep the temporaries in the cache, and off fresh pages."""
        K, on_host = parts[0].rows, self.device.type == "cpu"
        out = torch.from_numpy(large_empty(K, self.width)) if on_host else self._tables[0].new_empty(K, self.width)
        for start in range(0, K, BLOCK):
            rows = np.arange(start, min(start + BLOCK, K))
            summed = reduce(Tensor.add_, (self._sum(part.take(rows)) for part in parts))
            F.normalize(summed, dim=1, out=out[start : start + BLOCK])
        return out

    def answers(self, codes: np.ndarray, words: Ragged) -> Tensor:
        """``[K, D]`` unit vectors of padded strings, listed or not, given the words that they split into."""
        inner, own = self._word_rows.take(words.values), self.featuriser.answers(codes, words.sizes)
        own_rows = Ragged(find(self._keys, own.reshape(-1)), np.arange(len(own) + 1) * own.shape[1])
        return self._units(Ragged(inner.values, inner.starts[words.starts]), own_rows)

    @cached_property
    def words(self) -> Tensor:
        """``[V, D]`` unit vectors of the lexicon's words."""
        return self._units(self._word_rows)
