"""Paths, open files and data frames, as streams for the Rust readers."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from typing import IO, Any, NamedTuple, TypeAlias, TypeVar

from ._frames import Frame, Table, is_frame, table_of

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str] | Frame
Stream: TypeAlias = Callable[[int], bytes] | Table
_T = TypeVar("_T")


class Reading(NamedTuple):
    """The keywords of `read`."""

    column: tuple[tuple[str, str], ...] = ()
    sheet: str | None = None
    unit: str | None = None
    decimal: str | None = None
    totals_row: str = "auto"
    use: tuple[str, ...] = ()
    date_order: str | None = None
    colon: str | None = None
    encoding: str | None = None
    skip_hidden: bool = False
    weight_of: tuple[tuple[str, str], ...] = ()


class Content(NamedTuple):
    """What was read of a file."""

    name: str
    data: bytes | Table
    paths: tuple[str, ...]

    def stream(self) -> Stream:
        return self.data if isinstance(self.data, Table) else io.BytesIO(self.data).read


class FromFile(NamedTuple):
    """A file and how it is read."""

    content: Content
    reading: Reading

    @property
    def paths(self) -> tuple[str, ...]:
        return self.content.paths


def is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike) or is_frame(value) or callable(getattr(value, "read", None))


def read_file(file: Any, reading: Reading, reader: Callable[[str, Stream, Reading], _T]) -> tuple[_T, Content]:
    """The reader takes a piece at a time, so that it can refuse a huge file early."""
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return read_file(opened, reading, reader)
    if is_frame(file):
        content = Content("the frame", table_of(file), ())
        return reader(content.name, content.stream(), reading), content
    if not callable(getattr(file, "read", None)):
        raise TypeError(f"`file` is of type {type(file).__name__}; give a path, an open file or a data frame")
    pieces: list[bytes] = []

    def read(size: int) -> bytes:
        piece = file.read(size)
        pieces.append(piece.encode() if isinstance(piece, str) else bytes(piece))
        return pieces[-1]

    path = getattr(file, "name", None)
    paths = (os.path.abspath(path),) if isinstance(path, str) else ()
    name = path.encode(errors="replace").decode() if isinstance(path, str) else "the file"
    return reader(name, read, reading), Content(name, b"".join(pieces), paths)
