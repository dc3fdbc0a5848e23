"""Tables on standard output, and progress on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich.cells import cell_len
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from acrosser.engine.formats.text import printable
from acrosser.views.report_tables import Table

LOG_SECONDS = 15  # between progress lines when no terminal is watching


def show(tables: Iterable[Table], remarks: Iterable[str] = ()) -> None:
    """No cell is ever wrapped or cut, so the output can be searched and pasted."""
    lines = []
    for table in tables:
        rows = [[printable(text) for text in row] for row in (table.header, *table.rows)]
        widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            pads = [" " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)]
            lines.append("  ".join([row[0] + pads[0], *map(str.__add__, pads[1:], row[1:])]))
        lines.append("")
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join([*lines, *map(printable, remarks)]).encode(encoding, "replace").decode(encoding))


@contextmanager
def progress(unit: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total)."""
    if sys.stderr.isatty():
        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(unit, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    last = time.monotonic()

    def log(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > LOG_SECONDS:
            print(f"{done}/{total} {unit}", file=sys.stderr, flush=True)
            last = time.monotonic()

    yield log
