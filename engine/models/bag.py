"""The vector space that clues, words and answers share: the bag encoder's table, and the answer tower over it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from acrosser.engine.base.ragged import Ragged, offsets
from acrosser.engine.models.bag_features import Featuriser, index_tokens
from acrosser.engine.models.device import to_device
from acrosser.engine.models.layers import BagHead
from acrosser.engine.models.lexicon import Lexicon
from acrosser.engine.packs.codec import Decoded
from acrosser.engine.packs.modules import load_module
from acrosser.kernels.cpu.allocate import large_empty
from acrosser.kernels.cpu.bag_sums import PackedRows, pack_rows, sum_rows
from acrosser.kernels.cpu.byte_dots import ByteVectors
from acrosser.kernels.cpu.threads import over_rows

BLOCK = 2048  # rows


def _packed(arrays: Mapping[str, np.ndarray]) -> PackedRows | None:
    if isinstance(arrays, Decoded) and (fine := arrays.levels("fine", 8)) and (coarse := arrays.levels("coarse", 4)):
        return pack_rows(arrays["keys"], arrays["is_fine"], fine, coarse)
    return None


def _one_table(arrays: Mapping[str, np.ndarray]) -> Tensor:
    """``[1 + keys, D]``: zeros for a feature that has no row, then every key's."""
    fine = arrays["is_fine"]
    table = np.zeros((1 + len(fine), arrays["fine"].shape[1]), np.float32)
    table[1:][fine] = arrays["fine"]
    table[1:][~fine] = arrays["coarse"]
    return torch.from_numpy(table)


def _nothing(rows: int) -> Ragged:
    return Ragged(np.zeros(0, np.int64), np.zeros(rows + 1, np.int64))


def _block(rows: Ragged, start: int) -> Ragged:
    starts = rows.starts[start : start + BLOCK + 1]
    return Ragged(rows.values[starts[0] : starts[-1]], starts - starts[0])


class BagEncoder:
    def __init__(self, arrays: Mapping[str, np.ndarray], lexicon: Lexicon, device: torch.device) -> None:
        self.featuriser = Featuriser(lexicon, arrays["tokenizer"].item())
        self.device = device
        self._packed = _packed(arrays) if device.type == "cpu" else None
        if self._packed is None:
            self._keys = to_device(arrays["keys"].astype(np.int64), device)
            self._table = _one_table(arrays).to(device)
        self._word_rows = Ragged(arrays["word_rows"].astype(np.int64), offsets(arrays["word_sizes"]))
        hidden, self.width = arrays["head.up.weight"].shape
        self._head = load_module(lambda: BagHead(self.width, hidden), arrays, "head.").to(device)

    def _plain_sums(self, rows: Ragged, hashes: Ragged, unit: bool) -> Tensor:
        wanted = to_device(hashes.values.astype(np.int64), self.device)
        at = torch.searchsorted(self._keys, wanted).clamp_(max=len(self._keys) - 1)
        hashed = torch.where(self._keys[at] == wanted, at, -1)
        out = self._table.new_zeros(rows.rows, self.width)
        for ids, starts in (to_device(rows.values, self.device), rows.starts), (hashed, hashes.starts):
            bags = to_device(starts, self.device)
            out += F.embedding_bag(ids + 1, self._table, bags, mode="sum", include_last_offset=True)
        return F.normalize(out, dim=1, out=out) if unit else out

    def _sums(self, rows: Ragged, hashes: Ragged, unit: bool = True, spare: np.ndarray | None = None) -> Tensor:
        """``[K, D]``, each the sum of some rows given by number and some by hash. The result may lie in ``spare``."""
        hashes = Ragged(hashes.values.astype(np.uint32, copy=False), hashes.starts)
        if self._packed is None:
            return self._plain_sums(rows, hashes, unit)
        out = large_empty(rows.rows, self.width) if spare is None else spare[: rows.rows]
        over_rows(sum_rows, len(out), self._packed, *rows, *hashes, unit, out)
        return torch.from_numpy(out)

    def queries(self, clues: list[list[str]]) -> Tensor:
        """``[S, D]`` from each clue's tokens."""
        return self._head(self._sums(_nothing(len(clues)), self.featuriser.clues(*index_tokens(clues)), unit=False))

    def _answer_features(self, codes: np.ndarray, words: Ragged) -> tuple[Ragged, Ragged]:
        """The rows of each string's words, and its own hashes."""
        inner = self._word_rows.take(words.values)
        own = self.featuriser.answers(codes, words.sizes)
        hashes = Ragged(own.reshape(-1).astype(np.uint32, copy=False), np.arange(len(own) + 1) * own.shape[1])
        return Ragged(inner.values, inner.starts[words.starts]), hashes

    def answers(self, codes: np.ndarray, words: Ragged) -> Tensor:
        """``[K, D]`` unit vectors of padded strings, listed or not, given the words that they split into."""
        return self._sums(*self._answer_features(codes, words))

    def answer_bytes(self, codes: np.ndarray, words: Ragged) -> ByteVectors:
        """``answers`` in eight bits, on a CPU. Only a block at a time exists in float32."""
        rows, hashes = self._answer_features(codes, words)
        vectors = ByteVectors(len(codes), self.width)
        spare = large_empty(BLOCK, self.width)
        for start in range(0, len(codes), BLOCK):
            vectors.fill(start, self._sums(_block(rows, start), _block(hashes, start), spare=spare))
        return vectors

    @cached_property
    def words(self) -> Tensor:
        """``[V, D]`` unit vectors of the lexicon's words."""
        return self._sums(self._word_rows, _nothing(self._word_rows.rows))

    def some_words(self, words: np.ndarray) -> Tensor:
        """Those rows of ``words``."""
        return self._sums(self._word_rows.take(words), _nothing(len(words)))

    def word_blocks(self) -> Iterator[tuple[slice, Tensor]]:
        """``words`` a few at a time, for a caller that need not keep them."""
        for start in range(0, self._word_rows.rows, BLOCK):
            words = np.arange(start, min(start + BLOCK, self._word_rows.rows))
            yield slice(start, start + BLOCK), self.some_words(words)
