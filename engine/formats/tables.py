"""The text of a clue file or a word list."""

from acrosser.engine.errors import PuzzleError
from acrosser.engine.formats import archives
from acrosser.engine.formats.encoding import decode, line_feeds
from acrosser.engine.formats.limits import MAX_TABLE_BYTES


def table_text(data: bytes) -> str:
    """Unpack and decode a file, and end its lines with line feeds."""
    text = line_feeds(decode(archives.unpack(data, MAX_TABLE_BYTES)))
    head = text[:4096]
    if head.count("\0") > head.count("\n") // 2:
        raise PuzzleError("not a text file")
    return text
