from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from tiny import crosses, is_perfect, solve_with, tiny_puzzle

from acrosser.engine.base.settings import load_config
from acrosser.engine.base.solution import Answer, Solution
from acrosser.engine.formats import read_puzzle
from acrosser.engine.pipeline import Engine
from acrosser.engine.tricks import guess, words
from acrosser.engine.tricks.choose import Chooser
from acrosser.engine.tricks.gains import TrickGains, weigh
from acrosser.engine.tricks.hints import Hints
from acrosser.engine.tricks.light import lightened
from acrosser.engine.tricks.prices import TrickPrices
from acrosser.engine.tricks.probe import held_scores, probe
from acrosser.engine.tricks.references import second_reading
from acrosser.engine.tricks.run import BestReading, Trial
from acrosser.engine.tricks.state import BatchState, PuzzleState
from acrosser.engine.tricks.twists import NOTHING, Twist, twisted, unit_of
from acrosser.engine.wiring.reading import read
from acrosser.kernels.cpu.splice import splices

REBUS = crosses(
    (("SWEET[HEART]", "Darling"), ("[HEART]BEAT", "Pulse")),
    (("[HEART]LESS", "Cruel"), ("[HEART]BURN", "Antacid's target")),
)
MIXED = crosses(
    (("[RAIN]BOW", "Colorful arc in the sky"), ("TER[RAIN]", "Lay of the land")),
    (("[SUN]DAE", "Ice cream treat"), ("T[SUN]AMI", "Giant wave")),
)
TWO_WAY = crosses(
    (("SOAP[TICK]", "Orator's platform"), ("LIPS[TICK]", "Makeup in a tube")),
    (("MAIL[TICK]", "Where letters are delivered"), ("[TICK]ETS", "Box office purchases")),
    (("[TICK]CAR", "Freight train unit"), ("S[TICK]ER", "Bumper adornment")),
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
ONE_WAY = crosses(
    (("LARE[DOT]EXAS", "Southern border city"), ("CH[DOT]LD", "Youngster")),
    (("AVOCA[DOT]OAST", "Trendy brunch order"), ("P[DOT]ANO", "Instrument with 88 keys")),
    (("ANEC[DOT]E", "Short amusing story"), ("T[DOT]GER", "Striped cat")),
)
SKIPPED = crosses(
    (("POLKA[DOT]S", "Spotted pattern"), ("BAN[DOT]ANA", "Yellow fruit")),
    (("ANTI[DOT]E", "Poison remedy"), ("PEN[DOT]CIL", "Writing tool with an eraser")),
    (("ANEC[DOT]E", "Short amusing story"), ("WIN[DOT]TER", "Coldest season")),
)
EMPTY = crosses(
    (("ELEP[]HANT", "Animal with a trunk"), ("BAN[]ANA", "Yellow fruit")),
    (("UMBR[]ELLA", "Rainy day protector"), ("PEN[]CIL", "Writing tool with an eraser")),
    (("PEN[]GUIN", "Antarctic bird"), ("WIN[]TER", "Coldest season")),
)
DIGITS = crosses(
    (("[SEVEN]SEAS", "All the oceans"), ("LUCKY[SEVEN]", "Winning roll in craps")),
    (("CLOUD[NINE]", "State of bliss"), ("[NINE]LIVES", "What a cat is said to have")),
)
ADDED = crosses(
    (("ELEP[Z]HANT", "Animal with a trunk"), ("PI[Z]ZA", "Pie with pepperoni")),
    (("UMBR[Z]ELLA", "Rainy day protector"), ("LI[Z]ARD", "Gecko or iguana")),
    (("PEN[Z]GUIN", "Antarctic bird"), ("FRO[Z]EN", "Like ice")),
)
REPLACED = crosses(
    (("ELE[Z]HANT", "Animal with a trunk"), ("PI[Z]ZA", "Pie with pepperoni")),
    (("TELE[Z]HONE", "Bell's invention"), ("LI[Z]ARD", "Gecko or iguana")),
    (("AIR[Z]ORT", "Where planes land"), ("FRO[Z]EN", "Like ice")),
)
TURNED = crosses(
    (("PAR[R]", "Talking bird"), ("[R]OT", "Decay")),
    (("DON[K]", "Braying animal"), ("[K]EY", "Lock opener")),
    (("TRUM[P]", "Brass instrument"), ("[P]ET", "Cat or dog, often")),
)
PLAIN = crosses((("ELE[P]HANT", "Animal with a trunk"), ("A[P]PLE", "Fruit in a pie")))
EAGER = "tricks.doubt=1", "tricks.strain=0"  # the gates are set for full-size grids


@pytest.mark.parametrize(
    ("puzzle", "findings"),
    [
        (REBUS, ("rebus: HEART in 2 squares",)),
        (MIXED, ("rebus: RAIN in 1 square", "rebus: SUN in 1 square")),
        (TWO_WAY, ("rebus: TICK in 3 squares, read as BOX the other way",)),
        (REVERSED, ("reversed: 1-Across, 3-Across, 5-Across",)),
        (BEYOND, ("letters left out of the grid: 1-Across, 3-Across, 5-Across",)),
        (ONE_WAY, ("rebus: DOT in 3 squares, read as one letter the other way",)),
        (SKIPPED, ("rebus: DOT in 3 squares, skipped the other way",)),
        (EMPTY, ("left empty: 3 squares",)),
        (ADDED, ("letters added in the grid: 1-Across, 3-Across, 5-Across",)),
        (REPLACED, ("letters replaced in the grid: 1-Across, 3-Across, 5-Across",)),
        (TURNED, ("turning a corner: 1-Across, 3-Across, 5-Across",)),
        (PLAIN, ()),
    ],
)
def test_a_trick_is_found_without_the_key(english, puzzle, findings):
    (solution,) = solve_with(english, [puzzle.without_key()], *EAGER)
    assert solution.findings == findings
    assert is_perfect(replace(solution, puzzle=puzzle))
    assert [answer.text for answer in solution.answers] == [puzzle.answer(slot) for slot in puzzle.slots]


def test_a_string_that_starts_with_the_crossing_letter_is_hidden_and_no_rebus(english):
    puzzle = crosses(
        (("TELEPH[O]", "Bell's invention"), ("ROB[O]T", "Mechanical man")),
        (("SAXOPH[O]", "Coltrane's instrument"), ("LEM[O]N", "Sour yellow fruit")),
        (("TROMB[O]", "Brass instrument with a slide"), ("H[O]RSE", "Jockey's mount")),
    )
    (solution,) = solve_with(english, [replace(puzzle, title="One Up")], *EAGER)
    assert solution.findings == ("letters left out of the grid: 1-Across, 3-Across, 5-Across",)
    assert is_perfect(solution)


def test_numbers_are_written_as_digits_unless_they_are_inside_a_word(english):
    inside = crosses(
        (("[TWO]TIMER", "Unfaithful lover"), ("NE[TWO]RK", "CBS or NBC")),
        (("AR[TWO]RK", "Paintings and sculptures"), ("FOO[TWO]RK", "Boxer's fancy steps")),
    )
    digits, spelt = solve_with(english, [DIGITS, inside], *EAGER)
    assert [answer.text for answer in digits.answers] == ["7SEAS", "LUCKY7", "CLOUD9", "9LIVES"]
    assert digits.findings == ("rebus: SEVEN in 1 square, written as 7", "rebus: NINE in 1 square, written as 9")
    assert is_perfect(spelt)


def test_hints_are_read_from_the_title_and_from_revealing_clues(english):
    puzzle = crosses(
        (("TRAP[D]OORS", "Secret exits ... or a hint to five squares, as in 3-Across"), ("RE[D]", "Stop color")),
        (("A[P]PLE", "Fruit in a pie"), ("[P]EN", "*Writing tool")),
    )
    hints = solved(english, replace(puzzle, title="The Daily, May 3, 2001 Falling Through the Floor"))[2].prices.hints
    assert {"FALLING", "FLOOR"} <= set(hints.words) and hints.words[0].startswith("TRAP")
    assert {"DAILY", "MAY", "THE"}.isdisjoint(hints.words)
    assert hints[1:] == (True, 5, (2, 3))
    assert solved(english, PLAIN)[2].prices.hints == Hints()


def test_tricks_can_be_turned_off(english):
    (solution,) = solve_with(english, [REBUS], *EAGER, "tricks.enabled=false")
    assert {len(letters) for letters in solution.letters.values()} == {1}


def test_a_pack_without_common_words_is_examined_too(tiny_pack):
    (solution,) = solve_with(Engine(load_config([f"pack={tiny_pack}"])), [tiny_puzzle()], *EAGER, "tricks.suspect=-30")
    assert is_perfect(solution)
    assert solution.findings == ()


def test_a_real_rebus(english, data):
    (solution,) = english.solve([read_puzzle(data / "en/valid/nyt/2020-11-18.puz")])
    assert solution.findings == ("rebus: PP in 4 squares",)


WHOLE = load_config(["experts.cascade=false"])  # a cascade scores sure slots with other priors than a probe does


def solved(engine, puzzle, twists=()):
    """The solved batch, state, case and total score of a puzzle under some twists."""
    config, plain = WHOLE, read(puzzle, engine.models.alphabet)
    first = engine.propagate(*engine.consult([puzzle], config), config)
    if twists:
        batch = engine.solve_readings([twisted(plain, twists)], config, np.inf, first.known)
    else:
        batch = engine.refine(first, config)
    state = PuzzleState(BatchState(batch, config.tricks), 0, plain, twists)
    return batch, state, engine.tricks.case(state, config), state.batch.totals[0]


HEARTS = Twist("rebus", 0, 5, "HEART"), Twist("rebus", 2, 0, "HEART")


@pytest.mark.parametrize(
    ("before", "twist"),
    [
        ((), HEARTS[0]),
        ((), Twist("rebus", 0, 5, "HEART", "DRUM")),
        ((), Twist("rebus", 0, 5, "HEART", NOTHING)),
        ((), Twist("rebus", 0, 5, NOTHING)),
        ((), Twist("reversed", 1)),
        ((Twist("rebus", 0, 5, "HEART", NOTHING),), HEARTS[0]),
        ((Twist("rebus", 0, 5, "PEA", "DRUM"),), HEARTS[0]),
    ],
)
def test_a_weighed_gain_is_what_solving_again_gives(english, before, twist):
    puzzle = replace(REBUS, given={**REBUS.given, REBUS.slots[0].cells[5]: "S"}) if twist.kind == "reversed" else REBUS
    batch, state, _, old = solved(english, puzzle, before)
    weigh(partial(probe, english.prober, batch.first, WHOLE), {(gains := TrickGains(state)): [(twist,)]})
    assert gains.by_guess[(twist,)] == pytest.approx(solved(english, puzzle, (twist,))[3] - old, abs=0.01)


def test_a_trial_gains_nothing_by_the_experts_that_a_cascade_spared(english):
    config = english.config
    whole, _, case, _ = solved(english, PLAIN)
    spared = english.refine(english.propagate(*english.consult([PLAIN], config), config), config)
    state = PuzzleState(BatchState(spared, config.tricks), 0, case.state.plain, ())
    assert abs(state.scores - case.state.scores).max() > 0.01
    trial = Trial(BestReading(state.plain, None), case, ())
    assert english.tricks._profits(spared, [trial], [state], config) == [0]
    questions = [state.question(run) for run in range(2)]
    assert held_scores(english.prober, whole.first, config, questions) == pytest.approx(case.state.scores, abs=0.01)


def test_a_two_way_cell_is_tried_in_other_cells_either_way_round(english):
    state = solved(english, TWO_WAY)[1]
    unit = unit_of(state.plain, Twist("rebus", 2, 4))
    found = guess.echoed(state, [Twist("rebus", 0, 4, "TICK", "BOX")], [unit])
    assert set(found) == {(Twist("rebus", 2, 4, "TICK", "BOX"),), (Twist("rebus", 3, 0, "TICK", "BOX"),)}


def test_two_letters_that_one_stands_for_are_no_rebus(english):
    puzzle = crosses(
        (("BLANK[I]", "Bed cover"), ("CH[I]LD", "Youngster")),
        (("TRUMP[I]", "Brass instrument with valves"), ("P[I]ANO", "Instrument with 88 keys")),
        (("ALPHAB[I]", "A to Z"), ("T[I]GER", "Striped cat")),
    )
    (solution,) = solve_with(english, [puzzle], *EAGER)
    assert {len(letters) for letters in solution.letters.values()} == {1}


def test_a_grid_that_seems_right_needs_more_strain_to_be_suspected(english):
    batch = solved(english, REVERSED)[1].batch
    unsure, doubtful, sure = (batch.suspicion([Solution(REVERSED, {}, {}, (), p)])[0] for p in (0.0, 0.5, 0.9))
    assert unsure == doubtful == batch.excess[0] > sure > 0


def test_a_wrong_rebus_string_is_revised(english):
    batch, _, case, _ = solved(english, REBUS, (HEARTS[0]._replace(letters="HEARTS"), HEARTS[1]))
    english.tricks.examine(batch, [case], english.config)
    assert set(case.best.twists) == set(HEARTS)


def test_a_rebus_that_is_none_is_taken_back(english):
    batch, _, case, _ = solved(english, PLAIN, (Twist("rebus", 0, 3, "PQ"),))
    english.tricks.examine(batch, [case], english.config)
    assert [choice.twists for choice in case.to_try()] == [()]


def test_a_word_is_found_between_two_unlisted_answers(english):
    puzzle = crosses((("PEANUT[BUTTER]CUPCAKES", "Nutty treats"), ("REDCOCOA[BUTTER]SOAP", "Bath bar")))
    _, state, case, _ = solved(english, puzzle)
    (unit,) = state.sites
    ((twist,),) = words.fluent(state, unit, case.prices.common.words, 400, 1)
    assert twist.letters == "BUTTER"


def test_the_quick_spelling_matches_a_plain_sum(english):
    lexicon, alphabet, tried = english.models.lexicon, english.models.alphabet, ["AN", "HEART", "SQUEEZE"]
    for left, right in ("", "BEAT"), ("SWEET", ""), ("T", "ER"):
        expected = []
        for word in tried:
            codes = [len(alphabet)] * 3 + [*map(alphabet.letters.index, left + word + right), len(alphabet)]
            expected.append(
                sum(
                    lexicon.letters[tuple(codes[n : n + 4])]
                    for n in range(len(codes) - 3)[len(left) :][: len(word) + 3]
                )
            )
        around = [np.array([*map(alphabet.letters.index, text)], np.uint8) for text in (left, right)]
        assert words._spelling(lexicon, around[0], alphabet.encode(tried, 7), around[1]) == pytest.approx(
            expected, abs=0.05
        )


def test_repeats_kinship_circles_and_hints_lower_the_price(english):
    common = solved(english, PLAIN)[2].prices.common

    def price(*strings, circled=(), **hints):
        plain = read(replace(REBUS, circles=frozenset(circled)), english.models.alphabet)
        prices = TrickPrices(common, plain, Hints(**hints), english.config.tricks)
        return prices.price([twist._replace(letters=text) for twist, text in zip(HEARTS, strings, strict=True)])

    assert price("RAIN", "RAIN") < price("RAIN", "SNOW") < price("RAIN", "DESK")
    cells = REBUS.slots[0].cells[5], REBUS.slots[2].cells[0]
    assert price("RAIN", "SNOW", circled=cells) < price("RAIN", "SNOW", circled=cells[:1]) == price("RAIN", "SNOW")
    hinted = [price("RAIN", "RAIN", words=(word,)) for word in ("RAIN", "RAINCOAT", "DESK")]
    assert hinted[0] < hinted[1] < hinted[2] == price("RAIN", "RAIN")
    counted = [price("RAIN", "RAIN", squares=True, cells=count) for count in (2, 3)]
    assert counted[0] < counted[1] < price("RAIN", "RAIN")


def test_a_trial_lowers_settings_and_raises_none():
    config = load_config(["search.review=0", "bp.iterations=3"])
    light = lightened(config)
    assert (light.search.review, light.bp.iterations) == (0, 3)
    assert light.search.rounds < config.search.rounds
    assert light.search.regions is False


def test_guesses_that_share_a_run_are_chosen_only_as_weighed_together(english):
    _, state, case, _ = solved(english, tiny_puzzle())
    left, right = state.rebus(0, "HEART"), state.rebus(2, "HEART")
    gains = TrickGains(state, by_guess={(left,): 20.0, (right,): 15.0})
    assert Chooser(gains, case.prices).choices()[0].twists == (left,)
    gains.by_guess[left, right] = 30.0
    assert Chooser(gains, case.prices).choices()[0].twists == (left, right)


@pytest.mark.parametrize(("length", "gap"), [(2, 1), (5, 1), (7, 0), (7, 1), (7, 2), (8, 1), (10, 3)])
@pytest.mark.parametrize("unused", [0, 30])  # letters of the alphabet, before the three in use
def test_splices_match_a_plain_search(length, gap, unused):
    rng = np.random.default_rng(0)
    codes, logits = rng.integers(3, size=(200, 7)).astype(np.uint8), rng.normal(-3, 2, (3, 200)).astype(np.float32)
    logs = np.log(rng.dirichlet(np.ones(3) / 2, (3, length))).astype(np.float32)
    logs = np.pad(logs - logs.max(2, keepdims=True), ((0, 0), (0, 0), (unused, 0)), constant_values=-20)
    codes += unused
    weights, items = np.full((3, 10), -9, np.float32), np.full((3, 10), -1)
    priors, norms = rng.random(200, np.float32), rng.random(3, np.float32)
    jobs = np.array([(slot, length, gap) for slot in range(3)])
    splices(0, 3, codes, logits - priors + norms[:, None], priors, norms, jobs, logs, weights, items)
    for own, prior, heaviest, found in zip(logs, logits, weights, items, strict=True):
        expected = {}
        for k, row in enumerate(codes):
            for at in range(length - gap + 1):
                letters = [*row[:at], *row[at + gap + 7 - length :]]
                weight = min(prior[k], 0) + own[[*range(at), *range(at + gap, length)], letters].sum()
                if weight > -9 and (length != 7 or not gap or all(own[n, row[n]] < 0 for n in (at, at + gap - 1))):
                    expected[k * length + at] = weight
        assert sorted(heaviest[found >= 0]) == pytest.approx(sorted(expected.values())[-10:], abs=1e-4)
        assert [expected[item] for item in found[found >= 0]] == pytest.approx(heaviest[found >= 0], abs=1e-4)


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


def test_a_second_reading_is_solved_only_if_it_would_change_a_letter(english, monkeypatch):
    solves, solve = [], english.tricks._solve
    monkeypatch.setattr(
        english.tricks, "_solve", lambda readings, *rest: solves.append(len(readings)) or solve(readings, *rest)
    )
    monkeypatch.setattr("acrosser.engine.tricks.references.SURE", 2.0)
    linked = crosses(
        (("[P]EANUT", "With 3-Across, jelly's partner"), ("A[P]PLE", "Fruit in a pie")),
        (("B[U]TTER", "See 1-Across"), ("P[U]T", None)),  # the plain reading has BETTER and PET
    )
    agreed = replace(linked, given={**linked.given, linked.slots[2].cells[1]: "U"})
    solutions = solve_with(english, [agreed, linked], "tricks.rounds=0")
    assert [solution.findings for solution in solutions] == [("one answer: 1-Across + 3-Across",)] * 2
    assert [solution.answers[2].text for solution in solutions] == ["BUTTER"] * 2
    assert solves == [1]
