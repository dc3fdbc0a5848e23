"""The first pass over a batch: experts, merger and belief propagation."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
import torch

from acrosser.conf.schema import Config, ExpertsConfig
from acrosser.engine.bp import Beliefs, cell_priors, propagate
from acrosser.engine.errors import ConfigError
from acrosser.engine.experts.base import Clues, Dense, Expert, Opinion
from acrosser.engine.experts.outside import outside_experts
from acrosser.engine.experts.registry import EXPERTS, expert
from acrosser.engine.factors import Observer, SlotFactor, slot_factor
from acrosser.engine.merger import FittedVerdict, Verdict
from acrosser.engine.models import Models
from acrosser.engine.offers import gather_offers
from acrosser.engine.stopwatch import stage
from acrosser.engine.text import find
from acrosser.engine.unlisted import Unlisted
from acrosser.engine.vocabulary import as_bytes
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
            if high == low:
                continue
            answers, strings = models.vocabulary[group.length], codes[low:high, : group.length]
            index = answers.find(strings)
            if len(factor.offered):
                offered = find(as_bytes(factor.offered), as_bytes(strings))
                index = np.where(offered >= 0, len(answers) + offered, index)
            rows, index = low + np.flatnonzero(index >= 0), index[index >= 0]
            at = (torch.from_numpy(a).to(models.device) for a in (slots[rows] - group.slots.start, index))
            prior = factor.table.prior(*at).cpu().numpy()
            own = (index < len(answers)) | (prior > 0)  # a string offered for another slot is unlisted for this one
            out[rows[own]] = np.log(prior[own].clip(min=1e-30))
        return out


def _recalled(asked: Expert, name: str, clues: Clues, earlier: FirstPass | None) -> Opinion:
    """A dense expert's opinion depends on the text alone, so only clues that ``earlier`` lacks are encoded."""
    known = earlier.opinions.get(name) if earlier else None
    if earlier is None or not isinstance(known, Dense):
        return asked.score(clues)
    row, queries = {text: n for n, text in enumerate(earlier.wiring.clues.texts)}, known.query
    if new := [text for text in dict.fromkeys(clues.texts) if text not in row]:
        row |= {text: len(queries) + n for n, text in enumerate(new)}
        fresh = asked.score(Clues(new, np.ones(len(new), np.int64), clues.alphabet))
        queries = torch.cat([queries, cast(Dense, fresh).query])
    return Dense(queries[[row[text] for text in clues.texts]])


def panel(models: Models, config: ExpertsConfig) -> dict[str, Callable[[], Expert]]:
    """The experts that the merger was fitted for and those that the settings add, silenced or not."""
    if config.merger == BERKELEY:
        if config.rules or config.outside != ExpertsConfig().outside:
            raise ConfigError(f"experts.merger={BERKELEY} takes no rules or outside experts")
        return {}  # its one encoder is run by its verdict
    about = models.pack.about(f"merger-{config.merger}")
    names = [*about["dense"], *about["sparse"], *about.get("offered", ()), *["rules"] * config.rules]
    experts: dict[str, Callable[[], Expert]] = {name: partial(expert, models, name) for name in names}
    added = models.keep(("outside", repr(config.outside)), lambda: outside_experts(models, config.outside))
    if taken := added.keys() & EXPERTS.keys():
        raise ConfigError(f"experts.outside: '{min(taken)}' is the name of a built-in expert")
    return experts | {name: partial(added.__getitem__, name) for name in added}


def consult(
    models: Models, clues: Clues, config: ExpertsConfig, earlier: FirstPass | None = None
) -> dict[str, Opinion]:
    """The opinion of each expert of the panel."""
    experts, opinions = panel(models, config), {}
    if experts and (unknown := set(config.off) - experts.keys()):
        raise ConfigError(f"experts.off: '{min(unknown)}' is not one of this merger's experts, {', '.join(experts)}")
    for name, load in experts.items():
        if name not in config.off:
            with stage(name):
                opinions[name] = _recalled(load(), name, clues, earlier)
    return opinions


def verdict_of(models: Models, merger: str, clues: Clues, opinions: Mapping[str, Opinion]) -> Verdict:
    if merger == BERKELEY:
        from acrosser.engine.berkeley import BerkeleyVerdict

        return BerkeleyVerdict(models, clues)
    if "mixture" in models.pack.about(f"merger-{merger}"):
        from acrosser.engine.mixture import MixtureVerdict

        return MixtureVerdict(models, merger, clues, opinions)
    return FittedVerdict(models, merger, clues, opinions)


def slot_factors(
    models: Models, wiring: Wiring, opinions: Mapping[str, Opinion], config: Config, observe: Observer | None = None
) -> tuple[Verdict, list[SlotFactor]]:
    name = config.experts.merger
    verdict = verdict_of(models, name, wiring.clues, opinions)
    fitted = {} if name == BERKELEY else models.pack.about(f"merger-{name}").get("offered", {})
    offers = gather_offers(opinions, wiring.clues.lengths, fitted, config.experts.trust)
    shared = verdict, Unlisted.of(models, config.bp), config.bp, offers, observe
    return verdict, [slot_factor(models, wiring, group, *shared) for group in wiring.groups]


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
