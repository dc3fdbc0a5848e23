from dataclasses import replace

import pytest
from tiny import ROWS, tiny_puzzle

from acrosser.engine.config import load_config
from acrosser.engine.pipeline import Engine


def rows(solution):
    return tuple("".join(row) for row in solution.grid)


@pytest.mark.parametrize("preset", ["fast", "best"])
def test_a_freshly_trained_pack_solves(tiny_pack, preset):
    engine = Engine(load_config([f"pack={tiny_pack}", f"preset={preset}", "trace=true"]))
    for solution in engine.solve([tiny_puzzle(n) for n in range(3)]):
        assert rows(solution) == ROWS
        assert [answer.text for answer in solution.answers] == [*ROWS, "BOW", "ARE", "TED"]
        assert solution.history[-1][0, 0][0][0] == "B"
        assert solution.puzzle.key is not None


def test_a_given_letter_wins_over_the_clues(tiny_pack):
    (solution,) = Engine(load_config([f"pack={tiny_pack}"])).solve([replace(tiny_puzzle(), given={(0, 0): "C"})])
    assert rows(solution)[0] == "CAT"
    assert solution.letter_confidence[0, 0] == 1
