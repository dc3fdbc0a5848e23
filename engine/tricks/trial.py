"""Solve doubtful puzzles again under other readings, and keep a reading only if it beats the one before."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

import numpy as np

from acrosser.conf.schema import Config
from acrosser.engine.bp import cell_priors
from acrosser.engine.first_pass import FirstPass, consult, first_pass
from acrosser.engine.reading import Reading, Run
from acrosser.engine.search.climb import Outcome
from acrosser.engine.second_pass import calibrated, conclude, search
from acrosser.engine.solution import Solution
from acrosser.engine.tricks.detect import examine
from acrosser.engine.tricks.probe import Question, probe
from acrosser.engine.tricks.references import second_reading
from acrosser.engine.tricks.scene import Scene, strain
from acrosser.engine.tricks.theme import Theme
from acrosser.engine.tricks.twists import Twist, describe, twisted
from acrosser.engine.wiring import wire

MAX_CONFIDENCE = 0.8  # calibration knows plain readings only, and a twist may have been missed


@dataclass(eq=False)
class Standing:
    """A puzzle's best reading so far."""

    plain: Reading
    solution: Solution
    score: float  # less the price of the twists
    twists: tuple[Twist, ...] = ()


def totals(first: FirstPass, outcome: Outcome) -> np.ndarray:
    """Each puzzle's log score, with every letter paid for once so that readings of different sizes compare."""
    wiring, outcome = first.wiring, outcome.climbed
    refunds = (
        cell_priors(wiring, first.unlisted.unigram, 1.0).cpu().numpy()[np.arange(len(outcome.letters)), outcome.letters]
    )
    return np.bincount(wiring.slot_puzzle, outcome.scores) + np.bincount(wiring.cell_puzzle, refunds)


def _solve(readings: list[Reading], earlier: FirstPass, config: Config, deadline: float) -> tuple[FirstPass, Outcome]:
    models = earlier.unlisted.models
    wiring = wire(readings, models.alphabet)
    first = first_pass(models, wiring, consult(models, wiring.clues, config.experts, earlier), config, deadline)
    return first, search(first, config, deadline)


def _twist(first: FirstPass, outcome: Outcome, standings: list[Standing], config: Config, deadline: float) -> None:
    tricks, owner, unlisted = config.tricks, first.wiring.slot_puzzle, first.unlisted
    excess = np.bincount(owner, np.maximum(strain(first, outcome.climbed, tricks), 0)) / np.bincount(owner)
    sure = calibrated(first, outcome.climbed, config).puzzle
    live = {p: s for p, s in enumerate(standings) if sure[p] < tricks.doubt and excess[p] > tricks.strain}
    themes = {s: Theme(unlisted.models, s.plain, unlisted.unigram.cpu().numpy(), tricks) for s in live.values()}
    for _ in range(tricks.rounds):
        if not live or time.monotonic() > deadline:
            return
        scenes = {Scene(first, outcome.climbed, p, s.plain, s.twists, tricks): themes[s] for p, s in live.items()}
        choices = zip(live.values(), examine(first, config, scenes), strict=True)
        trials = [(s, twists) for s, (profit, twists) in choices if profit > tricks.theme_cost * (not s.twists)]
        if not trials:
            return
        first, outcome = _solve([twisted(s.plain, twists) for s, twists in trials], first, config, deadline)
        if outcome.timed_out or first.beliefs.timed_out:
            return
        scores, live = totals(first, outcome), {}
        for p, (standing, twists) in enumerate(trials):
            score = scores[p] - themes[standing].price(twists) - tricks.theme_cost * bool(twists)
            if score > standing.score:
                standing.score, standing.twists, live[p] = score, twists, standing
        solutions = conclude(first, outcome, config) if live else []
        for p, standing in live.items():
            standing.solution = _hedged(solutions[p], describe(standing.plain, standing.twists))


def _hedged(solution: Solution, findings: tuple[str, ...]) -> Solution:
    """A rebus cell was solved as if its letters were given, which would make it certain."""
    rebus = {cell for cell, text in solution.letters.items() if len(text) > 1 and cell not in solution.puzzle.given}
    sure = {**solution.letter_confidence, **dict.fromkeys(rebus, MAX_CONFIDENCE)}
    return replace(
        solution, findings=findings, letter_confidence=sure, confidence=min(solution.confidence, MAX_CONFIDENCE)
    )


def _reworded(scene: Scene, run: Run) -> tuple[Question, float]:
    """A run of a second reading against the crossings of those that it replaces, and their score."""
    heads = {old.slots[0]: n for n, old in enumerate(scene.plain.runs)}
    parts = [heads[slot] for slot in run.slots if slot in heads]
    _, held, logs = zip(*map(scene.question, parts), strict=True)
    return Question(run.clue, np.concatenate(held), np.concatenate(logs)), float(scene.scores[parts].sum())


def _reread(first: FirstPass, outcome: Outcome, standings: list[Standing], config: Config, deadline: float) -> None:
    """A puzzle is solved again only if a probe shows that a run would change its letters."""
    seconds, asked = {}, []
    for p, s in enumerate(standings):
        if not s.twists and (second := second_reading(s.plain, s.solution, first.unlisted.models.lexicon)):
            seconds[s], scene = second, Scene(first, outcome.climbed, p, s.plain, (), config.tricks)
            asked += [(s, *_reworded(scene, run)) for run in second[0].runs if run not in s.plain.runs]
    if time.monotonic() > deadline:
        return
    gains, moved = dict.fromkeys(seconds, 0.0), set()
    for (s, _, before), fit in zip(asked, probe(first, config, [question for _, question, _ in asked]), strict=True):
        gains[s] += fit.score - before
        moved |= set() if fit.held else {s}
    for s, (_, findings) in seconds.items():
        if gains[s] > 0 and s not in moved:
            s.solution = replace(s.solution, findings=findings)
    if trials := [s for s in seconds if gains[s] > 0 and s in moved]:
        first, outcome = _solve([seconds[s][0] for s in trials], first, config, deadline)
        solutions = conclude(first, outcome, config)
        for s, score, solution in zip(trials, totals(first, outcome), solutions, strict=True):
            if score > s.score and not solution.timed_out:
                s.solution = replace(solution, findings=seconds[s][1])


def try_tricks(
    first: FirstPass, outcome: Outcome, solutions: list[Solution], config: Config, deadline: float
) -> list[Solution]:
    standings = list(map(Standing, first.wiring.readings, solutions, totals(first, outcome)))
    _twist(first, outcome, standings, config, deadline)
    if config.tricks.references:
        _reread(first, outcome, standings, config, deadline)
    return [standing.solution for standing in standings]
