"""Weigh clues against made-up crossings of any length, under the first pass's own mixture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import torch

from acrosser.conf.schema import Config
from acrosser.engine.first_pass import FirstPass, consult, slot_factors
from acrosser.engine.reading import Reading, Run
from acrosser.engine.wiring import wire

BEAM_FACTOR = 1e-2  # a word inside a rebus cell gets no help from crossings, so the lattice must look further


class Fit(NamedTuple):
    log_z: float  # how well the clue explains the crossings
    free: np.ndarray  # [L, A] the weight of each letter without its own crossing, relative to the whole


class Probe:
    def __init__(self, first: FirstPass, config: Config, asked: Sequence[tuple[str, int]]) -> None:
        """``asked`` holds at least one clue and length."""
        models, puzzle = first.unlisted.models, first.wiring.readings[0].puzzle
        alone = [Reading(puzzle, (None,) * L, (Run(tuple(range(L)), clue, ()),)) for clue, L in asked]
        config = replace(
            config,
            bp=replace(
                config.bp, keep=0, lattice_from=0, spelling_from=0, lattice_beam=BEAM_FACTOR * config.bp.lattice_beam
            ),
        )
        self._wiring, self._device = wire(alone, models.alphabet), models.device
        opinions = consult(models, self._wiring.clues, config.experts, first)
        self._factors = slot_factors(models, self._wiring, opinions, config)[1]

    def __call__(self, messages: Sequence[np.ndarray]) -> list[Fit]:
        fits: dict[int, Fit] = {}
        for group, factor in zip(self._wiring.groups, self._factors, strict=True):
            rows = self._wiring.slot_puzzle[group.slots].tolist()
            incoming = torch.from_numpy(np.stack([messages[n] for n in rows])).float()
            active = torch.ones(len(rows), dtype=torch.bool, device=self._device)
            marginals, log_z = (t.cpu() for t in factor(incoming.to(self._device), active, 0))
            fits |= dict(zip(rows, map(Fit, log_z.tolist(), (marginals / incoming).numpy()), strict=True))
        return [fits[n] for n in range(len(messages))]


def probe(first: FirstPass, config: Config, asked: Sequence[tuple[str, np.ndarray]]) -> list[Fit]:
    """Each clue against its ``[L, A]`` messages, once."""
    return Probe(first, config, [(clue, len(m)) for clue, m in asked])([m for _, m in asked]) if asked else []
