"""What users stored with a release opens whole."""

import datetime
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
import torch
from safetensors.torch import load_file
from tiny import tiny_pairs, tiny_puzzle

from acrosser import Puzzle, Solver, read_puzzle
from acrosser.conf import recipes, train
from acrosser.conf.construct import Rules
from acrosser.conf.outside import WebConfig
from acrosser.engine.base.puzzle import Slot
from acrosser.engine.base.text import Alphabet
from acrosser.engine.construct import checkpoint
from acrosser.engine.construct.inputs import read_lexicon
from acrosser.engine.experts.outside import protocol
from acrosser.engine.experts.outside.requests import ClueRequest, Reply
from acrosser.engine.experts.outside.searxng import Searxng
from acrosser.engine.packs.store import Pack
from acrosser.train.data.dataset import build_dataset
from acrosser.train.indexes.lexicon import build_lexicon
from acrosser.train.models import bag

EVAL = "eval puzzles -o run --json pack=pack-v2 batch=1 threads=1"


@pytest.fixture(autouse=True)
def _threads_kept():
    threads = torch.get_num_threads()
    yield
    torch.set_num_threads(threads)


def assert_holds(new, old):
    """``new`` may have more keys, at any depth."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value)
    else:
        assert new == old


@pytest.mark.parametrize("version", [1, 2])
def test_every_array_of_a_pack_reads_as_it_did(stored, version):
    pack, expected = Pack(f"pack-v{version}"), stored(f"pack-v{version}.json")["arrays"]
    assert pack.manifest["version"] == version and pack.manifest["parts"].keys() == expected.keys()
    for part, arrays in expected.items():
        found = pack.read(part)
        for name, (shape, digest) in arrays.items():
            array = np.asarray(found[name])
            assert list(array.shape) == shape
            if array.dtype.kind in "UO":
                assert zlib.crc32(array.item().encode()) == digest
            else:
                assert np.abs(array.astype(float)).sum() == pytest.approx(digest, rel=1e-5)


@pytest.mark.parametrize(
    ("version", "setting"),
    [
        *((version, f"preset={preset}") for version in (1, 2) for preset in ("best", "fast")),
        *((2, f"experts.merger={merger}") for merger in ("proverb", "webcrow")),
    ],
)
def test_a_pack_solves(stored, version, setting):
    solver, expected = Solver(f"pack=pack-v{version}", setting), stored(f"pack-v{version}.json")
    assert ["".join(row) for row in solver.solve(tiny_puzzle()).grid] == expected["grid"]
    assert solver.clue("Mouse chaser", "3")[0][0] == expected["clue"][0][0]


def test_a_finished_run_gives_its_results_again(stored, printed):
    rows = {path: path.read_bytes() for path in Path("run").glob("*.jsonl")}
    assert_holds(json.loads(printed(f"{EVAL} --report report.html")), stored("eval.json"))
    assert len(rows) == 3 and {path: path.read_bytes() for path in rows} == rows
    assert Path("report.html").stat().st_size


def test_an_unfinished_run_goes_on_under_its_stored_settings(stored, printed):
    journal = Path("run/batches.jsonl")
    journal.write_text(journal.read_text().splitlines(keepends=True)[0])
    first = Path("run/puzzles.jsonl").read_text().splitlines()[0]
    Path("settings.yaml").write_text(json.dumps(stored("run/run.json")["config"]).replace("1e-06", "1.0e-06"))
    summary = json.loads(printed(f"{EVAL} --config settings.yaml"))
    assert (summary["puzzles"], summary["perfect"]) == (3, 100)
    assert Path("run/puzzles.jsonl").read_text().splitlines()[0] == first


def test_training_goes_on_from_a_checkpoint_to_the_same_weights(stored, monkeypatch):
    data, batch, served = build_dataset(tiny_pairs(), Alphabet()), bag.Examples.batch, []
    recipe = train.BagRecipe(vectors="none", width=8, hidden=8, epochs=3, negatives=4)
    monkeypatch.setattr(bag.Examples, "batch", lambda *args: served.append(args) or batch(*args))
    bag.train_bag(data, build_lexicon(data), recipe, 0, Path("checkpoint"))
    expected = load_file("finished.safetensors")
    torch.testing.assert_close(load_file("checkpoint/bag.safetensors"), expected, atol=1e-4, rtol=1e-3)
    assert len(served) == expected["optimiser.1.0.step"] - 4


def test_a_recipe_identifies_its_checkpoints_as_it_did(stored):
    for name, old in stored("recipes.json").items():
        recipe = getattr(train, name, None) or getattr(recipes, name)
        assert repr(recipe(**old["fields"])) == old["text"]


def test_a_construct_checkpoint_loses_nothing(stored):
    words, rules = read_lexicon("construct/general.txt", "construct/theme.txt", 6), Rules(6, 4)
    state = checkpoint.load(Path("construct/state.json"), words, rules)
    checkpoint.save(state, Path("again.json"), words, rules)
    assert state.elite[0].score == 61
    assert_holds(stored("again.json"), stored("construct/state.json") | {"version": checkpoint.VERSION})


def test_a_construct_checkpoint_resumes_under_the_default_method(stored, printed):
    lists = "--dictionary construct/general.txt --thematic construct/theme.txt rules.size=6 rules.max_black=4"
    old = stored("construct/state.json")
    result = printed(f"construct evolve {lists} work=2e4 workers=1 --checkpoint construct/state.json --json")
    assert json.loads(result)["score"] >= old["best"][-1]
    assert stored("construct/state.json")["samples"][: len(old["samples"]) + 1][:-1] == old["samples"]


def test_native_json_gives_every_field(stored):
    letters = {(0, 0): "B", (0, 1): "A", (1, 0): "O", (1, 2): "E", (2, 0): "W", (2, 1): "E", (2, 2): "D"}
    puzzle = read_puzzle("native.json")
    assert puzzle == Puzzle(
        width=4,
        height=3,
        slots=(
            Slot(1, "across", ((0, 0), (0, 1), (0, 2)), 'Café <i> & "more"', (3, 3)),
            Slot(3, "across", ((2, 0), (2, 1), (2, 2)), "See 1"),
            Slot(1, "down", ((0, 0), (1, 0), (2, 0)), None),
            Slot(2, "down", ((0, 2), (1, 2), (2, 2)), "Spread hay"),
        ),
        blocks=frozenset({(1, 1), (1, 3), (2, 3)}),
        voids=frozenset({(0, 3)}),
        circles=frozenset({(0, 0)}),
        bars=frozenset({((0, 2), (1, 2))}),
        links=((0, 1),),
        given={(0, 0): "B"},
        fill={(0, 1): "A"},
        key={cell: (letter,) for cell, letter in letters.items()} | {(0, 2): ("TEN", "T")},
        title="Tiny",
        author="Acrosser",
        copyright="Apache-2.0",
        notes="A note",
        publisher="Tests",
        date=datetime.date(2020, 2, 29),
        language="en",
        path="native.json",
        warnings=puzzle.warnings,
    )


def test_experts_are_asked_and_heard_as_they_were(stored):
    request, *replies = Path("protocol.jsonl").read_bytes().splitlines()
    clues = [ClueRequest("Stressed, backwards", 8), ClueRequest("Café order", 5)]
    sent = protocol.request(clues, "en", reply_to="acrosser:reply:0", seconds=10.0)
    assert_holds(json.loads(sent), json.loads(request))
    heard = dict(protocol.replies(clues, replies))
    assert heard == {clues[0]: Reply({"dessertS": 1.0}, 0.95), clues[1]: Reply({}, 0.0)}


@pytest.mark.parametrize(
    "url", ["http://search.invalid", "http://me:hush@Search.invalid:80/searx/?engines=one,two&token=a%20b"]
)
def test_cached_searches_are_found(stored, url):
    cache = Searxng(WebConfig(url=url, cache="searches", cache_days=10**5), "en").cache
    first = "Zorblat - the moon of Quix", "Zorblat is the moon that Vel Tarn saw."
    assert cache.get("Moon of Quix") == [first, ("Quix", "Café Zorblat")]
