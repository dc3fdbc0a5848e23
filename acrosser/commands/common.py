"""Arguments that the commands share: ``key=value`` overrides and ``--config FILE``."""

import argparse
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from acrosser.engine.errors import ConfigError

_OVERRIDE = re.compile(r"[+~]*[A-Za-z_][\w.]*(/[\w.]+)*=")
_PLAIN = re.compile(r"[\w\-./]+")


def parse(parser: argparse.ArgumentParser, argv: Sequence[str]) -> tuple[argparse.Namespace, list[str]]:
    """Split a command line, in any order, into the parser's arguments and the overrides.

    A word of the form ``key=value`` is an override unless it names a file, is the value of a flag or follows ``--``.
    This adds ``--config`` to the parser; that file's settings come first, without those that the command line sets.
    """
    parser.add_argument("--config", metavar="FILE", help="a YAML file of settings, which key=value overrides")
    parser.allow_abbrev = False  # an abbreviation would break when a flag is added
    valued = {flag for action in parser._actions if action.nargs is None for flag in action.option_strings}
    end = argv.index("--") if "--" in argv else len(argv)
    words: list[str] = []
    overrides: list[str] = []
    for previous, word in zip(["", *argv], argv[:end], strict=False):
        (overrides if previous not in valued and _is_override(word) else words).append(word)
    if end < len(argv) or parser._subparsers:  # intermixed parsing loses "--" and refuses subcommands
        args = parser.parse_args([*words, *argv[end:]])
    else:
        args = parser.parse_intermixed_args(words)
    taken = {word.partition("=")[0] for word in overrides}
    saved = _read_settings(args.config) if args.config else {}
    return args, [f"{key}={value}" for key, value in saved.items() if key not in taken] + overrides


def _is_override(word: str) -> bool:
    archive, inside, _ = word.partition(".zip/")
    return bool(_OVERRIDE.match(word)) and not os.path.exists(f"{archive}.zip" if inside else word)


def _read_settings(path: str) -> dict[str, str]:
    import yaml

    try:
        settings = yaml.safe_load(Path(path).read_bytes())
        if not isinstance(settings, Mapping | None):
            raise ConfigError(f"{path}: expected settings written as 'key: value'")
        return dict(_flatten(settings or {}))
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        raise ConfigError(f"{path}: not valid YAML: {cause}" + (f" on line {mark.line + 1}" if mark else "")) from None


def _flatten(settings: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in settings.items():
        key = prefix + ("off" if name is False else str(name))  # YAML reads the key of experts.off as a boolean
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{key}.")
        else:
            yield key, _spell(value)


def _spell(value: Any) -> str:
    """A value in Hydra's override grammar."""
    if isinstance(value, list):
        return f"[{','.join(map(_spell, value))}]"
    if isinstance(value, str):
        return value if _PLAIN.fullmatch(value) else "'{}'".format(value.replace("'", "\\'"))
    return "null" if value is None else str(value).lower()
