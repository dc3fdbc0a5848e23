"""How often a pack's segmenters restore the spaces of held-out phrases: short clues with their spaces removed.

python -m acrosser.eval.segmentation PACK PUZZLES... [--train FILES...] [--limit N]
"""

from __future__ import annotations

import argparse
import json
import random
import sys
from collections.abc import Callable, Iterable, Sequence

from acrosser.engine.base.text import Alphabet
from acrosser.engine.errors import AcrosserError
from acrosser.engine.models.lexicon import MAX_WORD
from acrosser.engine.models.loaded import LoadedPack
from acrosser.engine.models.segmenter import Segmenter
from acrosser.engine.packs.store import Pack
from acrosser.eval.script import exit_status
from acrosser.train.corpus import read_pairs

MAX_WORDS = 4


def held_out_phrases(clues: Iterable[str], seen: Iterable[str], alphabet: Alphabet, limit: int) -> list[list[str]]:
    """A fixed sample of the distinct clues that are a few plain words, fit a slot, and are not among ``seen``."""

    def words(clue: str) -> tuple[str, ...]:
        return tuple(alphabet.plain(clue).strip().removesuffix(".").upper().split())

    short = {w for w in map(words, clues) if 0 < len(w) <= MAX_WORDS and len("".join(w)) <= MAX_WORD}
    usable = sorted(w for w in short.difference(map(words, seen)) if alphabet.spells("".join(w)))
    return [list(phrase) for phrase in random.Random(0).sample(usable, min(limit, len(usable)))]


def accuracy(segment: Callable[[Sequence[str]], list[list[str]]], phrases: Sequence[list[str]]) -> float:
    """The percentage of phrases with every space in its place."""
    found = segment(["".join(words) for words in phrases])
    return round(100 * sum(got == want for got, want in zip(found, phrases, strict=True)) / len(phrases), 1)


def report(models: LoadedPack, phrases: Sequence[list[str]]) -> dict[str, float]:
    segmenters: dict[str, Callable[[Sequence[str]], list[list[str]]]] = {
        "unsplit": lambda answers: [[answer] for answer in answers],
        "lattice": models.lexicon.segment,
    }
    if "segmenter" in models.pack:
        segmenters["generative"] = Segmenter(models).segment
    return {"phrases": len(phrases)} | {name: accuracy(segment, phrases) for name, segment in segmenters.items()}


@exit_status
def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m acrosser.eval.segmentation", description=__doc__.splitlines()[0])
    parser.add_argument("pack", metavar="PACK")
    parser.add_argument("paths", metavar="PUZZLES", nargs="+", help="validation puzzles or clue tables")
    parser.add_argument("--train", metavar="FILES", nargs="+", default=[], help="leave out the clues of these")
    parser.add_argument("--limit", metavar="N", type=int, default=1000, help="phrases to sample")
    args = parser.parse_args(argv)
    models = LoadedPack(Pack(args.pack))
    clues = (pair.clue for pair in read_pairs(args.paths))
    seen = (pair.clue for path in args.train for pair in read_pairs(path))
    if not (phrases := held_out_phrases(clues, seen, models.alphabet, max(args.limit, 0))):
        raise AcrosserError(f"{args.paths[0]}: no held-out clue is a short plain phrase")
    print(json.dumps(report(models, phrases)))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
