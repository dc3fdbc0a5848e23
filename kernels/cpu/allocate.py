"""Memory for the slots-by-answers arrays."""

from __future__ import annotations

import math

import numpy as np

CACHE_LINE = 64


def large_empty(*shape: int) -> np.ndarray:
    """Float32, starting on a cache line. NumPy asks Linux for huge pages and PyTorch does not; they fault far less."""
    buffer = np.empty(math.prod(shape) + CACHE_LINE // 4, np.float32)
    skip = -buffer.ctypes.data % CACHE_LINE // 4
    return buffer[skip : skip + math.prod(shape)].reshape(shape)
