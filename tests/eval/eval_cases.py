"""Puzzle files and command runs for the tests of evaluation."""

import datetime
import json
from collections import Counter
from dataclasses import replace

from tiny import tiny_puzzle

from acrosser import cli
from acrosser.engine.formats import write_puzzle
from acrosser.engine.pipeline import Engine

HOSTILE = "<img src=x onerror=alert(1)> & co"


def miskeyed(puzzle):
    """The key wants a Z in the corner, where a solver that does not see it writes B."""
    return replace(puzzle, key={**puzzle.key, (0, 0): ("Z",)})


def write_archive(folder):
    """In order: three good puzzles from a Monday on, a broken file, a miskeyed puzzle and a keyless one."""
    (folder / "daily").mkdir()
    (folder / "odd").mkdir()
    for n in range(3):
        write_puzzle(replace(tiny_puzzle(n), date=datetime.date(2020, 1, 6 + n)), folder / "daily" / f"{n}.ipuz")
    (folder / "odd" / "broken.puz").write_bytes(b"\0\1not a puzzle")
    write_puzzle(miskeyed(tiny_puzzle()), folder / "odd" / "miskeyed.ipuz")
    write_puzzle(tiny_puzzle().without_key(), folder / "odd" / "nokey.ipuz")
    return folder


def command(capsys, *words):
    """The exit status, the JSON lines or the text of standard output, and standard error."""
    status = cli.main([str(word) for word in words])
    out, err = capsys.readouterr()
    return status, [json.loads(line) for line in out.splitlines()] if "--json" in words else out, err


def count_stages(monkeypatch):
    calls = Counter()
    for name in ("consult", "propagate", "finish"):

        def counted(*args, name=name, original=getattr(Engine, name)):  # noqa: B008
            calls[name] += 1
            return original(*args)

        monkeypatch.setattr(Engine, name, counted)
    return calls


def rows(folder):
    return [(folder / name).read_bytes() for name in ("puzzles.jsonl", "clues.jsonl")]
