"""The first pass over a batch: experts, merger and belief propagation."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import torch

from acrosser.conf.schema import Config, ExpertsConfig
from acrosser.engine.bp import Beliefs, cell_priors, propagate
from acrosser.engine.errors import ConfigError
from acrosser.engine.experts.base import Clues, Opinion
from acrosser.engine.experts.registry import expert
from acrosser.engine.factors import Observer, SlotFactor, slot_factor
from acrosser.engine.merger import FittedVerdict, Verdict, merger_weights
from acrosser.engine.models import Models
from acrosser.engine.stopwatch import stage
from acrosser.engine.unlisted import Unlisted
from acrosser.engine.wiring import Wiring

BERKELEY = "berkeley"  # the merger that needs no fitting: one bi-encoder's softmax


@dataclass(frozen=True, eq=False)
class FirstPass:
    """Nothing later changes it, so a sweep over later settings can reuse it."""

    wiring: Wiring
    verdict: Verdict
    unlisted: Unlisted
    factors: list[SlotFactor]  # for each of ``wiring.groups``
    beliefs: Beliefs

    def log_prior(self, slots: np.ndarray, codes: np.ndarray) -> np.ndarray:
        """For padded strings in ascending slots: the log probability given that they are listed, or ``-inf``."""
        models, out = self.unlisted.models, np.full(len(slots), -np.inf, np.float32)
        for group, factor in zip(self.wiring.groups, self.factors, strict=True):
            low, high = np.searchsorted(slots, [group.slots.start, group.slots.stop])
            index = models.vocabulary[group.length].find(codes[low:high, : group.length]) if high > low else slots[:0]
            rows = low + np.flatnonzero(index >= 0)
            at = (torch.from_numpy(a).to(models.device) for a in (slots[rows] - group.slots.start, index[index >= 0]))
            out[rows] = factor.table.prior(*at).clamp(min=1e-30).log().cpu().numpy()
        return out


def consult(models: Models, clues: Clues, config: ExpertsConfig) -> dict[str, Opinion]:
    """The opinion of each expert that the merger was fitted for."""
    if config.merger == BERKELEY:
        return {}  # its one encoder is run by its verdict
    weights = merger_weights(models, config.merger)
    names, opinions = [*weights.dense, *weights.sparse], {}
    if unknown := set(config.off) - set(names):
        raise ConfigError(f"experts.off: '{min(unknown)}' is not one of this merger's experts, {', '.join(names)}")
    for name in names:
        if name not in config.off:
            with stage(name):
                opinions[name] = expert(models, name).score(clues)
    return opinions


def merge(models: Models, clues: Clues, opinions: Mapping[str, Opinion], config: ExpertsConfig) -> Verdict:
    if config.merger == BERKELEY:
        from acrosser.engine.berkeley import BerkeleyVerdict

        return BerkeleyVerdict(models, clues)
    return FittedVerdict(models, config.merger, clues, opinions)


def first_pass(
    models: Models,
    wiring: Wiring,
    opinions: Mapping[str, Opinion],
    config: Config,
    deadline: float = math.inf,
    observe: Observer | None = None,
) -> FirstPass:
    with stage("merge"):
        verdict = merge(models, wiring.clues, opinions, config.experts)
        unlisted = Unlisted.of(models, config.bp)
        factors = [slot_factor(models, wiring, group, verdict, unlisted, config.bp, observe) for group in wiring.groups]
    with stage("bp"):
        priors = cell_priors(wiring, unlisted.unigram, config.bp.letter_prior)
        beliefs = propagate(wiring, factors, priors, config.bp, deadline=deadline, trace=config.trace)
    return FirstPass(wiring, verdict, unlisted, factors, beliefs)
