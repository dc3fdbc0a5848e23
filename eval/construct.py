"""Table I of Bulitko and Botea, with our filler: the scores of the patterns that each method yields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from acrosser.conf.construct import PATTERN_METHODS, ConstructConfig
from acrosser.engine.construct.budget import Budget
from acrosser.engine.construct.estimate import Estimate
from acrosser.engine.construct.genetic import Fitness
from acrosser.engine.construct.grid import pattern_of
from acrosser.engine.construct.methods import Sample, Trace, propose, try_patterns
from acrosser.engine.construct.patterns import longest_slot, random_patterns
from acrosser.engine.construct.word_lists import WordLists

_HELD_OUT = 0.1  # of the random patterns: no proxy trains on them


@dataclass(frozen=True)
class Row:
    method: str
    samples: list[Sample]
    trace: Trace
    held_out: list[Sample]  # random patterns, with what this method predicts for them (`longest`: minus that length)

    def summary(self) -> dict[str, str | float | None]:
        scores = np.array([sample.score for sample in self.samples])
        return {
            "method": self.method,
            "grids": len(scores),
            "filled": round(100 * float(np.mean([sample.full for sample in self.samples])), 1),
            "mean": round(float(scores.mean()), 2),
            "deviation": round(float(scores.std()), 2),
            "best": max((sample.score for sample in self.samples if sample.full), default=None),
            "spearman": _spearman(self.held_out),
        }


def compare(
    lexicon: WordLists, config: ConstructConfig, budget: Budget, announce: Callable[[str], None] = lambda phase: None
) -> list[Row]:
    """A row for each method, or as many as were finished when the budget ran out."""
    rng = np.random.default_rng(config.seed)
    estimate = Estimate(lexicon.tables)
    rows: list[Row] = []
    for method in PATTERN_METHODS:
        held_out: list[Sample] = []
        if method == "random":
            patterns = random_patterns(config.compare.train, config.rules, rng)
            fitness = Fitness(0)
            trace = Trace()
        else:
            announce(f"{method}: evolving")
            cut = round(_HELD_OUT * len(rows[0].samples))
            test = rows[0].samples[:cut]
            train = rows[0].samples[cut:]
            population, fitness, trace = propose(method, train, estimate, config, rng, budget)
            patterns = rng.permutation(population)[: config.compare.sample]
            unseen = np.stack([pattern_of(sample.grid) for sample in test])
            guesses = fitness.predict(unseen, budget) if fitness.predict else -longest_slot(unseen)
            held_out = [sample._replace(predicted=float(guess)) for sample, guess in zip(test, guesses, strict=True)]
        if budget.work - budget.spent < len(patterns) * config.evolve.fill_work:
            break
        announce(f"{method}: filling {len(patterns)} patterns")
        _, samples = try_patterns(patterns, fitness, lexicon, config, rng, budget)
        if len(samples) < len(patterns):
            break
        rows.append(Row(method, samples, trace, held_out))
    return rows


def _spearman(samples: list[Sample]) -> float | None:
    from scipy.stats import spearmanr

    scores = [sample.score for sample in samples]
    guesses = [sample.predicted for sample in samples]
    if len(set(scores)) < 2 or len(set(guesses)) < 2:
        return None
    return round(float(spearmanr(guesses, scores).statistic), 2)
