"""Zip and gzip containers, opened within the limits."""

import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import PurePosixPath
from typing import IO, cast

from acrosser.engine.errors import PuzzleError
from acrosser.engine.formats.limits import MAX_MEMBERS, MAX_PUZZLE_BYTES, check_bytes, read_capped
from acrosser.engine.formats.text import printable

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MAGIC = b"\x1f\x8b\x08"
# zipfile reports encryption and unknown methods as RuntimeError, and bad names and offsets as ValueError.
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)
_DOCUMENTS = ("readme", "license", "licence", "copying", "changelog")
_PROSE = ("", ".txt", ".md", ".rst", ".html")  # license.puz is a puzzle


@contextmanager
def naming(path: str) -> Iterator[None]:
    """Report any failure to read a file as "path: cause"."""
    try:
        yield
    except PuzzleError as error:
        raise PuzzleError(printable(f"{path}: {error}")) from error.__cause__
    except OSError as error:
        raise PuzzleError(printable(f"{path}: {(error.strerror or str(error)).lower()}")) from None


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise PuzzleError(f"cannot be unpacked: {str(error)[:100] or 'cut short'}") from None


def is_clutter(name: str) -> bool:
    """Whether a relative path is hidden, left by an operating system or an editor, or a README or the like."""
    path = PurePosixPath(name)
    if any(part.startswith((".", "__")) and part != ".." for part in path.parts):
        return True
    document = path.stem.lower() in _DOCUMENTS and path.suffix.lower() in _PROSE
    return document or path.name.lower() in ("thumbs.db", "desktop.ini") or name.endswith("~")


def open_zip(path: str) -> zipfile.ZipFile:
    """An open archive, shared between calls, because reading its directory costs more than reading a member."""
    status = os.stat(path)
    return _open_zip(os.path.abspath(path), status.st_mtime_ns, status.st_size, os.getpid())


@lru_cache(maxsize=4)
def _open_zip(path: str, modified: int, size: int, process: int) -> zipfile.ZipFile:
    # The process is part of the key because forked workers would otherwise share one file position.
    with _unpacking():
        return zipfile.ZipFile(path)


def members(archive: zipfile.ZipFile) -> list[str]:
    """The files of an archive, sorted, without clutter."""
    names = archive.namelist()
    if len(names) > MAX_MEMBERS:
        raise PuzzleError(f"more than the limit of {MAX_MEMBERS} files in one zip")
    return sorted({name for name in names if name and not name.endswith("/") and not is_clutter(name)})


def read_member(archive: zipfile.ZipFile, name: str, limit: int = MAX_PUZZLE_BYTES) -> bytes:
    try:
        info = archive.getinfo(name)
    except KeyError:
        raise PuzzleError("no such file in the zip") from None
    check_bytes(info.file_size, limit)
    if info.flag_bits & 1:
        raise PuzzleError("the zip is encrypted")
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # zipfile bounds only these as it reads
        raise PuzzleError("only stored and deflated zips are supported")
    with _unpacking(), archive.open(info) as stream:
        return read_capped(stream, limit)


def read_file(path: str, limit: int = MAX_PUZZLE_BYTES) -> bytes:
    with open(path, "rb") as stream:
        check_bytes(os.fstat(stream.fileno()).st_size, limit)
        return read_capped(stream, limit)


def unpack(data: bytes, limit: int = MAX_PUZZLE_BYTES) -> bytes:
    """The content of a gzip file or of a zip of one file, such as a .jpz; other data as it is."""
    with _unpacking():
        if data.startswith(GZIP_MAGIC):
            data = read_capped(cast(IO[bytes], gzip.GzipFile(fileobj=io.BytesIO(data))), limit)
        elif data.startswith(ZIP_MAGIC):
            archive = zipfile.ZipFile(io.BytesIO(data))
            names = members(archive)
            if len(names) > 1:  # a .jpz may carry pictures
                names = [name for name in names if not name.lower().endswith((".png", ".jpg", ".jpeg", ".gif"))]
            if len(names) != 1:
                raise PuzzleError(f"a zip of {len(names)} files where one file was expected")
            data = read_member(archive, names[0], limit)
    if data.startswith((GZIP_MAGIC, *ZIP_MAGIC)):
        raise PuzzleError("archives inside archives are not unpacked")
    return data
