"""``acrosser clue``: rank answers for one clue and pattern."""

import argparse
import json

from acrosser.commands.common import parse
from acrosser.commands.startup import load_solver
from acrosser.views.messages import say


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="acrosser clue",
        description="Rank answers for one clue, among them phrases that no list has.",
        epilog="Settings are written key=value, such as pack=FOLDER. A clue that looks like one goes after --.",
    )
    parser.add_argument("text", metavar="CLUE", help="the clue, in quotes")
    parser.add_argument("pattern", metavar="PATTERN", help="such as E??E or E..E, 'G?? ???' for two words, or a length")
    parser.add_argument("-n", "--count", type=int, default=10, metavar="N", help="answers to show (default: 10)")
    parser.add_argument("--json", action="store_true", help="print one JSON object an answer")
    args, overrides = parse(parser, argv)

    answers = load_solver(overrides).clue(args.text, args.pattern, args.count)
    if not answers:
        say("warning", f"no answer fits {args.pattern}")
    for text, chance in answers:
        print(json.dumps({"text": text, "confidence": round(chance, 6)}) if args.json else f"{text}  {chance:6.1%}")
    return 0
