"""The machines' timelines, from a file or from rows in memory."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError
from ._files import Content, File, FromFile, Reading, is_file, read_file
from ._values import is_missing, listed, moment_texts

Shop: TypeAlias = File | Iterable[Any] | Mapping[str, Iterable[Any]]
"""A file, rows of `(machine, from, durations)`, or a frame or dict with these columns."""

_HEADINGS = ("machine", "from", "durations")


def shop_source(shop: Any, reading: Reading) -> FromFile:
    if isinstance(shop, Content):
        return FromFile(shop, reading)
    if is_file(shop):
        return FromFile(read_file(shop, reading, _native.Shop.read)[1], reading)
    import json

    machines, moments, durations = _columns(shop)
    cells = zip(_names(machines), moment_texts("from", moments), _names(durations))
    rows = [dict(zip(_HEADINGS, row)) for row in cells] or [dict.fromkeys(_HEADINGS, "")]
    return FromFile(Content("`shop`", json.dumps(rows).encode(), ()), reading)


def _columns(shop: Any) -> list[list[Any]]:
    if hasattr(shop, "keys"):
        if missing := [heading for heading in _HEADINGS if heading not in shop]:
            raise InputError(f"`shop` has no column `{missing[0]}`; give `machine`, `from` and `durations`")
        columns = [listed(heading, shop[heading]) for heading in _HEADINGS]
        if len(set(map(len, columns))) > 1:
            raise InputError("the columns of `shop` differ in length; give each a value for every row")
        return columns
    rows = [listed(f"shop[{index}]", row) for index, row in enumerate(listed("shop", shop))]
    for index, row in enumerate(rows):
        if len(row) != len(_HEADINGS):
            raise InputError(
                f'`shop[{index}]` is {row}; give a machine, a moment and durations, as in ("Mill", 0, "Old")'
            )
    return [[row[column] for row in rows] for column in range(len(_HEADINGS))]


def _names(values: list[Any]) -> list[str]:
    return ["" if is_missing(value) else str(value) for value in values]
