"""Belief propagation over the open cells of a grid, with thematic answers weighted up.

A fill weighs the product of its answers' priors. Whether or not the messages have converged, that product is
proportional to (product of the answers' ``weight``) * (product of the letters' ``scale``) ** 2, which is the
form the beam search uses.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.compiled import hot, inlined
from acrosser.engine.construct.grid_index import GridIndex, matches
from acrosser.engine.construct.word_lists import EMPTY_CODE, Codes, Tables

MESSAGE_FLOOR = 1e-3  # beside a mean of 1 over the letters: keeps every letter possible and every division finite
WEIGHT_FLOOR = 1e-18  # the product of two stays a normal float32, so a zero always means that nothing fits


class FillBeliefs(NamedTuple):
    weight: NDArray[np.float32]  # of answer k in slot s, at offset[s] + k; only set where k fits the grid
    offset: NDArray[np.int64]  # [S]
    scale: NDArray[np.float32]  # [C, A]: a cell's belief to the power -1/2
    feasible: bool  # false if some slot has no answer
    visits: int  # answers looked at


def propagate(tables: Tables, wiring: GridIndex, codes: Codes, prior: NDArray[np.float32], sweeps: int) -> FillBeliefs:
    """Update each slot ``sweeps`` times. Answers already complete in the grid get no weight elsewhere."""
    letters = codes.ravel()
    width = tables.having.shape[1]
    sizes = np.diff(tables.start)[wiring.length]
    found = np.empty(sizes.sum(), np.uint32)
    bounds = np.zeros(len(sizes) + 1, np.int64)
    prior = prior.copy()
    _list_answers(tables, wiring, letters, prior, np.empty(len(tables.real), np.uint64), found, bounds)
    offset = np.cumsum(sizes) - sizes - tables.start[wiring.length]
    weight = np.empty(sizes.sum(), np.float32)
    inbox = np.ones((len(letters), 2, width))  # to a cell's across slot, and to its down slot
    scratch = np.empty((2, len(codes), width))
    feasible = _sweep(tables, wiring, letters, prior, found, bounds, sweeps, inbox, scratch, weight, offset)
    belief = inbox[:, 0] * inbox[:, 1]
    scale = np.sqrt(belief.sum(1, keepdims=True) / belief).astype(np.float32)
    return FillBeliefs(weight, offset, scale, feasible, int(bounds[-1]) * (sweeps + 1))


@hot
def _list_answers(
    tables: Tables,
    wiring: GridIndex,
    letters: NDArray[np.int8],
    prior: NDArray[np.float32],
    bits: NDArray[np.uint64],
    found: NDArray[np.uint32],
    bounds: NDArray[np.int64],
) -> None:
    """List the answers of each slot, and negate the prior of those in use."""
    for slot in range(len(wiring.length)):
        count = matches(tables, wiring, slot, letters, bits, found[bounds[slot] :])
        bounds[slot + 1] = bounds[slot] + count
        if count and wiring.length[slot] > 1 and is_complete(wiring, slot, letters):
            prior[found[bounds[slot]]] = -abs(prior[found[bounds[slot]]])


@inlined
def is_complete(wiring: GridIndex, slot: int, letters: NDArray[np.int8]) -> bool:
    empty = 0
    for i in range(wiring.length[slot]):
        empty += letters[wiring.cells[slot, i]] == EMPTY_CODE
    return empty == 0


@hot
def _sweep(
    tables: Tables,
    wiring: GridIndex,
    letters: NDArray[np.int8],
    prior: NDArray[np.float32],
    found: NDArray[np.uint32],
    bounds: NDArray[np.int64],
    sweeps: int,
    inbox: NDArray[np.float64],
    scratch: NDArray[np.float64],
    weight: NDArray[np.float32],
    offset: NDArray[np.int64],
) -> bool:
    """Pass messages, then store the weights under the final ones. False if some slot has no answer."""
    incoming = scratch[0]
    marginal = scratch[1]
    words = tables.words
    width = inbox.shape[2]
    for sweep in range(sweeps + 1):
        last = sweep == sweeps
        for slot in range(len(wiring.length)):
            length = wiring.length[slot]
            answers = found[bounds[slot] : bounds[slot + 1]]
            side = 0 if wiring.slot[wiring.cells[slot, 0], 0] == slot else 1
            complete = is_complete(wiring, slot, letters)
            for i in range(length):
                for a in range(width):
                    incoming[i, a] = inbox[wiring.cells[slot, i], side, a]
                    marginal[i, a] = 0.0
            total = 0.0
            for k in answers:
                mass = np.float64(abs(prior[k]) if complete else max(prior[k], 0))
                for i in range(length):
                    mass *= incoming[i, words[k, i]]
                total += mass
                if last:
                    weight[offset[slot] + k] = mass
                else:
                    for i in range(length):
                        marginal[i, words[k, i]] += mass
            if total == 0:
                return False
            if last:
                for k in answers:
                    if prior[k] > 0 or complete:
                        weight[offset[slot] + k] = max(weight[offset[slot] + k] / total, WEIGHT_FLOOR)
                continue
            for i in range(length):
                cell = wiring.cells[slot, i]
                if letters[cell] == EMPTY_CODE:
                    norm = 0.0
                    for a in range(width):
                        marginal[i, a] /= incoming[i, a]
                        norm += marginal[i, a]
                    for a in range(width):
                        message = max(marginal[i, a] * width / norm, MESSAGE_FLOOR)
                        inbox[cell, 1 - side, a] = 0.5 * (message + inbox[cell, 1 - side, a]) if sweep else message
    return True
