"""Fit the review's network on the contests that the rescorer finds close."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import Config
from acrosser.engine.scorers.parts import ScorerParts
from acrosser.engine.scorers.rescorer import Correction
from acrosser.engine.scorers.review_features import ReviewFeatures
from acrosser.train.fit.rescorer import EditExamples, Gathered, edit_gains, fit_correction

CLOSE = -7.0  # edits that the rescorer rejects by more than this are not worth the slower models
PULLS = 16.0, 8.0


def narrowed(held: EditExamples, kept: np.ndarray) -> EditExamples:
    """With only the edits in the mask, and their strings."""
    own = kept[held.edit]
    rows, place = np.unique([held.before[own], held.after[own]], return_inverse=True)
    before, after = place.reshape(2, -1)
    traded = (np.cumsum(kept) - 1)[held.edit[own]], before, after
    return EditExamples(held.slots[rows], held.codes[rows], *traded, held.rest[kept], held.choice[kept], held.weight)


@torch.no_grad()
def close_contests(
    parts: ScorerParts, contests: Sequence[Gathered], rescorer: Correction, groups: list[str], config: Config
) -> list[tuple[EditExamples, Tensor]]:
    found = []
    for first, held, features in contests:
        gains = edit_gains(rescorer, held, features).numpy()
        if len((close := narrowed(held, gains > CLOSE)).rest):
            evidence = ReviewFeatures(parts, first, config.bp.enumeration).gather(close.slots, close.codes, groups)
            found.append((close, evidence))
    return found


def fit_review(
    parts: ScorerParts, contests: Sequence[Gathered], rescorer: Correction, groups: list[str], config: Config
) -> Correction:
    return fit_correction(close_contests(parts, contests, rescorer, groups, config), groups, PULLS)
