"""Pictures of a constructed grid, and the figures of Bulitko and Botea. Needs the ``plots`` extra."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from acrosser.engine.base.puzzle import Cell
from acrosser.engine.construct.grid import BLACK, EMPTY, Grid
from acrosser.engine.construct.rules import score, thematic_runs
from acrosser.engine.construct.word_lists import WordLists

if TYPE_CHECKING:
    from acrosser.engine.construct.evolve import Evolution
    from acrosser.engine.construct.methods import Sample, Trace
    from acrosser.eval.construct import Row

_THEMATIC = "#ffe28a"
_OUTLINE = "#c77700"


def save_picture(grid: Grid, lexicon: WordLists, path: Path) -> None:
    """Thematic words are shaded, and outlined to tell across from down."""
    figure = Figure((6, 6.3), layout="constrained")
    axes = figure.subplots()
    thematic = thematic_runs(grid, lexicon)
    _draw_grid(axes, grid, {cell for run in thematic for cell in run.cells})
    for run in thematic:
        (top, left) = run.cells[0]
        (bottom, right) = run.cells[-1]
        corner = (left + 0.12, top + 0.12)
        width = right - left + 0.76
        height = bottom - top + 0.76
        axes.add_patch(Rectangle(corner, width, height, fill=False, edgecolor=_OUTLINE))
    axes.set_title(f"Thematic score {score(grid, lexicon)}")
    figure.savefig(path, dpi=120)


def save_evolution(state: Evolution, folder: Path) -> None:
    samples = [sample for batch in state.samples for sample in batch]
    middle = max(1, len(state.samples) // 2)
    stages = {"earlier rounds": state.samples[:middle], "later rounds": state.samples[middle:]}
    _save_figures(
        {"last whole round": state.trace},
        {name: [sample for batch in batches for sample in batch] for name, batches in stages.items()},
        {"predicted score": samples},
        folder,
    )
    figure = Figure((6, 4), layout="constrained")
    axes = figure.subplots()
    rounds = [number for number, batch in enumerate(state.samples, 1) for _ in batch]
    axes.plot(rounds, [sample.score for sample in samples], ".", alpha=0.4, label="new grids")
    axes.plot(range(1, len(state.best) + 1), state.best, "o-", label="best grid")
    axes.set(xlabel="round", ylabel="score")
    axes.legend()
    figure.savefig(folder / "rounds.png", dpi=120)


def save_comparison(rows: Sequence[Row], folder: Path) -> None:
    names = {row.method: "minus the longest slot" if row.method == "longest" else row.method for row in rows}
    _save_figures(
        {row.method: row.trace for row in rows},
        {row.method: row.samples for row in rows},
        {names[row.method]: row.held_out for row in rows},
        folder,
    )


def _save_figures(
    traces: Mapping[str, Trace],
    scored: Mapping[str, Sequence[Sample]],
    predicted: Mapping[str, Sequence[Sample]],
    folder: Path,
) -> None:
    """The paper's figures 1, 2, 3 and 5, each if there is something to show."""
    if evolved := {name: trace for name, trace in traces.items() if trace.generations}:
        _generations(evolved).savefig(folder / "evolution.png", dpi=120)
    if trained := {name: trace for name, trace in traces.items() if trace.curve}:
        _learning(trained).savefig(folder / "learning.png", dpi=120)
    if scores := {name: [sample.score for sample in samples] for name, samples in scored.items() if samples}:
        _distributions(scores).savefig(folder / "scores.png", dpi=120)
    pairs = {name: [(s.predicted, s.score) for s in ss if s.predicted is not None] for name, ss in predicted.items()}
    if pairs := {name: points for name, points in pairs.items() if points}:
        _predictions(pairs).savefig(folder / "predictions.png", dpi=120)


def _generations(traces: Mapping[str, Trace]) -> Figure:
    figure = Figure((11, 3 * len(traces)), layout="constrained")
    for (name, trace), panels in zip(traces.items(), figure.subplots(len(traces), 3, squeeze=False), strict=True):
        evaluated, best_longest, best_score, mean_longest, mean_score = np.array(trace.generations).T
        series = [("longest slot", best_longest, mean_longest), ("predicted score", best_score, mean_score)]
        for axes, (label, best, mean) in zip(panels[:2], series, strict=True):
            axes.plot(evaluated, best, label="fittest")
            axes.plot(evaluated, mean, ":", label="mean")
            axes.set(xlabel="patterns evaluated", ylabel=label, title=name, visible=bool(best.any()))
            axes.legend()
        _draw_grid(panels[2], trace.fittest, ())
    return figure


def _learning(traces: Mapping[str, Trace]) -> Figure:
    figure = Figure((6, 4), layout="constrained")
    axes = figure.subplots()
    for i, (name, trace) in enumerate(traces.items()):
        updates, train, valid = np.array(trace.curve).T
        axes.plot(updates, train, ":", color=f"C{i}", label=f"{name}, training")
        axes.plot(updates, valid, color=f"C{i}", label=f"{name}, validation")
    axes.set(xlabel="updates", ylabel="root mean square error")
    axes.legend()
    return figure


def _distributions(scores: Mapping[str, list[int]]) -> Figure:
    figure = Figure((6, 4), layout="constrained")
    axes = figure.subplots()
    edges = np.histogram_bin_edges(np.concatenate(list(scores.values())), 30)
    for name, values in scores.items():
        axes.hist(values, edges.tolist(), density=True, alpha=0.5, label=name)
    axes.set(xlabel="score, full or partial", ylabel="density")
    axes.legend()
    return figure


def _predictions(pairs: Mapping[str, list[tuple[float, int]]]) -> Figure:
    figure = Figure((4 * len(pairs), 4), layout="constrained")
    for (name, points), axes in zip(pairs.items(), figure.subplots(1, len(pairs), squeeze=False)[0], strict=True):
        guess, actual = np.array(points).T
        axes.plot(guess, actual, ".")
        if np.ptp(guess) > 0:
            axes.plot(*np.polynomial.Polynomial.fit(guess, actual, 1).linspace(2))
        axes.set(xlabel=name, ylabel="score")
    return figure


def _draw_grid(axes: Axes, grid: Grid, marked: Collection[Cell]) -> None:
    for r, row in enumerate(grid):
        for c, cell in enumerate(row):
            colour = "black" if cell == BLACK else _THEMATIC if (r, c) in marked else "white"
            axes.add_patch(Rectangle((c, r), 1, 1, facecolor=colour, edgecolor="black", linewidth=0.6, clip_on=False))
            if cell not in (BLACK, EMPTY):
                axes.text(c + 0.5, r + 0.54, cell, ha="center", va="center", fontsize=180 / len(grid))
    axes.set(xlim=(0, len(grid)), ylim=(len(grid), 0), aspect="equal")
    axes.set_axis_off()
