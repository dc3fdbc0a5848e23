"""Where a user's own packs are kept, one for each language."""

from __future__ import annotations

import os
from pathlib import Path


def installed_folder(language: str) -> Path:
    """The place of a language's pack, whether or not there is one."""
    if root := os.environ.get("ACROSSER_PACKS"):
        return Path(root).expanduser() / language
    data = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return Path(data).expanduser() / "acrosser" / "packs" / language
