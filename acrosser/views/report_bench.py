"""A benchmark's results as tables."""

from __future__ import annotations

from collections.abc import Iterator

from acrosser.views.report_tables import Summary, Table, accuracy_table, figure

YARDSTICKS = {
    "single": "one warm best solve / the reference",
    "cold": "cold fast solve / import torch",
    "sweep": "sweep of {values} values / separate runs (scaled from {scaled_from})",
}


def bench_tables(result: Summary) -> Iterator[Table]:
    if "reference" in result:
        rows = [
            [name, str(result[name]["puzzles"]), figure(1000 * result[name]["seconds"]), figure(speedup, 2)]
            for name, speedup in {"reference": 1.0, **result["speedup"]}.items()
        ]
        yield Table(["Speed", "puzzles", "ms a puzzle", "speedup"], rows)
    if presets := {name: result[name]["stages"] for name in ("fast", "best") if name in result}:
        stages = dict.fromkeys(stage for shares in reversed(presets.values()) for stage in shares)
        rows = [[stage, *(figure(shares.get(stage)) for shares in presets.values())] for stage in stages]
        yield Table(["% of time", *presets], rows)
    if "unpruned" in result:
        pairs = result["unpruned"].items()
        forms = {f"{name}, {form}": pair[form] for name, pair in pairs for form in ("pruned", "unpruned")}
        yield accuracy_table("Pruning", forms)
    if rows := [
        [text.format_map(result[name]), figure(result[name]["seconds"], 2), figure(result[name]["ratio"], 2)]
        for name, text in YARDSTICKS.items()
        if name in result
    ]:
        yield Table(["Cost (lower is better)", "seconds", "ratio"], rows)
    if "batch" in result:
        yield Table(
            ["Batch size", "puzzles a second"], [[size, figure(rate)] for size, rate in result["batch"].items()]
        )


def bench_remarks(result: Summary) -> Iterator[str]:
    if "bp" in result:
        yield f"Our beliefs and the reference's differ by at most {result['bp']['difference']:.1e}."
    machine = "{device} ({name}), threads: {threads}, cores: {cores}, torch {torch}".format_map(result["machine"])
    yield f"{result['distinct_puzzles']} {'generated ' * result['generated']}puzzles on {machine}."
