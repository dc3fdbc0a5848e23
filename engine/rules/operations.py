"""What a rule does with a clue once its cues are found. An answer given twice weighs twice as much."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import permutations
from typing import NamedTuple

from acrosser.engine.rules.book import Book, Hit, Rule
from acrosser.engine.rules.letters import ON_WORD, common, lacking
from acrosser.engine.rules.numbers import loose_roman, roman, roman_value


class Reading(NamedTuple):
    """One way to see a clue as a rule's cues and the rest."""

    book: Book
    rule: Rule
    length: int
    written: list[str]  # the clue's words as it has them
    words: tuple[str, ...]  # folded
    found: dict[str, list[Hit]]
    hits: tuple[Hit, ...]  # one for each of the rule's cues
    rest: list[int]  # the positions outside them
    content: list[str]  # the words there, without fillers


def fodder(r: Reading) -> list[str]:
    """The words that letter play may act on: each, and all run together. A filler serves if there is nothing else."""
    if len(r.content) > 1:
        return [*r.content, r.content[-1], "".join(r.content)]
    return r.content or [r.words[i] for i in r.rest if len(r.words[i]) >= r.length]


def _on_word(name: str) -> Callable[[Reading], Iterable[str]]:
    return lambda r: [text for word in fodder(r) for text in dict.fromkeys(ON_WORD[name](word, r.length))]


def _rows(r: Reading) -> list[int]:
    table = r.rule.give.partition(".")[0] + "."
    return [hit.row for cue, hit in zip(r.rule.cues, r.hits, strict=True) if cue.startswith(table)]


def _row(step: int) -> Callable[[Reading], Iterable[str]]:
    """The entry of the row that the clue names, or of its neighbour; the whole column if it names none."""

    def give(r: Reading) -> list[str]:
        column = r.book.columns[r.rule.give]
        rows = [row + step for row in _rows(r)] or range(len(column))
        return [text for row in rows if 0 <= row < len(column) for text in column[row] if text not in r.words]

    return give


def _between(r: Reading) -> list[str]:
    rows = _rows(r)
    inner = r.book.columns[r.rule.give][min(rows) + 1 : max(rows)]
    return [text for row in inner for text in row] + ["".join(row[0] for row in inner)]


def _mentioned(r: Reading) -> list[str]:
    """Entries that the clue names, run together: SE for "sud-est"."""
    column = r.book.columns[r.rule.give]
    return ["".join(column[hit.row][0] for hit in r.found[r.rule.cues[-1]])]


def _acronym(r: Reading) -> list[str]:
    return ["".join(word[0] for word in words) for words in (r.content, [r.words[i] for i in r.rest])]


def _capitals(r: Reading) -> list[int]:
    return [i for i in r.rest if r.written[i].istitle() and r.words[i] not in r.book.fillers]


def _name(r: Reading) -> list[str]:
    """The initials of a run of capitalised words."""
    capitals = _capitals(r)
    runs = (capitals[n : n + r.length] for n in range(len(capitals)))
    return ["".join(r.words[i][0] for i in run) for run in runs if run[-1] - run[0] < r.length]


def _monogram(r: Reading) -> list[str]:
    """The clue has one name of two, usually the surname; the other initial is drawn from the list given."""
    capitals, letters = _capitals(r), [text for row in r.book.columns[r.rule.give] for text in row]
    named = [r.words[i][0] for i in capitals[:1]] * 2 + [r.words[i][0] for i in capitals]
    return [text for initial in named for letter in letters for text in (*[letter + initial] * 4, initial + letter)]


def _pairs(play: Callable[[str, str, int], list[str]]) -> Callable[[Reading], Iterable[str]]:
    return lambda r: [text for a, b in permutations(r.content, 2) for text in play(a, b, r.length)]


def _added(r: Reading) -> list[str]:
    """What turns one word into a later one."""
    later = ((b, a) for n, a in enumerate(r.content) for b in r.content[n + 1 :])
    return [text for b, a in later for text in lacking(b, a, r.length)]


def _less(r: Reading) -> list[str]:
    """The word before the cue without the letters, or the word, after it."""
    before = [r.words[i] for i in r.rest if i < r.hits[0].start]
    after = [r.words[i] for i in r.rest if i >= r.hits[0].stop]
    return [text for a in before[-1:] for b in after[-1:] if len(a) > r.length for text in lacking(a, b, r.length)]


def _each(take: Callable[[str], str]) -> Callable[[Reading], Iterable[str]]:
    return lambda r: ["".join(map(take, r.content))]


def _hidden(r: Reading) -> list[str]:
    return list(ON_WORD["inside"]("".join(r.words[i] for i in r.rest), r.length))


def _beside(after: bool) -> Callable[[Reading], Iterable[str]]:
    """The letters next to a short word of the clue inside a longer one, or next to a letter in the alphabet."""

    def give(r: Reading) -> Iterator[str]:
        words = [r.words[i] for i in r.rest]
        for part in words:
            wholes = [word for word in words if part in word and len(word) >= len(part) + r.length]
            for whole in wholes or [r.book.alphabet.letters] * (part == words[-1] and len(part) < 3):
                head, found, tail = whole.partition(part)
                if found:
                    yield from [tail[: r.length] if after else head[-r.length :]] * len(part) ** 2

    return give


def _around(r: Reading) -> list[str]:
    """The neighbours in the alphabet of one letter, or what lies between two."""
    letters = r.book.alphabet.letters
    at = [letters.index(r.words[i]) for i in r.rest if len(r.words[i]) == 1 and r.words[i] in letters]
    return [letters[n - 1 : n + 2 : 2] for n in at[-1:]] + [letters[a + 1 : b] for a, b in permutations(at, 2)]


def _picked(r: Reading) -> list[str]:
    """Letters by their ordinals, from a word of the clue or from the alphabet."""
    hits = r.found[r.rule.cues[0]]
    places = [hit.row for hit in hits]
    last = len(r.book.columns[r.rule.cues[0]]) - 1  # the last ordinal is "last"
    named = {r.words[hit.start] for hit in hits}
    words = [word for word in r.content if word not in named] or [r.book.alphabet.letters]
    return ["".join(word[-1] if n == last else word[n : n + 1] for n in places) for word in words]


def _numbers(r: Reading) -> tuple[list[int], int]:
    """The numbers in the rest of the clue, and how many other words it has."""
    numbers, values, run, others = r.book.numbers, [], list[str](), 0
    for i in [*r.rest, None]:
        word = "" if i is None else r.words[i]
        if numbers.is_word(word) or (run and word == numbers.link):
            run.append(word)
            continue
        if run:
            values.append(numbers.value(run))
            run = []
        if word.isdecimal() and len(word) < 7:
            values.append(int(word))
        elif i is not None and r.written[i].isupper() and roman_value(word) and not _elided(r, i):
            values.append(roman_value(word))
        else:
            others += word.isalnum() and word not in r.book.fillers
    return values, others


def _elided(r: Reading, i: int) -> bool:
    return r.words[i] in r.book.fillers and i + 1 < len(r.words) and r.words[i + 1][0] in "AEHIOUY"


ARITHMETIC: dict[str, Callable[[int, int], float]] = {
    "plus": lambda a, b: a + b,
    "minus": lambda a, b: a - b,
    "times": lambda a, b: a * b,
    "over": lambda a, b: a / b if b else -1,
}
FACTORS = {"half": 1 / 2, "third": 1 / 3, "quarter": 1 / 4, "double": 2, "triple": 3}


def _values(r: Reading) -> list[int]:
    """What the clue comes to. The cues of arithmetic have the names in ``ARITHMETIC`` and ``FACTORS``."""
    values, others = _numbers(r)
    results = [work(*values[-2:]) for name, work in ARITHMETIC.items() if name in r.found and len(values) > 1]
    results = results or [v * factor for name, factor in FACTORS.items() if name in r.found for v in values[-1:]]
    if others > r.rule.words + bool(results):
        return []
    return [round(v) for v in results if abs(v - round(v)) < 1e-6] if results else values


def _roman(r: Reading) -> list[str]:
    return [text for v in _values(r) for text in (roman(v), loose_roman(v)) if text not in r.words]


def _spelt(r: Reading) -> list[str]:
    whole = "".join(r.words)
    return [text for v in _values(r) if (text := r.book.numbers.spell(v)) not in whole]


COUNTING = {"roman": _roman, "spelt": _spelt}  # these count the clue's other words themselves
OPERATIONS: dict[str, Callable[[Reading], Iterable[str]]] = {
    **{name: _on_word(name) for name in ON_WORD},
    **COUNTING,
    "row": _row(0),
    "next": _row(1),
    "previous": _row(-1),
    "between": _between,
    "mentioned": _mentioned,
    "acronym": _acronym,
    "name": _name,
    "monogram": _monogram,
    "common": _pairs(common),
    "difference": _pairs(lacking),
    "added": _added,
    "less": _less,
    "firsts": _each(lambda word: word[0]),
    "lasts": _each(lambda word: word[-1]),
    "hidden": _hidden,
    "after": _beside(after=True),
    "before": _beside(after=False),
    "around": _around,
    "picked": _picked,
}
