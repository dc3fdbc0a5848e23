"""The changes that turn one reading into another, and how they are reported."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from acrosser.engine.reading import Reading
from acrosser.engine.solution import Solution

Kind = Literal["rebus", "hidden", "reversed"]


class Twist(NamedTuple):
    kind: Kind
    run: int
    place: int = 0  # in the run: the rebus cell, or where the hidden letters go
    letters: str = ""  # the rebus cell's, or the hidden ones
    gain: float = 0.0  # in log weight, with the crossings as they stand


def runs_of(reading: Reading, twist: Twist) -> list[int]:
    if twist.kind != "rebus":
        return [twist.run]
    unit = reading.runs[twist.run].units[twist.place]
    return [n for n, run in enumerate(reading.runs) if unit in run.units]


def apply(reading: Reading, twist: Twist) -> Reading:
    """New units come last, so other runs keep theirs. A rebus cell's letters become given ones."""
    runs, units, fresh = list(reading.runs), reading.runs[twist.run].units, len(reading.cells)
    if twist.kind == "reversed":
        runs[twist.run] = replace(runs[twist.run], units=units[::-1])
        return replace(reading, runs=tuple(runs))
    if twist.kind == "hidden":
        new = range(fresh, fresh + len(twist.letters))
        runs[twist.run] = replace(runs[twist.run], units=(*units[: twist.place], *new, *units[twist.place :]))
        return replace(reading, runs=tuple(runs), cells=reading.cells + (None,) * len(new))
    unit, new = units[twist.place], range(fresh, fresh + len(twist.letters) - 1)
    for n in runs_of(reading, twist):
        after = runs[n].units.index(unit) + 1
        runs[n] = replace(runs[n], units=(*runs[n].units[:after], *new, *runs[n].units[after:]))
    given = {**reading.given, **dict(zip((unit, *new), twist.letters, strict=True))}
    return replace(reading, runs=tuple(runs), cells=reading.cells + (reading.cells[unit],) * len(new), given=given)


def describe(reading: Reading, twists: Sequence[Twist], solution: Solution) -> tuple[str, ...]:
    written = Counter(t for cell, t in solution.letters.items() if len(t) > 1 and cell not in reading.puzzle.given)
    findings = [f"rebus: {text} in {n} square{'s' * (n > 1)}" for text, n in written.most_common()]
    for kind, label in ("hidden", "letters left out of the grid"), ("reversed", "reversed"):
        slots = sorted(reading.runs[twist.run].slots[0] for twist in twists if twist.kind == kind)
        names = [f"{slot.number}-{slot.direction.title()}" for slot in (reading.puzzle.slots[i] for i in slots)]
        if names:
            findings.append(f"{label}: {', '.join(names)}")
    return tuple(findings)
