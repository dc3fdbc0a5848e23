import json
import signal
from pathlib import Path

import pytest
from construct_cases import roomy_lists

from acrosser.commands import construct as command
from acrosser.engine.construct.budget import Budget
from acrosser.engine.errors import AcrosserError
from acrosser.engine.formats import read_puzzle
from acrosser.views.construct import Progress

COMMON = """--dictionary general.txt rules.size=6 --thematic theme.txt rules.max_black=4 workers=1 fill.min_width=8
polish.width=8 genetic.population=30 genetic.survivors=6 genetic.generations=3 network.updates=4 evolve.fills=9
evolve.fill_work=500 evolve.polish_work=1000 beam.min_width=16"""
GRID = "...#..\n......\n#.....\n....#.\n.#....\n......\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, words in zip(("general.txt", "theme.txt"), roomy_lists(), strict=True):
        Path(name).write_text("\n".join(words).lower())
    Path("grid.txt").write_text(GRID)


def construct(line):
    action, *rest = line.split()
    grid = [rest.pop(0)] if action in ("score", "fill") else []
    return command.main([action, *grid, *COMMON.split(), *rest])


def test_a_fill_is_written_and_scored_again(capsys):
    assert construct("fill grid.txt work=5000 --json -o out.txt -o out.ipuz -o out.puz") == 0
    result = json.loads(capsys.readouterr().out)
    assert result["full"] and result["score"] > 0 and result["violations"] == []
    for name in ("out.ipuz", "out.puz"):
        puzzle = read_puzzle(name)
        assert ["".join(puzzle.key.get((r, c), "#")[0] for c in range(6)) for r in range(6)] == result["grid"]
        assert puzzle.circles and all(slot.clue is None for slot in puzzle.slots)
    assert construct("score out.txt") == 0
    assert capsys.readouterr().out.splitlines()[:8] == [*result["grid"], "", f"score {result['score']}, full, legal"]


def test_score_lists_violations_and_exports_a_partial_grid(capsys):
    Path("grid.txt").write_text(GRID.replace("...#..", "zzz##.", 1))
    assert construct("score grid.txt --json -o out.ipuz") == 1
    result = json.loads(capsys.readouterr().out)
    assert [violation["rule"] for violation in result["violations"]] == ["count", "C1", "word"]
    assert not result["full"] and read_puzzle("out.ipuz").fill[0, 0] == "Z"


@pytest.mark.parametrize("line", ["fill grid.txt", "evolve", "evolve evolve.method=guided"])
def test_ctrl_c_returns_the_best_so_far(capsys, monkeypatch, line):
    monkeypatch.setattr(Progress, "report", lambda _, found: found.full and signal.raise_signal(signal.SIGINT))
    budgets = []
    monkeypatch.setattr(command, "Budget", lambda *limits: budgets.append(Budget(*limits)) or budgets[-1])
    before = signal.getsignal(signal.SIGINT)
    assert construct(f"{line} work=2e6 --json fill.max_width=8") == 0
    assert [budget.spent < 1e6 for budget in budgets] == [True]
    assert json.loads(capsys.readouterr().out)["full"] and signal.getsignal(signal.SIGINT) is before


@pytest.mark.parametrize(("method", "plots"), [("beam", set()), ("guided", {"evolution.png", "predictions.png"})])
def test_evolve_resumes_and_draws(capsys, method, plots):
    pytest.importorskip("matplotlib")
    construct(f"evolve evolve.method={method} work=6000 --json --checkpoint state.json")
    first, rounds = json.loads(capsys.readouterr().out), json.loads(Path("state.json").read_text())["best"]
    construct(f"evolve evolve.method={method} work=2000 --json --checkpoint state.json --plots plots -o grid.svg")
    assert json.loads(capsys.readouterr().out)["score"] >= first["score"]
    later = json.loads(Path("state.json").read_text())["best"]
    assert later[: len(rounds)] == rounds and len(later) > len(rounds)
    assert plots | {"scores.png", "rounds.png"} <= {p.name for p in Path("plots").iterdir()}
    assert f"Thematic score {later[-1]}" in Path("grid.svg").read_text()


def test_a_stray_word_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        construct("evolve grid.txt")
    assert "unrecognized arguments: grid.txt" in capsys.readouterr().err


def test_compare_gives_a_row_for_each_method(capsys):
    assert construct("compare compare.train=12 compare.sample=3 --json") == 0
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [row["method"] for row in rows] == ["random", "longest", "network", "guided"]
    assert [row["grids"] for row in rows] == [12, 3, 3, 3]


@pytest.mark.parametrize(
    ("name", "content", "line", "message"),
    [
        ("grid.txt", "", "score grid.txt", "grid.txt: a grid has 6 rows, found 0"),
        ("grid.txt", GRID.replace("...#..", "..#..", 1), "fill grid.txt", "grid.txt: row 1 has 5 cells"),
        ("grid.txt", GRID.replace("#", "7"), "score grid.txt", "grid.txt: row 1, column 4 holds '7'"),
        ("grid.txt", "Z" + GRID[1:], "fill grid.txt", "grid.txt: the grid cannot be filled: no word fits Z"),
        ("theme.txt", "\n", "evolve", "theme.txt: the word list is empty"),
        ("general.txt", "interminable\n", "evolve", "general.txt: the word list has no word of 2 to 6 letters"),
        ("state.json", "{", "evolve --checkpoint state.json", "state.json: not a checkpoint"),
        (None, "", "score missing.txt", "missing.txt: No such file"),
        (None, "", "fill grid.txt -o out.doc", "out.doc: the extension must be"),
        (None, "", "fill grid.txt -o nowhere/out.txt", "there is no folder nowhere"),
        (None, "", "fill grid.txt -o theme.txt", "theme.txt: this is an input file"),
        (
            None,
            "",
            "evolve evolve.metod=longest",
            "evolve.metod=longest: unknown setting .* did you mean 'evolve.method'",
        ),
        (None, "", "evolve evolve.method=best", "evolve.method must be one of"),
        (None, "", "evolve seed=soon", "seed=soon: .*could not be converted"),
        (None, "", "evolve fill.weight=nan", "fill.weight must be from 0 to 3"),
    ],
)
def test_bad_input(name, content, line, message):
    if name:
        Path(name).write_text(content)
    with pytest.raises(AcrosserError, match=message):
        construct(line)
