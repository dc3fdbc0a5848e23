"""The order of an examination: a glance at the worst runs, a rough search of the whole grid, and exact scores."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from acrosser.conf.schema import TricksConfig
from acrosser.engine.tricks import guess
from acrosser.engine.tricks.choose import Choice, Chooser
from acrosser.engine.tricks.gains import TrickGains, weigh
from acrosser.engine.tricks.prices import TrickPrices
from acrosser.engine.tricks.probe import Probe
from acrosser.engine.tricks.rough import RoughScorer
from acrosser.engine.tricks.scan import ANSWERS_CLUE, MAY_ANSWER_CLUE, Lead, scan
from acrosser.engine.tricks.state import PuzzleState
from acrosser.engine.tricks.twists import Guess, Kind, unit_of
from acrosser.engine.tricks.words import fluent

GLANCED = 8  # runs of a grid, the worst; or this share of them, if that is more
GLANCED_SHARE = 0.1
MILD = -4.0  # the strain that makes a run suspect once a trick is likely
SCANNED = 160  # runs at most, in the search of a whole grid
EASY = -3.0  # the score above which a run is left out of it
OTHER_RUN = 0.4  # of a word's worth is hoped for before the second run of its cell is asked
ECHOES = 3  # pooled strings are tried
ECHO_CELLS = 30  # in so many of the worst cells; a glance takes a fifth of them
REPEATED = 3  # cells with one string, after which no other words are tried
WORD_CELLS = 4  # where every common word is tried,
WORDS_SPLIT = 300  # so many of them closely
NEXT_CELLS = 8  # where a set of different strings is given every chance of a further one
KIN_WORDS = 100  # words like those found are tried
KIN_CELLS = 20  # in more cells,
KIN_SPLIT = 30
WORDS_WEIGHED = 6  # for a cell
RIVAL = 12.0  # nats by which a rough choice may trail the best, or a further guess lose, and get exact scores
OUTCLASSED = 25.0  # and by which a rebus may trail at a glance, and still be looked for in the whole grid
NEAR_MISSES = 14  # further guesses at most


@dataclass(eq=False)
class Case:
    """One puzzle under examination."""

    state: PuzzleState
    prices: TrickPrices
    choices: list[Choice] = field(default_factory=list)  # best first
    scanned: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.rough = TrickGains(self.state, dict(enumerate(self.state.scores.tolist())))
        self.exact = TrickGains(self.state)
        self.kinds = frozenset([twist.kind for twist in self.state.twists] or get_args(Kind))

    @property
    def best(self) -> Choice:
        return self.choices[0] if self.choices else Choice(0.0, self.state.twists)

    def to_try(self) -> list[Choice]:
        """The best choice that pays, and the best rebus: its profit tends to grow from one round to the next."""
        least = 0.0 if self.state.settled else self.prices.config.theme_cost
        paying = [choice for choice in self.choices if choice.profit > least]
        rebuses = [choice for choice in paying if choice.is_rebus]
        return list(dict.fromkeys(paying[:1] + rebuses[:1]))

    def reuse(self, earlier: Case) -> None:
        """Take over what was found for the runs that a new reading has left alone."""
        state = self.state
        self.scanned = {run for run in earlier.scanned if state.is_like(earlier.state, run)}
        shifts = (earlier.state.scores - state.scores).tolist()
        for side, gain in earlier.rough.by_side.items():
            if side.run in self.scanned and (side.twist.kind if side.twist else "rebus") in self.kinds:
                self.rough.by_side[side] = gain + shifts[side.run]

    def leads(self, runs: Sequence[int], least: float) -> list[Lead]:
        new = [run for run in dict.fromkeys(runs) if run not in self.scanned]
        self.scanned.update(new)
        return [Lead(self.rough, run, self.kinds, least) for run in new]


def _worst_runs(case: Case) -> list[int]:
    count = max(GLANCED, int(GLANCED_SHARE * len(case.state.strain)))
    worst = case.state.suspects(MILD)[:count]
    pointed = set(case.prices.hints.runs).difference(worst)
    return worst + [run for run in case.state.suspects(-math.inf) if run in pointed][:count]


def _rebuses(case: Case, least: float, cells: int) -> Iterator[Guess]:
    """From the scanned runs, and the strings that they agree on in the worst cells."""
    state = case.state
    prices = case.prices
    chosen = [twist for twist in case.best.twists if twist.kind == "rebus"]
    found = Counter(twist.letters for twist in chosen)
    common = prices.common
    kinship = prices.kinship(found)

    def saving(text: str) -> float:
        repeat = prices.config.cost * (text in found)
        return repeat + prices.hinted(text) + (kinship[common.index[text]] if text in common.index else 0.0)

    def hope(text: str) -> float:
        worth = common.words.worth[common.index[text]] if text in common.index else 0.0
        return saving(text) + OTHER_RUN * worth + prices.config.cost * (text in echoes)

    repeated = [text for n, (text, uses) in enumerate(found.most_common(ECHOES)) if uses > 1 or not n]
    echoes = repeated + guess.pooled(case.rough, saving, ECHOES)
    yield from guess.shared(case.rough, least, hope)
    yield from guess.agreed(case.rough)
    hinted = [word for word in prices.hints.words if len(word) <= prices.config.longest] * prices.hints.squares
    units = [unit_of(state.plain, twist) for twist in chosen] + _likely_units(case)[:cells]
    yield from ((state.rebus(unit, text),) for text in dict.fromkeys(echoes + hinted[:ECHOES]) for unit in units)
    yield from (found for choice in case.choices for found in guess.echoed(state, choice.twists, units))
    yield from guess.echoed(state, state.twists, units)


def _likely_units(case: Case) -> list[int]:
    """Cells that the best choice leaves plain: the worst, with circled and opposite ones among the first."""
    state = case.state
    prices = case.prices
    chosen = {unit_of(state.plain, twist) for twist in case.best.twists if twist.kind == "rebus"}
    circles = prices.circles if 2 * len(chosen & prices.circles) > len(chosen) else set()
    opposites = sorted({prices.opposite.get(unit, unit) for unit in chosen} & state.sites.keys())
    worst = sorted(state.worst_units(-math.inf), key=lambda unit: unit not in circles)
    return [unit for unit in dict.fromkeys(worst[:WORD_CELLS] + opposites + worst) if unit not in chosen]


def _alterations(case: Case) -> Iterator[Guess]:
    yield from (found for found in guess.altered(case.rough) if found[0].kind in case.kinds)
    if "reversed" in case.kinds:
        yield from guess.backwards(case.state, _worst_runs(case))


def _at_a_glance(case: Case) -> Iterator[Guess]:
    yield from _alterations(case)
    yield from _rebuses(case, case.prices.config.hint, ECHO_CELLS // 5)
    for unit in case.state.worst_units(0.0)[:1]:
        yield from fluent(case.state, unit, case.prices.common.words, WORDS_SPLIT, WORDS_WEIGHED)


def _in_whole_grid(case: Case) -> Iterator[Guess]:
    yield from _alterations(case)
    if "rebus" in case.kinds:
        yield from _rebuses(case, case.prices.config.hint + MILD, ECHO_CELLS)


def _by_theme(case: Case) -> Iterator[Guess]:
    """What the rebus cells chosen so far suggest, for other cells and for themselves."""
    state = case.state
    prices = case.prices
    chosen = {unit_of(state.plain, twist): twist for twist in case.best.twists if twist.kind == "rebus"}
    yield from _rebuses(case, prices.config.hint + MILD, ECHO_CELLS)
    uses = Counter(twist.strings for twist in chosen.values())
    odd = [unit for unit, twist in chosen.items() if uses[twist.strings] < REPEATED]
    for unit in odd:
        text = chosen[unit].letters
        parts = [part for cut in range(1, len(text)) for part in (text[:cut], text[cut:])]
        yield from ((state.rebus(unit, part),) for part in parts if len(part) > 1 or (part and unit in state.settled))
    if max(uses.values()) >= REPEATED:
        return
    kinship = prices.kinship(text for text, _ in uses)
    words = prices.common.words._replace(worth=prices.common.words.worth + kinship)
    others = _likely_units(case)
    for unit in odd + others[:WORD_CELLS]:
        yield from fluent(state, unit, words, WORDS_SPLIT, WORDS_WEIGHED)
    yield from guess.heard_in(case.rough, odd + others[:NEXT_CELLS], WORDS_WEIGHED)
    if 2 * sum(len(text) == 2 for text, _ in uses) > len(uses):
        for unit in others[:NEXT_CELLS]:
            yield from fluent(state, unit, prices.common.pairs, KIN_SPLIT * 3, WORDS_WEIGHED)
    if kinship.any():
        kin = words.take(np.argsort(-kinship)[:KIN_WORDS])
        for unit in others[WORD_CELLS:KIN_CELLS]:
            yield from fluent(state, unit, kin, KIN_SPLIT, WORDS_WEIGHED)


def _two_ways(case: Case) -> Iterator[Guess]:
    if "rebus" in case.kinds:
        settled = [twist.letters for twist in case.state.twists]
        strings = dict.fromkeys(guess.pooled(case.rough, case.prices.hinted, ECHOES) + settled)
        yield from guess.unshared(case.rough, list(strings))
        yield from guess.skipped(case.rough)


def _rough_step(rough: RoughScorer, cases: Sequence[Case], guesses: Callable[[Case], Iterator[Guess]]) -> None:
    weigh(rough, {case.rough: guesses(case) for case in cases})
    weigh(rough, {case.rough: _two_ways(case) for case in cases})
    for case in cases:
        case.choices = Chooser(case.rough, case.prices).choices(missing=1)


def glance(rough: RoughScorer, cases: Sequence[Case], config: TricksConfig) -> None:
    """Make rough choices from the worst runs of plain readings."""
    scan(rough, [lead for case in cases for lead in case.leads(_worst_runs(case), ANSWERS_CLUE)], config.longest)
    _rough_step(rough, cases, _at_a_glance)


def _finalists(case: Case) -> Iterator[Guess]:
    least = case.best.profit - RIVAL
    yield from (found for choice in case.choices if choice.profit > least for found in choice.guesses)
    misses = Chooser(case.rough, case.prices).near_misses(case.best)[:NEAR_MISSES]
    yield from (miss.guesses[-1] for miss in misses if miss.profit > least)


def _shown(case: Case) -> frozenset[Kind]:
    """The kinds that a glance leaves open. A rebus is the commonest, and may show little at first."""
    profits = {choice.twists[0].kind: choice.profit for choice in reversed(case.choices)}
    kinds = {kind for kind, profit in profits.items() if profit > case.best.profit - RIVAL}
    if profits.get("rebus", 0.0) > case.best.profit - OUTCLASSED:
        kinds.add("rebus")
    return frozenset(kinds)


def examine(rough: RoughScorer, exact: Probe, cases: Sequence[Case], config: TricksConfig) -> None:
    """Search whole grids for the kinds of trick that they have or that a glance showed, and make exact choices."""
    leads = []
    for case in cases:
        state = case.state
        case.kinds = case.kinds if state.twists else _shown(case)
        if not state.twists and case.kinds & {"added", "replaced", "turned"}:
            case.scanned.clear()  # the glance was stricter with these
        runs = [run for run in state.suspects(-math.inf) if state.scores[run] < EASY]
        leads += case.leads(runs[:SCANNED], MAY_ANSWER_CLUE)
        sites = [site for unit in state.settled for site in state.sites[unit]]
        leads += [Lead(case.rough, run, case.kinds, reopened=place) for run, place in sites]
    scan(rough, leads, config.longest)
    _rough_step(rough, cases, _in_whole_grid)
    _rough_step(rough, [case for case in cases if case.best.is_rebus], _by_theme)
    weigh(exact, {case.exact: _finalists(case) for case in cases})
    for case in cases:
        case.choices = Chooser(case.exact, case.prices).choices()
