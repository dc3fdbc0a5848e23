"""Sparse rows in PyTorch ops, for any device. The host knows every size, so it never waits for one.

That rules out removing repeated entries. Instead they are sorted and summed into the first of each run, its *head*.
"""

from __future__ import annotations

import torch
from torch import Tensor

from acrosser.kernels.cpu import tfidf

ROW = 2**32  # a key is ``ROW * row + column``


def spans(first: Tensor, sizes: Tensor, total: int) -> tuple[Tensor, Tensor]:
    """The ``total`` numbers in ranges of some sizes from ``first``: each one's range, and the number itself."""
    span = torch.repeat_interleave(sizes, output_size=total)
    return span, torch.arange(total, device=first.device) + (first + sizes - sizes.cumsum(0))[span]


def heads(keys: Tensor) -> Tensor:
    """For ascending keys, where each one's run begins."""
    return torch.searchsorted(keys, keys)


def into_heads(values: Tensor, head: Tensor, reduction: str = "sum") -> Tensor:
    """Each run's ``values [N, ...]`` reduced into its head, and zeros elsewhere."""
    index = head.view(-1, *[1] * (values.ndim - 1)).expand_as(values)
    return torch.zeros_like(values).scatter_reduce_(0, index, values, reduction, include_self=False)


def best_of_rows(row: Tensor, merit: Tensor, rows: int, count: int) -> Tensor:
    """``[rows, count]``: each row's entries of the highest positive merit, best first; -1 pads. ``row`` ascends."""
    if not len(row):
        return row.new_full((rows, count), -1)
    order = merit.argsort(descending=True, stable=True)
    order = order[row[order].argsort(stable=True)]
    starts = torch.searchsorted(row, torch.arange(rows + 1, device=row.device))[:, None]
    place = starts[:-1] + torch.arange(count, device=row.device)
    best = order[place.clamp(max=len(row) - 1)]
    return torch.where((place < starts[1:]) & (merit[best] > 0), best, -1)


class ClueSearch:
    """The twin of ``tfidf.search``. Among answers of equal merit, it may keep others."""

    def __init__(self, index: tfidf.Index, device: torch.device) -> None:
        arrays = index.postings, index.weight, index.answer, index.norm, index.check, index.repeats, index.age
        self._postings, self._weight, self._answer, self._norm, self._check, self._repeats, self._age = (
            torch.from_numpy(array).to(device) for array in arrays
        )

    def __call__(self, runs: Tensor, total: int, norms: Tensor, checks: Tensor, count: int) -> tuple[Tensor, Tensor]:
        """``[S, count]`` answers and their features.

        ``runs [4, N]`` has each ascending clue, token, first posting and size. The sizes add up to ``total > 0``.
        """
        run, posting = spans(runs[2], runs[3], total)
        clue = runs[0, run]
        visited = self._postings[posting].long()
        # A token's postings ascend by answer, so its uses for one answer lie together.
        uses = torch.arange(1, total + 1, device=run.device) - heads(ROW * run + self._answer[visited])

        keys, visit = (ROW * clue + visited).sort(stable=True)
        record = visited[visit]
        answer = self._answer[record]
        weight = self._weight[runs[1, run[visit]]]
        uses = uses[visit]
        cosine = into_heads(weight, heads(keys)) / (norms[clue] * self._norm[record])
        exact = (cosine > tfidf.SAME_WORDS) & (self._check[record] == checks[clue])
        share = weight / norms[clue] ** 2

        head = heads(ROW * clue + answer)
        found = weight.new_zeros(total, tfidf.FEATURES)
        found[:, tfidf.EXACT] = exact * self._repeats[record]
        found[:, tfidf.NEAR] = cosine**5
        found[:, tfidf.RELATED] = cosine**2
        found[:, tfidf.COVERAGE] = share * (uses == 1)
        found[:, tfidf.AGREEMENT] = share / uses
        found = into_heads(found, head)
        found[:, tfidf.COSINE] = into_heads(cosine, head, "amax")
        nearest = into_heads(torch.where(cosine == found[head, tfidf.COSINE], visit, total), head, "amin")
        found[:, tfidf.AGE] = self._age[visited[nearest]]

        merit = found[:, tfidf.COSINE] + found[:, tfidf.COVERAGE] + found[:, tfidf.EXACT]
        best = best_of_rows(clue, merit + tfidf.AGREEMENT_MERIT * found[:, tfidf.AGREEMENT], len(norms), count)
        return torch.where(best >= 0, answer[best], -1), found[best] * (best >= 0)[..., None]
