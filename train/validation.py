"""Validation puzzles, with their first pass done once for the recipes that fit the later stages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch

from acrosser.conf.schema import Config
from acrosser.engine.experts.base import Opinion
from acrosser.engine.experts.registry import expert
from acrosser.engine.first_pass import FirstPass, first_pass, panel
from acrosser.engine.models import Models
from acrosser.engine.puzzle import Puzzle
from acrosser.engine.reading import read
from acrosser.engine.wiring import Wiring, wire

BATCH = 32


class Solved(NamedTuple):
    first: FirstPass
    key: np.ndarray  # [C] letter codes; -1 where the key is not one letter


def key_codes(puzzles: Sequence[Puzzle], wiring: Wiring) -> np.ndarray:
    alphabet = wiring.clues.alphabet
    pairs = zip(puzzles, wiring.readings, strict=True)
    values = [(p.key or {}).get(cell, ("",))[0] if cell else "" for p, reading in pairs for cell in reading.cells]
    return np.array([alphabet.letters.find(value) if len(value) == 1 else -1 for value in map(alphabet.fold, values)])


class Validation:
    """The experts are consulted once, in batches."""

    def __init__(self, models: Models, puzzles: Sequence[Puzzle], experts: Sequence[str]) -> None:
        self._models = models
        self.batches: list[tuple[Wiring, dict[str, Opinion], np.ndarray]] = []
        for start in range(0, len(puzzles), BATCH):
            batch = puzzles[start : start + BATCH]
            wiring = wire([read(puzzle, models.alphabet) for puzzle in batch], models.alphabet)
            with torch.no_grad():
                opinions = {name: expert(models, name).score(wiring.clues) for name in experts}
            self.batches.append((wiring, opinions, key_codes(batch, wiring)))

    @torch.no_grad()
    def solved(self, config: Config) -> list[Solved]:
        names = panel(self._models, config.experts)
        return [
            Solved(first_pass(self._models, wiring, {name: opinions[name] for name in names}, config), key)
            for wiring, opinions, key in self.batches
        ]
