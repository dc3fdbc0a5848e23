"""From the first pass's beliefs to solutions: decoding, local search and confidence."""

from __future__ import annotations

import math
import time

import numpy as np

from acrosser.conf.schema import Config
from acrosser.engine.assemble import assemble
from acrosser.engine.confidence import Confidence, confidence
from acrosser.engine.decode import decode
from acrosser.engine.first_pass import FirstPass
from acrosser.engine.models import Models
from acrosser.engine.optimise import OBJECTIVES, optimise
from acrosser.engine.search.climb import Climber, Outcome
from acrosser.engine.search.rescorer import byte_scorer, correction, fitted_scorer, scorer_of, stored_correction
from acrosser.engine.search.review import review
from acrosser.engine.search.scrutiny import Scrutiny
from acrosser.engine.solution import Solution
from acrosser.engine.stopwatch import stage


def climber(first: FirstPass, config: Config) -> Climber:
    if config.search.scorer == "byt5":
        return Climber(first, byte_scorer(first), config.search)
    net = correction(first.unlisted.models, config.experts.merger)
    return Climber(first, fitted_scorer(first, net, config.bp.enumeration), config.search)


def review_part(config: Config) -> str:
    return f"review-{config.experts.merger}"


def reviews(models: Models, config: Config) -> bool:
    return config.search.scorer == "fitted" and config.search.review > 0 and review_part(config) in models.pack


def search(first: FirstPass, config: Config, deadline: float = math.inf) -> Outcome:
    with stage("decode"):
        letters, late = decode(first, config.decode), first.beliefs.timed_out
        if config.decode.method in OBJECTIVES and not late:
            letters = optimise(first, letters, config, deadline)
            late = time.monotonic() > deadline
    if not config.search.rounds or late:
        return Outcome(letters, np.zeros(len(letters)), np.zeros(len(first.wiring.clues)), timed_out=late)
    with stage("search"):
        climbing = climber(first, config)
        outcome = climbing.climb(letters, deadline)
    if reviews(first.unlisted.models, config) and not outcome.timed_out:
        with stage("review"):
            net = stored_correction(first.unlisted.models, review_part(config))
            scorer = scorer_of(Scrutiny(first, config.bp.enumeration), net)
            return review(climbing, scorer, letters, outcome, deadline)
    return outcome


def calibration_part(config: Config) -> str:
    """Confidence is calibrated for a merger, and for whether and how local search follows it."""
    return f"confidence-{config.experts.merger}" + (f"-{config.search.scorer}" if config.search.rounds else "")


def calibrated(first: FirstPass, outcome: Outcome, config: Config) -> Confidence:
    models, part = first.unlisted.models, calibration_part(config)
    return confidence(first, outcome, models.keep(part, lambda: models.pack.read(part) if part in models.pack else {}))


def conclude(first: FirstPass, outcome: Outcome, config: Config) -> list[Solution]:
    with stage("decode"):
        return assemble(first, outcome, calibrated(first, outcome, config), config.decode.alternatives)
