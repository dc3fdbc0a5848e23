"""The rules as an expert (Angelini et al., "The WebCrow French Crossword Solver", section 5.3)."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from acrosser.engine.experts.base import Clues, Offered
from acrosser.engine.rules.book import load_book
from acrosser.engine.rules.matching import Matcher, Question, combine
from acrosser.engine.text import Alphabet

LOOKED_UP = 20  # answers to the inner clue of a two-step clue

LookUp = Callable[[Clues, int], Sequence[Mapping[str, float]]]


class Rules:
    """``look_up`` asks the other experts. A language without a file of rules offers nothing."""

    def __init__(self, language: str, alphabet: Alphabet, look_up: LookUp) -> None:
        book = load_book(language, alphabet)
        self.matcher, self.alphabet, self.look_up = Matcher(book) if book else None, alphabet, look_up

    def score(self, clues: Clues) -> Offered:
        questions = list(zip(clues.texts, clues.lengths.tolist(), strict=True))
        matches = self.matcher.match(questions, self._ask) if self.matcher else [[] for _ in questions]
        offers = [combine(found) for found in matches]
        return Offered.of(clues, [answers for answers, _ in offers], [sure for _, sure in offers])

    def _ask(self, questions: list[Question]) -> Sequence[Mapping[str, float]]:
        texts, lengths = zip(*questions, strict=True)
        return self.look_up(Clues(texts, np.array(lengths, np.int64), self.alphabet), LOOKED_UP)
