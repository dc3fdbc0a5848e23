"""The set of weighed guesses whose gains most exceed their price."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

from acrosser.engine.tricks.gains import TrickGains
from acrosser.engine.tricks.prices import TrickPrices
from acrosser.engine.tricks.twists import ANY, NOTHING, Guess, Kind, Twist, merged, unit_of

SAVING = 8.0  # nats by which kinship, hints and circles might bring a guess's price below that of a repeat
REVISION = 15.0  # and that taking back an odd string might save
CANDIDATES = 50  # for one ascent
MIN_STEP = 0.1  # nats
ONE_WAY_WORD = 3  # letters
FEWEST = 2  # altered runs that make a theme
FEWEST_REPEATS = 3  # more, as ordinary answers are often a listed one with a letter more or less


class Choice(NamedTuple):
    profit: float  # over the twists that the puzzle has
    twists: tuple[Twist, ...]  # all that it would have
    guesses: tuple[Guess, ...] = ()  # that lead there

    @property
    def is_rebus(self) -> bool:
        return any(twist.kind == "rebus" for twist in self.twists)


class Chooser:
    """Gains add up only between guesses that share no run and no cell, so a choice holds no others."""

    def __init__(self, gains: TrickGains, prices: TrickPrices) -> None:
        self._gains = gains
        self._prices = prices
        self._state = gains.state
        self._paid = prices.price(gains.state.twists)
        self._claims = cache(self._find_claims)
        self.worth = cache(self._worth)

    def _find_claims(self, guess: Guess) -> frozenset[int]:
        """Its runs, and its cells as negative numbers."""
        cells = [~unit_of(self._state.plain, twist) for twist in guess if twist.kind == "rebus"]
        return frozenset([*cells, *(side.run for side in self._gains.sides_of(guess))])

    def _worth(self, chosen: tuple[Guess, ...]) -> Choice:
        twists = merged(self._state.plain, chain(self._state.twists, *chosen))
        gain = sum(map(self._gains.by_guess.__getitem__, chosen))
        return Choice(gain - self._prices.price(twists) + self._paid, twists, chosen)

    def _joined(self, chosen: tuple[Guess, ...], guess: Guess) -> tuple[Guess, ...]:
        claims = self._claims(guess)
        return *(other for other in chosen if claims.isdisjoint(self._claims(other))), guess

    def _moves(self, chosen: tuple[Guess, ...], families: list[list[Guess]]) -> Iterator[tuple[Guess, ...]]:
        yield from (tuple(other for other in chosen if other != guess) for guess in chosen)
        for family in families:  # a string may pay only when it repeats
            grown = chosen
            taken: set[int] = set()
            for guess in family:
                if taken.isdisjoint(self._claims(guess)):
                    grown = self._joined(grown, guess)
                    taken |= self._claims(guess)
                    yield grown
                if guess not in chosen:
                    yield self._joined(chosen, guess)

    def _climb(self, guesses: list[Guess], distinct: bool) -> Choice:
        """Steepest ascent. Cheap repeats lure it from a theme of different strings, so ``distinct`` allows none."""
        families = defaultdict(list)
        for guess in guesses:
            families[tuple(twist.strings for twist in guess)].append(guess)
        best = Choice(0.0, self._state.twists)
        while True:
            steps = map(self.worth, self._moves(best.guesses, list(families.values())))
            allowed = (step for step in steps if not distinct or _different(step) == len(step.twists))
            step = max(allowed, default=best)
            if step.profit < best.profit + MIN_STEP:
                return best
            best = step

    def _candidates(self) -> dict[tuple[Kind, str], list[Guess]]:
        """The likeliest, by their kind and manner."""
        state = self._state
        margins: dict[tuple[Kind, str], dict[Guess, float]] = defaultdict(dict)
        repeats = Counter(guess[0].strings for guess, gain in self._gains.by_guess.items() if gain > -SAVING)
        manners = {"alike", *(_manner((twist,)) for twist in state.twists)}
        repeats.update(2 * [twist.strings for twist in state.twists])
        for guess, gain in self._gains.by_guess.items():
            if state.twists and _manner(guess) not in manners:
                continue
            lead = guess[0]
            revises = lead.kind == "rebus" and unit_of(state.plain, lead) in state.settled
            margin = gain - sum(self._prices.each(twist, repeats[twist.strings] > 1) for twist in guess)
            if margin + REVISION * revises > -SAVING and not set(guess) <= set(state.twists):
                margins[lead.kind, _manner(guess)][guess] = margin + REVISION * revises
        return {key: sorted(own, key=own.__getitem__, reverse=True)[:CANDIDATES] for key, own in margins.items()}

    def choices(self, missing: int = 0) -> list[Choice]:
        """The best of each sort that pays, best first. The price of having a trick at all is not counted.

        A repeated string may be ``missing`` so many of the twists that would make it a theme.
        """
        found = []
        for (kind, _), guesses in self._candidates().items():
            choice = self._climb(guesses, distinct=False)
            if kind == "rebus" and _different(choice) < len(choice.twists):
                choice = max(choice, self._climb(guesses, distinct=True))
            if choice.profit > 0 and _is_theme(kind, choice, missing) and not self._only_alters(choice):
                found.append(choice)
        return sorted(found, reverse=True)

    def _only_alters(self, choice: Choice) -> bool:
        """Cells that are one letter the other way may be plain ones, in answers with letters left out or replaced.

        They are if the letter is always an end of the string, or if no string is long enough to be a word.
        """
        state = self._state
        if state.twists or any(twist.crossing != ANY for twist in choice.twists):
            return False

        def hides(twist: Twist) -> bool:
            letter = state.models.alphabet.letters[state.question(twist.run).held[twist.place]]
            return letter in (twist.letters[0], twist.letters[-1])

        return all(map(hides, choice.twists)) or all(len(twist.letters) < ONE_WAY_WORD for twist in choice.twists)

    def near_misses(self, choice: Choice) -> list[Choice]:
        """The choice with one more guess of its kind, which is then the last of the ``guesses``. Best first."""
        kinds = {twist.kind for twist in choice.twists}
        guesses = (guess for (kind, _), own in self._candidates().items() if kind in kinds for guess in own)
        others = [guess for guess in guesses if guess not in choice.guesses]
        return sorted((self.worth(self._joined(choice.guesses, guess)) for guess in others), reverse=True)


def _manner(guess: Guess) -> str:
    """How a rebus cell is read. One ascent keeps to one manner."""
    twist = guess[0]
    if any(twist.letters == NOTHING for twist in guess):
        return "empty"
    if twist.kind != "rebus" or not twist.crossing:
        return "alike"
    return "two ways" if twist.crossing.isalpha() else twist.crossing


def _different(choice: Choice) -> int:
    return len({twist.strings for twist in choice.twists})


def _is_theme(kind: Kind, choice: Choice, missing: int) -> bool:
    """Added or replaced letters, and cells that a run does not read, need a string that repeats."""
    loose = kind in ("added", "replaced") or any({NOTHING, ANY} & set(twist.strings) for twist in choice.twists)
    most = max(Counter(twist.strings for twist in choice.twists).values(), default=math.inf)
    return most + missing >= FEWEST_REPEATS if loose else kind == "rebus" or len(choice.twists) >= FEWEST
