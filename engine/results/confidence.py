"""The chance that each letter, answer and puzzle is right: three logistic models, each fed by the one before."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acrosser.engine.bp.first_pass import Estimates
from acrosser.engine.search.climb import SearchResult

EPSILON = 1e-7
LEVELS = ("letter", "answer", "puzzle")
# Packs were fitted on inputs with these bounds and scales.
MAX_SURPRISE = 16.0  # nats; what an unlisted answer counts as
SURPRISE_SCALE = 10.0
FEW_UNLISTED = 0.03  # added to a puzzle's share of unlisted answers, which may be zero, before its log
SURE_LOGIT = 5.0  # a letter's logit enters a second time, cut here, so that the curve can bend
HOPELESS_LOGIT = -6.0  # puzzles less likely than this are all alike


class Confidence(NamedTuple):
    letter: np.ndarray  # [C]
    answer: np.ndarray  # [S]
    puzzle: np.ndarray  # [P]
    inputs: dict[str, np.ndarray]  # of each level's model; column 0 is the uncalibrated logit


def _logit(p: np.ndarray) -> np.ndarray:
    p = np.clip(p, EPSILON, 1 - EPSILON)
    return np.log(p / (1 - p))


def expit(x: np.ndarray) -> np.ndarray:
    return np.exp(-np.logaddexp(0, -x))


def confidence(first: Estimates, result: SearchResult, weights: Mapping[str, np.ndarray]) -> Confidence:
    """A level without ``weights`` is left uncalibrated."""
    wiring = first.wiring
    letters = result.letters
    edge_cell = wiring.slot_cells.values
    C = len(letters)
    inputs = {}

    def level(name: str, *columns: np.ndarray) -> np.ndarray:
        inputs[name] = np.stack([*columns, np.ones(len(columns[0]))], 1)
        return expit(inputs[name] @ weights[name] if name in weights else columns[0])

    def by_cell(of_slot: np.ndarray) -> np.ndarray:
        return np.bincount(edge_cell, of_slot[wiring.edge_slot], C)

    def by_puzzle(of_slot: np.ndarray) -> np.ndarray:
        return np.bincount(wiring.slot_puzzle, of_slot) / np.bincount(wiring.slot_puzzle)

    belief = first.beliefs.letters.cpu().numpy()[np.arange(C), letters].astype(np.float64)
    prior = first.log_prior(np.arange(len(wiring.clues)), wiring.strings(letters))
    unlisted = np.isinf(prior)
    surprise = np.minimum(-prior, MAX_SURPRISE)
    odd = np.log(by_puzzle(unlisted) + FEW_UNLISTED)
    strain = by_puzzle(surprise)
    margin = _logit(1 / (1 + result.rivals))
    edited = np.zeros(C, bool)
    for step in result.steps:
        edited[step.cells] = True
    raw = np.where(edited, margin, np.minimum(margin, _logit(belief)))
    own = (
        _logit(belief),
        margin,
        np.minimum(raw, SURE_LOGIT),
        edited,
        by_cell(unlisted),
        by_cell(surprise) / SURPRISE_SCALE,
    )
    letter = level("letter", raw, *own, odd[wiring.cell_puzzle], strain[wiring.cell_puzzle])
    letter = np.where(wiring.given >= 0, 1.0, letter)

    log_letter = np.log(np.maximum(letter, EPSILON))
    weakest = np.minimum.reduceat(letter[edge_cell], wiring.slot_cells.starts[:-1])
    whole = np.exp(np.bincount(wiring.edge_slot, log_letter[edge_cell]))
    answer = np.minimum(level("answer", _logit(whole), _logit(weakest), unlisted, surprise / SURPRISE_SCALE), weakest)
    weakest = np.minimum.reduceat(letter, wiring.first_cell[:-1])
    whole = np.exp(np.bincount(wiring.cell_puzzle, log_letter))
    puzzle = level("puzzle", np.maximum(_logit(whole), HOPELESS_LOGIT), _logit(weakest))
    return Confidence(letter, answer, np.minimum(puzzle, weakest), inputs)
