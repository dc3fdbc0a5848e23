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
NEWTON_STEPS, PULL = 40, 1.0


def logistic(inputs: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Logistic regression by Newton's method, with a weak pull towards zero."""
    weights = np.zeros(inputs.shape[1])
    for _ in range(NEWTON_STEPS):
        p = expit(inputs @ weights)
        curvature = (inputs.T * (p * (1 - p))) @ inputs + PULL * np.eye(len(weights))
        weights += 0.7 * np.linalg.solve(curvature, inputs.T @ (right - p) - PULL * weights)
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
