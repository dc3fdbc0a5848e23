"""Fit the gates, prices and confidence of the search for tricks, on validation puzzles and trick puzzles made of them.

Each step of the search costs more than the last and has fewer numbers to fit, so fewer puzzles go on to it.
"""

from __future__ import annotations

import logging
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import NamedTuple

import numpy as np
import torch

from acrosser.conf.schema import Config, TricksConfig
from acrosser.engine.base.marking import Marker
from acrosser.engine.base.puzzle import Puzzle
from acrosser.engine.pipeline import Pipeline
from acrosser.engine.tricks.choose import Choice, Chooser
from acrosser.engine.tricks.detect import Case
from acrosser.engine.tricks.fitted import SCALED, Fitted, tricks_part
from acrosser.engine.tricks.prices import TrickPrices
from acrosser.engine.tricks.run import BestReading
from acrosser.engine.tricks.state import BatchState
from acrosser.engine.tricks.twists import NOTHING, Twist, unit_of
from acrosser.train.data.trick_puzzles import MAKERS, Made, has_rebus, is_full_size, made_puzzles
from acrosser.train.fit.confidence import logistic

log = logging.getLogger(__name__)
BATCH = 20
MIN_PUZZLES = 20  # ordinary ones; with fewer, the pack keeps the defaults
KINDS = (*MAKERS, *["repeated", "different"] * 3)  # most real tricks are rebuses
TRICK_SHARE = 0.08  # of puzzles have a trick
# Losses, where a missed trick is one:
GLANCE_LOSS = 0.02  # the time of a glance at an ordinary puzzle,
EXAMINE_LOSS = 0.15  # and of a search of its whole grid
FALSE_LOSS = 1.0  # a finding that spoils a grid,
IDLE_LOSS = 0.2  # and one that changes nothing: most are true, as a key shows no trick but a rebus
PULL = 0.003  # a gate's factor of e away from its default, squared
PRICE_PULL = 7  # times that for a price, which a single puzzle must not move
FACTORS = (0.5, 0.7, 0.85, 1.0, 1.2, 1.4, 2.0)
PRICE_FACTORS = (0.75, 1.0, 1.3)
REAL_WEIGHT = 8  # of a real rebus puzzle in a gate's fit: made ones show more strain
CONFIDENCE_PULL = 0.5  # towards the default weights
TRIAL_ROUNDS = 2


class Sizes(NamedTuple):
    ordinary: int = 100
    tricks: int = 200  # for the gates; of these,
    examined: int = 60  # so many for the prices,
    tried: int = 40  # and so many for confidence


@dataclass(eq=False)
class Example:
    made: Made  # an ordinary puzzle's kind is empty
    suspicion: float
    glanced: float = 0.0  # the rough profit
    case: Case | None = None  # once examined
    best: BestReading | None = None  # once tried
    mended: int = 0  # wrong cells fewer for its twists


def _look_at(pipeline: Pipeline, made: Sequence[Made], config: Config, examined: int, tried: int) -> list[Example]:
    """The first ``examined`` go on from a glance that passes the lowest gate, and the first ``tried`` to the end."""
    tricks = pipeline.tricks
    solved = pipeline.refine(
        pipeline.propagate(*pipeline.consult([own.puzzle for own in made], config), config), config
    )
    solutions = pipeline.results.assemble(solved, config)
    batch = BatchState(solved, config.tricks)
    suspicion = batch.suspicion(solutions)
    examples = list(map(Example, made, suspicion.tolist()))
    strained = np.flatnonzero(suspicion > min(FACTORS) * config.tricks.strain).tolist()
    cases = tricks.glance(solved, batch, strained, config) if strained else {}
    for p, case in cases.items():
        examples[p].glanced = case.best.profit
    cases = {p: c for p, c in cases.items() if p < examined and c.best.profit > min(FACTORS) * config.tricks.lead}
    tricks.examine(solved, list(cases.values()), config)
    trials = {}
    for p, case in cases.items():
        examples[p].case = case
        if p < tried:
            examples[p].best = best = BestReading(case.state.plain, solutions[p])
            trials[best] = case
    tricks.try_choices(solved, trials, config, math.inf)
    for example, before in zip(examples, solutions, strict=True):
        if example.best:
            marker = Marker(example.made.puzzle, pipeline.models.alphabet, short_keys=not example.made.kind)
            example.mended = len(marker.wrong(before.letters)) - len(marker.wrong(example.best.solution.letters))
    return examples


def _examples(pipeline: Pipeline, made: Sequence[Made], config: Config, examined: int, tried: int) -> list[Example]:
    return [
        example
        for start in range(0, len(made), BATCH)
        for example in _look_at(pipeline, made[start : start + BATCH], config, examined - start, tried - start)
    ]


def _pull(*factors: float) -> float:
    return PULL * float((np.log(factors) ** 2).sum())


def fit_gate(ordinary: np.ndarray, tricks: np.ndarray, default: float, passing: float) -> float:
    """The factor on a threshold that loses least, where ``passing`` is the loss by an ordinary puzzle above it."""

    def loss(factor: float) -> float:
        missed = float(np.mean(tricks <= factor * default))
        return TRICK_SHARE * missed + passing * float(np.mean(ordinary > factor * default)) + _pull(factor)

    return min(FACTORS, key=loss)


def _is_right(example: Example, case: Case, twist: Twist) -> bool:
    made = example.made
    plain = case.state.plain
    if twist.kind != "rebus":
        return twist.kind == made.kind and plain.runs[twist.run].slots[0] in made.slots
    cell = plain.cells[unit_of(plain, twist)]
    return cell is not None and twist.letters.strip(NOTHING) in (made.puzzle.key or {})[cell]


def _share_found(example: Example, case: Case, choice: Choice) -> float:
    """Of the puzzle's twists, less one for each wrong one."""
    key = example.made.puzzle.key or {}
    twists = len(example.made.slots) or sum(len(values[0]) != 1 for values in key.values())
    return sum(1 if _is_right(example, case, twist) else -1 for twist in choice.twists) / max(twists, 1)


def _loss_if_ordinary(example: Example, case: Case, config: TricksConfig) -> float:
    """By taking a choice. One that was not tried is held to be false."""
    if example.mended < 0 or case.best.profit <= config.theme_cost:
        return FALSE_LOSS
    return IDLE_LOSS * (not example.mended)


def _choice(case: Case, config: TricksConfig) -> Choice:
    prices = TrickPrices(case.prices.common, case.state.plain, case.prices.hints, config)
    return next(iter(Chooser(case.exact, prices).choices()), Choice(0.0, ()))


def fit_prices(ordinary: Sequence[Example], tricks: Sequence[Example], config: TricksConfig) -> tuple[float, ...]:
    """Factors on ``theme_cost``, ``cost`` and ``repeat_cost``, by choosing again among each puzzle's exact gains."""
    losses = {}
    for cost, repeat in product(PRICE_FACTORS, repeat=2):
        priced = replace(config, cost=cost * config.cost, repeat_cost=repeat * config.repeat_cost)
        outcomes = []  # the profit of each choice, and the loss by taking it
        for example in (*ordinary, *tricks):
            if case := example.case:
                choice = _choice(case, priced)
                if example.made.kind:
                    loss = -TRICK_SHARE * max(_share_found(example, case, choice), -1) / len(tricks)
                else:
                    loss = _loss_if_ordinary(example, case, config) / len(ordinary)
                outcomes.append((choice.profit, loss))
        for theme in PRICE_FACTORS:
            taken = sum(loss for profit, loss in outcomes if profit > theme * config.theme_cost)
            losses[theme, cost, repeat] = taken + PRICE_PULL * _pull(theme, cost, repeat)
    return min(losses, key=losses.__getitem__)


def fit_confidence(pipeline: Pipeline, examples: Sequence[Example]) -> Fitted:
    """On the puzzles where a trick was reported."""
    default = Fitted()
    grids, cells = [], []  # rows of inputs, each ending in its label
    for example in examples:
        if (best := example.best) and best.twists and best.evidence is not None:
            wrong = Marker(example.made.puzzle, pipeline.models.alphabet).wrong(best.solution.letters)
            grids.append([*best.evidence, not wrong])
            if best.twists[0].kind == "rebus":
                own = [best.plain.cells[unit_of(best.plain, twist)] not in wrong for twist in best.twists]
                cells.append([*best.evidence, sum(own) / len(own)])

    def fit(rows: list[list[float]], start: Sequence[float]) -> tuple[float, ...]:
        table = np.array(rows, np.float64).reshape(-1, len(start) + 1)
        return tuple(logistic(table[:, :-1], table[:, -1], np.array(start), CONFIDENCE_PULL).tolist())

    return default._replace(puzzle=fit(grids, default.puzzle), cell=fit(cells, default.cell))


@torch.no_grad()
def fit_tricks(pipeline: Pipeline, puzzles: Sequence[Puzzle], config: Config, sizes: Sizes | None = None) -> None:
    """Write the pack's part for tricks. Its other stages must be fitted, on these puzzles or others."""
    sizes = sizes or Sizes()
    usable = [puzzle for puzzle in puzzles if is_full_size(puzzle)]
    plain = [puzzle for puzzle in usable if not has_rebus(puzzle)]
    if not pipeline.tricks.enabled(config) or len(plain) < min(MIN_PUZZLES, sizes.ordinary):
        return
    config = replace(config, tricks=replace(config.tricks, fitted=False, rounds=TRIAL_ROUNDS))
    rng = random.Random(0)
    real = [Made("rebus", puzzle) for puzzle in usable if has_rebus(puzzle)]
    real = rng.sample(real, min(len(real), sizes.tried // 2))
    made = [*real, *islice(made_puzzles(plain, KINDS, seed=0), sizes.tricks - len(real))]
    tricks = _examples(pipeline, made, config, sizes.examined, sizes.tried)
    others = [Made("", puzzle) for puzzle in rng.sample(plain, min(len(plain), sizes.ordinary))]
    ordinary = _examples(pipeline, others, config, len(others), len(others))
    if not tricks:
        return

    def gate(measure: str, default: float, passing: float) -> float:
        weighted = tricks + (REAL_WEIGHT - 1) * tricks[: len(real)]
        low, high = (np.array([getattr(example, measure) for example in own]) for own in (ordinary, weighted))
        return fit_gate(low, high, default, passing)

    gates = gate("suspicion", config.tricks.strain, GLANCE_LOSS), gate("glanced", config.tricks.lead, EXAMINE_LOSS)
    factors = *gates, *fit_prices(ordinary, tricks[: sizes.examined], config.tricks)
    fitted = fit_confidence(pipeline, [*tricks, *ordinary])._replace(factors=factors)
    fitted.write(pipeline.models.pack, tricks_part(config))
    named = ", ".join(f"{name} {factor:g}" for name, factor in zip(SCALED, factors, strict=True))
    log.info("tricks: on %d puzzles with one and %d without, factors %s", len(tricks), len(ordinary), named)
