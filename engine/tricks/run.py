"""Solve doubtful puzzles again under other readings, and keep a reading only if it beats the one before."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from acrosser.conf.schema import Config
from acrosser.engine.base.solution import Solution
from acrosser.engine.base.stopwatch import stage
from acrosser.engine.bp.cost import searchable
from acrosser.engine.experts.reuse import Known
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.results.run import Results, SolvedBatch
from acrosser.engine.tricks.detect import Case, examine, glance
from acrosser.engine.tricks.findings import with_findings
from acrosser.engine.tricks.fitted import Fitted, confidence_inputs, tricks_part
from acrosser.engine.tricks.hints import read_hints
from acrosser.engine.tricks.light import lightened
from acrosser.engine.tricks.prices import TrickPrices
from acrosser.engine.tricks.probe import Prober, held_scores, probe
from acrosser.engine.tricks.references import reworded, second_reading
from acrosser.engine.tricks.rough import AnswerPriors, RoughScorer
from acrosser.engine.tricks.state import BatchState, PuzzleState
from acrosser.engine.tricks.twists import Twist, twisted
from acrosser.engine.tricks.words import CommonWords
from acrosser.engine.wiring.reading import Reading

SolveReadings = Callable[[Sequence[Reading], Config, float, Known], SolvedBatch]


@dataclass(eq=False)
class BestReading:
    """A puzzle's best reading so far."""

    plain: Reading
    solution: Solution
    profit: float = 0.0  # over the plain reading, less the price of the twists
    twists: tuple[Twist, ...] = ()
    evidence: np.ndarray | None = None  # for the confidence in its twists


class Trial(NamedTuple):
    best: BestReading
    case: Case
    twists: tuple[Twist, ...]


class Tricks:
    def __init__(self, models: LoadedPack, solve: SolveReadings, prober: Prober, results: Results) -> None:
        self._models = models
        self._solve = solve
        self._prober = prober
        self._results = results
        self._priors = AnswerPriors(models)
        self._common = cache(partial(CommonWords, models))
        self._fitted = cache(partial(Fitted.load, models.pack))

    def enabled(self, config: Config) -> bool:
        searched = bool(config.search.rounds) and config.search.scorer == "fitted"
        return config.tricks.enabled and searched and self._models.pack.manifest.get("tricks", True)

    def preload(self, config: Config) -> None:
        if self.enabled(config):
            self._common(config.tricks.longest)

    def fitted(self, config: Config) -> Fitted:
        return self._fitted(tricks_part(config)) if config.tricks.fitted else Fitted()

    def improve(
        self, solved: SolvedBatch, solutions: list[Solution], config: Config, deadline: float
    ) -> list[Solution]:
        with stage("tricks"):
            config = replace(config, tricks=self.fitted(config).settings(config.tricks))
            tricks = config.tricks
            batch = BatchState(solved, tricks)
            readings = list(map(BestReading, batch.wiring.readings, solutions))
            unsure = np.array([solution.confidence < tricks.doubt for solution in solutions])
            open_to_search = searchable(batch.wiring)
            doubtful = np.flatnonzero(open_to_search & unsure & (batch.suspicion(solutions) > tricks.strain)).tolist()
            if doubtful and tricks.rounds and time.monotonic() <= deadline:
                cases = self.glance(solved, batch, doubtful, config)
                likely = {readings[p]: case for p, case in cases.items() if case.best.profit > tricks.lead}
                self.examine(solved, list(likely.values()), config)
                self.try_choices(solved, likely, config, deadline)
            if tricks.references:
                plain = {p: best for p, best in enumerate(readings) if open_to_search[p] and not best.twists}
                self._reread(solved, batch, plain, config, deadline)
            return [best.solution for best in readings]

    def case(self, state: PuzzleState, config: Config) -> Case:
        """Of a plain state."""
        common = self._common(config.tricks.longest)
        return Case(state, TrickPrices(common, state.plain, read_hints(state), config.tricks))

    def rough(self, solved: SolvedBatch, cases: Sequence[Case]) -> RoughScorer:
        return RoughScorer(self._priors, solved.first, np.concatenate([case.state.slots for case in cases]))

    def glance(self, solved: SolvedBatch, batch: BatchState, puzzles: Sequence[int], config: Config) -> dict[int, Case]:
        cases = [self.case(PuzzleState(batch, p, batch.wiring.readings[p], ()), config) for p in puzzles]
        glance(self.rough(solved, cases), cases, config.tricks)
        return dict(zip(puzzles, cases, strict=True))

    def examine(self, solved: SolvedBatch, cases: Sequence[Case], config: Config) -> None:
        if cases:
            examine(self.rough(solved, cases), partial(probe, self._prober, solved.first, config), cases, config.tricks)

    def try_choices(
        self, solved: SolvedBatch, cases: Mapping[BestReading, Case], config: Config, deadline: float
    ) -> None:
        """Solve examined puzzles under their best choices. Those that gain are examined again."""
        tricks = config.tricks
        for remaining in reversed(range(tricks.rounds)):
            trials = [Trial(best, case, choice.twists) for best, case in cases.items() for choice in case.to_try()]
            if not trials or time.monotonic() > deadline:
                return
            others = [twisted(trial.best.plain, trial.twists) for trial in trials]
            solved = self._solve(others, lightened(config), deadline, solved.first.known)
            if solved.result.timed_out or solved.first.beliefs.timed_out:
                return
            cases = self._keep_better(solved, trials, config)
            if not remaining or time.monotonic() > deadline:
                return
            self.examine(solved, list(cases.values()), config)

    def _profits(
        self, solved: SolvedBatch, trials: Sequence[Trial], states: Sequence[PuzzleState], config: Config
    ) -> list[float]:
        """Over the plain reading. Two solves may score one answer differently, so changed runs are scored afresh."""
        owners = []
        questions = []
        for p, (trial, new) in enumerate(zip(trials, states, strict=True)):
            old = trial.case.state
            for run in range(len(new.slots)):
                if old.spelling(run) != new.spelling(run):
                    owners.append(p)
                    questions += [old.question(run), new.question(run)]
        scores = held_scores(self._prober, solved.first, config, questions)
        gains = np.bincount(np.array(owners, np.int64), scores[1::2] - scores[::2], len(trials))
        profits = []
        for (best, case, twists), state, gain in zip(trials, states, gains.tolist(), strict=True):
            price = case.prices.whole(twists) - case.prices.whole(case.state.twists)
            profits.append(best.profit + gain + state.refund - case.state.refund - price)
        return profits

    def _keep_better(self, solved: SolvedBatch, trials: Sequence[Trial], config: Config) -> dict[BestReading, Case]:
        """Returns a new case for each puzzle whose trial won and changed its grid."""
        tricks = config.tricks
        batch = BatchState(solved, tricks)
        states = [PuzzleState(batch, p, trial.best.plain, trial.twists) for p, trial in enumerate(trials)]
        profits = self._profits(solved, trials, states, config)
        winners: dict[BestReading, int] = {}
        for p, (best, _, _) in enumerate(trials):
            if profits[p] > best.profit:
                best.profit = profits[p]
                winners[best] = p
        english = self._models.lexicon if self._models.pack.language == "en" else None
        solutions = self._results.assemble(solved, config) if winners else []
        cases = {}
        for best, p in winners.items():
            _, case, best.twists = trials[p]
            best.evidence = confidence_inputs(solutions[p].confidence, best.profit, batch.excess[p])
            sure, sure_of_cell = self.fitted(config).chances(best.evidence)
            solution = with_findings(solutions[p], best.plain, best.twists, sure_of_cell, english)
            unfinished = states[p].settled or (batch.excess[p] > tricks.strain and best.profit > tricks.theme_cost)
            if unfinished and solution.letters != best.solution.letters:
                cases[best] = Case(states[p], case.prices)
                cases[best].reuse(case)
            best.solution = replace(solution, confidence=min(sure, *solution.letter_confidence.values()))
        return cases

    def _reread(
        self,
        solved: SolvedBatch,
        batch: BatchState,
        readings: Mapping[int, BestReading],
        config: Config,
        deadline: float,
    ) -> None:
        """A puzzle is solved again only if a probe shows that a run would change its letters."""
        seconds = {}
        plain_totals = {best: batch.totals[p] for p, best in readings.items()}
        asked = []
        for p, best in readings.items():
            if second := second_reading(best.plain, best.solution, self._models.lexicon):
                seconds[best] = second
                state = PuzzleState(batch, p, best.plain, ())
                asked += [(best, *reworded(state, run)) for run in second.reading.runs if run not in best.plain.runs]
        if time.monotonic() > deadline:
            return
        fits = probe(self._prober, solved.first, config, [question for _, question, _ in asked])
        gains = dict.fromkeys(seconds, 0.0)
        moved = set()
        for (best, _, before), fit in zip(asked, fits, strict=True):
            gains[best] += fit.score - before
            if not fit.held:
                moved.add(best)
        for best, second in seconds.items():
            if gains[best] > 0 and best not in moved:
                best.solution = replace(best.solution, findings=second.findings)
        if trials := [best for best in seconds if gains[best] > 0 and best in moved]:
            solved = self._solve([seconds[best].reading for best in trials], config, deadline, solved.first.known)
            totals = BatchState(solved, config.tricks).totals
            for best, total, solution in zip(trials, totals, self._results.assemble(solved, config), strict=True):
                if total > plain_totals[best] and not solution.timed_out:
                    best.solution = replace(solution, findings=seconds[best].findings)
