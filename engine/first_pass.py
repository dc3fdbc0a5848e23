"""The first pass over a batch: experts, merger and belief propagation."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
import torch

from acrosser.conf.schema import Config, ExpertsConfig
from acrosser.engine.bp import Beliefs, cell_priors, propagate
from acrosser.engine.errors import ConfigError
from acrosser.engine.experts.base import Clues, Dense, Opinion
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
    opinions: Mapping[str, Opinion]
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


def _recalled(models: Models, name: str, clues: Clues, earlier: FirstPass | None) -> Opinion:
    """A dense expert's opinion depends on the text alone, so only clues that ``earlier`` lacks are encoded."""
    known = earlier.opinions.get(name) if earlier else None
    if earlier is None or not isinstance(known, Dense):
        return expert(models, name).score(clues)
    row, queries = {text: n for n, text in enumerate(earlier.wiring.clues.texts)}, known.query
    if new := [text for text in dict.fromkeys(clues.texts) if text not in row]:
        row |= {text: len(queries) + n for n, text in enumerate(new)}
        fresh = expert(models, name).score(Clues(new, np.ones(len(new), np.int64), clues.alphabet))
        queries = torch.cat([queries, cast(Dense, fresh).query])
    return Dense(queries[[row[text] for text in clues.texts]])


def consult(
    models: Models, clues: Clues, config: ExpertsConfig, earlier: FirstPass | None = None
) -> dict[str, Opinion]:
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
                opinions[name] = _recalled(models, name, clues, earlier)
    return opinions


def slot_factors(
    models: Models, wiring: Wiring, opinions: Mapping[str, Opinion], config: Config, observe: Observer | None = None
) -> tuple[Verdict, list[SlotFactor]]:
    verdict: Verdict
    if config.experts.merger == BERKELEY:
        from acrosser.engine.berkeley import BerkeleyVerdict

        verdict = BerkeleyVerdict(models, wiring.clues)
    else:
        verdict = FittedVerdict(models, config.experts.merger, wiring.clues, opinions)
    unlisted = Unlisted.of(models, config.bp)
    return verdict, [slot_factor(models, wiring, g, verdict, unlisted, config.bp, observe) for g in wiring.groups]


def first_pass(
    models: Models,
    wiring: Wiring,
    opinions: Mapping[str, Opinion],
    config: Config,
    deadline: float = math.inf,
    observe: Observer | None = None,
) -> FirstPass:
    with stage("merge"):
        verdict, factors = slot_factors(models, wiring, opinions, config, observe)
    with stage("bp"):
        unlisted = Unlisted.of(models, config.bp)
        priors = cell_priors(wiring, unlisted.unigram, config.bp.letter_prior)
        beliefs = propagate(wiring, factors, priors, config.bp, deadline=deadline, trace=config.trace)
    return FirstPass(wiring, opinions, verdict, unlisted, factors, beliefs)
