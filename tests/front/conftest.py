import json
from dataclasses import dataclass, replace

import pytest
from tiny import tiny_puzzle

from acrosser import Solver, cli, write_puzzle


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(*words):
        capsys.readouterr()
        status = cli.main([str(word) for word in words])
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def solve(run, tiny_pack):
    return lambda *words: run("solve", f"pack={tiny_pack}", *words)


@pytest.fixture
def saved(tmp_path):
    """Write the tiny puzzle with some fields changed, and return its name."""

    def saved(name="tiny.ipuz", **changes):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        write_puzzle(replace(tiny_puzzle(), **changes), tmp_path / name)
        return name

    return saved


@pytest.fixture(scope="session")
def solver(tiny_pack):
    return Solver(f"pack={tiny_pack}")
