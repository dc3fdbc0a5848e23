"""What the compiled loops of grid construction share."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import njit
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

# For loops that allocate nothing. Without Numba's runtime they skip an atomic reference count for every array passed.
_OPTIONS = {"nogil": True, "fastmath": {"reassoc", "contract", "arcp", "nsz"}, "error_model": "numpy", "_nrt": False}
hot = njit(cache=True, **_OPTIONS)
inlined = njit(cache=True, forceinline=True, **_OPTIONS)  # a call would copy every array header of its tuples


def mixers(count: int, seed: int) -> NDArray[np.int64]:
    """Odd random numbers. A sequence is hashed as its dot product with them, which one change updates in one step."""
    return np.random.default_rng(seed).integers(1 << 62, size=count) * 2 + 1


def power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


@inlined
def copy(source: NDArray[np.generic], target: NDArray[np.generic]) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@inlined
def argmax(values: NDArray[np.int16]) -> int:
    """One that vectorises. Gives the last of equal values, and -1 if all are negative."""
    top = np.int32(-1)
    for i in range(len(values)):
        top = max(top, np.int32(np.int32(values[i]) << 16 | i))
    return -1 if top < 0 else int(top & 0xFFFF)


@intrinsic
def lowest_bit(_context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return bits(bits), generate
