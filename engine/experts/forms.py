"""From words that an expert found to their forms of the right length, marked by how they agree with the clue."""

from __future__ import annotations

import numpy as np
from torch import Tensor

from acrosser.engine.base.ragged import Ragged
from acrosser.engine.experts.base import Sparse
from acrosser.engine.experts.word_links import WordLinks, as_answers
from acrosser.engine.languages import language
from acrosser.engine.models.bag_features import index_tokens
from acrosser.engine.models.device import to_device
from acrosser.engine.models.lexicon import MAX_WORD
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.wiring.clues import Clues

HITS = 120  # answers a clue


def strongest(owner: np.ndarray, merit: np.ndarray, count: int) -> np.ndarray:
    """Indices of each owner's ``count`` highest merits, by owner and then best first. Merits are positive."""
    order = np.argsort(owner + 0.5 / (1.0 + merit.astype(np.float64)), kind="stable")
    ranked = owner[order]
    return order[np.arange(len(order)) - np.searchsorted(ranked, ranked) < count]


class Forms:
    def __init__(self, models: LoadedPack) -> None:
        lexicon = models.lexicon
        self._models = models
        self._common = set(language(models.pack.language).common)
        self._lemmas = lexicon.lemmas
        self._tags = np.append(np.zeros(len(lexicon), np.int64) if lexicon.tags is None else lexicon.tags, 0)
        form = self._lemmas.owners
        lemma = self._lemmas.values
        length = (lexicon.codes != len(lexicon.alphabet)).sum(1)[form]
        self._links = WordLinks(lemma, length)
        self._forms = form
        of_lemma = np.zeros(len(lexicon), np.int64)
        np.bitwise_or.at(of_lemma, lemma, 1 << length)
        self._lengths = to_device(np.bitwise_or.reduceat(of_lemma[lemma], self._lemmas.starts[:-1]), models.device)

    def fit(self, words: Tensor, lengths: np.ndarray, clue: Tensor) -> Tensor:
        """Whether each word has a form of its clue's length."""
        wanted = to_device(1 << np.minimum(lengths, MAX_WORD + 1), words.device)
        return self._lengths[words] & wanted[clue] > 0

    def _agreement(self, clues: Clues, clue: np.ndarray, form: np.ndarray) -> list[np.ndarray]:
        lexicon = self._models.lexicon
        V = len(self._models.lexicon)
        names, tokens = index_tokens(
            [[t for t in row if t.isalpha() and t not in self._common] for row in clues.tokens]
        )
        words = Ragged(lexicon.lookup(names)[tokens.values], tokens.starts)
        opener = np.where(words.sizes > 0, np.append(words.values, -1)[words.starts[:-1]], -1)
        leads = np.array([bool(row) and row[0] not in self._common for row in clues.tokens])[clue]
        ours = self._tags[form]
        theirs = self._tags[opener][clue]
        overlap = np.bitwise_count(ours & theirs) / np.maximum(np.bitwise_count(ours | theirs), 1)
        clash = (ours > 0) & (theirs > 0) & (ours & theirs == 0)
        words = words.where(words.values >= 0)
        said = self._lemmas.take(words.values)
        own = self._lemmas.take(form)
        echoes = np.isin(clue[own.owners] * V + own.values, words.owners[said.owners] * V + said.values)
        return [overlap * leads, clash * leads, overlap * ~leads, np.bincount(own.owners, echoes, len(form)) > 0]

    def spread(
        self, clues: Clues, clue: np.ndarray, word: np.ndarray, merit: np.ndarray, columns: np.ndarray
    ) -> Sparse:
        """A hit is a clue, a word, a merit from 0 to 1 and ``columns [N, F]``. A form takes the most of its hits."""
        lexicon = self._models.lexicon
        V = len(self._models.lexicon)
        lemmas = self._lemmas.take(word)
        links = self._links.find(lemmas.values, clues.lengths[clue][lemmas.owners])
        form = self._forms[links.values]
        hit = lemmas.owners[links.owners]
        order = np.argsort(clue[hit] * V + form, kind="stable")
        hit = hit[order]
        form = form[order]
        pairs, first = np.unique(clue[hit] * V + form, return_index=True)
        table = np.column_stack([merit[hit], merit[hit] * (form == word[hit]), columns[hit]])
        table = np.maximum.reduceat(table, first) if len(first) else table
        support = np.log1p(np.add.reduceat(merit[hit] ** 2, first)) if len(first) else merit[:0]
        clue, form = np.divmod(pairs, V)
        agreement = self._agreement(clues, clue, form)
        weight = (table[:, 0] + 0.3 * table[:, 1] + 0.3 * support) * (1 + agreement[0] - 0.6 * agreement[1])
        answer = as_answers(lexicon, self._models.vocabulary, clues, clue, form)
        kept = strongest(clue, weight, HITS)
        kept = kept[answer[kept] >= 0]
        best = np.zeros(len(clues))
        np.maximum.at(best, clue, table[:, 0])
        crowd = np.log1p(np.bincount(clue, (table[:, 0] / best[clue].clip(1e-9)) ** 4, len(clues))) / 3
        scores = np.column_stack([table, support, table[:, 0] - best[clue], crowd[clue], *agreement]).astype(np.float32)
        return Sparse(clue[kept], answer[kept], scores[kept], best, weight[kept] ** 4 + 1e-9)
