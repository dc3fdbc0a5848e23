import os
import shutil
import zipfile
from pathlib import Path

import pytest
from tiny import ROWS, tiny_puzzle

from acrosser import read_puzzle

GRID = [list(row) for row in ROWS]
FILL = {(r, c): ROWS[r][c] for r in range(3) for c in range(3)}


def test_a_plain_solve_prints_the_grid_and_leaves_no_file(solve, saved):
    result = solve(saved())
    assert (result.status, result.err) == (0, "")
    assert "BAT\nORE\nWED" in result.out.replace(" ", "").replace("?", "")
    assert "Matches the key." in result.out
    assert os.listdir() == ["tiny.ipuz"]


def test_json_is_the_same_whatever_the_key(solve, saved):
    other = {**tiny_puzzle().key, (0, 0): ("Z",)}
    records = solve(saved(), "--json", saved("none.ipuz", key=None), saved("other.ipuz", key=other)).records
    assert [record["path"] for record in records] == ["tiny.ipuz", "none.ipuz", "other.ipuz"]
    assert [record["matches_key"] for record in records] == [True, None, False]
    assert [record["grid"] for record in records] == [GRID] * 3
    answer = records[0]["answers"][3]
    assert (answer["number"], answer["direction"], answer["text"]) == (1, "down", "BOW")
    assert {"text": "BOW", "confidence": answer["confidence"]} in answer["alternatives"]


def test_an_unreadable_file_does_not_lose_the_rest(solve, saved):
    Path("bad.puz").write_bytes(b"\x00\x01 not a puzzle")
    with zipfile.ZipFile("set.zip", "w") as archive:
        archive.write(saved())
        archive.write("bad.puz")
    result = solve("bad.puz", "tiny.ipuz", "absent.xd", "set.zip", "--json")
    paths = ["bad.puz", "tiny.ipuz", "absent.xd", "set.zip/bad.puz", "set.zip/tiny.ipuz"]
    assert result.status == 1 and [record["path"] for record in result.records] == paths
    assert [record.get("grid") for record in result.records] == [None, GRID, None, None, GRID]
    assert result.err.splitlines() == [f"error: {record['error']}" for record in result.records if "error" in record]
    assert solve("bad.puz", "absent.xd").status == 2


def assert_refused(result, *causes):
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert all(cause in result.err for cause in causes), result.err


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("bp.dampin=0.5", "did you mean 'bp.damping'"),
        ("bp.iterations=many", "many"),
        ("preset=fastest", "choose from"),
        ("device=abacus", "abacus"),
        ("pack=absent", "absent: not a pack"),
    ],
)
def test_a_bad_setting_is_named(solve, saved, override, cause):
    assert_refused(solve(saved(), override), cause)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("manifest.json", lambda data: data[:20]),
        ("bag.safetensors", lambda data: data[:-1]),
        ("bag.safetensors", lambda data: data[:-1] + bytes([data[-1] ^ 1])),
    ],
)
def test_a_damaged_pack_is_named_once(run, saved, tiny_pack, name, damage):
    path = Path(shutil.copytree(tiny_pack, "copy"), name)
    path.write_bytes(damage(path.read_bytes()))
    assert_refused(run("solve", saved(), saved("b.ipuz"), "pack=copy"), name, "damaged")


@pytest.mark.parametrize("suffix", ["puz", "ipuz", "xd", "json"])
def test_the_output_holds_the_solution_as_fill(solve, saved, suffix):
    assert solve(saved(), "-o", f"out.{suffix}").status == 0
    assert read_puzzle(f"out.{suffix}").fill == FILL


def test_a_page_is_traced_without_being_asked(solve, saved):
    assert solve(saved(), "-o", "out.html").status == 0
    assert '"iterations":[[[["' in Path("out.html").read_text("utf-8")


def test_the_input_is_replaced_only_when_asked(solve, saved):
    before = Path(saved()).read_bytes()
    assert_refused(solve("tiny.ipuz", "-o", "./tiny.ipuz"), "--overwrite")
    assert solve("tiny.ipuz", "-o", ".").status == 1
    assert Path("tiny.ipuz").read_bytes() == before
    assert solve("tiny.ipuz", "-o", "tiny.ipuz", "--overwrite").status == 0
    assert read_puzzle("tiny.ipuz").fill == FILL


def test_puzzles_of_one_name_never_replace_each_other(solve, saved):
    names = [saved(name, title=name) for name in ("a/x.puz", "b/x.xd", "out/x.xd")]
    assert solve(*names, "-o", "out", "--format", "xd", "--overwrite").status == 0
    titles = {path.name: read_puzzle(path).title for path in Path("out").iterdir()}
    assert titles == {"x-2.xd": "a/x.puz", "x-3.xd": "b/x.xd", "x.xd": "out/x.xd"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-o", "out.pdf"], "extension"),
        (["-o", "out.puz", "--format", "xd"], "--format xd"),
        (["-o", "absent/out.puz"], "no such folder"),
        (["tiny.ipuz", "-o", "out.puz"], "one puzzle"),
    ],
)
def test_a_bad_output_is_refused_before_solving(solve, saved, words, cause):
    assert_refused(solve(saved(), *words), cause)


def test_a_format_that_cannot_hold_one_puzzle_keeps_the_rest(solve, saved):
    barred = saved("barred.json", bars=frozenset({((0, 0), (0, 1))}))
    result = solve(barred, saved(), "-o", "out", "--format", "puz")
    assert result.status == 1 and "cannot hold" in result.err
    assert os.listdir("out") == ["tiny.puz"]


def test_the_fill_counts_only_when_asked_and_stays_fill(solve, saved):
    name = saved(fill={(0, 0): "C"})
    assert solve(name, "--json").records[0]["grid"][0][0] == "B"
    assert solve(name, "--json", "--use-fill", "-o", "out.ipuz").records[0]["grid"][0][0] == "C"
    assert not read_puzzle("out.ipuz").given


def test_check_marks_a_wrong_letter_and_reveals_nothing(solve, saved):
    name = saved(fill={(0, 0): "B", (0, 1): "Q"}, key={**tiny_puzzle().key, (0, 0): ("Z",), (0, 1): ("Q",)})
    grid = [["B", "Q", ""], ["", "", ""], ["", "", ""]]
    assert solve(name, "--check", "--json").records == [{"path": name, "grid": grid, "wrong": [[0, 1]]}]
    assert "  B  Q! .\n  .  .  .\n  .  .  .\n" in solve(name, "--check").out


def test_another_language_gives_one_warning(solve, saved):
    result = solve(saved(language="de"), saved("b.ipuz", language="de"), saved("c.ipuz", language="en"))
    assert result.status == 0 and result.err.count("\n") == 1 and "'de'" in result.err


def test_a_time_limit_still_gives_a_full_grid(solve, saved):
    (record,) = solve(saved(), "time_limit=1e-9", "--json").records
    assert record["timed_out"] and all(cell.isalpha() for row in record["grid"] for cell in row)


def test_clue(run, tiny_pack):
    result = run("clue", "Great Lake", "e..e", "-n", 2, f"pack={tiny_pack}")
    assert result.out.split()[0] == "ERIE" and result.out.count("\n") == 2
    assert run("clue", "Great Lake", "4", "--json", f"pack={tiny_pack}").records[0]["text"] == "ERIE"
    assert_refused(run("clue", "Great Lake", "E*", f"pack={tiny_pack}"), "'*'")
