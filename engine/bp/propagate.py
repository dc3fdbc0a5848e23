"""Loopy belief propagation between slots and cells, for a whole batch.

It follows Wallace et al. (2022), section 4. Departures: messages are damped, a slot's factor is a mixture that covers
unlisted answers (``factors``), and a slot or a puzzle rests once it has converged.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import BpConfig
from acrosser.engine.bp.cost import searchable
from acrosser.engine.models.device import to_device
from acrosser.engine.wiring.batch import Wiring
from acrosser.kernels.torch_ops import TINY

# (messages [S, L, A], active [S], iteration) -> (letter marginals [S, L, A], log weight [S])
Factor = Callable[[Tensor, Tensor, int], tuple[Tensor, Tensor]]
MIN_INCOMING = 1e-12  # slots divide by their incoming messages, which a given letter would make zero
RULED_OUT = -60.0  # log prior of the letters that a given one excludes
OPEN_STEPS = 5  # for a grid of long crossings: it does not settle, and the lattice is dear in each of its slots


@dataclass(frozen=True, eq=False)
class Beliefs:
    letters: Tensor  # [C, A] each cell's marginal
    incoming: Tensor  # [E, A] cell to slot; the largest of a row is one
    outgoing: Tensor  # [E, A] slot to cell; likewise
    log_z: Tensor  # [S] each slot's weight under its last incoming messages
    history: list[Tensor]  # ``letters`` after each iteration, if asked for
    timed_out: bool


def cell_priors(wiring: Wiring, unigram: Tensor, refund: float) -> Tensor:
    """``[C, A]`` log priors: given letters, and the refund of letter frequency where slots cross."""
    crossings = torch.from_numpy(np.maximum(wiring.cell_edges.sizes - 1, 0)).to(unigram)
    given = to_device(wiring.given, unigram.device)[:, None]
    excluded = (given >= 0) & (given != torch.arange(len(unigram), device=unigram.device))
    return torch.where(excluded, RULED_OUT, -refund * crossings[:, None] * unigram.log())


def _peak_one(x: Tensor, floor: float) -> Tensor:
    return x.div_(x.amax(1, keepdim=True).clamp_(min=TINY)).clamp_(min=floor)


def _any(flags: Tensor, owner: Tensor, owners: int) -> Tensor:
    return torch.zeros(owners, device=flags.device).index_add_(0, owner, flags.float()) > 0


def _to_slots(priors: Tensor, edge_cell: Tensor, outgoing: Tensor) -> tuple[Tensor, Tensor]:
    letters = priors.index_add(0, edge_cell, outgoing.log()).softmax(1)
    return letters, _peak_one(letters[edge_cell].div_(outgoing), MIN_INCOMING)


class _Loop:
    """The messages of a batch, and the slots that still change theirs."""

    def __init__(
        self, wiring: Wiring, factors: Sequence[Factor], priors: Tensor, config: BpConfig, start: Tensor | None
    ) -> None:
        self._wiring = wiring
        self._factors = factors
        self._priors = priors
        self._config = config
        indices = wiring.slot_cells.values, wiring.edge_slot, wiring.slot_puzzle, wiring.cell_puzzle
        self._edge_cell, self._edge_slot, self._slot_puzzle, self._cell_puzzle = (
            to_device(index, priors.device) for index in indices
        )
        self._spoken = start is not None
        self.outgoing = priors.new_ones(len(wiring.edge_slot), priors.shape[1]) if start is None else start
        # Until a slot has spoken there is no letter frequency to refund: the first messages carry given letters only.
        opening = priors if self._spoken else priors.clamp(max=0)
        self.letters, self.incoming = _to_slots(opening, self._edge_cell, self.outgoing)
        self.log_z = priors.new_zeros(len(wiring.clues))
        self.awake = torch.ones(len(wiring.clues), dtype=torch.bool, device=priors.device)  # may yet be active
        self.active = self.awake

    def unsettled(self, moved: Tensor | bool = False) -> Tensor:
        """``[S]`` the slots with a cell that is in doubt or has ``moved [C]``."""
        cells = (self.letters.amax(1) < 1 - self._config.settled) | moved
        return _any(cells[self._edge_cell], self._edge_slot, len(self.awake))

    def _step(self, iteration: int) -> None:
        config = self._config
        A = self._priors.shape[1]
        marginals = torch.empty_like(self.outgoing)  # [E, A]
        for group, factor in zip(self._wiring.groups, self._factors, strict=True):
            active = self.active[group.slots]
            part, weight = factor(self.incoming[group.edges].view(-1, group.length, A), active, iteration)
            marginals[group.edges] = part.reshape(-1, A)
            self.log_z[group.slots] = torch.where(active, weight, self.log_z[group.slots])
        fresh = _peak_one(marginals.div_(self.incoming), config.floor)
        if config.damping and self._spoken:
            fresh = _peak_one(fresh.lerp_(self.outgoing, config.damping), config.floor)
        self.outgoing = torch.where(self.active[self._edge_slot, None], fresh, self.outgoing)
        self.letters, self.incoming = _to_slots(self._priors, self._edge_cell, self.outgoing)
        self._spoken = True

    def _rest(self, before: Tensor, steps: int) -> None:
        if steps == OPEN_STEPS and not (usual := searchable(self._wiring)).all():
            self.awake = self.awake & to_device(usual, before.device)[self._slot_puzzle]
        moved = (self.letters - before).abs_().amax(1) > self._config.tolerance
        self.awake = self.awake & _any(moved, self._cell_puzzle, len(self._wiring.readings))[self._slot_puzzle]
        self.active = self.awake & self.unsettled(moved)

    def run(self, steps: range, deadline: float, history: list[Tensor] | None) -> Beliefs:
        timed_out = False
        for done, iteration in enumerate(steps, 1):
            before = self.letters
            self._step(iteration)
            if history is not None:
                history.append(self.letters)
            if self._config.tolerance and iteration > self._config.lattice_from:
                self._rest(before, done)
                if self.active.is_cpu and not self.active.any():  # on an accelerator, asking would stall the queue
                    break
            if timed_out := time.monotonic() > deadline:
                break
        return Beliefs(self.letters, self.incoming, self.outgoing, self.log_z, history or [], timed_out)


def propagate(
    wiring: Wiring,
    factors: Sequence[Factor],
    priors: Tensor,
    config: BpConfig,
    *,
    start: Tensor | None = None,
    slots: np.ndarray | None = None,
    steps: range | None = None,
    deadline: float = math.inf,
    trace: bool = False,
) -> Beliefs:
    """One factor for each group. ``start`` gives the first outgoing messages; only ``slots`` change theirs."""
    loop = _Loop(wiring, factors, priors, config, start)
    if slots is not None:
        loop.awake = loop.active = to_device(slots, priors.device)
    return loop.run(steps or range(config.iterations), deadline, [] if trace else None)


def resume(
    wiring: Wiring,
    factors: Sequence[Factor],
    priors: Tensor,
    config: BpConfig,
    last: Beliefs,
    changed: np.ndarray,
    steps: range,
    deadline: float = math.inf,
    trace: bool = False,
) -> Beliefs:
    """Go on from ``last``, now that the slots numbered ``changed`` have other factors."""
    loop = _Loop(wiring, factors, priors, config, last.outgoing)
    loop.log_z = last.log_z.clone()
    if config.tolerance:
        loop.active = loop.unsettled().index_fill_(0, to_device(changed, priors.device), True)
    return loop.run(steps, deadline, list(last.history) if trace else None)
