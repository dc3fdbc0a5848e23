"""``acrosser train``: build a pack from clue files or puzzle archives."""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from acrosser.commands.common import parse
from acrosser.conf.train import TrainConfig
from acrosser.engine.config import override
from acrosser.engine.errors import AcrosserError
from acrosser.engine.formats import Unreadable, read_puzzles
from acrosser.engine.packs.store import MANIFEST
from acrosser.engine.puzzle import Puzzle
from acrosser.train.corpus import Pair, read_pairs

log = logging.getLogger(__name__)


def _validation(paths: list[str]) -> tuple[list[Puzzle], list[Pair]]:
    """A path that holds no puzzle is read as clues."""
    puzzles, pairs = [], list[Pair]()
    for path in paths:
        items = list(read_puzzles([path]))
        keyed = [item for item in items if isinstance(item, Puzzle) and item.key]
        puzzles += keyed
        if not keyed:
            pairs += read_pairs([path])
        for item in items if keyed else ():
            if isinstance(item, Unreadable):
                log.warning("%s", item.error)
    if paths and not (puzzles or pairs):
        raise AcrosserError(f"{paths[0]}: no clue with a known answer to validate on")
    return puzzles, pairs


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="acrosser train",
        description="Build a pack. Settings follow as key=value. Run the same command again to resume.",
    )
    parser.add_argument("paths", nargs="*", metavar="PATH", help="clue files, or puzzles in files, folders or zips")
    parser.add_argument("-o", "--output", required=True, metavar="PACK", help="the folder to write")
    parser.add_argument(
        "--valid", action="append", default=[], metavar="PATH", help="validation puzzles or clues; repeatable"
    )
    parser.add_argument("--work", metavar="FOLDER", help="where checkpoints go (default: PACK.work)")
    parser.add_argument("--refit", action="store_true", help="keep PACK's models and fit the rest again on --valid")
    parser.add_argument("--overwrite", action="store_true", help="replace the pack that PACK holds")
    args, overrides = parse(parser, argv)
    if bool(args.paths) == args.refit or (args.refit and not args.valid):
        parser.error("give training files, or --refit with --valid")
    config, folder = override(TrainConfig(), overrides), Path(args.output).resolve()
    work = Path(args.work or f"{folder}.work")
    if (folder / MANIFEST).exists() and not (args.refit or args.overwrite or work.is_dir()):
        raise AcrosserError(f"{args.output}: already holds a pack; pass --overwrite to replace it")

    from acrosser.train.build import build_pack

    logging.getLogger("acrosser.train").setLevel(logging.INFO)
    pairs = None if args.refit else read_pairs(args.paths)
    build_pack(pairs, *_validation(args.valid), folder, work, config, [Path(path).name for path in args.paths])
    print(args.output)
    return 0
