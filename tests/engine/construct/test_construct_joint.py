"""The search that places black cells and letters together, against brute force."""

from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from construct_cases import all_fills, made_up_lists, roomy_lists, tiny_lexicon

from acrosser.conf.construct import Rules
from acrosser.engine.construct.beam import Found
from acrosser.engine.construct.budget import Budget
from acrosser.engine.construct.grid import grid_of
from acrosser.engine.construct.inputs import load_config
from acrosser.engine.construct.joint.archive import keep_varied
from acrosser.engine.construct.joint.beam import grow
from acrosser.engine.construct.joint.levels import new_level
from acrosser.engine.construct.joint.lines import line_entry, line_key, new_lines
from acrosser.engine.construct.joint.spans import new_spans
from acrosser.engine.construct.joint.thinning import thinned_values
from acrosser.engine.construct.joint.weights import fit_weights
from acrosser.engine.construct.rules import pattern_violations, score, violations
from acrosser.engine.construct.word_lists import WordLists

ROOMY = WordLists(*roomy_lists(), 6)


def grown(lexicon, max_black, width, grid=None, seed=0, budget=None):
    size = lexicon.size
    config = load_config([f"rules.size={size}", f"rules.max_black={max_black}", "beam.noise=0"])
    weights = fit_weights(lexicon, config.rules, config.beam.weight)
    codes = lexicon.encode(grid or ["." * size] * size)
    found = grow(weights, codes, width, config, np.random.default_rng(seed), budget or Budget())
    return found, lexicon.decode(found.codes)


def memo(lexicon, weight, black):
    return new_lines(new_spans(lexicon.tables, weight, 32, 0), black, np.ones(32), 0)


def test_a_line_sums_every_way_to_finish_it():
    rng = np.random.default_rng(0)
    lexicon = WordLists(*made_up_lists(0, "ABC", {3: 9, 4: 20, 5: 30, 6: 60}), 6)
    tables = lexicon.tables
    weight = rng.lognormal(0, 2, len(tables.words)).astype(np.float32)
    index = {"".join("ABC"[a] for a in tables.words[k, :n]): k for k, n in enumerate(tables.lengths()) if n}
    whole = {}
    for line in map("".join, product("ABC#", repeat=6)):
        words = [word for word in line.split("#") if word]
        if "##" not in line and all(word in index for word in words):
            whole[line] = 0.3 ** line.count("#") * np.prod([weight[index[word]] for word in words], dtype=float)
    lines = memo(lexicon, weight, 0.3)
    asked = ["".join(rng.choice(list("ABC#...."), 6)) for _ in range(400)]  # more than the memo holds
    possible = 0
    for given in asked + asked[::7]:
        codes = lexicon.encode([given])[0]
        entry = line_entry(lines, line_key(codes), codes)
        fits = {line: w for line, w in whole.items() if all(g in (".", c) for g, c in zip(given, line, strict=True))}
        assert (lines.chance[entry, 0] >= 0) == bool(fits), given
        possible += bool(fits)
        for i in (i for i in range(6) if given[i] == "."):
            mass = Counter()
            for line, w in fits.items():
                mass[line[i]] += w / sum(fits.values())
            np.testing.assert_allclose(lines.rows[entry, i, [0, 1, 2, -1]], [mass[a] for a in "ABC#"], rtol=1e-4)
        if fits:
            finished = [index[word] for word in given.split("#") if len(word) > 1 and "." not in word]
            assert sorted(lines.favourite[entry][lines.chance[entry] == 1]) == sorted(finished)
    assert 100 < possible < 450


@pytest.mark.parametrize("seed", range(3))
def test_a_wide_beam_finds_the_best_grid_of_all(seed):
    lexicon = WordLists(*made_up_lists(seed, "ABC", {2: 2, 3: 6, 4: 12}, 0.4), 4)
    patterns = (np.isin(np.arange(16), cells).reshape(4, 4) for n in range(3) for cells in combinations(range(16), n))
    legal = [grid for grid in map(grid_of, patterns) if not list(pattern_violations(grid, Rules(4, 2)))]
    best = max(score(fill, lexicon) for grid in legal for fill in all_fills(grid, lexicon))
    found, grid = grown(lexicon, 2, 4096)
    assert found.full and found.score == score(grid, lexicon) == best and not violations(grid, lexicon, Rules(4, 2))


@pytest.mark.parametrize("max_black", [0, 1, 4, 36])
@pytest.mark.parametrize("width", [1, 64])
def test_every_grid_is_legal_and_rightly_scored(max_black, width):
    for seed in range(3):
        found, grid = grown(ROOMY, max_black, width, seed=seed)
        assert found.score == score(grid, ROOMY) and not violations(grid, ROOMY, Rules(6, max_black))
        assert found.full or width == 1 or max_black < 4


def test_regrowing_keeps_the_cells_given():
    _, whole = grown(ROOMY, 4, 64)
    found, grid = grown(ROOMY, 4, 64, [*whole[:3], *["......"] * 3], seed=1)
    assert found.full and grid[:3] == whole[:3] and not violations(grid, ROOMY, Rules(6, 4))


@pytest.mark.parametrize("start", [("DDDD", "....", "....", "...."), ("..#.", ".#..", "....", "....")])
def test_a_start_with_an_unknown_word_or_a_broken_rule_goes_nowhere(start):
    lexicon = tiny_lexicon(0)
    assert violations(start, lexicon, Rules(4, 3)) and grown(lexicon, 3, 64, start)[1] == start


def test_a_beam_out_of_time_narrows_and_finishes():
    roomy, spent = Budget(), Budget(seconds=0)
    assert grown(ROOMY, 4, 1024, budget=roomy)[0].full and grown(ROOMY, 4, 1024, budget=spent)[0].full
    assert spent.spent < roomy.spent / 8


def test_an_alphabet_that_fills_its_lanes_leaves_one_for_black():
    letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZÀÁÂÃÄÅ"
    lexicon = WordLists(*made_up_lists(0, letters, {3: 9000}), 3)
    found, grid = grown(lexicon, 1, 32)
    assert len(lexicon.alphabet) == 32 and found.full and not violations(grid, lexicon, Rules(3, 1))


def test_thinning_drops_a_state_with_the_future_of_a_better_one_and_marks_down_shared_patterns():
    grids = [
        ("AB#.", "CD..", "#...", "...."),
        ("CB#.", "CD..", "#...", "...."),  # differs only in a cell whose two answers are finished
        ("AB#.", "CA..", "#...", "...."),
        ("AB#.", "CD..", "....", "...."),
    ]
    lexicon = tiny_lexicon(0)
    level = new_level(4, memo(lexicon, np.ones(len(lexicon.tables.words), np.float32), 1))
    for state, (grid, value) in enumerate(zip(grids, [3, 4, 2, 1], strict=True)):
        codes = lexicon.encode(grid)
        level.letters[state] = np.concatenate([codes, codes.T], axis=None)
        level.states[state] = ((1 + state // 3) << 32, value, 0, 0, 0)
        level.moves[state], level.values[state] = state << 8, value
    assert thinned_values(level, 4, 4).tolist() == [0, 4, 2 / 2, 1]


def test_the_archive_keeps_the_best_grid_of_each_niche():
    lexicon = WordLists([], ["ABC", "ADE", "BCA", "BED"], 4)
    grids = {
        7: ("ABC#", "D...", "E...", "#..."),
        9: ("ADE#", "B...", "C...", "#..."),  # the same crossing, transposed
        6: ("BCA#", "E...", "D...", "#..."),
    }
    found = [Found(lexicon.encode(grid), points) for points, grid in grids.items()]
    assert [kept.score for kept in keep_varied(found, lexicon, 3)] == [9, 6]
    assert [kept.score for kept in keep_varied(found, lexicon, 1)] == [9]
