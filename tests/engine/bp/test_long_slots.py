"""Slots past the limit are refused before any work, and a grid of long crossings is not searched."""

from collections import Counter
from dataclasses import replace

import pytest
import torch
from tiny import tiny_puzzle

from acrosser.conf.schema import Config
from acrosser.engine.base.puzzle import Puzzle, Slot
from acrosser.engine.bp.cost import searchable
from acrosser.engine.bp.propagate import OPEN_STEPS, propagate
from acrosser.engine.errors import PuzzleError
from acrosser.engine.pipeline import Engine
from acrosser.engine.search.score_cache import ScoreCache


def blockless(width, height):
    across = [Slot(r + 1, "across", tuple((r, c) for c in range(width)), "Mine find") for r in range(height)]
    down = [Slot(c + 1, "down", tuple((r, c) for r in range(height)), "Dark time") for c in range(width)]
    return Puzzle(width, height, (*across, *down), path="open.xd")


@pytest.fixture(scope="module")
def engine(tiny_pack):
    return Engine(Config(pack=str(tiny_pack), device="cpu"))


@pytest.mark.parametrize(
    ("puzzle", "cause"),
    [
        (blockless(101, 2), "open.xd: 1 across has 101 cells; the limit is 100"),
        (replace(blockless(60, 5), links=((0, 1, 2, 3, 4),)), "open.xd: 1 across .* 300 letters; the limit is 256"),
    ],
)
def test_a_slot_past_the_limit_is_refused_at_once(engine, puzzle, cause, monkeypatch):
    monkeypatch.delattr(engine, "experts")
    for attempt in engine.cost_mb, lambda puzzle: engine.solve([puzzle]):
        with pytest.raises(PuzzleError, match=cause):
            attempt(puzzle)


def test_long_slots_are_searched_unless_they_cross_all_over(engine):
    puzzles = [blockless(10, 10), blockless(11, 11), blockless(64, 3), tiny_puzzle()]
    for side in 15, 16:  # a quarter of the cells are crossings
        grid = blockless(side, side)
        puzzles.append(replace(grid, slots=grid.slots[::2]))
    assert searchable(engine.wire(puzzles, engine.config)).tolist() == [True, False, True, True, True, False]


def test_the_letters_scored_in_an_open_grid_follow_its_cells(engine, monkeypatch):
    scored, enter = set(), ScoreCache.enter

    def counted(cache, slots, codes):
        scored.update(zip(slots.tolist(), map(bytes, codes), strict=True))
        return enter(cache, slots, codes)

    monkeypatch.setattr(ScoreCache, "enter", counted)
    config = replace(engine.config, tricks=replace(engine.config.tricks, enabled=False))
    (solution,) = engine.solve_batch([blockless(18, 18)], config)
    assert len(solution.letters) == 18 * 18 and len(scored) == 2 * 18


def test_an_open_grid_rests_early_while_its_batch_goes_on(engine):
    config = replace(engine.config.bp, tolerance=1e-9, settled=0)
    wiring = engine.wire([blockless(11, 11), blockless(10, 10)], engine.config)
    generator, steps = torch.Generator().manual_seed(0), Counter()

    def restless(messages, active, _):
        steps[messages.shape[1]] += bool(active.any())
        return messages * torch.rand(messages.shape, generator=generator), torch.zeros(len(messages))

    propagate(wiring, [restless] * 2, torch.zeros(len(wiring.given), 26), config)
    assert steps == {11: OPEN_STEPS, 10: config.iterations}
