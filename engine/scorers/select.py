"""The scorers that the settings name, for local search and for its review."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from acrosser.conf.schema import Config
from acrosser.engine.bp.first_pass import Bp, Estimates
from acrosser.engine.models.lexicon import cut
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.packs.modules import load_module
from acrosser.engine.scorers.judge import Judge, Pair
from acrosser.engine.scorers.judge_loading import open_judge
from acrosser.engine.scorers.parts import ScorerParts
from acrosser.engine.scorers.rescorer import Correction, Scorer, SearchFeatures
from acrosser.engine.scorers.review_features import ReviewFeatures

log = logging.getLogger(__name__)
JUDGE_WEIGHT = 0.1  # the review knows most of what a small judge knows; see docs/results.md

TimedScorer = Callable[[np.ndarray, np.ndarray, float], np.ndarray]  # a scorer that also takes a deadline


class Reviewers(NamedTuple):
    scorer: Scorer
    judge: TimedScorer | None = None  # weighted already, to be added to the scorer


def judge_key(name: str) -> str:
    """What a pack calls the judge whose weight it has fitted, wherever its files are."""
    return Path(name).name


def rescorer_part(config: Config) -> str:
    return f"rescorer-{config.experts.merger}"


def review_part(config: Config) -> str:
    return f"review-{config.experts.merger}"


def unfitted() -> Correction:
    """It leaves the first pass's estimate as it is."""
    return Correction(["first", "tower"]).requires_grad_(False)


def scorer_of(features: SearchFeatures, net: Correction) -> Scorer:
    return lambda slots, codes: net(features.gather(slots, codes, net.groups)).numpy()


def judge_pairs(first: Estimates, slots: np.ndarray, codes: np.ndarray) -> list[Pair]:
    """Each string's clue, and its words as the lexicon splits and capitalises them."""
    lexicon = first.models.lexicon
    split = lexicon.split(codes)
    capitals = (split.words < 0) | lexicon.capital[np.maximum(split.words, 0)]
    capitals[:, 0] = True
    pairs = []
    for slot, row, ends, capital in zip(slots, codes, split.ends.tolist(), capitals, strict=True):
        words = cut(lexicon.alphabet.decode(row), ends)
        cased = [word.capitalize() if upper else word.lower() for word, upper in zip(words, capital, strict=False)]
        pairs.append((first.wiring.clues.texts[slot], " ".join(cased)))
    return pairs


class Scorers:
    def __init__(self, models: LoadedPack, bp: Bp) -> None:
        self.parts = ScorerParts(models, bp)
        self._pack = models.pack
        self._correction = cache(self._load_correction)
        self._judge = cache(lambda name, tokens: open_judge(name, models.alphabet, models.device, tokens))

    def _load_correction(self, part: str) -> Correction:
        groups = self._pack.about(part)["groups"]
        return load_module(lambda: Correction(groups), self._pack.read(part))

    def prepare(self, config: Config) -> None:
        """Refuse, before any solving, a scorer that cannot be loaded."""
        if config.search.rounds and config.search.scorer == "byt5":
            self._pack.about("byt5")
        if config.search.judge and config.search.rounds and self.reviews(config):
            self.judge(config)
        elif config.search.judge:
            log.warning("search.judge is not used, because these settings have no review")

    def judge(self, config: Config) -> Judge:
        return self._judge(config.search.judge, config.search.judge_tokens)

    def judge_weight(self, config: Config) -> float:
        if config.search.judge_weight >= 0:
            return config.search.judge_weight
        part = review_part(config)
        fitted = self._pack.about(part).get("judges", {}) if part in self._pack else {}
        return fitted.get(judge_key(config.search.judge), JUDGE_WEIGHT)

    def fitted(self, first: Estimates, config: Config) -> Scorer:
        part = rescorer_part(config)
        net = self._correction(part) if part in self._pack else unfitted()
        return scorer_of(SearchFeatures(self.parts, first, config.bp.enumeration), net)

    def for_search(self, first: Estimates, config: Config, deadline: float = math.inf) -> Scorer:
        """With the byte model, it raises ``OutOfTimeError`` after the deadline."""
        if config.search.scorer == "fitted":
            return self.fitted(first, config)
        byte = partial(self.parts.byt5.score, first.wiring.clues.texts, deadline=deadline)
        share = config.search.byte_share
        if share == 1 or "bag" not in self._pack:  # a converted pack has nothing else to score with
            return byte
        fitted = self.fitted(first, config)
        return lambda slots, codes: share * byte(slots, codes) + (1 - share) * fitted(slots, codes)

    def _has_review(self, config: Config) -> bool:
        return config.search.scorer == "fitted" and review_part(config) in self._pack

    def reviews(self, config: Config) -> bool:
        return config.search.review > 0 and (self._has_review(config) or bool(config.search.judge))

    def for_review(self, first: Estimates, config: Config) -> Reviewers:
        """Where the pack has no review, a judge is added to the search's own scorer."""
        if self._has_review(config):
            features = ReviewFeatures(self.parts, first, config.bp.enumeration)
            scorer = scorer_of(features, self._correction(review_part(config)))
        else:
            scorer = self.for_search(first, config)
        if not config.search.judge:
            return Reviewers(scorer)
        judge = self.judge(config)
        weight = self.judge_weight(config)

        def weighted(slots: np.ndarray, codes: np.ndarray, deadline: float) -> np.ndarray:
            return weight * judge.score(judge_pairs(first, slots, codes), deadline)

        return Reviewers(scorer, weighted)
