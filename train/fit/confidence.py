"""Calibrate the confidence of letters, answers and puzzles on validation puzzles."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import torch

from acrosser.conf.schema import Config
from acrosser.engine.pipeline import Pipeline
from acrosser.engine.results.confidence import LEVELS, confidence, expit
from acrosser.train.fit.validation import SlimPass, Solved

MIN_ERRORS = 10  # a level with fewer stays uncalibrated
NEWTON_STEPS = 40
NEWTON_SHARE = 0.7  # of each step is taken, as a whole one may overshoot
PULL = 1.0


def logistic(inputs: np.ndarray, right: np.ndarray, start: np.ndarray | float = 0.0, pull: float = PULL) -> np.ndarray:
    """Logistic regression on shares from 0 to 1, by Newton's method, with a weak pull towards ``start``."""
    weights = np.zeros(inputs.shape[1]) + start
    for _ in range(NEWTON_STEPS):
        p = expit(inputs @ weights)
        curvature = (inputs.T * (p * (1 - p))) @ inputs + pull * np.eye(len(weights))
        weights += NEWTON_SHARE * np.linalg.solve(curvature, inputs.T @ (right - p) - pull * (weights - start))
    return weights


@torch.no_grad()
def fit_confidence(pipeline: Pipeline, batches: Iterable[Solved], config: Config) -> dict[str, np.ndarray]:
    """A rebus cell counts as wrong here, so that a puzzle that only seems solved is paid for."""
    outcomes = []
    for first, key in batches:
        result = pipeline.refine(first, config).result
        slim = SlimPass.of(first, np.arange(len(first.wiring.clues)), first.wiring.strings(result.letters))
        outcomes.append((slim, key, result))
    weights: dict[str, np.ndarray] = {}
    for level in LEVELS:
        inputs, right = [], []
        for slim, key, outcome in outcomes:
            wiring, wrong = slim.wiring, outcome.letters != key
            by_slot = np.bincount(wiring.edge_slot, wrong[wiring.slot_cells.values])
            right.append(
                {"letter": wrong, "answer": by_slot, "puzzle": np.bincount(wiring.cell_puzzle, wrong)}[level] == 0
            )
            inputs.append(confidence(slim, outcome, weights).inputs[level])
        labels = np.concatenate(right)
        if min(labels.sum(), (~labels).sum()) >= MIN_ERRORS:
            weights[level] = logistic(np.concatenate(inputs), labels)
    return weights
