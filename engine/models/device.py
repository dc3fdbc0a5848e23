"""The device that the settings name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import Config
from acrosser.engine.errors import ConfigError

CPU_BATCH = 64
CPU_MEMORY_MB = 400  # for each worker: two and the pack stay under 3 GB
CUDA_BATCH = 512  # the host keeps the strings of local search for all of them, and results come a batch at a time
CUDA_RESERVE_MB = 2048  # whatever the batch: the answers' vectors, the models, and the tiles of the word lattice
CUDA_SHARE = 0.7  # of the rest; tricks solve some puzzles again beside the batch, and freed blocks leave gaps
CUDA_GUESS_MB = 2048  # for a device that cannot tell its free memory; a batch that is too large is halved
CUDA_STEP_MB = 256  # the budget is a multiple, so that it seldom differs between two runs


def choose_device(config: Config) -> torch.device:
    try:
        device = torch.device(
            ("cuda" if torch.cuda.is_available() else "cpu") if config.device == "auto" else config.device
        )
        torch.zeros(1, device=device).cpu()
    except (RuntimeError, AssertionError, NotImplementedError, ImportError) as error:
        raise ConfigError(f"device={config.device}: {str(error).splitlines()[0][:120]}") from None
    if device.type != "cpu" and config.bp.backend in ("cpu", "reference"):
        raise ConfigError(f"bp.backend={config.bp.backend} needs device=cpu")
    return device


def half_precision(device: torch.device) -> bool:
    """Whether bfloat16 is native there. Cards before Ampere emulate it, more slowly than they run float32."""
    if device.type != "cuda":
        return False
    with nullcontext() if device.index is None else torch.cuda.device(device):
        return torch.cuda.is_bf16_supported(including_emulation=False)


def to_device(array: np.ndarray, device: torch.device) -> Tensor:
    """A plain copy to CUDA waits for all the work in the queue. This one stages the array, and goes on."""
    return torch.from_numpy(array).to(device, non_blocking=device.type == "cuda")


def to_host(tensors: Sequence[Tensor]) -> list[np.ndarray]:
    """Tensors of any shapes and types as arrays, in one copy: each copy waits for the device. Do not write to them."""
    if all(tensor.is_cpu for tensor in tensors):
        return [tensor.numpy() for tensor in tensors]
    order = sorted(range(len(tensors)), key=lambda n: -tensors[n].element_size())  # keeps every part aligned
    parts = [tensors[n].flatten().clone(memory_format=torch.contiguous_format).view(torch.uint8) for n in order]
    copied = dict(zip(order, torch.cat(parts).cpu().split([len(part) for part in parts]), strict=True))
    return [copied[n].view(tensor.dtype).view(tensor.shape).numpy() for n, tensor in enumerate(tensors)]


def each_to_host(tensors: Iterable[Tensor], device: torch.device) -> Iterable[np.ndarray]:
    """``to_host`` for large tensors that are made on demand. A CPU has no copy to join, so it holds one at a time."""
    return (tensor.numpy() for tensor in tensors) if device.type == "cpu" else to_host(list(tensors))


def out_of_memory(error: BaseException) -> bool:
    """PyTorch's CPU allocator raises a plain ``RuntimeError``."""
    return isinstance(error, MemoryError | torch.OutOfMemoryError) or "can't allocate memory" in str(error)


class BatchLimits(NamedTuple):
    puzzles: int
    memory_mb: int


def _cuda_memory_mb(device: torch.device) -> int:
    """What this process holds counts as free, so that the answer does not depend on what it has loaded so far."""
    try:
        free_mb = (torch.cuda.mem_get_info(device)[0] + torch.cuda.memory_reserved(device)) / 2**20
    except (RuntimeError, AssertionError):
        return CUDA_GUESS_MB
    return CUDA_STEP_MB * max(int(CUDA_SHARE * (free_mb - CUDA_RESERVE_MB) / CUDA_STEP_MB), 1)


def batch_limits(config: Config, device: torch.device) -> BatchLimits:
    """The settings, or where they are 0, what suits the device."""
    if device.type == "cuda":
        return BatchLimits(config.batch or CUDA_BATCH, config.memory_mb or _cuda_memory_mb(device))
    return BatchLimits(config.batch or CPU_BATCH, config.memory_mb or CPU_MEMORY_MB)
