"""Errors and warnings: one line each, on standard error."""

import logging
import sys


def say(level: str, text: str) -> None:
    """File names and puzzle text may hold line breaks and escape codes; neither reaches the terminal."""
    line = "".join(char if char.isprintable() else "?" for char in " ".join(text.splitlines()))
    print(f"{level}: {line}", file=sys.stderr, flush=True)


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    return str(error)


class Messages(logging.Handler):
    """Shows log records in the same way."""

    def emit(self, record: logging.LogRecord) -> None:
        say(record.levelname.lower(), record.getMessage())
