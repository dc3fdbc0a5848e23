"""The share of trick puzzles solved, by kind, with the search for tricks and without.

Puzzles with a rebus in their key are solved as they are. The others are the source of made trick puzzles, and some are
solved unchanged, for false findings and for the time that tricks add. Give puzzles that the pack was not fitted on.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import islice

import torch

from acrosser.engine.base.marking import Marker
from acrosser.engine.base.puzzle import Puzzle
from acrosser.engine.base.settings import load_config
from acrosser.engine.errors import AcrosserError
from acrosser.engine.formats import read_puzzles
from acrosser.engine.pipeline import Engine
from acrosser.eval.script import exit_status
from acrosser.train.data.trick_puzzles import MAKERS, has_rebus, is_full_size, made_puzzles

BATCH = 16
LINKED = "one answer:"  # a finding that the clues state, and no trick


@torch.no_grad()
def measure(engine: Engine, puzzles: Sequence[Puzzle]) -> dict[str, float]:
    """Counts of puzzles, the mean confidence, and the CPU time of tricks as a share of the other stages'."""
    config = engine.config
    counts = dict.fromkeys(("puzzles", "perfect_without", "perfect", "findings"), 0)
    confidence = others = tricks = 0.0
    for start in range(0, len(puzzles), BATCH):
        batch = puzzles[start : start + BATCH]
        started = time.process_time()
        solved = engine.refine(engine.propagate(*engine.consult(batch, config), config), config)
        plain = engine.results.assemble(solved, config)
        middle = time.process_time()
        improved = engine.tricks.improve(solved, plain, config, math.inf) if engine.tricks.enabled(config) else plain
        tricks += time.process_time() - middle
        others += middle - started
        for puzzle, before, after in zip(batch, plain, improved, strict=True):
            marker = Marker(puzzle, engine.models.alphabet)
            counts["puzzles"] += 1
            counts["perfect_without"] += not marker.wrong(before.letters)
            counts["perfect"] += not marker.wrong(after.letters)
            counts["findings"] += any(not finding.startswith(LINKED) for finding in after.findings)
            confidence += after.confidence / len(puzzles)
    return {**counts, "confidence": round(confidence, 2), "added_time": round(tricks / others, 2)}


def groups(puzzles: Sequence[Puzzle], each: int, ordinary: int) -> Iterator[tuple[str, list[Puzzle]]]:
    plain = [puzzle for puzzle in puzzles if not has_rebus(puzzle)]
    yield "real rebus", [puzzle for puzzle in puzzles if has_rebus(puzzle)]
    for seed, kind in enumerate(MAKERS, 1):
        yield kind, [made.puzzle for made in islice(made_puzzles(plain, [kind], seed), each)]
    yield "ordinary", random.Random(0).sample(plain, min(len(plain), ordinary))


@exit_status
def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m acrosser.eval.tricks", description=__doc__)
    parser.add_argument("words", metavar="PUZZLES|key=value", nargs="+", help="puzzles with keys, and settings")
    parser.add_argument("--each", metavar="N", type=int, default=8, help="made puzzles of each kind")
    parser.add_argument("--ordinary", metavar="N", type=int, default=48, help="puzzles to solve unchanged")
    args = parser.parse_intermixed_args(argv)
    found = read_puzzles([word for word in args.words if "=" not in word])
    puzzles = [puzzle for puzzle in found if isinstance(puzzle, Puzzle) and is_full_size(puzzle)]
    if not puzzles:
        raise AcrosserError(f"{args.words[0]}: no full-size puzzle with a key")
    engine = Engine(load_config([word for word in args.words if "=" in word]))
    engine.preload()
    for kind, own in groups(puzzles, max(args.each, 0), max(args.ordinary, 0)):
        if own:
            print(json.dumps({"kind": kind, **measure(engine, own)}), flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
