"""The stage of belief propagation, and its result."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import BpConfig, Config
from acrosser.engine.base.stopwatch import stage
from acrosser.engine.base.text import find
from acrosser.engine.bp.factors import Observer, SlotFactor, slot_factor, slot_priors
from acrosser.engine.bp.propagate import Beliefs, cell_priors, propagate, resume
from acrosser.engine.bp.unlisted import Unlisted, word_lattice
from acrosser.engine.experts.base import Opinion
from acrosser.engine.experts.reuse import Known
from acrosser.engine.merge.base import Merger
from acrosser.engine.merge.select import Merging
from acrosser.engine.models.device import to_device, to_host
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.models.vocabulary import as_bytes
from acrosser.engine.wiring.batch import Group, Wiring

MIN_PRIOR = 1e-30  # a listed answer whose prior underflowed must not pass for an unlisted one


class SlotWeights(NamedTuple):
    """The fields of ``SlotFactor`` that have a row for each slot."""

    log_listed: np.ndarray
    log_unlisted: np.ndarray
    query: np.ndarray
    offset: np.ndarray
    top: np.ndarray


@dataclass(frozen=True, eq=False)
class Estimates(ABC):
    """What scorers read of a first pass. It need not hold the tables, which are large."""

    models: LoadedPack
    wiring: Wiring
    merger: Merger
    unlisted: Unlisted
    beliefs: Beliefs

    @property
    @abstractmethod
    def weights(self) -> SlotWeights:
        """Of all slots, on the host."""

    @abstractmethod
    def prior(self, slots: np.ndarray, codes: np.ndarray) -> Tensor:
        """For padded strings in ascending slots: the probability given that they are listed, or 0."""

    def log_prior(self, slots: np.ndarray, codes: np.ndarray) -> np.ndarray:
        return self.prior(slots, codes).log().cpu().numpy()


@dataclass(frozen=True, eq=False)
class FirstPass(Estimates):
    """Nothing but ``Bp.revise`` changes it, so a sweep over later settings can reuse it."""

    opinions: Mapping[str, Opinion]
    factors: list[SlotFactor]  # for each of ``wiring.groups``

    @property
    def known(self) -> Known:
        return Known(self.wiring.clues, self.opinions)

    def _places(self, slots: np.ndarray, codes: np.ndarray) -> Iterator[tuple[SlotFactor, np.ndarray]]:
        """Each factor, and of the strings in its table ``[3, N]``: their numbers, rows and columns."""
        for group, factor in zip(self.wiring.groups, self.factors, strict=True):
            low, high = np.searchsorted(slots, [group.slots.start, group.slots.stop])
            if high == low:
                continue
            strings = codes[low:high, : group.length]
            answers = self.models.vocabulary[group.length]
            index = answers.find(strings)
            if len(factor.offered):
                offered = find(as_bytes(factor.offered), as_bytes(strings))
                index = np.where(offered >= 0, len(answers) + offered, index)
            found = np.flatnonzero(index >= 0)
            yield factor, np.stack([low + found, slots[low + found] - group.slots.start, index[found]])

    def prior(self, slots: np.ndarray, codes: np.ndarray) -> Tensor:
        out = torch.zeros(len(slots), device=self.models.device)
        for factor, places in self._places(slots, codes):
            string, row, column = to_device(places, self.models.device)
            prior = factor.table.prior(row, column)
            if len(factor.offered):  # a string offered for another slot is unlisted for this one
                listed = column < len(factor.codes) - len(factor.offered)
                out[string] = prior.clamp(min=MIN_PRIOR) * (listed | (prior > 0))
            else:
                out[string] = prior.clamp(min=MIN_PRIOR)
        return out

    def is_listed(self, slots: np.ndarray, codes: np.ndarray) -> np.ndarray:
        """Where ``prior`` is not 0. Unless strings were offered, there is no need to wait for the device."""
        if any(len(factor.offered) for factor in self.factors):
            return self.log_prior(slots, codes) > -np.inf
        out = np.zeros(len(slots), bool)
        for _, (string, _, _) in self._places(slots, codes):
            out[string] = True
        return out

    @cached_property
    def weights(self) -> SlotWeights:
        joined = [torch.cat([getattr(factor, name) for factor in self.factors]) for name in SlotWeights._fields]
        return SlotWeights(*to_host(joined))


class Bp:
    def __init__(self, models: LoadedPack) -> None:
        self._models = models
        self._unlisted: dict[tuple[str, str, float, float], Unlisted] = {}
        self._lattice = cache(partial(word_lattice, models))

    def unlisted(self, config: BpConfig) -> Unlisted:
        """One for each choice of the settings that it reads. They share their lattice."""
        key = config.backend, config.spelling, config.lattice_beam, config.lattice_clue
        if key not in self._unlisted:
            self._unlisted[key] = Unlisted(self._models, config, self._lattice)
        return self._unlisted[key]

    def factors(
        self, wiring: Wiring, merging: Merging, config: BpConfig, observe: Observer | None = None
    ) -> list[SlotFactor]:
        unlisted = self.unlisted(config)
        factors = []
        for group in wiring.groups:
            breaks = wiring.breaks[group.slots]
            new = slot_priors(self._models, merging, group.length, group.slots, breaks, unlisted, config)
            if observe:
                observe(group, new.prior)
            factors.append(slot_factor(self._models, group.length, new, unlisted, config))
        return factors

    def run(
        self,
        wiring: Wiring,
        merging: Merging,
        config: Config,
        deadline: float = math.inf,
        observe: Observer | None = None,
        iterations: int | None = None,
    ) -> FirstPass:
        """``iterations`` stops it before ``bp.iterations``, for ``revise`` to go on."""
        with stage("merge"):
            factors = self.factors(wiring, merging, config.bp, observe)
        with stage("bp"):
            unlisted = self.unlisted(config.bp)
            priors = cell_priors(wiring, unlisted.unigram, config.bp.letter_prior)
            steps = range(min(iterations or config.bp.iterations, config.bp.iterations))
            beliefs = propagate(wiring, factors, priors, config.bp, steps=steps, deadline=deadline, trace=config.trace)
        return FirstPass(self._models, wiring, merging.merger, unlisted, beliefs, merging.opinions, factors)

    def _replace_priors(
        self, first: FirstPass, merging: Merging, rows: np.ndarray, config: BpConfig, observe: Observer | None
    ) -> None:
        for group, factor in zip(first.wiring.groups, first.factors, strict=True):
            part = slice(*np.searchsorted(rows, [group.slots.start, group.slots.stop]).tolist())
            slots = rows[part]
            if not len(slots):
                continue
            breaks = first.wiring.breaks[slots]
            new = slot_priors(self._models, merging, group.length, part, breaks, first.unlisted, config)
            if observe:
                for n, slot in enumerate(slots.tolist()):
                    edges = slice(*first.wiring.slot_cells.starts[slot : slot + 2].tolist())
                    observe(Group(group.length, slice(slot, slot + 1), edges), new.prior[n : n + 1])
            factor.replace(to_device(slots - group.slots.start, self._models.device), new)

    def revise(
        self,
        first: FirstPass,
        merging: Merging,
        rows: np.ndarray,
        config: Config,
        deadline: float = math.inf,
        observe: Observer | None = None,
        iterations: int | None = None,
    ) -> FirstPass:
        """Give the ascending slots ``rows`` the priors of a ``merging`` over their clues alone, and propagate on.

        ``first`` is used up: its factors change in place. The result keeps its opinions and its merger. ``observe`` is
        shown each revised slot as a group of one.
        """
        bp = config.bp
        with stage("merge"):
            self._replace_priors(first, merging, rows, bp, observe)
        with stage("bp"):
            priors = cell_priors(first.wiring, first.unlisted.unigram, bp.letter_prior)
            begin = max(bp.lattice_from, bp.spelling_from) + 1  # the messages are sharp enough for every model
            steps = range(begin, begin + (iterations or bp.iterations))
            beliefs = resume(
                first.wiring, first.factors, priors, bp, first.beliefs, rows, steps, deadline, config.trace
            )
        return replace(first, beliefs=beliefs)
