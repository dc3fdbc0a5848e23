"""Answers that stand next to a clue's words in phrases: PEN for "Gel ___", GEHRY for "Architect Frank"."""

from __future__ import annotations

import numpy as np
import torch
from torch import Tensor

from acrosser.engine.base.text import BLANK
from acrosser.engine.experts.base import Sparse
from acrosser.engine.experts.word_links import WordLinks, as_answers
from acrosser.engine.models.bag_features import index_tokens
from acrosser.engine.models.device import to_device, to_host
from acrosser.engine.models.lexicon import Lexicon
from acrosser.engine.models.loaded import CPU
from acrosser.engine.models.vocabulary import Vocabulary
from acrosser.engine.wiring.clues import Clues
from acrosser.kernels.sparse import ROW, heads, into_heads, spans

CROWDED = 60  # a word with more neighbours of the length says little, unless it touches a blank
CROWDED_AT_BLANK = 1000


class _Side:
    """The lexicon's pairs, from one of their words to the other."""

    def __init__(
        self, lexicon: Lexicon, words: np.ndarray, others: np.ndarray, length: np.ndarray, device: torch.device
    ) -> None:
        self._links = WordLinks(words, length[others])
        log_count = np.log1p(lexicon.text_count + lexicon.role_count.sum(1), dtype=np.float32)
        arrays = self._links.order, others, np.log(lexicon.pair_count, dtype=np.float32), log_count
        self._order, self._others, self._log_pairs, self._log_count = (to_device(array, device) for array in arrays)

    def hits(
        self, clue: np.ndarray, word: np.ndarray, length: np.ndarray, at_blank: np.ndarray, last: np.ndarray
    ) -> tuple[Tensor, Tensor]:
        """From a row for each token: the keys of its clue and its neighbours, and ``[N, 5]`` scores."""
        first, sizes = self._links.runs(word, length)
        sizes[sizes > np.where(at_blank, CROWDED_AT_BLANK, CROWDED)] = 0
        tokens = to_device(np.stack([first, sizes, clue, word, at_blank, last]), self._order.device)
        token, link = spans(tokens[0], tokens[1], int(sizes.sum()))
        owner, source, touching, ends = tokens[2:, token]
        pair = self._order[link]
        other = self._others[pair]
        log_pairs = self._log_pairs[pair]
        share = 1 + (log_pairs - self._log_count[source]) / 10
        affinity = 1 + (log_pairs - self._log_count[other]) / 10
        scores = share, affinity, share * touching, (1 + log_pairs / 2) * touching, share * ends
        return ROW * owner + other, torch.stack(scores, 1).clamp_(min=0)


class Neighbours:
    def __init__(self, lexicon: Lexicon, vocabulary: Vocabulary, device: torch.device = CPU) -> None:
        self._lexicon = lexicon
        self._vocabulary = vocabulary
        self._device = device
        self._length = (lexicon.codes != len(lexicon.alphabet)).sum(1)
        first, second = (side.astype(np.int32) for side in np.divmod(lexicon.pair_keys, len(lexicon)))
        self._sides = [_Side(lexicon, *ends, self._length, device) for ends in ((first, second), (second, first))]

    def score(self, clues: Clues) -> Sparse:
        names, tokens = index_tokens([[token for token in row if token != '"'] for row in clues.tokens])
        word = self._lexicon.lookup(names)[tokens.values]
        owner = tokens.owners
        blank = np.array([name == BLANK for name in names], bool)[tokens.values]
        inside = np.diff(owner) == 0
        at_blank = np.append(blank[1:] & inside, False)[: len(word)], np.append(False, blank[:-1] & inside)[: len(word)]
        last = np.append(~inside, True)[: len(word)]

        # A clue's own words are candidates too, for the merger to learn that they are seldom the answer.
        own = np.flatnonzero((word >= 0) & (self._length[word] == clues.lengths[owner]))
        own_keys = to_device(ROW * owner[own] + word[own], self._device)
        hits = [(own_keys, torch.ones(len(own), 1, device=self._device))]
        for side, touching in zip(self._sides, at_blank, strict=True):
            hits.append(side.hits(owner, word, clues.lengths[owner], touching, last))

        keys, order = torch.cat([keys for keys, _ in hits]).sort()
        table = torch.block_diag(*(scores for _, scores in hits))[order]
        repeated, best = to_host([keys, into_heads(table, heads(keys), "amax")])
        found, first = np.unique(repeated, return_index=True)
        scores = best[first]
        clue, other = np.divmod(found, ROW)
        answer = as_answers(self._lexicon, self._vocabulary, clues, clue, other)
        listed = answer >= 0
        confidence = np.bincount(clue, scores[:, [3, 8]].sum(1), len(clues)) > 0
        weight = np.exp(2 * scores[:, 1:].sum(1) - 6 * scores[:, 0])
        return Sparse(clue[listed], answer[listed], scores[listed], confidence.astype(np.float32), weight[listed])
