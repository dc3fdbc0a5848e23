"""Fit the review's network on the contests that the rescorer finds close."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import Config
from acrosser.engine.search.rescorer import Correction
from acrosser.engine.search.scrutiny import Scrutiny
from acrosser.train.rescorer import Contest, edit_gains, evidence_for, fit_correction
from acrosser.train.validation import Solved

CLOSE = -7.0  # edits that the rescorer rejects by more than this are not worth the slower models
PULLS = 8.0, 4.0


def narrowed(held: Contest, kept: np.ndarray) -> Contest:
    """With only the edits in the mask, and their strings."""
    own = kept[held.edit]
    rows, place = np.unique([held.before[own], held.after[own]], return_inverse=True)
    before, after = place.reshape(2, -1)
    traded = (np.cumsum(kept) - 1)[held.edit[own]], before, after
    return Contest(held.slots[rows], held.codes[rows], *traded, held.rest[kept], held.choice[kept], held.weight)


@torch.no_grad()
def close_contests(
    contests: Sequence[tuple[Solved, Contest]], rescorer: Correction, groups: list[str], config: Config
) -> list[tuple[Contest, Tensor]]:
    found = []
    for solved, held in contests:
        gains = edit_gains(rescorer, held, evidence_for(solved, held, rescorer.groups, config)).numpy()
        if len((close := narrowed(held, gains > CLOSE)).rest):
            found.append(
                (close, Scrutiny(solved.first, config.bp.enumeration).gather(close.slots, close.codes, groups))
            )
    return found


def fit_review(
    contests: Sequence[tuple[Solved, Contest]], rescorer: Correction, groups: list[str], config: Config
) -> Correction:
    return fit_correction(close_contests(contests, rescorer, groups, config), groups, PULLS)
