"""How often a language's rules answer, and how well. No pack is read, so nothing is looked up.

python -m acrosser.eval.rules LANGUAGE PATH... [--limit N] [--rules]
"""

from __future__ import annotations

import argparse
import json
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from acrosser.engine.languages import alphabet_of
from acrosser.engine.rules.book import known_books, load_book
from acrosser.engine.rules.matching import Match, Matcher, band, combine, heard
from acrosser.eval.script import exit_status
from acrosser.train.corpus import read_pairs

BANDS = ("2", "3", "4+")
CONFIDENT = 0.5


def by_length(answers: Sequence[str], matches: Sequence[list[Match]]) -> Iterator[dict[str, object]]:
    """Counts of clues. ``expected`` is the sum of the confidences, which should be near ``listed``."""
    counts: dict[str, Counter[str]] = {name: Counter() for name in (*BANDS, "all")}
    for answer, found in zip(answers, matches, strict=True):
        weights, sure = combine(found)
        listed = answer in weights
        confident = sure >= CONFIDENT
        row = {"clues": 1, "attempts": bool(weights), "listed": listed, "expected": sure}
        row["first"] = listed and max(weights, key=weights.__getitem__) == answer
        row |= {"confident": confident, "confident_listed": confident and listed}
        row["confident_first"] = confident and row["first"]
        for name in (BANDS[band(len(answer))], "all"):
            counts[name].update(row)
    return ({"length": name, **{key: round(n) for key, n in row.items()}} for name, row in counts.items() if row)


def by_rule(answers: Sequence[str], matches: Sequence[list[Match]]) -> Iterator[dict[str, object]]:
    """What stands behind each figure of the rules' file."""
    outcomes = defaultdict(list)
    for answer, found in zip(answers, matches, strict=True):
        for match in heard(found):
            key = match.rule.name, match.tight, BANDS[band(len(answer))], round(100 * match.chance)
            outcomes[key].append(answer in match.answers)
    for key, listed in sorted(outcomes.items()):
        names = dict(zip(("rule", "tight", "length", "figure"), key, strict=True))
        yield names | {"attempts": len(listed), "listed": sum(listed)}


@exit_status
def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m acrosser.eval.rules", description=__doc__)
    parser.add_argument("language", choices=known_books())
    parser.add_argument("paths", nargs="+", help="clue tables or puzzles with keys")
    parser.add_argument("--limit", type=int, default=sys.maxsize, help="a fixed sample of the distinct pairs")
    parser.add_argument("--rules", action="store_true", help="add a line for each rule, reading and length")
    args = parser.parse_args(argv)
    alphabet = alphabet_of(args.language)
    read = dict.fromkeys((pair.clue, alphabet.fold(pair.answer)) for pair in read_pairs(args.paths))
    pairs = [pair for pair in read if len(pair[1]) > 1]
    pairs = random.Random(0).sample(pairs, max(0, min(args.limit, len(pairs))))
    book = load_book(args.language, alphabet)
    assert book
    answers = [a for _, a in pairs]
    matches = Matcher(book).match([(clue, len(a)) for clue, a in pairs])
    for line in (*by_length(answers, matches), *(by_rule(answers, matches) if args.rules else ())):
        print(json.dumps(line))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
