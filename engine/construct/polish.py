"""Large-neighbourhood search: clear a disc of a fill, perhaps shift the black cells in it, and refill it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from acrosser.conf.construct import ConstructConfig
from acrosser.engine.construct.beam import Found, draw_prior, search
from acrosser.engine.construct.budget import Budget
from acrosser.engine.construct.estimate import Estimate
from acrosser.engine.construct.grid import Pattern, distances
from acrosser.engine.construct.patterns import mutate, run_shapes
from acrosser.engine.construct.word_lists import BLACK_CODE, EMPTY_CODE, Codes, Tables

_SHIFT_SHARE = 0.95  # of the moves, when black cells may shift
_SHIFTS = 1.0  # mean, as in `mutate`
_PROPOSALS = 64  # patterns drawn for a move; the estimate picks one
_PICK_TEMPERATURE = 0.5  # of that pick, in points
_MARGIN = 1.0  # black cells this close to the rim stay put, as the letters outside would pin the new slots


def polish(
    tables: Tables,
    start: Found,
    config: ConstructConfig,
    rng: np.random.Generator,
    budget: Budget,
    *,
    given: Codes | None = None,
    estimate: Estimate | None = None,
    report: Callable[[Found], None] = lambda found: None,
) -> Found:
    """The best fill met while the budget lasts. A partial one is cleared around its gaps until it is full.

    The letters of ``given`` stay. With an ``estimate`` instead, black cells move too.
    """
    settings = config.polish
    best = start
    current = start
    while not budget.exhausted:
        gaps = np.argwhere(current.codes == EMPTY_CODE)
        centre = rng.choice(gaps) if len(gaps) else rng.uniform(-0.5, len(start.codes) - 0.5, 2)
        inside = rng.uniform(settings.min_radius, settings.max_radius) - distances(len(start.codes), centre)
        codes = np.where((inside >= 0) & (current.codes >= 0), EMPTY_CODE, current.codes)
        if given is not None:
            codes = np.where(given >= 0, given, codes)
        elif estimate is not None and rng.random() < _SHIFT_SHARE:
            codes = _shift_blacks(codes, inside >= _MARGIN, estimate, rng)
        prior = draw_prior(tables, config.fill.weight, config.fill.noise, rng)
        found = search(tables, codes, prior, settings.width, budget)
        if found.rank >= (current.full, current.score - rng.exponential(settings.temperature)):
            current = Found(found.codes, found.score)
        if current.rank > best.rank:
            best = current
            report(best)
    return best


def _shift_blacks(codes: Codes, movable: Pattern, estimate: Estimate, rng: np.random.Generator) -> Codes:
    """Move to a promising pattern nearby, and clear every slot that this changes."""
    old = codes == BLACK_CODE
    proposals = mutate(np.repeat(old[None], _PROPOSALS, 0), _SHIFTS, rng, movable)
    merit = estimate(proposals) + rng.gumbel(0, _PICK_TEMPERATURE, _PROPOSALS)
    new = proposals[np.where((proposals != old).any((1, 2)), merit, -np.inf).argmax()]
    length, position = run_shapes(np.stack([old, new]))
    changed = ((length[0] != length[1]) | (position[0] != position[1])).any(0)
    return np.where(new, BLACK_CODE, np.where(changed, EMPTY_CODE, codes))
