"""What a guess would add to the grid's score, with the crossings as they stand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from acrosser.engine.bp.propagate import RULED_OUT
from acrosser.engine.tricks.probe import Probe, SlotProbe
from acrosser.engine.tricks.state import PuzzleState, Site
from acrosser.engine.tricks.twists import ANY, NOTHING, Guess, Twist, pieces, unit_of

MIN_LETTERS = 2  # that a run must keep


class Side(NamedTuple):
    """What a guess does to one run."""

    run: int
    texts: tuple[tuple[int, str], ...] = ()  # what it reads in rebus cells, by place
    twist: Twist | None = None  # or else its own twist


@cache
def _only(size: int) -> np.ndarray:
    """Row ``a`` is the log message of a cell that must hold letter ``a``."""
    return np.where(np.eye(size), 0, RULED_OUT).astype(np.float32)


@dataclass(eq=False)
class TrickGains:
    """The gains found so far in one puzzle, all rough or all exact."""

    state: PuzzleState
    scores: dict[int, float] = field(default_factory=dict)  # of the runs as they stand; ``weigh`` probes the missing
    by_side: dict[Side, float] = field(default_factory=dict)
    by_guess: dict[Guess, float] = field(default_factory=dict)

    def sides_of(self, guess: Guess) -> list[Side]:
        if guess[0].kind != "rebus":
            return [side for twist in guess for side in (Side(twist.run, twist=twist), *self._freed(twist))]
        texts = defaultdict(list)
        for twist in guess:
            for run, place in self.state.sites[unit_of(self.state.plain, twist)]:
                if twist.read_by(run) != ANY:
                    texts[run].append((place, twist.read_by(run)))
        return [Side(run, tuple(sorted(own))) for run, own in texts.items()]

    def _freed(self, twist: Twist) -> Iterator[Side]:
        """The crossing runs that get another letter in a cell which an altered run no longer reads."""
        state = self.state
        held = state.question(twist.run).held
        for place, letter in enumerate(twist.crossing, twist.place):
            if letter != state.models.alphabet.letters[held[place]]:
                for run, at in state.crossers(twist.run, place):
                    yield Side(run, ((at, letter),))

    def _codes(self, text: str) -> list[int]:
        return [self.state.models.alphabet.letters.index(letter) for letter in text.strip(NOTHING)]

    def question(self, side: Side) -> SlotProbe:
        state = self.state
        parts = pieces(state.plain, side.twist) if side.twist else []
        start = 0
        for place, text in side.texts:
            span = state.span(side.run, place)
            parts += [(side.run, slice(start, span.start)), text]
            start = span.stop
        parts += [(side.run, slice(start, None))] * bool(side.texts)
        held = []
        logs = []
        for part in parts:
            if isinstance(part, str):
                held.append(np.array(self._codes(part), np.uint8))
                logs.append(_only(len(state.models.alphabet))[held[-1]])
            else:
                held.append(state.question(part[0]).held[part[1]])
                logs.append(state.question(part[0]).logs[part[1]])
        if side.twist and side.twist.kind == "turned":
            logs[1] = self._leg(side.twist)
        return SlotProbe(state.plain.runs[side.run].clue, np.concatenate(held), np.concatenate(logs))

    def _leg(self, twist: Twist) -> np.ndarray:
        """The messages from a corner on. The run that it turns into has a say in them, beside that run's crossings."""
        state = self.state
        corner = state.plain.runs[twist.onto].units.index(unit_of(state.plain, twist))
        logs = state.both_ways(twist.onto)[corner :: twist.step].copy()
        logs[0] = state.question(twist.run).logs[twist.place]
        return logs

    def _cost(self, codes: np.ndarray | list[int]) -> float:
        return -float(np.log(self.state.batch.unigram[codes]).sum())

    def _rest(self, twist: Twist) -> float:
        """The gain outside the sides. Slots that agree on a cell pay for its letters once between them."""
        state = self.state
        if twist.kind in ("hidden", "reversed"):
            return 0.0
        _, held, logs = state.question(twist.run)
        if twist.kind == "rebus":
            unit = unit_of(state.plain, twist)
            was_shared = unit not in state.settled or not state.settled[unit].crossing
            lost = self._cost(held[state.span(twist.run, twist.place)]) if was_shared else 0.0
            won = 0.0 if twist.crossing else self._cost(self._codes(twist.letters))
            return (len(state.sites[unit]) - 1) * (won - lost)
        if twist.kind == "turned":
            left = np.arange(twist.place + 1, len(held))
            joined = self.question(Side(twist.run, twist=twist)).held[twist.place + 1 :]
            return float(logs[left].max(1).sum()) - self._cost(held[left]) + self._cost(joined)
        return -self._cost(held[twist.place : twist.place + len(twist.crossing)])

    def enter(self, guess: Guess) -> None:
        """Its sides have been probed."""
        self.by_guess[guess] = sum(self.by_side[side] for side in self.sides_of(guess)) + sum(map(self._rest, guess))

    def readings(self, least: float) -> dict[Site, list[tuple[float, str]]]:
        """The rebus strings that gain at least so much at each site, for that run alone, best first."""
        tried = defaultdict(list)
        for (run, texts, _), gain in self.by_side.items():
            if gain >= least and len(texts) == 1 and (len(texts[0][1]) > 1 or texts[0][1] == NOTHING):
                tried[run, texts[0][0]].append((gain, texts[0][1]))
        return {site: sorted(own, reverse=True) for site, own in tried.items()}


def weigh(probe: Probe, guesses: Mapping[TrickGains, Iterable[Guess]]) -> None:
    """Enter the guesses of a whole batch."""
    new = {gains: [g for g in dict.fromkeys(own) if g not in gains.by_guess] for gains, own in guesses.items()}
    asked = {}
    for gains, own in new.items():
        for side in dict.fromkeys(side for guess in own for side in gains.sides_of(guess)):
            if side not in gains.by_side:
                gains.by_side[side] = -np.inf
                if len((question := gains.question(side)).held) >= MIN_LETTERS:
                    asked[gains, side] = question
    unscored = list(dict.fromkeys((gains, side.run) for gains, side in asked if side.run not in gains.scores))
    fits = probe([*(gains.state.question(run) for gains, run in unscored), *asked.values()])
    for (gains, run), fit in zip(unscored, fits, strict=False):
        gains.scores[run] = fit.start
    for (gains, side), fit in zip(asked, fits[len(unscored) :], strict=True):
        gains.by_side[side] = fit.score - gains.scores[side.run]
    for gains, own in new.items():
        for guess in own:
            gains.enter(guess)
