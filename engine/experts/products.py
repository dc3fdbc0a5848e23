"""Products of a few sparse rows with a large sparse matrix: by SciPy on a CPU, and in PyTorch ops on other devices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import torch
from scipy.sparse import csr_array
from torch import Tensor

from acrosser.engine.base.ragged import offsets
from acrosser.engine.experts.forms import strongest
from acrosser.engine.models.device import to_device, to_host
from acrosser.kernels.sparse import ROW, best_of_rows, heads, into_heads, spans


class SparseRows(NamedTuple):
    """Only the rows' bounds are on the host. A column may be repeated in a row, with a zero value."""

    starts: np.ndarray
    columns: Tensor
    values: Tensor
    width: int

    @classmethod
    def of(cls, matrix: csr_array, device: torch.device) -> SparseRows:
        return cls(matrix.indptr, to_device(matrix.indices, device), to_device(matrix.data, device), matrix.shape[1])

    @property
    def rows(self) -> Tensor:
        """Of each entry."""
        sizes = to_device(np.diff(self.starts).astype(np.int64), self.values.device)
        return torch.repeat_interleave(sizes, output_size=len(self.values))

    def strongest(self, merit: Tensor, count: int) -> list[np.ndarray]:
        """The row, column, value and merit of each row's entries of the highest positive merit, best first."""
        if merit.is_cpu:
            kept = np.flatnonzero(merit.numpy() > 0)
            row = np.searchsorted(self.starts, kept, "right") - 1
            best = strongest(row, merit.numpy()[kept], count)
            return [row[best], *(part.numpy()[kept[best]] for part in (self.columns, self.values, merit))]
        at = best_of_rows(self.rows, merit, len(self.starts) - 1, count if len(merit) else 0)
        real, *parts = to_host([at >= 0, self.columns[at], self.values[at], merit[at]])
        return [np.nonzero(real)[0], *(part[real] for part in parts)]


def product(left: csr_array, right: SparseRows) -> SparseRows:
    device = right.values.device
    if right.values.is_cpu:
        matrix = csr_array((right.values.numpy(), right.columns.numpy(), right.starts), (left.shape[1], right.width))
        return SparseRows.of(left @ matrix, device)
    first = right.starts[left.indices].astype(np.int64)
    sizes = right.starts[left.indices + 1] - first
    starts = offsets(sizes)[left.indptr]
    term, at = spans(to_device(first, device), to_device(sizes, device), int(starts[-1]))
    factors = SparseRows.of(left, device)
    keys, order = (ROW * factors.rows[term] + right.columns[at]).sort(stable=True)
    values = factors.values[term] * right.values[at]
    return SparseRows(starts, keys % ROW, into_heads(values[order], heads(keys)), right.width)
