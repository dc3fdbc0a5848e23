"""What the measuring scripts share."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import wraps

from acrosser.engine.errors import AcrosserError

BAD_INPUT = 2


def exit_status(main: Callable[[list[str]], None]) -> Callable[[list[str]], int]:
    """Bad input ends a script with one line of error."""

    @wraps(main)
    def run(argv: list[str]) -> int:
        try:
            main(argv)
        except (AcrosserError, OSError) as error:
            print(f"error: {error}", file=sys.stderr)
            return BAD_INPUT
        return 0

    return run
