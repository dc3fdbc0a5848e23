"""Read and write puzzle files."""

from acrosser.engine.formats.sources import Source, Unreadable, list_sources, read_puzzle, read_puzzles

__all__ = ["Source", "Unreadable", "list_sources", "read_puzzle", "read_puzzles"]
