"""Constructors' word lists: one entry a line, with or without a score."""

import csv
import math
import os
import re
from collections.abc import Iterator

from acrosser.engine.errors import PuzzleError
from acrosser.engine.formats import archives
from acrosser.engine.formats.limits import MAX_TABLE_BYTES
from acrosser.engine.formats.tables import table_text
from acrosser.engine.formats.text import plain

_SCORE = re.compile(r"[-+]?\d{1,15}(?:[.,]\d+)?(?:[eE][-+]?\d\d?)?")
_ENTRY_NAMES = {"word", "words", "entry", "entries", "answer", "answers", "wort", "mot", "parola"}
_SCORE_NAMES = {"score", "scores", "rating", "weight", "value", "count", "frequency", "freq"}
_TOTAL_NAMES = {"total", "grand total", "sum", "summe", "gesamt", "totale"}
_SAMPLE = 500


def read_word_list(path: str | os.PathLike[str]) -> dict[str, float | None]:
    """Entries as found, with their scores. A repeated entry keeps its highest score."""
    path = os.fspath(path)
    with archives.naming(path):
        text = table_text(archives.read_file(path, MAX_TABLE_BYTES))
        lines = [
            line for line in map(str.strip, text.split("\n")) if line and not line.startswith(("#", "sep=", "```"))
        ]
        words: dict[str, float | None] = {}
        for entry, score in _without_total(list(_entries(lines))):
            known = words.get(entry)
            if entry and (known is None or (score is not None and score > known)):
                words[entry] = score
        if not words:
            raise PuzzleError("the word list is empty")
        return words


def _without_total(rows: list[tuple[str, float | None]]) -> list[tuple[str, float | None]]:
    """TOTAL is also a word. A spreadsheet's sum comes last, and adds up the scores above it."""
    name, total = rows[-1] if len(rows) > 2 else ("", None)
    if total and name.lower().rstrip(":") in _TOTAL_NAMES and math.isclose(total, sum(s or 0 for _, s in rows[:-1])):
        return rows[:-1]
    return rows


def _entries(lines: list[str]) -> Iterator[tuple[str, float | None]]:
    sample = lines[:: len(lines) // _SAMPLE + 1]
    separator = _separator(sample)
    entry_column, score_column = _columns([_split(line, separator) for line in sample])
    titles = next((i for i, line in enumerate(lines[:5]) if separator in line), 0)
    start = titles if all(separator in line for line in lines[titles:][:_SAMPLE]) else 0
    for i, line in enumerate(lines[:5]):
        names = [name.lower() for name in _split(line, separator)]
        if not any(names) and not any(_SCORE.search(above.partition(separator)[2]) for above in lines[:i]):
            start = i + 1  # a spreadsheet's empty row, under its title
        if _ENTRY_NAMES.intersection(names) and _SCORE_NAMES.intersection(names):
            entry_column = next(c for c, name in enumerate(names) if name in _ENTRY_NAMES)
            score_column = next(c for c, name in enumerate(names) if name in _SCORE_NAMES)
            start = i + 1
    for line in lines[start:]:
        fields = _split(line, separator)
        if len(fields) <= entry_column:
            yield plain(fields[0]), None
            continue
        score = fields[score_column] if score_column is not None and score_column < len(fields) else ""
        if score and not _SCORE.fullmatch(score):
            if line is lines[start] and {name.lower() for name in fields} & (_ENTRY_NAMES | _SCORE_NAMES):  # a header
                continue
            if separator != " ":
                raise PuzzleError(f"the score is not a number in the line {line[:60]!r}")
            yield plain(line), None
        else:
            yield plain(fields[entry_column]), float(score.replace(",", ".")) if score else None


def _separator(sample: list[str]) -> str:
    """The separator that most often sets off a number. In a plain list, commas and spaces are part of entries."""

    def scored(separator: str) -> int:
        rows = (_split(line, separator) for line in sample if separator in line)
        return sum(any(map(_SCORE.fullmatch, row)) for row in rows)

    best = max(";\t|,:=", key=scored)
    if scored(best) > (0 if best in ";\t|" else len(sample) // 4):
        return best
    if scored(" ") > len(sample) // 2:
        return " "
    return "," if sample and all(line.endswith(",") for line in sample) else "\t" if "\t" in "".join(sample) else ";"


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        first, _, rest = line.partition(" ")
        last_is_score = _SCORE.fullmatch(line.rpartition(" ")[2])
        fields = [first, rest] if _SCORE.fullmatch(first) and not last_is_score else line.rsplit(None, 1)
    elif '"' in line and len(line) < csv.field_size_limit():
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        fields = line.split(separator)
    return [field.strip() for field in fields]


def _columns(rows: list[list[str]]) -> tuple[int, int | None]:
    """The first column of text, and the column of numbers after it, or else before it."""
    width = min(max(map(len, rows), default=1), 16)
    columns = [[row[c] for row in rows if c < len(row) and row[c]] for c in range(width)]
    numeric = [
        c for c, values in enumerate(columns) if 2 * sum(bool(_SCORE.fullmatch(v)) for v in values) >= len(values) > 0
    ]
    entry = next((c for c, values in enumerate(columns) if values and c not in numeric), 0)
    return entry, next((c for c in numeric if c > entry), next((c for c in numeric if c < entry), None))
