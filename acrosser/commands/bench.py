"""``acrosser bench``: measure speed."""

import argparse
import json
import logging
import sys
import tempfile
from pathlib import Path

from acrosser.commands.common import parse

MEASURES = ("bp", "fast", "best", "unpruned", "single", "cold", "sweep", "batch")
COUNTS = {
    "--puzzles": (64, "for fast, best and batch"),
    "--bp-puzzles": (256, "in the one batch of bp"),
    "--reference-puzzles": (8, "for the NumPy reference"),
    "--unpruned-puzzles": (8, "for unpruned"),
    "--sweep-puzzles": (8, "for sweep"),
}

log = logging.getLogger(__name__)


def _measures(text: str) -> list[str]:
    names = MEASURES if text == "all" else text.split(",")
    if unknown := [name for name in names if name not in MEASURES]:
        raise argparse.ArgumentTypeError(f"'{unknown[0]}' is not one of {', '.join(MEASURES)} or all")
    return [name for name in MEASURES if name in names]


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="acrosser bench", description="Measure speed against the NumPy reference.")
    parser.add_argument("paths", nargs="*", metavar="PATH", help="take their 15x15 puzzles instead of generated ones")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--measure",
        type=_measures,
        default="bp,fast,best",
        metavar="NAME,...",
        help=f"all, or some of {', '.join(MEASURES)} (default: %(default)s)",
    )
    for flag, (default, purpose) in COUNTS.items():
        parser.add_argument(flag, type=_count, default=default, metavar="N", help=f"{purpose} (default: {default})")
    parser.add_argument("--unpruned-preset", choices=("fast", "best"), help="compare this one only (default: both)")
    args, overrides = parse(parser, argv)

    from acrosser.eval.bench import PRESETS, Bench, Counts
    from acrosser.views.report_bench import bench_remarks, bench_tables
    from acrosser.views.report_terminal import show

    sizes = args.puzzles, args.bp_puzzles, args.reference_puzzles, args.unpruned_puzzles, args.sweep_puzzles
    counts = Counts(*sizes, [args.unpruned_preset] if args.unpruned_preset else PRESETS)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.paths, overrides, counts, Path(scratch))
        result = bench.run(args.measure, lambda name: print(f"measuring {name}", file=sys.stderr))
    if args.json:
        print(json.dumps(result))
    else:
        show(bench_tables(result), bench_remarks(result))
    if "bp" in result and not result["bp"]["agrees"]:
        log.warning("our beliefs differ from the reference's by %.3g", result["bp"]["difference"])
        return 1
    return 0
