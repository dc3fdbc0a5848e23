"""The text of a clue file or a word list."""

from acrosser.engine.errors import PuzzleError
from acrosser.engine.formats import archives
from acrosser.engine.formats.encoding import decode
from acrosser.engine.formats.limits import MAX_TABLE_BYTES


def table_text(data: bytes) -> str:
    """Unpack and decode a file, and end its lines with line feeds."""
    text = decode(archives.unpack(data, MAX_TABLE_BYTES)).rstrip("\0\x1a")
    if "\0" in text[:4096]:
        raise PuzzleError("not a text file")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text
