"""`acrosser construct`: score, fill and evolve thematic competition grids."""

from __future__ import annotations

import argparse
import json
import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from acrosser.commands.common import parse
from acrosser.conf.construct import ConstructConfig
from acrosser.engine.construct import rules
from acrosser.engine.construct.budget import Budget, thread_count
from acrosser.engine.construct.grid import Grid, is_full, read_grid
from acrosser.engine.construct.inputs import load_config, read_lexicon
from acrosser.engine.construct.word_lists import WordLists
from acrosser.engine.errors import AcrosserError, PuzzleError
from acrosser.views import construct as view
from acrosser.views import construct_files as files

_ACTIONS = {
    "score": "check a grid against the rules and give its thematic score",
    "fill": "fill a pattern of black cells, keeping any letters in it",
    "evolve": "search for the black cells and the fill together",
    "compare": "tabulate the scores of the patterns that each method of evolution yields",
}
_SECONDS = {"fill": 60.0, "evolve": 600.0, "compare": math.inf}  # when neither --seconds nor work= is given


def main(argv: list[str]) -> int:
    parser, actions = _parsers()
    action = parser.parse_args(argv[:1]).action
    args, overrides = parse(actions[action], argv[1:], lambda _, words: load_config(words), abbreviations=True)
    config = load_config(overrides)
    _check_outputs(args)
    grid = read_grid(args.grid, config.rules.size) if args.grid else ()
    lexicon = read_lexicon(args.dictionary, args.thematic, config.rules.size, grid)
    if args.action == "score":
        return _show(grid, lexicon, config, args)
    if args.action == "fill":
        return _fill(grid, lexicon, config, args)
    return (_evolve if args.action == "evolve" else _compare)(lexicon, config, args)


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """One that reads the action, and each action's own."""
    parser = argparse.ArgumentParser(prog="acrosser construct", description="Build thematic competition grids.")
    names = parser.add_subparsers(dest="action", required=True)
    actions = {}
    for name, summary in _ACTIONS.items():
        epilog = "Settings follow as key=value, such as seed=1 workers=2 rules.size=13."
        names.add_parser(name, help=summary)
        actions[name] = argparse.ArgumentParser(f"{parser.prog} {name}", description=summary, epilog=epilog)
        actions[name].set_defaults(action=name, grid=None, output=[], checkpoint=None, plots=None)
        add = actions[name].add_argument
        if name in ("score", "fill"):
            add("grid", type=Path, metavar="GRID", help="a line a row: '#' black, '.' empty, or a letter")
        add("--dictionary", type=Path, required=True, metavar="FILE", help="general words, one a line")
        add("--thematic", type=Path, required=True, metavar="FILE", help="the words that score")
        limit = f"time limit (default: {_SECONDS[name]:g})" if name in _SECONDS else argparse.SUPPRESS
        add("--seconds", type=_seconds, metavar="N", help=limit)
        add("--json", action="store_true", help="print one JSON object a line")
        if name != "compare":
            kinds = f"also write the grid as {', '.join(files.SUFFIXES)}; may be repeated"
            add("-o", "--output", type=Path, action="append", default=[], metavar="OUT", help=kinds)
        if name == "evolve":
            add("--checkpoint", type=Path, metavar="FILE", help="save here after each round; resume if it exists")
        if name in ("evolve", "compare"):
            add("--plots", type=Path, metavar="FOLDER", help="draw the course of the search")
    return parser, actions


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number, not {text!r}")


def _check_outputs(args: argparse.Namespace) -> None:
    inputs = [path.resolve() for path in (args.grid, args.dictionary, args.thematic, args.checkpoint) if path]
    for path in args.output:
        files.check_output(path)
        if path.resolve() in inputs:
            raise AcrosserError(f"{path}: this is an input file; choose another name")
    if args.checkpoint:
        files.check_place(args.checkpoint)
    if args.plots:
        files.require_plots(args.plots)
        with files.naming(args.plots):
            args.plots.mkdir(parents=True, exist_ok=True)


def _fill(grid: Grid, lexicon: WordLists, config: ConstructConfig, args: argparse.Namespace) -> int:
    from acrosser.engine.construct.fill import compile_filler, fill

    with view.progress() as progress:
        progress.announce("loading")
        compile_filler()
        with _budget(lexicon, config, args) as budget:
            progress.announce("filling")
            try:
                found = fill(grid, lexicon, config, budget, progress.report)
            except PuzzleError as error:
                raise PuzzleError(f"{args.grid}: {error}") from error
    if found.exhaustive:
        print("the search was exhaustive: no fill scores more", file=sys.stderr)
    return _show(lexicon.decode(found.codes), lexicon, config, args)


def _evolve(lexicon: WordLists, config: ConstructConfig, args: argparse.Namespace) -> int:
    from acrosser.engine.construct import checkpoint
    from acrosser.engine.construct.evolve import Evolution, evolve

    resume = args.checkpoint and args.checkpoint.exists()
    state = checkpoint.load(args.checkpoint, lexicon, config.rules) if resume else Evolution()
    with view.progress() as progress:
        _prepare_evolution(config, progress, beam=config.evolve.method == "beam")
        for found in state.elite[:1]:
            progress.report(found)
        with _budget(lexicon, config, args) as budget:
            for _ in evolve(state, lexicon, config, budget, progress.report, progress.announce):
                if args.checkpoint:
                    checkpoint.save(state, args.checkpoint, lexicon, config.rules)
    status = _show(lexicon.decode(state.elite[0].codes), lexicon, config, args)
    if args.plots:
        from acrosser.views.construct_plots import save_evolution

        with files.naming(args.plots):
            save_evolution(state, args.plots)
    return status


def _compare(lexicon: WordLists, config: ConstructConfig, args: argparse.Namespace) -> int:
    from acrosser.eval.construct import compare

    with view.progress() as progress:
        _prepare_evolution(config, progress, beam=False)
        with _budget(lexicon, config, args) as budget:
            rows = compare(lexicon, config, budget, progress.announce)
    if not rows:
        raise AcrosserError("stopped before the first row: allow more time, or lower compare.train")
    if args.json:
        print(*(json.dumps(row.summary()) for row in rows), sep="\n")
    else:
        view.print_table([row.summary() for row in rows])
    if args.plots:
        from acrosser.views.construct_plots import save_comparison

        with files.naming(args.plots):
            save_comparison(rows, args.plots)
    return 0


def _prepare_evolution(config: ConstructConfig, progress: view.Progress, *, beam: bool) -> None:
    import torch

    from acrosser.engine.construct.joint.rounds import compile_beam_rounds
    from acrosser.engine.construct.pattern_rounds import compile_pattern_rounds

    progress.announce("loading")
    torch.set_num_threads(thread_count(config.workers))
    (compile_beam_rounds if beam else compile_pattern_rounds)()


@contextmanager
def _budget(lexicon: WordLists, config: ConstructConfig, args: argparse.Namespace) -> Iterator[Budget]:
    """Start the clock. Ctrl-C ends the search, which then returns its best."""
    _ = lexicon.tables  # built on first use, which counts as loading
    budget = Budget(args.seconds or (_SECONDS[args.action] if config.work == math.inf else math.inf), config.work)
    if threading.current_thread() is not threading.main_thread():
        yield budget
        return
    previous = signal.signal(signal.SIGINT, lambda *_: budget.stop())
    try:
        yield budget
    finally:
        signal.signal(signal.SIGINT, previous)


def _show(grid: Grid, lexicon: WordLists, config: ConstructConfig, args: argparse.Namespace) -> int:
    broken = rules.violations(grid, lexicon, config.rules)
    if args.json:
        result = {"grid": grid, "score": rules.score(grid, lexicon), "full": is_full(grid)}
        print(json.dumps(result | {"violations": [asdict(violation) for violation in broken]}))
    else:
        view.print_grid(grid, lexicon, broken)
    if args.action != "score" and not is_full(grid):
        print("warning: no full fill was found; this is the best partial one", file=sys.stderr)
    for path in args.output:
        files.write_grid(grid, lexicon, path)
    return 1 if broken else 0
