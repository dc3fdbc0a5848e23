from dataclasses import replace

import numpy as np
import pytest
from tiny import crosses, is_perfect, solve_with, tiny_puzzle

from acrosser.engine.formats import read_puzzle
from acrosser.engine.reading import read
from acrosser.engine.solution import Answer, Solution
from acrosser.engine.tricks.references import second_reading
from acrosser.kernels.splice import splices

REBUS = crosses(
    (("SWEET[HEART]", "Darling"), ("[HEART]BEAT", "Pulse")),
    (("[HEART]LESS", "Cruel"), ("[HEART]BURN", "Antacid's target")),
)
MIXED = crosses(
    (("[RAIN]BOW", "Colorful arc in the sky"), ("TER[RAIN]", "Lay of the land")),
    (("[SUN]DAE", "Ice cream treat"), ("T[SUN]AMI", "Giant wave")),
)
REVERSED = crosses(
    (("TNAH[P]ELE", "Animal with a trunk"), ("A[P]PLE", "Fruit in a pie")),
    (("ALLE[R]BMU", "Rainy day protector"), ("B[R]EAD", "Bakery loaf")),
    (("NIUG[N]EP", "Antarctic bird"), ("S[N]OW", "Winter precipitation")),
)
BEYOND = crosses(
    (("LE[P]HANT", "Animal with a trunk"), ("A[P]PLE", "Fruit in a pie")),
    (("UMB[R]EL", "Rainy day protector"), ("B[R]EAD", "Bakery loaf")),
    (("PE[N]GUI", "Antarctic bird"), ("S[N]OW", "Winter precipitation")),
)
PLAIN = crosses((("ELE[P]HANT", "Animal with a trunk"), ("A[P]PLE", "Fruit in a pie")))
EAGER = "tricks.doubt=1", "tricks.strain=0"  # the gates are set for full-size grids


@pytest.mark.parametrize(
    ("puzzle", "findings"),
    [
        (REBUS, ("rebus: HEART in 2 squares",)),
        (MIXED, ("rebus: RAIN in 1 square", "rebus: SUN in 1 square")),
        (REVERSED, ("reversed: 1-Across, 3-Across, 5-Across",)),
        (BEYOND, ("letters left out of the grid: 1-Across, 3-Across, 5-Across",)),
        (PLAIN, ()),
    ],
)
def test_a_trick_is_found_without_the_key(english, puzzle, findings):
    (solution,) = solve_with(english, [puzzle.without_key()], *EAGER)
    assert solution.findings == findings
    assert is_perfect(replace(solution, puzzle=puzzle))
    assert [answer.text for answer in solution.answers] == [puzzle.answer(slot) for slot in puzzle.slots]


def test_tricks_can_be_turned_off(english):
    (solution,) = solve_with(english, [REBUS], *EAGER, "tricks.enabled=false")
    assert {len(letters) for letters in solution.letters.values()} == {1}


def test_a_real_rebus(english, data):
    (solution,) = english.solve([read_puzzle(data / "en/valid/nyt/2020-11-18.puz")])
    assert solution.findings == ("rebus: PP in 4 squares",)


def test_splices_match_a_plain_search():
    rng = np.random.default_rng(0)
    codes, prior = rng.integers(3, size=(200, 7)).astype(np.uint8), rng.random((3, 200))
    messages = rng.dirichlet(np.ones(3) / 2, (3, 5)).astype(np.float32)
    weights, items = np.zeros((3, 10)), np.zeros((3, 10), np.int64)
    splices(0, 3, codes, prior, messages, 1e-3, weights, items)
    for message, found, own in zip(messages, items, prior, strict=True):
        fit = [
            np.delete(message, i, 0)[range(4), np.delete(row, [i, i + 1, i + 2])].prod()
            for row in codes
            for i in range(5)
        ]
        expected = np.where(np.array(fit) >= 1e-3, fit * own.repeat(5), 0)
        assert set(found) == set(np.argsort(-expected)[:10])


def cited(clues, sure):
    puzzle = tiny_puzzle()
    puzzle = replace(puzzle, slots=tuple(replace(s, clue=clues.get(n, s.clue)) for n, s in enumerate(puzzle.slots)))
    answers = tuple(Answer(puzzle.answer(slot), sure.get(n, 1.0)) for n, slot in enumerate(puzzle.slots))
    return puzzle, Solution(puzzle, {}, {}, answers, 0.5)


def test_a_cited_slot_lends_its_clue_and_then_its_answer(english):
    puzzle, solution = cited({1: "Where a 1-Across hangs"}, {1: 0.5})
    reading = read(puzzle, english.models.alphabet)
    assert reading.runs[1].clue == "Where a Cave flier hangs"
    assert second_reading(reading, solution, english.models.lexicon)[0].runs[1].clue == "Where a bat hangs"


def test_unsure_linked_slots_are_read_as_one_answer(english):
    clues = {0: "With 5-Across and 1-Down, a long phrase", 2: "See 1-Across", 3: "See 1-Across"}
    puzzle, solution = cited(clues, {2: 0.5})
    reading, findings = second_reading(read(puzzle, english.models.alphabet), solution, english.models.lexicon)
    assert (reading.runs[0].units, reading.runs[0].clue) == ((0, 1, 2, 6, 7, 8, 0, 3, 6), "a long phrase")
    assert (len(reading.runs), findings) == (4, ("one answer: 1-Across + 5-Across + 1-Down",))
    assert second_reading(read(puzzle, english.models.alphabet), cited(clues, {})[1], english.models.lexicon) is None
