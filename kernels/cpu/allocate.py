"""Memory for the slots-by-answers arrays, and its return to the system."""

from __future__ import annotations

import ctypes
import math
import sys

import numpy as np

CACHE_LINE = 64


def large_empty(*shape: int) -> np.ndarray:
    """Float32, starting on a cache line. NumPy asks Linux for huge pages and PyTorch does not; they fault far less."""
    buffer = np.empty(math.prod(shape) + CACHE_LINE // 4, np.float32)
    skip = -buffer.ctypes.data % CACHE_LINE // 4
    return buffer[skip : skip + math.prod(shape)].reshape(shape)


def return_freed_pages() -> None:
    """glibc keeps the holes that a batch leaves in its heap, and the next batch's arrays do not fit them all."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))
