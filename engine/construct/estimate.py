"""A proxy for a pattern's score that needs no training: the first pass of belief propagation, by table look-up.

With thematic words weighted by exp(w * length), the fills of a pattern weigh about
Z = (product over slots of their answers' total weight) * (product over cells of the chance that both slots agree).
The best fill alone weighs exp(w * score), so log(Z) / w estimates a bound on the score for any w.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from acrosser.engine.construct.grid import Pattern
from acrosser.engine.construct.patterns import run_shapes
from acrosser.engine.construct.word_lists import Tables

_FLOOR = 1e-9  # stands in for zero, so that hopeless patterns still have an order


class Estimate:
    def __init__(self, tables: Tables, weight: float = 0.9) -> None:
        size, letters = tables.having.shape[:2]
        prior = (tables.lengths() > 0) * np.exp(float(weight) * tables.points.astype(float))
        share = np.zeros((size + 1, size, letters))
        log_mass = np.zeros((size + 1, size))
        for length in range(1, size + 1):
            rows = slice(*tables.start[length : length + 2])
            mass = max(prior[rows].sum(), _FLOOR)
            log_mass[length] = np.log(mass) / length  # each cell of a slot carries its part
            for i in range(length):
                share[length, i] = np.bincount(tables.words[rows, i], prior[rows], letters) / mass
        share = share.reshape(-1, letters)
        log_mass = log_mass.ravel()
        # Indexed by the cell's place in each of its slots, as length * N + position. A black cell has place 0.
        self._by_places = (np.log(np.maximum(share @ share.T, _FLOOR)) + log_mass + log_mass[:, None]) / weight
        self._by_places[0, 0] = 0

    def __call__(self, patterns: Pattern) -> NDArray[np.float64]:
        length, position = run_shapes(patterns)
        place = length.astype(np.intp) * patterns.shape[-1] + position
        return self._by_places[place[:, 0], place[:, 1]].sum((1, 2))
