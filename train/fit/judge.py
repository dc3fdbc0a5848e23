"""Fit the weight of a judge's log-likelihood, on the edits of validation keys that the review finds close."""

from __future__ import annotations

import logging
from collections.abc import Sequence

import numpy as np
import torch

from acrosser.conf.schema import Config
from acrosser.engine.packs.store import Pack
from acrosser.engine.scorers.select import JUDGE_WEIGHT, Scorers, judge_key, judge_pairs, review_part
from acrosser.train.fit.rescorer import SOFT_LIMIT, EditExamples, Gathered
from acrosser.train.fit.review import narrowed

log = logging.getLogger(__name__)
WEIGHTS = np.linspace(0, 2, 201)
SPREAD = 0.3  # of a normal prior round the default weight, which a few puzzles should not move far


def _differences(held: EditExamples, scores: np.ndarray) -> np.ndarray:
    return np.bincount(held.edit, scores[held.after] - scores[held.before], len(held.rest))


def weight_losses(gains: np.ndarray, judged: np.ndarray, choice: np.ndarray) -> np.ndarray:
    """The review's loss under each of ``WEIGHTS``, from the edits' gains under the review and under the judge."""
    odds = np.stack([np.bincount(choice, np.exp(np.minimum(gains + weight * judged, 60))) for weight in WEIGHTS])
    return SOFT_LIMIT * np.log1p(np.log1p(odds) / SOFT_LIMIT).sum(1)


@torch.no_grad()
def fit_judge(pack: Pack, scorers: Scorers, contests: Sequence[Gathered], config: Config) -> float:
    """Notes the weight of ``config.search.judge`` beside the pack's review, which must be fitted already."""
    judge = scorers.judge(config)
    losses = 0.5 * ((WEIGHTS - JUDGE_WEIGHT) / SPREAD) ** 2
    count = 0
    for first, held, _ in contests:
        real = narrowed(held, held.choice < len(first.wiring.given))  # the later choices are made up
        if not len(real.rest):
            continue
        reviewer = scorers.for_review(first, config).scorer
        gains = _differences(real, reviewer(real.slots, real.codes)) + real.rest
        kept = np.abs(gains) < config.search.judge_margin
        if kept.any():
            close = narrowed(real, kept)
            judged = _differences(close, judge.score(judge_pairs(first, close.slots, close.codes)))
            losses += weight_losses(gains[kept], judged, close.choice)
            count += len(judged)
    weight = round(float(WEIGHTS[losses.argmin()]), 2)
    part = review_part(config)
    pack.note(part, judges=pack.about(part).get("judges", {}) | {judge_key(config.search.judge): weight})
    log.info("judge %s: weight %.2f, from %d close edits", config.search.judge, weight, count)
    return weight
