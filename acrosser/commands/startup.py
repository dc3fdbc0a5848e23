"""A quick start for the commands that a person waits for."""

from __future__ import annotations

import gc
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from acrosser.solver import Solver


def load_solver(overrides: Sequence[str]) -> Solver:
    """Imports make half a million lasting objects and no garbage, so the collector is kept away from them."""
    gc.disable()
    try:
        from acrosser.solver import Solver

        return Solver(*overrides)
    finally:
        gc.freeze()
        gc.unfreeze()  # the pair moves them, unvisited, to the oldest generation
        gc.enable()
