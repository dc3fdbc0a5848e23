"""Find answers that fit a slot's crossings at both ends, whatever they hold in a gap between."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import njit

from acrosser.kernels.cpu.listed import heap_replace
from acrosser.kernels.cpu.simd import LANES, LOOKUP, greater, load, look_up, maximum, splat

SIFTED = 6  # letters of an answer that are weighed before it is looked at alone
OTHER = LOOKUP - 1  # stands for this and all later letters of a large alphabet, and is taken to fit anywhere


@njit(cache=True, nogil=True)
def _by_block(codes: np.ndarray) -> np.ndarray:
    """``[blocks, M, LANES]``, without the answers that do not fill a block."""
    K, M = codes.shape
    letters = np.empty((K // LANES, M, LANES), np.uint8)
    for block in range(len(letters)):
        for lane in range(LANES):
            for i in range(M):
                letters[block, i, lane] = min(codes[block * LANES + lane, i], OTHER)
    return letters


@njit(cache=True, nogil=True, forceinline=True)
def _sift(letters: np.ndarray, block: int, logits: Any, table: np.ndarray, kept: int, gap: int, least: float) -> int:
    """A bit for each answer of a block that may outweigh ``least``, with the gap in its best place."""
    M = letters.shape[1]
    before = after = logits  # with the gap still to come, and with it anywhere so far
    for i in range(min(kept, SIFTED)):
        before = before + look_up(table, i * LOOKUP, letters, (block * M + i) * LANES)
        after = after + look_up(table, (i + gap) * LOOKUP, letters, (block * M + M - kept + i) * LANES)
        after = maximum(after, before)
    return greater(after, splat(least))


@njit(cache=True, nogil=True, inline="always")
def _enter(
    answer: np.ndarray,
    base: float,
    logs: np.ndarray,
    gap: int,
    before: np.ndarray,
    heap: np.ndarray,
    items: np.ndarray,
    first: int,
) -> None:
    """Put an answer's splices on the heap, as items from ``first`` on. ``before`` is room for running sums."""
    M = len(answer)
    L = len(logs)
    kept = L - gap
    reach = 0
    while reach < kept and base + before[reach] > heap[0]:
        before[reach + 1] = before[reach] + logs[reach, answer[reach]]
        reach += 1
    after = base
    for at in range(kept, -1, -1):
        last = at + gap - 1
        if at <= reach and before[at] + after > heap[0]:
            agrees = gap > 0 and M == L and max(logs[at, answer[at]], logs[last, answer[last]]) == 0
            if not agrees:
                heap_replace(heap, items, before[at] + after, first + at)
        if at:
            after += logs[last, answer[M - L + last]]
        if after <= heap[0]:
            break


@njit(cache=True, nogil=True)
def splices(
    start: int,
    stop: int,
    codes: np.ndarray,
    fits: np.ndarray,
    priors: np.ndarray,
    norms: np.ndarray,
    jobs: np.ndarray,
    messages: np.ndarray,
    weights: np.ndarray,
    items: np.ndarray,
) -> None:
    """For ``codes [K, M]``, each job's ``[J, N]`` heaviest splices, unsorted. ``weights`` starts as the least wanted.

    A row of ``jobs`` is a slot, its length ``L`` and the cells in its gap. A splice's weight is ``fits [S, K] +
    priors [K] - norms [S]``, cut at zero, plus the log ``messages [J, longest, A]`` outside the gap, which peak at 0.
    An item is ``L * answer + the gap's first cell``. Where ``M`` is ``L``, a gap's ends must differ from the peaks.
    """
    K = len(codes)
    before = np.zeros(messages.shape[1] + 1, np.float32)
    letters = _by_block(codes)
    table = np.zeros((messages.shape[1], LOOKUP), np.float32)
    named = min(messages.shape[2], OTHER)
    for job in range(start, stop):
        slot, L, gap = jobs[job]
        logs = messages[job, :L]
        heap = weights[job]
        table[:L, :named] = logs[:, :named]
        for block in range(len(letters) + 1):
            low = block * LANES
            if block < len(letters):
                logits = load(fits, slot * K + low) + load(priors, low)
                lanes = _sift(letters, block, logits, table, L - gap, gap, heap[0] + norms[slot])
            else:
                lanes = (1 << (K - low)) - 1
            if not lanes:
                continue
            for lane in range(LANES):
                if lanes & (1 << lane):
                    k = low + lane
                    base = min(fits[slot, k] + priors[k] - norms[slot], np.float32(0))
                    _enter(codes[k], base, logs, gap, before, heap, items[job], k * L)
