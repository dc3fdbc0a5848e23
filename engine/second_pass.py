"""From the first pass's beliefs to solutions: decoding, local search and confidence."""

from __future__ import annotations

import math
import time

import numpy as np

from acrosser.conf.schema import Config
from acrosser.engine.assemble import assemble
from acrosser.engine.confidence import confidence
from acrosser.engine.decode import decode
from acrosser.engine.first_pass import FirstPass
from acrosser.engine.optimise import OBJECTIVES, optimise
from acrosser.engine.search.climb import Climber, Outcome
from acrosser.engine.search.rescorer import byte_scorer, correction, fitted_scorer
from acrosser.engine.solution import Solution
from acrosser.engine.stopwatch import stage


def climber(first: FirstPass, config: Config) -> Climber:
    if config.search.scorer == "byt5":
        return Climber(first, byte_scorer(first), config.search)
    net = correction(first.unlisted.models, config.experts.merger)
    return Climber(first, fitted_scorer(first, net, config.bp.enumeration), config.search)


def search(first: FirstPass, config: Config, deadline: float = math.inf) -> Outcome:
    with stage("decode"):
        letters, late = decode(first, config.decode), first.beliefs.timed_out
        if config.decode.method in OBJECTIVES and not late:
            letters = optimise(first, letters, config, deadline)
            late = time.monotonic() > deadline
    if not config.search.rounds or late:
        return Outcome(letters, np.zeros(len(letters)), np.zeros(len(first.wiring.clues)), timed_out=late)
    with stage("search"):
        return climber(first, config).climb(letters, deadline)


def calibration_part(config: Config) -> str:
    """Confidence is calibrated for a merger, and for whether and how local search follows it."""
    return f"confidence-{config.experts.merger}" + (f"-{config.search.scorer}" if config.search.rounds else "")


def conclude(first: FirstPass, outcome: Outcome, config: Config) -> list[Solution]:
    models, part = first.unlisted.models, calibration_part(config)
    with stage("decode"):
        weights = models.keep(part, lambda: models.pack.read(part) if part in models.pack else {})
        return assemble(first, outcome, confidence(first, outcome, weights), config.decode.alternatives)
