"""Solve doubtful puzzles again under other readings, and keep a reading only if it beats the one before."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from acrosser.conf.schema import Config, TricksConfig
from acrosser.engine.bp import cell_priors
from acrosser.engine.first_pass import FirstPass, consult, first_pass
from acrosser.engine.models import Models
from acrosser.engine.reading import Reading
from acrosser.engine.search.climb import Outcome
from acrosser.engine.second_pass import conclude, search
from acrosser.engine.solution import Solution
from acrosser.engine.tricks.detect import Detector
from acrosser.engine.tricks.references import second_reading
from acrosser.engine.tricks.theme import MIN_COST, Theme
from acrosser.engine.tricks.twists import Twist, apply, describe, runs_of
from acrosser.engine.wiring import wire

MAX_CONFIDENCE = 0.8  # calibration knows plain readings only, and a twist may have been missed


@dataclass
class Standing:
    """A puzzle's best reading so far."""

    reading: Reading
    solution: Solution
    score: float
    twists: list[Twist] = field(default_factory=list)


def totals(first: FirstPass, outcome: Outcome) -> np.ndarray:
    """Each puzzle's log score, with every letter paid for once so that readings of different sizes compare."""
    wiring = first.wiring
    refunds = (
        cell_priors(wiring, first.unlisted.unigram, 1.0).cpu().numpy()[np.arange(len(outcome.letters)), outcome.letters]
    )
    return np.bincount(wiring.slot_puzzle, outcome.scores) + np.bincount(wiring.cell_puzzle, refunds)


def strain(first: FirstPass, outcome: Outcome, config: TricksConfig) -> np.ndarray:
    """``[S]``: above zero for a slot whose answer suits its clue badly, given its length."""
    return -outcome.scores - config.suspect - config.suspect_a_letter * first.wiring.clues.lengths


def choose(models: Models, standing: Standing, offered: list[Twist], config: TricksConfig) -> tuple[list[Twist], float]:
    """The twists to try together, of one kind and one for each run at most, and what they must gain."""
    reading, before = standing.reading, standing.twists
    best: tuple[float, list[Twist], float] = 0.0, [], 0.0
    for kind in [before[0].kind] if before else ["rebus", "hidden", "reversed"]:
        own = [twist for twist in offered if twist.kind == kind and twist.gain > MIN_COST]
        theme = Theme(models, reading, before, own, config)
        chosen, taken, price = [], set[int](), 0.0 if before else config.theme_cost
        for cost, twist in sorted(((theme.cost(twist), twist) for twist in own), key=lambda x: x[0] - x[1].gain):
            if twist.gain > cost and taken.isdisjoint(runs_of(reading, twist)):
                chosen.append(twist)
                taken.update(runs_of(reading, twist))
                price += cost
        profit = sum(twist.gain for twist in chosen) - price
        if chosen and profit > best[0] and (before or kind == "rebus" or len(chosen) > 1):
            best = profit, chosen, price
    return best[1:]


def _solve(
    readings: list[Reading], earlier: FirstPass, config: Config, deadline: float
) -> tuple[FirstPass, Outcome, list[Solution]]:
    models = earlier.unlisted.models
    wiring = wire(readings, models.alphabet)
    first = first_pass(models, wiring, consult(models, wiring.clues, config.experts, earlier), config, deadline)
    outcome = search(first, config, deadline)
    return first, outcome, conclude(first, outcome, config)


def _twist(first: FirstPass, outcome: Outcome, standings: list[Standing], config: Config, deadline: float) -> None:
    tricks, strained = config.tricks, strain(first, outcome, config.tricks)
    excess = np.bincount(first.wiring.slot_puzzle, np.maximum(strained, 0)) / np.bincount(first.wiring.slot_puzzle)
    live = {p: s for p, s in enumerate(standings) if s.solution.confidence < tricks.doubt and excess[p] > tricks.strain}
    for _ in range(tricks.rounds):
        if not live or time.monotonic() > deadline:
            return
        offers, trials = Detector(first, config).find(strained, {p: s.twists for p, s in live.items()}), []
        for p, standing in live.items():
            twists, price = choose(first.unlisted.models, standing, offers[p], tricks)
            reading = reduce(apply, twists, standing.reading)
            if twists:
                trials.append((standing, reading, twists, price))
        if not trials:
            return
        first, outcome, solutions = _solve([reading for _, reading, _, _ in trials], first, config, deadline)
        if outcome.timed_out or first.beliefs.timed_out:
            return
        scores, strained, live = totals(first, outcome), strain(first, outcome, tricks), {}
        for p, (standing, reading, twists, price) in enumerate(trials):
            if scores[p] - standing.score > price:
                standing.reading, standing.score, standing.twists = reading, scores[p], standing.twists + twists
                standing.solution, live[p] = (
                    _hedged(solutions[p], describe(reading, standing.twists, solutions[p])),
                    standing,
                )


def _hedged(solution: Solution, findings: tuple[str, ...]) -> Solution:
    """A rebus cell was solved as if its letters were given, which would make it certain."""
    rebus = {cell for cell, text in solution.letters.items() if len(text) > 1 and cell not in solution.puzzle.given}
    sure = {**solution.letter_confidence, **dict.fromkeys(rebus, MAX_CONFIDENCE)}
    return replace(
        solution, findings=findings, letter_confidence=sure, confidence=min(solution.confidence, MAX_CONFIDENCE)
    )


def _reread(first: FirstPass, standings: list[Standing], config: Config, deadline: float) -> None:
    lexicon = first.unlisted.models.lexicon
    trials = [
        (s, found) for s in standings if not s.twists and (found := second_reading(s.reading, s.solution, lexicon))
    ]
    if trials and time.monotonic() < deadline:
        first, outcome, solutions = _solve([reading for _, (reading, _) in trials], first, config, deadline)
        for (standing, (_, findings)), score, solution in zip(trials, totals(first, outcome), solutions, strict=True):
            if score > standing.score and not solution.timed_out:
                standing.solution = replace(solution, findings=findings)


def try_tricks(
    first: FirstPass, outcome: Outcome, solutions: list[Solution], config: Config, deadline: float
) -> list[Solution]:
    standings = list(map(Standing, first.wiring.readings, solutions, totals(first, outcome)))
    _twist(first, outcome, standings, config, deadline)
    if config.tricks.references:
        _reread(first, standings, config, deadline)
    return [standing.solution for standing in standings]
