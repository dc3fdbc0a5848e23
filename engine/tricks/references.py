"""A second reading of clues that cite other slots, once those slots have answers."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from acrosser.engine.base.puzzle import Puzzle
from acrosser.engine.base.solution import Solution
from acrosser.engine.models.lexicon import Lexicon
from acrosser.engine.tricks.probe import SlotProbe
from acrosser.engine.tricks.state import PuzzleState
from acrosser.engine.wiring.house_style import restyled_clues
from acrosser.engine.wiring.reading import CITATION, Reading, Run

SURE = 0.9  # an answer this certain is not worth a second round
KNOWN = 0.8  # and one less certain than this is not worth quoting
_WITH = re.compile(
    r"With ((?:\d+-?(?:,? and |, | & ))*\d+[- ](?:Across|Down)(?:,? (?:and|&) \d+[- ](?:Across|Down))?)[,:] (.+)"
)
_NUMBER = re.compile(r"(\d+)(?=.*?(Across|Down))")


class SecondReading(NamedTuple):
    reading: Reading
    findings: tuple[str, ...]


def _index(puzzle: Puzzle, number: str, direction: str) -> int | None:
    wanted = int(number), direction.lower()
    return next((i for i, slot in enumerate(puzzle.slots) if (slot.number, slot.direction) == wanted), None)


def second_reading(reading: Reading, solution: Solution, lexicon: Lexicon) -> SecondReading | None:
    """Slots linked by "With 23-Across, ..." become one run, and a cited slot's answer replaces its number.

    Only unsure answers are read again. Returns ``None`` if nothing changes.
    """
    puzzle = reading.puzzle
    answers = solution.answers
    if all(answer.confidence >= SURE for answer in answers):
        return None
    runs: dict[int, Run] = {run.slots[0]: run for run in reading.runs}
    clues = restyled_clues(puzzle)
    findings = []

    def quoted(match: re.Match[str]) -> str:
        cited = _index(puzzle, match[1], match[2])
        if cited is None or answers[cited].confidence < KNOWN or not lexicon.alphabet.spells(answers[cited].text):
            return match[0]
        return " ".join(lexicon.segment([answers[cited].text])[0]).lower()

    for head in list(runs):
        clue = clues[head]
        if head not in runs or not clue:
            continue
        if linked := _WITH.fullmatch(clue):
            parts = [head, *(_index(puzzle, *cited) for cited in _NUMBER.findall(linked[1]))]
            members = [i for i in dict.fromkeys(parts) if i is not None and i in runs]
            if members == parts and min(answers[i].confidence for i in members) < SURE:
                joined = [runs.pop(i) for i in members]
                units = tuple(unit for run in joined for unit in run.units)
                slots = tuple(index for run in joined for index in run.slots)
                runs[head] = Run(units, linked[2], slots)
                names = (f"{puzzle.slots[i].number}-{puzzle.slots[i].direction.title()}" for i in members)
                findings.append(f"one answer: {' + '.join(names)}")
        elif answers[head].confidence < SURE and not clue.startswith("See "):
            quoting = CITATION.sub(quoted, clue)
            if quoting != clue:
                runs[head] = replace(runs[head], clue=quoting)
    changed = tuple(runs[i] for i in sorted(runs))
    return None if changed == reading.runs else SecondReading(replace(reading, runs=changed), tuple(findings))


def reworded(state: PuzzleState, run: Run) -> tuple[SlotProbe, float]:
    """A run of a second reading against the crossings of those that it replaces, and their score."""
    heads = {old.slots[0]: n for n, old in enumerate(state.plain.runs)}
    parts = [heads[slot] for slot in run.slots if slot in heads]
    _, held, logs = zip(*map(state.question, parts), strict=True)
    return SlotProbe(run.clue, np.concatenate(held), np.concatenate(logs)), float(state.scores[parts].sum())
