"""Where the key's answers stand among the candidates, before any crossing is considered."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product

import numpy as np
import torch
from torch import Tensor

from acrosser.engine.models import Models
from acrosser.engine.puzzle import Puzzle
from acrosser.engine.wiring import Group, Wiring
from acrosser.eval.scoring import accepted

MAX_SPELLINGS = 64  # of one answer whose cells accept several values
TILE = 64  # slots compared at once, so that no second [S, K] exists


class Ranker:
    """An observer for ``Engine.propagate``. It holds the keys and only reads what the solver shows it."""

    def __init__(self, models: Models, wiring: Wiring, puzzles: Sequence[Puzzle]) -> None:
        self._models, self._wiring = models, wiring
        self._ranks = np.full(len(wiring.clues), np.inf)
        self._spellings: dict[int, list[str]] = {}
        for p, puzzle in enumerate(puzzles):
            for indices, slot in self._runs(p):
                values = [accepted(puzzle, cell) for index in indices for cell in puzzle.slots[index].cells]
                spellings = islice(product(*values), MAX_SPELLINGS)
                self._spellings[slot] = [models.alphabet.fold("".join(spelling)) for spelling in spellings]

    def _runs(self, p: int) -> Iterator[tuple[tuple[int, ...], int]]:
        runs, slots = self._wiring.readings[p].runs, self._wiring.run_slots.row(p).tolist()
        return zip((run.slots for run in runs), slots, strict=True)

    def __call__(self, group: Group, prior: Tensor) -> None:
        L, slots = group.length, range(group.slots.start, group.slots.stop)
        asked = [(slot, text) for slot in slots for text in self._spellings[slot] if len(text) == L]
        if not asked:
            return
        index = self._models.vocabulary[L].find(self._models.alphabet.encode([text for _, text in asked], L))
        listed, index = np.array([slot for slot, _ in asked])[index >= 0], index[index >= 0]
        for start in range(0, len(listed), TILE):
            tile = slice(start, start + TILE)
            rows = prior[torch.from_numpy(listed[tile] - slots.start).to(prior.device)]
            own = rows.gather(1, torch.from_numpy(index[tile]).to(prior.device)[:, None])
            np.minimum.at(self._ranks, listed[tile], rows.ge_(own).sum(1, dtype=torch.float32).cpu().numpy())

    def ranks(self, p: int) -> dict[int, int]:
        """By index into ``puzzle.slots``, from 1. A tie takes the last of its places; an unlisted answer is absent."""
        found = ((indices, self._ranks[slot]) for indices, slot in self._runs(p))
        return {index: int(rank) for indices, rank in found if rank < np.inf for index in indices}
