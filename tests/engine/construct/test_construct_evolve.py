import json
from itertools import islice

import numpy as np
import pytest
from construct_cases import roomy_lists

from acrosser.conf.construct import METHODS, Genetic, Network, Rules
from acrosser.engine.construct import checkpoint
from acrosser.engine.construct.budget import Budget
from acrosser.engine.construct.evolve import Evolution, evolve
from acrosser.engine.construct.genetic import ALPHA, Fitness, breed
from acrosser.engine.construct.inputs import load_config
from acrosser.engine.construct.network import train_proxy
from acrosser.engine.construct.patterns import longest_slot, random_patterns, run_shapes
from acrosser.engine.construct.rules import score, violations
from acrosser.engine.construct.word_lists import WordLists
from acrosser.engine.errors import AcrosserError

LEXICON = WordLists(*roomy_lists(), 6)
SMALL = """rules.size=6 rules.max_black=4 workers=1 fill.min_width=8 polish.width=8 genetic.population=30
genetic.survivors=6 genetic.generations=3 network.updates=4 evolve.fills=9
evolve.fill_work=500 evolve.polish_work=1000 beam.min_width=16"""


def run(rounds, *overrides, state=None):
    state = state or Evolution()
    list(islice(evolve(state, LEXICON, load_config([*SMALL.split(), *overrides]), Budget()), rounds))
    return state


def contents(state):
    return [LEXICON.decode(found.codes) for found in state.elite], state.samples, state.best, state.trace


def test_breeding_puts_the_longest_slot_before_the_prediction():
    rng = np.random.default_rng(0)
    start = random_patterns(100, Rules(7, 8), rng)
    fitness = Fitness(ALPHA, lambda patterns, _: patterns[:, 0].sum(1).astype(float))
    final, history = breed(start, fitness, Genetic(100, 10, 40), rng, Budget())
    keys = list(zip(longest_slot(final), -final[:, 0].sum(1), strict=True))
    assert keys == sorted(keys) and len(np.unique(final, axis=0)) == len(final)
    assert longest_slot(final)[0] < longest_slot(start).min() and history[-1].evaluated == 100 + 40 * 90


def test_the_proxy_learns_and_ignores_transposition():
    rng = np.random.default_rng(0)
    patterns = random_patterns(200, Rules(7, 7), rng)
    scores = 100.0 + (run_shapes(patterns)[0] == 4).sum((1, 2, 3))
    proxy = train_proxy(patterns[:150], scores[:150], Network(updates=60), rng, Budget())
    predicted = proxy(patterns[150:], Budget())
    assert (predicted - scores[150:]).std() < 0.5 * scores.std() and abs(predicted.mean() - scores.mean()) < 4
    np.testing.assert_allclose(proxy(patterns[150:].swapaxes(1, 2), Budget()), predicted, rtol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_yields_legal_full_grids(method):
    state = run(2, f"evolve.method={method}")
    assert state.elite[0].full and state.best[1] >= state.best[0]
    assert bool(state.trace.curve) == (method in ("network", "guided"))
    assert bool(state.trace.generations) == (method not in ("random", "beam"))
    for found in state.elite:
        grid = LEXICON.decode(found.codes)
        assert found.score == score(grid, LEXICON) and not violations(grid, LEXICON, Rules(6, 4))


@pytest.mark.parametrize("method", ["evolve.method=beam", "evolve.method=guided"])
def test_resuming_matches_an_unbroken_run_on_any_number_of_workers(tmp_path, method):
    path, whole = tmp_path / "state.json", run(2, method)
    checkpoint.save(run(1, method), path, LEXICON, Rules(6, 4))
    resumed = run(1, method, "workers=2", state=checkpoint.load(path, LEXICON, Rules(6, 4)))
    assert contents(resumed) == contents(whole)
    assert run(1, method, "seed=1").samples[0] != whole.samples[0]


@pytest.mark.parametrize(("first", "second"), [("guided", "beam"), ("beam", "guided")])
def test_one_method_goes_on_from_another(first, second):
    state = run(2, f"evolve.method={second}", state=run(1, f"evolve.method={first}"))
    assert len(state.best) == 3 and state.best == sorted(state.best) and state.elite[0].full


def test_a_spent_budget_still_gives_a_grid():
    (state,) = evolve(Evolution(), LEXICON, load_config([*SMALL.split(), "evolve.method=guided"]), Budget(seconds=0))
    assert not state.elite[0].full and state.samples == [[]]
    (state,) = evolve(Evolution(), LEXICON, load_config(SMALL.split()), Budget(seconds=0))
    assert state.elite[0].full


def test_lists_that_fill_no_grid_give_a_legal_partial_one():
    lexicon = WordLists(["ABCDEF"], ["ABC"], 6)
    (state,) = evolve(Evolution(), lexicon, load_config(SMALL.split()), Budget(work=500))
    assert not state.elite[0].full and not violations(lexicon.decode(state.elite[0].codes), lexicon, Rules(6, 4))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "other"}, "not a checkpoint"),
        ({"version": 2}, "version 2"),
        ({"elite": [["AAAAAA"] * 6]}, "damaged"),
        ({"samples": [[[["..."], 1, True, None]]]}, "damaged"),
        ({"curve": 3}, "damaged"),
    ],
)
def test_bad_checkpoints(tmp_path, change, message):
    path = tmp_path / "state.json"
    checkpoint.save(Evolution(samples=[[]], best=[0]), path, LEXICON, Rules(6, 4))
    with pytest.raises(AcrosserError, match="other word lists"):
        checkpoint.load(path, WordLists(LEXICON.words, ["ABC"], 6), Rules(6, 4))
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(AcrosserError, match=f"state.json: .*{message}"):
        checkpoint.load(path, LEXICON, Rules(6, 4))
