import json
import random
import shutil
from string import ascii_uppercase

import numpy as np
import pytest

from acrosser.engine.base.puzzle import Puzzle, Slot
from acrosser.engine.base.settings import load_config
from acrosser.engine.packs.store import Pack
from acrosser.engine.pipeline import Engine
from acrosser.engine.tricks.fitted import SCALED, VERSION, Fitted
from acrosser.engine.wiring.reading import read
from acrosser.eval import tricks as measuring
from acrosser.train.data.trick_puzzles import MAKERS, make
from acrosser.train.fit.confidence import logistic
from acrosser.train.fit.tricks import CONFIDENCE_PULL, Sizes, fit_gate, fit_tricks


def random_puzzle(seed, letters="AEIORST"):
    """Six separate word squares of seven by seven, each slot with a clue that names its answer."""
    rng = random.Random(seed)
    key = {(r, c): (rng.choice(letters),) for r in range(15) for c in range(23) if r % 8 < 7 and c % 8 < 7}
    slots = []
    for top in 0, 8:
        for left in 0, 8, 16:
            for n in range(7):
                across, down = [(top + n, left + i) for i in range(7)], [(top + i, left + n) for i in range(7)]
                for way, cells in ("across", across), ("down", down):
                    slots.append(Slot(len(slots) + 1, way, tuple(cells), "".join(key[cell][0] for cell in cells)))
    blocks = frozenset((r, c) for r in range(15) for c in range(23)) - key.keys()
    return Puzzle(23, 15, tuple(slots), blocks=blocks, key=key)


def one_less(text):
    return {text[:n] + text[n + 1 :] for n in range(len(text))}


RELATIONS = {
    "hidden": lambda answer, entry: entry != answer and entry in answer,
    "reversed": lambda answer, entry: entry == answer[::-1],
    "added": lambda answer, entry: answer in one_less(entry),
    "replaced": lambda answer, entry: sum(a != b for a, b in zip(answer, entry, strict=True)) == 1,
    "turned": lambda answer, entry: entry != answer and answer.startswith(entry),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_a_made_puzzle_holds_its_trick(english, kind):
    made = make(random_puzzle(1), kind, random.Random(0))
    puzzle = made.puzzle
    read(puzzle, english.models.alphabet)
    odd = {cell for cell, values in puzzle.key.items() if len(values[0]) != 1}
    assert len(made.slots if kind in RELATIONS else odd) >= 3
    assert odd.isdisjoint(puzzle.given)
    assert all(sum(cell in slot.cells for slot in puzzle.slots) == 2 for cell in odd)
    for n, slot in enumerate(puzzle.slots):
        if n in made.slots:
            assert RELATIONS[kind](slot.clue, puzzle.answer(slot))
        elif slot.clue and (kind not in ("two-way", "one-way") or odd.isdisjoint(slot.cells)):
            assert puzzle.answer(slot) == slot.clue


def test_a_puzzle_without_room_makes_none():
    assert make(random_puzzle(1, ascii_uppercase[-3:]), "replaced", random.Random(0)) is None


def test_a_gate_moves_between_the_two_kinds_of_puzzle():
    ordinary, tricks = np.linspace(0, 1, 50), np.linspace(1.05, 3, 50)
    assert fit_gate(ordinary, tricks, 1.0, 0.1) == 1.0
    assert fit_gate(2 * ordinary, 2 * tricks, 1.0, 0.1) == 2.0
    assert fit_gate(ordinary / 2, tricks / 2, 1.0, 0.1) == 0.5


def test_confidence_follows_the_data_and_without_any_stays():
    inputs = np.ones((400, 1))
    assert logistic(inputs, np.full(400, 0.2), 2.0, CONFIDENCE_PULL) == pytest.approx([np.log(0.25)], abs=0.05)
    assert logistic(inputs[:0], np.zeros(0), 2.0).tolist() == [2.0]


@pytest.fixture
def pack(tiny_pack, tmp_path):
    return shutil.copytree(tiny_pack, tmp_path / "pack")


def test_a_fitted_part_scales_the_settings_unless_it_is_off_or_newer(pack):
    def fitted(*overrides):
        engine = Engine(load_config([f"pack={pack}", *overrides]))
        return engine.tricks.fitted(engine.config)

    assert fitted() == Fitted()
    Fitted(factors=(2.0,) * len(SCALED)).write(Pack(pack), "tricks-best")
    defaults = load_config().tricks
    assert fitted().settings(defaults).cost == 2 * defaults.cost
    assert fitted("tricks.fitted=false") == Fitted()
    Pack(pack).note("tricks-best", version=VERSION + 1)
    assert fitted() == Fitted()


def test_the_stage_fits_and_the_measure_counts(pack, monkeypatch, capsys):
    """The tiny pack knows none of these answers, so every puzzle is strained and none is solved."""
    overrides = [f"pack={pack}", "search.rounds=1", "search.review=0", "bp.iterations=3", "tricks.lead=1000"]
    engine = Engine(load_config(overrides))
    puzzles = [random_puzzle(1)]
    fit_tricks(engine, puzzles, engine.config)
    assert "tricks-best" not in Pack(pack)
    fit_tricks(engine, puzzles, engine.config, Sizes(1, 1, 1, 1))
    assert len(Fitted.load(Pack(pack), "tricks-best").factors) == len(SCALED)
    assert Pack(pack).about("tricks-best")["version"] == VERSION

    monkeypatch.setattr(measuring, "read_puzzles", lambda paths: puzzles)
    assert measuring.main(["folder", *overrides, "--each", "0"]) == 0
    row = json.loads(capsys.readouterr().out)
    assert (row["kind"], row["puzzles"], row["perfect"], row["findings"]) == ("ordinary", 1, 0, 0)
