"""The clue memory: answers of training clues that match exactly, or share rare words (TF-IDF)."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import torch

from acrosser.engine.base.ragged import Ragged, offsets
from acrosser.engine.base.text import find, hash_strings, mix
from acrosser.engine.experts.base import Sparse
from acrosser.engine.experts.word_links import WordLinks
from acrosser.engine.models.bag_features import index_tokens
from acrosser.engine.models.device import to_device, to_host
from acrosser.engine.models.loaded import CPU
from acrosser.engine.wiring.clues import Clues
from acrosser.kernels.cpu import tfidf
from acrosser.kernels.cpu.threads import over_rows
from acrosser.kernels.sparse import ClueSearch

NORM_STEP = 0.15  # a record's norm is stored as a byte of these
HITS = 48  # answers a clue
POSTINGS = 2**21  # about as many as a device visits at once; each takes some 200 bytes meanwhile


def squared_idf(counts: np.ndarray, records: int) -> np.ndarray:
    return (np.log((records + 2) / (counts + 1)) ** 2).astype(np.float32)


def clue_checks(hashes: np.ndarray, tokens: Ragged) -> np.ndarray:
    """Eight bits of each whole clue, to tell an exact match from a clue with the same rare words."""
    places = np.arange(len(tokens.values)) - tokens.starts[tokens.owners]
    return (np.bincount(tokens.owners, mix(hashes[tokens.values], places) >> 8, tokens.rows) % 256).astype(np.uint8)


class _KernelSearch:
    def __init__(self, index: tfidf.Index, sizes: np.ndarray) -> None:
        self._index = index
        self._first = offsets(sizes)

    def __call__(self, clues: Clues, tokens: Ragged, norms: np.ndarray, checks: np.ndarray) -> list[np.ndarray]:
        """``[S, HITS]`` answers (-1 pads) and their features."""
        answers = np.full((len(clues), HITS), -1)
        found = np.zeros((len(clues), HITS, tfidf.FEATURES), np.float32)
        for L, rows in clues.groups():
            if len(self._first) > L + 1 and self._first[L] < self._first[L + 1]:
                asked = tokens.starts[rows.start :], tokens.values, norms[rows], checks[rows]
                records = self._first[L], self._first[L + 1]
                over_rows(tfidf.search, len(asked[2]), self._index, *records, *asked, answers[rows], found[rows])
        return [answers, found]


class _DeviceSearch:
    """The host only finds each token's run of postings for the clue's length."""

    def __init__(self, index: tfidf.Index, sizes: np.ndarray, device: torch.device) -> None:
        token = Ragged(index.postings, index.starts).owners
        self._postings = WordLinks(token, np.repeat(np.arange(len(sizes)), sizes)[index.postings])  # in order already
        self._search = ClueSearch(index, device)
        self._device = device

    def __call__(self, clues: Clues, tokens: Ragged, norms: np.ndarray, checks: np.ndarray) -> list[np.ndarray]:
        owner = tokens.owners
        first, sizes = self._postings.runs(tokens.values, clues.lengths[owner])
        norm, check = (to_device(array, self._device) for array in (norms.astype(np.float32), checks))
        answers = torch.full((len(clues), HITS), -1, device=self._device)
        found = norm.new_zeros(len(clues), HITS, tfidf.FEATURES)
        before = offsets(sizes)[tokens.starts]  # postings, for each clue
        cuts = np.flatnonzero(np.diff(before[:-1] // POSTINGS, prepend=-1)).tolist()
        for start, stop in pairwise([*cuts, len(clues)]):
            if total := int(before[stop] - before[start]):
                rows = slice(start, stop)
                own = slice(tokens.starts[start], tokens.starts[stop])
                runs = to_device(
                    np.stack([owner[own] - start, tokens.values[own], first[own], sizes[own]]), self._device
                )
                answers[rows], found[rows] = self._search(runs, total, norm[rows], check[rows], HITS)
        return to_host([answers, found])


class Memory:
    def __init__(self, arrays: Mapping[str, np.ndarray], device: torch.device = CPU) -> None:
        self._keys = arrays["keys"]
        self._counts = arrays["counts"]
        records = len(arrays["answer"])
        self._unseen = squared_idf(np.zeros(1), records)[0]
        self._index = tfidf.Index(
            offsets(self._counts),
            arrays["postings"],
            squared_idf(self._counts, records),
            arrays["answer"],
            arrays["norm"] * np.float32(NORM_STEP),
            arrays["check"],
            arrays["repeats"],
            arrays["age"],
        )
        searched = self._index, arrays["sizes"]
        self._search = _KernelSearch(*searched) if device.type == "cpu" else _DeviceSearch(*searched, device)

    def score(self, clues: Clues) -> Sparse:
        names, tokens = index_tokens(clues.tokens)
        hashes = hash_strings(names)
        known = find(self._keys, hashes)
        weight = np.where(known < 0, self._unseen, self._index.weight[known] * (self._counts[known] > 0))
        distinct = Ragged.of([list(dict.fromkeys(tokens.row(s).tolist())) for s in range(len(clues))])
        norms = np.sqrt(np.bincount(distinct.owners, weight[distinct.values], len(clues)))
        wanted = Ragged(known[distinct.values], distinct.starts).where(known[distinct.values] >= 0)
        wanted = wanted.where(self._counts[wanted.values] > 0)
        answers, found = self._search(clues, wanted, norms, clue_checks(hashes, tokens))

        exact = found[..., tfidf.EXACT]
        cosine = found[..., tfidf.COSINE]
        summed = [tfidf.EXACT, tfidf.NEAR, tfidf.RELATED, tfidf.AGREEMENT]
        columns = [
            *np.moveaxis(np.log1p(found[..., summed]), 2, 0),
            exact > 0,
            cosine,
            cosine - cosine.max(1, keepdims=True),
            found[..., tfidf.COVERAGE],
            found[..., tfidf.AGE] / 20,
            np.broadcast_to(norms[:, None] / 15, cosine.shape),
        ]
        clue, rank = np.nonzero(answers >= 0)
        scores = np.stack([column[clue, rank] for column in columns], 1, dtype=np.float32)
        weight = (exact + cosine**4)[clue, rank] + 1e-6
        return Sparse(clue, answers[clue, rank], scores, cosine.max(1) + np.log1p(exact.sum(1)), weight)
