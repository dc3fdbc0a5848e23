"""What a twist costs in nats, given the others in its puzzle. Rebus strings repeat, or are words of one kind."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import torch

from acrosser.conf.schema import TricksConfig
from acrosser.engine.models import Models
from acrosser.engine.reading import Reading
from acrosser.engine.tricks.twists import Twist, runs_of

COMMON = 20  # uses in clue text that make a word
NON_WORD = 1.5  # nats for each letter past the second of a rebus string that is no word
OUTSIDER = 8.0  # nats for another string in a puzzle where one string repeats
KINSHIP, UNRELATED = (
    25.0,
    0.1,
)  # nats for each unit of cosine with the puzzle's other rebus words, above that of any two
MIN_COST = -2.0


class Theme:
    """The twists of a puzzle that are settled, or strong enough to set the tone."""

    def __init__(
        self, models: Models, reading: Reading, before: Sequence[Twist], offered: Sequence[Twist], config: TricksConfig
    ) -> None:
        self._models, self._reading, self._config = models, reading, config
        self.members = [(twist, frozenset[int]()) for twist in before]
        for twist in sorted(offered, key=lambda twist: -twist.gain):
            runs = frozenset(runs_of(reading, twist))
            if twist.gain > config.lead and all(runs.isdisjoint(taken) for _, taken in self.members):
                self.members.append((twist, runs))

    def _words(self, strings: Sequence[str]) -> np.ndarray:
        ids = self._models.lexicon.lookup(strings)
        return np.where(self._models.lexicon.text_count[ids] >= COMMON, ids, -1)

    def _others(self, twist: Twist | None) -> list[Twist]:
        runs = runs_of(self._reading, twist) if twist else []
        return [member for member, taken in self.members if taken.isdisjoint(runs)]

    def _centre(self, twists: Sequence[Twist]) -> torch.Tensor | None:
        """The mean vector of the twists' words, by their gains."""
        ids, gains = self._words([twist.letters for twist in twists]), np.array([twist.gain for twist in twists])
        if not (ids >= 0).any():
            return None
        vectors = self._models.space.words[ids[ids >= 0]].cpu()
        return torch.from_numpy(gains[ids >= 0].clip(1) / gains[ids >= 0].clip(1).sum()).float() @ vectors

    def strings(self) -> Counter[str]:
        return Counter(twist.letters for twist in self._others(None))

    def kin(self, count: int) -> list[str]:
        """Common short words like the members' strings."""
        centre, lexicon = self._centre(self._others(None)), self._models.lexicon
        if centre is None:
            return []
        lengths = (lexicon.codes != len(lexicon.alphabet)).sum(1)
        ids = np.flatnonzero((lexicon.text_count >= COMMON) & (lengths > 1) & (lengths <= self._config.longest))
        nearest = (self._models.space.words[ids].cpu() @ centre).argsort(descending=True)[:count].numpy()
        return [lexicon.alphabet.decode(lexicon.codes[word]) for word in ids[nearest]]

    def cost(self, twist: Twist) -> float:
        others = self._others(twist)
        uses = Counter(other.letters for other in others)
        if uses[twist.letters]:
            return self._config.repeat_cost
        if twist.kind != "rebus":
            return self._config.cost
        cost = self._config.cost + OUTSIDER * (max(uses.values(), default=0) > 1)
        (word,), centre = self._words([twist.letters]), self._centre(others)
        if word < 0:
            return cost + NON_WORD * (len(twist.letters) - 2)
        if centre is not None:
            cost -= KINSHIP * (float(self._models.space.words[word].cpu() @ centre) - UNRELATED)
        return max(cost, MIN_COST)
