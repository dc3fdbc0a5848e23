"""PyTorch modules to and from a pack's arrays."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np
import torch
from torch import nn

from acrosser.engine.packs.codec import Quantised

MIN_QUANTISED = 65536  # values in a matrix
M = TypeVar("M", bound=nn.Module)


def module_arrays(module: nn.Module, prefix: str = "") -> dict[str, np.ndarray | Quantised]:
    """Large matrices go to 8 bits."""
    arrays = {prefix + name: value.detach().float().cpu().numpy() for name, value in module.state_dict().items()}
    return {k: Quantised(v, 8) if v.ndim == 2 and v.size >= MIN_QUANTISED else v for k, v in arrays.items()}


def load_module(make: Callable[[], M], arrays: Mapping[str, np.ndarray], prefix: str = "") -> M:
    """A frozen module with the stored weights. The caller's random state is left as it was."""
    with torch.random.fork_rng(devices=[]):
        module = make()
    own = {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}
    state = {name: torch.from_numpy(array) for name, array in own.items() if array.dtype != object}
    module.load_state_dict(state, assign=True)
    return module.requires_grad_(False).eval()
