"""Validation puzzles, and their first passes, for the recipes that fit the later stages."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from acrosser.conf.schema import Config
from acrosser.engine.base.puzzle import Puzzle
from acrosser.engine.bp.first_pass import Estimates, FirstPass, SlotWeights
from acrosser.engine.experts.base import Opinion
from acrosser.engine.pipeline import Pipeline
from acrosser.engine.wiring.batch import Wiring, wire
from acrosser.engine.wiring.reading import read

BATCH = 24


def _string_keys(slots: np.ndarray, codes: np.ndarray, lengths: np.ndarray) -> list[tuple[int, bytes]]:
    return [(slot, row[: lengths[slot]].tobytes()) for slot, row in zip(slots.tolist(), codes, strict=True)]


@dataclass(frozen=True, eq=False)
class SlimPass(Estimates):
    """A first pass without its tables, which are too large to keep for hundreds of puzzles. It knows a few strings."""

    slot_weights: SlotWeights
    priors: dict[tuple[int, bytes], float]

    @classmethod
    def of(cls, first: FirstPass, slots: np.ndarray, codes: np.ndarray) -> SlimPass:
        keys = _string_keys(slots, codes, first.wiring.clues.lengths)
        priors = dict(zip(keys, first.prior(slots, codes).tolist(), strict=True))
        return cls(first.models, first.wiring, first.merger, first.unlisted, first.beliefs, first.weights, priors)

    @property
    def weights(self) -> SlotWeights:
        return self.slot_weights

    def prior(self, slots: np.ndarray, codes: np.ndarray) -> Tensor:
        keys = _string_keys(slots, codes, self.wiring.clues.lengths)
        return torch.tensor([self.priors[key] for key in keys], device=self.models.device)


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

    def __init__(self, pipeline: Pipeline, puzzles: Sequence[Puzzle], experts: Sequence[str]) -> None:
        self._pipeline = pipeline
        models = pipeline.models
        self.batches: list[tuple[Wiring, dict[str, Opinion], np.ndarray]] = []
        for start in range(0, len(puzzles), BATCH):
            batch = puzzles[start : start + BATCH]
            wiring = wire([read(puzzle, models.alphabet) for puzzle in batch], models.alphabet)
            with torch.no_grad():
                opinions = {name: pipeline.experts[name].score(wiring.clues) for name in experts}
            self.batches.append((wiring, opinions, key_codes(batch, wiring)))

    def solved(self, config: Config) -> Iterator[Solved]:
        """One batch at a time, for the caller to let go of."""
        names = self._pipeline.experts.active(config.experts)
        for wiring, opinions, key in self.batches:
            yield Solved(self._pipeline.propagate(wiring, {name: opinions[name] for name in names}, config), key)
