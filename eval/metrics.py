"""Running accuracies with their 95% intervals, and the tournament score."""

from __future__ import annotations

import math

from acrosser.eval.scoring import Row

Z = 1.959964


def percent(part: float, whole: float) -> float | None:
    return round(100 * part / whole, 3) if whole else None


def wilson(share: float, count: float) -> list[float]:
    middle, spread = share + Z**2 / (2 * count), Z * math.sqrt(share * (1 - share) / count + (Z / (2 * count)) ** 2)
    return [round(100 * max(middle + sign * spread, 0.0) / (1 + Z**2 / count), 3) for sign in (-1, 1)]


class Ratio:
    """Right over all, pooled across puzzles. Errors come in clumps, so the puzzle is the sampling unit."""

    def __init__(self) -> None:
        self.puzzles = self.right = self.total = self._rr = self._rt = self._tt = 0

    def add(self, right: int, total: int) -> None:
        self.puzzles, self.right, self.total = self.puzzles + 1, self.right + right, self.total + total
        self._rr, self._rt, self._tt = self._rr + right * right, self._rt + right * total, self._tt + total * total

    def interval(self) -> list[float] | None:
        """Wilson's, at the number of independent trials that would vary as much as these puzzles do."""
        if not self.total:
            return None
        right, total = self.right, self.total
        scatter = self._rr * total**2 - 2 * self._rt * right * total + self._tt * right**2  # exact, in integers
        count = min(right * (total - right) * total**2 / scatter, total) if scatter else self.puzzles
        return wilson(right / total, count)


class Accuracy:
    def __init__(self) -> None:
        self._ratios = {name: Ratio() for name in ("perfect", "words", "letters")}

    def add(self, marks: Row) -> None:
        self._ratios["perfect"].add(int(marks["perfect"]), 1)
        for name in ("words", "letters"):
            self._ratios[name].add(marks[f"{name}_right"], marks[name])

    def summary(self) -> Row:
        return {
            "puzzles": self._ratios["perfect"].puzzles,
            **{name: percent(ratio.right, ratio.total) for name, ratio in self._ratios.items()},
            "intervals": {name: ratio.interval() for name, ratio in self._ratios.items()},
        }


def acpt_score(marks: Row, minutes: float, seconds: float) -> int:
    """The American Crossword Puzzle Tournament's points, as in appendix C of Wallace et al. (2022)."""
    spare = math.floor(minutes - seconds / 60) - (marks["letters"] - marks["letters_right"])
    return int(10 * marks["words_right"] + 150 * marks["perfect"] + 25 * max(spare, 0))
