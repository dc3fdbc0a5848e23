"""Score clues against made-up crossings of any length, as local search would."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import torch

from acrosser.conf.schema import Config
from acrosser.engine.bp.first_pass import Bp, FirstPass
from acrosser.engine.bp.propagate import MIN_INCOMING
from acrosser.engine.experts.registry import Experts
from acrosser.engine.merge.select import Mergers
from acrosser.engine.models.device import to_host
from acrosser.engine.scorers.select import Scorers
from acrosser.engine.search.score_cache import ScoreCache
from acrosser.engine.wiring.batch import wire
from acrosser.engine.wiring.reading import Reading, Run

REFINED = 2  # questions of each clue and length, the likeliest, get the slot factor's own answer too


class SlotProbe(NamedTuple):
    clue: str
    held: np.ndarray  # [L] the letters to start from
    logs: np.ndarray  # [L, A] what the crossings gain by each letter, over the held one


class Fit(NamedTuple):
    score: float  # of the best string found, with the crossings' gains
    start: float  # of the held string

    @property
    def held(self) -> bool:
        return self.score == self.start


Probe = Callable[[Sequence[SlotProbe]], list[Fit]]


def padded(questions: Sequence[SlotProbe]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The held strings and the crossings' favourites, both ``[N, longest]``, and ``logs [N, longest, A + 1]``."""
    A = questions[0].logs.shape[1]
    lengths = np.array([len(question.held) for question in questions])
    real = np.arange(lengths.max()) < lengths[:, None]
    held = np.full(real.shape, A, np.uint8)
    held[real] = np.concatenate([question.held for question in questions])
    logs = np.zeros((*real.shape, A + 1), np.float32)
    logs[real, :A] = np.concatenate([question.logs for question in questions])
    return held, np.where(real, logs[..., :A].argmax(2).astype(np.uint8), held), logs


def crossing_gains(logs: np.ndarray, codes: np.ndarray) -> np.ndarray:
    return np.take_along_axis(logs, codes[..., None], 2).sum((1, 2))


def _likeliest(alone: FirstPass, slots: np.ndarray, logs: np.ndarray, layers: Sequence[np.ndarray]) -> np.ndarray:
    """Each cell's likeliest letter under padded ``logs [N, L, A + 1]``, for the rows that a layer's mask holds.

    A layer has no slot twice. Other rows are left as padding.
    """
    A = logs.shape[2] - 1
    device = alone.models.device
    asked = []
    letters = []
    for (L, group, _), factor in zip(alone.wiring.groups, alone.factors, strict=True):
        for layer in layers:
            rows = np.flatnonzero(layer & (slots >= group.start) & (slots < group.stop))
            if not len(rows):
                continue
            own = logs[rows, :L, :A]
            at = slots[rows] - group.start
            messages = np.ones((group.stop - group.start, L, A), np.float32)
            messages[at] = np.exp(own - own.max(2, keepdims=True)).clip(MIN_INCOMING)
            active = np.isin(np.arange(len(messages)), at)
            marginals, _ = factor(torch.from_numpy(messages).to(device), torch.from_numpy(active).to(device), 0)
            asked.append((rows, at))
            letters.append(marginals.argmax(2))
    codes = np.full(logs.shape[:2], A, np.uint8)
    for (rows, at), found in zip(asked, to_host(letters), strict=True):
        codes[rows, : found.shape[1]] = found[at]
    return codes


class Prober:
    """The stages that a probe goes through."""

    def __init__(self, experts: Experts, mergers: Mergers, bp: Bp, scorers: Scorers) -> None:
        self._experts = experts
        self._mergers = mergers
        self._bp = bp
        self.scorers = scorers

    def alone(self, first: FirstPass, config: Config, clues: Sequence[tuple[str, int]]) -> FirstPass:
        """The factors of clues that cross nothing. The beliefs are not theirs."""
        puzzle = first.wiring.readings[0].puzzle
        readings = [Reading(puzzle, (None,) * L, (Run(tuple(range(L)), clue, ()),)) for clue, L in clues]
        wiring = wire(readings, first.models.alphabet)
        opinions = self._experts.ask(wiring.clues, config.experts, first.known)
        merging = self._mergers.select(wiring.clues, opinions, config.experts)
        factors = self._bp.factors(wiring, merging, replace(config.bp, keep=0, lattice_from=0, spelling_from=0))
        return replace(first, wiring=wiring, opinions=opinions, merger=merging.merger, factors=factors)


def _apart(
    prober: Prober, first: FirstPass, config: Config, questions: Sequence[SlotProbe]
) -> tuple[FirstPass, np.ndarray]:
    """A slot for each clue and length, and the slot of each question."""
    index: dict[tuple[str, int], int] = {}
    asked = [index.setdefault((question.clue, len(question.held)), len(index)) for question in questions]
    alone = prober.alone(first, config, list(index))
    return alone, alone.wiring.run_slots.values[asked]


def held_scores(prober: Prober, first: FirstPass, config: Config, questions: Sequence[SlotProbe]) -> np.ndarray:
    """With every expert's opinion, which a cascade's sure slots lack."""
    if not questions:
        return np.zeros(0)
    alone, slots = _apart(prober, first, config, questions)
    held = padded(questions)[0]
    cache = ScoreCache(prober.scorers.fitted(alone, config), held.shape[1], len(first.models.alphabet))
    rows = cache.enter(slots, held)
    return cache.scores[rows]


def probe(prober: Prober, first: FirstPass, config: Config, questions: Sequence[SlotProbe]) -> list[Fit]:
    """The best of the held string, the crossings' favourite, and what the slot's factor makes of the crossings."""
    if not questions:
        return []
    alone, slots = _apart(prober, first, config, questions)
    held, favourite, logs = padded(questions)
    cache = ScoreCache(prober.scorers.fitted(alone, config), held.shape[1], len(first.models.alphabet))

    def scores(*strings: np.ndarray) -> np.ndarray:
        rows = cache.enter(np.tile(slots, len(strings)), np.concatenate(strings)).reshape(len(strings), -1)
        return cache.scores[rows] + [crossing_gains(logs, codes) for codes in strings]

    start, other = scores(held, favourite)
    best = np.maximum(start, other)
    order = np.lexsort((-best, slots))
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order)) - np.searchsorted(slots[order], slots[order])
    refined = _likeliest(alone, slots, logs, [rank == layer for layer in range(REFINED)])
    best = np.maximum(best, scores(np.where((rank < REFINED)[:, None], refined, held))[0])
    return list(map(Fit, best.tolist(), start.tolist()))
