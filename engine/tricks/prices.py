"""What a puzzle's twists cost together, in nats. Rebus strings repeat or are words of a kind, and may be hinted at."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from acrosser.conf.schema import TricksConfig
from acrosser.engine.tricks.hints import Hints, marked_cells
from acrosser.engine.tricks.twists import Twist, unit_of
from acrosser.engine.tricks.words import KNOWN, NEW, CommonWords
from acrosser.engine.wiring.reading import Reading

NON_WORD = 1.5  # for each letter past the second of a rebus string that is no word
UNSHARED = 3.0  # for new letters that no crossing confirms: hidden ones, or those of a two-way cell
PLACED = 2.0  # for the place of each added or replaced stretch, or corner
# Letters replaced in one run explain a cell as well as the reverse in its crossing. Themes are in the longer one.
THEME_LENGTH = 9
SHORT_RUN = 1.0  # for each letter less
OUTSIDER = 8.0  # for a lone string where others repeat, or a two-way cell among the usual kind
SET = 3  # different strings make a further one likely,
FURTHER = 0.4  # which saves this share of its cost
KINSHIP = 14.0  # saved by a further word for each unit of cosine between the puzzle's rebus words,
UNRELATED = 0.1  # from that of any two words
RELATED = 0.5  # up to this
MIRRORED = 1.0  # saved by a cell whose opposite is a rebus too, as four in ten are
CIRCLED = 0.5  # the share of rebus puzzles with circles that have every rebus in one;
ALL_CIRCLES = 3.0  # most of those have no other circle, which saves this
HINTED = 4.0  # saved by a string that is a word of the hints; half, if it starts or ends one or is close in meaning
NEAR_HINT = 0.35  # the cosine that counts as close
SQUARES = 4.0  # saved if the puzzle speaks of some squares, and again if there are as many as it says
POINTED = 2.0  # saved by altering a run that the puzzle points at


class TrickPrices:
    def __init__(self, common: CommonWords, plain: Reading, hints: Hints, config: TricksConfig) -> None:
        self.common = common
        self.plain = plain
        self.hints = hints
        self.config = config
        self.hinted = cache(self._hinted)
        self._cosine = cache(self._find_cosine)
        self._strings = cache(self._price_strings)
        self._hint_vectors = [vector for vector in map(common.vector, hints.words) if vector is not None]
        puzzle = plain.puzzle
        units = {cell: unit for unit, cell in enumerate(plain.cells) if cell}
        self.circles = {units[cell] for cell in marked_cells(puzzle) if cell in units}
        opposites = {unit: (puzzle.height - 1 - r, puzzle.width - 1 - c) for (r, c), unit in units.items()}
        self.opposite = {unit: units[cell] for unit, cell in opposites.items() if units.get(cell, unit) != unit}

    def _find_cosine(self, a: str, b: str) -> float:
        one = self.common.vector(a)
        other = self.common.vector(b)
        return UNRELATED if one is None or other is None else min(float(one @ other), RELATED)

    def _hinted(self, string: str) -> float:
        """What the hints save a string."""
        words = self.hints.words
        if string in words:
            return HINTED
        vector = self.common.vector(string)
        near = vector is not None and any(vector @ other > NEAR_HINT for other in self._hint_vectors)
        part = len(string) > 1 and any(word.startswith(string) or word.endswith(string) for word in words)
        return HINTED / 2 * (near or part)

    def kinship(self, strings: Iterable[str]) -> np.ndarray:
        """``[W]``: about what each of the common words would save beside these strings."""
        vectors = [vector for vector in map(self.common.vector, strings) if vector is not None]
        if not vectors:
            return np.zeros(len(self.common.words.texts))
        return KINSHIP * ((self.common.vectors @ np.stack(vectors).T).clip(max=RELATED).mean(1) - UNRELATED)

    def each(self, twist: Twist, repeats: bool) -> float:
        """The price of one twist, but for what depends on the others' places and meanings."""
        rarity = self.common.rarity
        price = self.config.repeat_cost if repeats else self.config.cost
        price += UNSHARED * (not repeats and (twist.kind == "hidden" or bool(twist.crossing)))
        if twist.kind != "rebus":
            price += PLACED * (twist.kind in ("added", "replaced", "turned"))
            if twist.kind == "replaced":
                price += SHORT_RUN * max(THEME_LENGTH - len(self.plain.runs[twist.run].units), 0)
            price -= POINTED * (twist.run in self.hints.runs)
            return price - repeats * rarity(twist.crossing, math.inf)  # the theme accounts for the grid's letters
        if twist.crossing:  # its slots share nothing, but known strings are as good as shared
            return price - repeats * sum(rarity(text, KNOWN) for text in twist.strings) / 2
        return price + rarity(twist.letters, math.inf) - rarity(twist.letters, KNOWN if repeats else NEW)

    def _price_strings(self, strings: tuple[tuple[str, str], ...]) -> float:
        uses = Counter(strings)
        two_way = sum(bool(crossing) for _, crossing in strings)
        alone = sum(count == 1 for count in uses.values())
        repeats = len(strings) - len(uses)
        price = OUTSIDER * (min(alone, repeats) + min(two_way, len(strings) - two_way))
        price += repeats * math.log(len(uses))
        price -= FURTHER * self.config.cost * max(len(uses) - SET, 0)
        for text in (text for pair in uses for text in pair if len(text) > 1):
            price += NON_WORD * (len(text) - 2) * (self.common.vector(text) is None) - self.hinted(text)
        words = [letters for letters, _ in uses if self.common.vector(letters) is not None]
        pairs = combinations(sorted(words), 2)
        return price - KINSHIP * sum(2 * (self._cosine(*pair) - UNRELATED) / len(words) for pair in pairs)

    def _places(self, twists: Sequence[Twist]) -> float:
        units = {unit_of(self.plain, twist) for twist in twists}
        saved = MIRRORED * sum(self.opposite.get(unit) in units for unit in units)
        saved += SQUARES * (self.hints.squares + (self.hints.cells == len(units)))
        if units <= self.circles:
            saved += len(units) * math.log(len(self.plain.cells) / len(self.circles)) + math.log(CIRCLED)
        return -saved - ALL_CIRCLES * (units == self.circles)

    def whole(self, twists: Sequence[Twist]) -> float:
        return self.price(twists) + self.config.theme_cost * bool(twists)

    def price(self, twists: Sequence[Twist]) -> float:
        """Of twists of one kind, without the price of having a trick at all."""
        price = 0.0
        seen = set()
        for twist in twists:
            price += self.each(twist, twist.strings in seen)
            seen.add(twist.strings)
        if twists and twists[0].kind == "rebus":
            price += self._strings(tuple(sorted(twist.strings for twist in twists))) + self._places(twists)
        return price
