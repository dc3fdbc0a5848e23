from dataclasses import replace

import pytest
from eval_cases import command
from tiny import tiny_puzzle

from acrosser.engine.errors import AcrosserError
from acrosser.engine.formats import write_puzzle
from acrosser.eval import bench
from acrosser.eval.generated import PATTERN, generate
from acrosser.kernels import reference
from acrosser.views.report_bench import bench_tables

ONE_EACH = [word for name in ("", "bp-", "reference-", "unpruned-", "sweep-") for word in (f"--{name}puzzles", "1")]


@pytest.fixture(scope="module")
def full_size(tmp_path_factory):
    """The tiny puzzle in the corner of a 15x15."""
    path, tiny = tmp_path_factory.mktemp("bench") / "big.ipuz", tiny_puzzle()
    blocks = frozenset((r, c) for r in range(15) for c in range(15)) - set(tiny.cells)
    write_puzzle(replace(tiny, width=15, height=15, blocks=blocks), path)
    return path


def test_generated_puzzles_are_filled_with_listed_answers(paired):
    models, square = paired.models, ["..."] * 3
    puzzles = list(generate(models, 10, square))
    assert puzzles == list(generate(models, 10, square)) and len({puzzle.slots for puzzle in puzzles}) == 10
    answers = [puzzle.answer(slot) for puzzle in puzzles for slot in puzzle.slots]
    assert (models.vocabulary[3].find(models.alphabet.encode(answers, 3)) >= 0).all()
    with pytest.raises(AcrosserError, match="too few answers"):
        next(generate(models, 1, PATTERN))


def test_every_measure(capsys, tiny_pack, archive, full_size, monkeypatch):
    monkeypatch.setattr(bench, "COLD_STARTS", 1)
    words = "bench", archive, full_size, "--measure", "all", "--json", f"pack={tiny_pack}"
    status, [result], _ = command(capsys, *words, *ONE_EACH)
    assert status == 0 and result["distinct_puzzles"] == 1 and result["bp"]["difference"] < 1e-4
    yardstick = result["reference"]["seconds"]
    assert result["speedup"] == {name: yardstick / result[name]["seconds"] for name in ("bp", "fast", "best")}
    assert "search" in result["best"]["stages"] and "search" not in result["fast"]["stages"]
    assert result["unpruned"]["best"]["unpruned"]["perfect"] == result["best"]["perfect"] == 100
    assert result["cold"]["cpu_ratio"] > 0.5
    assert [len(table.rows) for table in bench_tables(result)][2:] == [4, 3, 1]


def test_a_puzzle_that_pruning_loses_is_counted(capsys, tiny_pack, full_size, monkeypatch):
    solve = bench.Bench.solve

    def spoil_if_pruned(self, config, sources):
        seconds, solutions = solve(self, config, sources)
        wrong = {(0, 0): "Q"} if config.bp.lattice_beam else {}
        return seconds, [replace(solution, letters={**solution.letters, **wrong}) for solution in solutions]

    monkeypatch.setattr(bench.Bench, "solve", spoil_if_pruned)
    words = "bench", full_size, "--measure", "unpruned", "--unpruned-preset", "fast", "--json", f"pack={tiny_pack}"
    _, [result], _ = command(capsys, *words, *ONE_EACH)
    [(name, found)] = result["unpruned"].items()
    assert (name, found["same_grids"], found["perfect_only"]) == ("fast", 0, {"pruned": 0, "unpruned": 1})
    assert (found["pruned"]["perfect"], found["unpruned"]["perfect"]) == (0, 100)


def test_a_disagreement_with_the_reference_fails(capsys, tiny_pack, full_size, monkeypatch):
    sums = reference._letter_sums
    monkeypatch.setattr(reference, "_letter_sums", lambda *args: sums(*args)[:, ::-1])
    status, _, err = command(capsys, "bench", full_size, "--measure", "bp", f"pack={tiny_pack}", *ONE_EACH)
    assert status == 1 and "differ from the reference" in err


def test_bad_usage(capsys, tiny_pack, archive):
    for words, cause in (
        ([archive], "15x15"),
        (["--measure", "warp"], "warp"),
        (["--puzzles", "0"], "positive"),
        (["preset=fast"], "both presets"),
    ):
        status, _, err = command(capsys, "bench", *words, f"pack={tiny_pack}")
        assert status == 2 and cause in err
