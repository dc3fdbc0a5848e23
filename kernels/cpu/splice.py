"""Find answers that fit a slot's crossings at both ends, whatever they hold in a gap between."""

from __future__ import annotations

import numpy as np
from numba import njit

from acrosser.kernels.cpu.listed import heap_replace

ENDS = 3  # letters at each end of an answer that are looked at before the rest
BLOCK = 1024  # answers that are sifted together


@njit(cache=True, nogil=True, inline="always")
def _sift(
    low: int,
    codes: np.ndarray,
    fits: np.ndarray,
    priors: np.ndarray,
    logs: np.ndarray,
    ends: int,
    least: float,
    rows: np.ndarray,
) -> np.ndarray:
    """The answers of a block that outweigh ``least`` with one of their ends. Branches would be mispredicted."""
    K, M = codes.shape
    one = np.uint64(1)  # unsigned indices need no test for wrapping
    likely = fitting = np.uint64(0)
    for k in range(np.uint64(low), np.uint64(min(low + BLOCK, K))):
        rows[likely] = k
        likely += np.uint64(fits[k] + priors[k] > least)
    for k in rows[:likely]:
        head = tail = np.float32(0)
        for i in range(np.uint64(ends)):
            head += logs[i, codes[k, i]]
            tail += logs[np.uint64(len(logs)) - one - i, codes[k, np.uint64(M) - one - i]]
        rows[fitting] = k
        fitting += np.uint64(fits[k] + priors[k] + max(head, tail) > least)
    return rows[:fitting]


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
    K, M = codes.shape
    before = np.zeros(messages.shape[1] + 1, np.float32)
    rows = np.empty(BLOCK, np.uint32)
    for job in range(start, stop):
        slot, L, gap = jobs[job]
        logs = messages[job, :L]
        heap = weights[job]
        kept = L - gap
        ends = min(ENDS, (kept + 1) // 2)  # wherever the gap is, one side of it has this many letters
        for low in range(0, K, BLOCK):
            for k in _sift(low, codes, fits[slot], priors, logs, ends, heap[0] + norms[slot], rows):
                base = min(fits[slot, k] + priors[k] - norms[slot], np.float32(0))
                reach = 0
                while reach < kept and base + before[reach] > heap[0]:
                    before[reach + 1] = before[reach] + logs[reach, codes[k, reach]]
                    reach += 1
                after = base
                for at in range(kept, -1, -1):
                    last = at + gap - 1
                    if at <= reach and before[at] + after > heap[0]:
                        agrees = gap > 0 and M == L and max(logs[at, codes[k, at]], logs[last, codes[k, last]]) == 0
                        if not agrees:
                            heap_replace(heap, items[job], before[at] + after, k * L + at)
                    if at:
                        after += logs[last, codes[k, M - L + last]]
                    if after <= heap[0]:
                        break
