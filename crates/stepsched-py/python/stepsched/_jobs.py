"""Job lists: from columns or from a file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native, _options
from ._errors import InputError, warn
from ._files import Content, File, FromFile, Reading, read_file
from ._frames import Table
from ._options import ModelOptions, Use
from ._records import frame, polars_frame
from ._shops import Shop, shop_source
from ._values import Number, Time, date_text

if TYPE_CHECKING:
    import pandas
    import polars

_Column: TypeAlias = _native.Column | None
AS_IT_COMES = Reading()


class FromColumns(NamedTuple):
    plain: tuple[_Column, _Column, _Column, _Column]
    """`before`, `after`, `weight` and the names."""
    others: tuple[tuple[str, _native.Column], ...] = ()
    reading: Reading = AS_IT_COMES

    @property
    def paths(self) -> tuple[str, ...]:
        return ()


Source: TypeAlias = FromColumns | FromFile
"""All that is needed to build a job list again. Pickles hold this, and so never depend on Rust's own structures."""


def build(source: Source, model: _native.Model) -> _native.JobList:
    if isinstance(source, FromFile):
        return _native.JobList.read(source.content.name, source.content.stream(), source.reading, model)
    reading = None if source.reading is AS_IT_COMES else source.reading
    return _native.JobList.from_columns(source.plain, source.others, reading, model)


def index_of(source: Source, jobs: int, rows: Callable[[], list[int]]) -> Any:
    """The labels that a pandas frame gave the jobs, if they came from one."""
    table = source.content.data if isinstance(source, FromFile) else None
    if not isinstance(table, Table) or table.labels is None:
        return None
    # Blank rows and totals are no jobs.
    return table.labels if len(table.labels) == jobs else table.labels.take(rows())


def from_file(file: File | Content, reading: Reading, model: _native.Model) -> tuple[FromFile, _native.JobList]:
    if isinstance(file, Content):
        return FromFile(file, reading), build(FromFile(file, reading), model)
    found, content = read_file(file, reading, lambda name, read, how: _native.JobList.read(name, read, how, model))
    return FromFile(content, reading), found


def find_shop(file: Any, shop: Shop | None, sheet: str | int | None, reading: Reading) -> tuple[Any, FromFile | None]:
    """The jobs' file, which has been read if the shop stands in it, and the shop."""
    if shop is None and sheet is None:
        return file, None
    if shop is None and file is None:
        raise InputError("`shop_sheet` alone needs jobs from a workbook; give the shop's own file as `shop`")
    sheet = None if sheet is None else str(sheet)
    conventions = reading._replace(sheet=sheet, column=(), unit=None, totals_row="auto", use=(), weight_of=())
    found = shop_source(file if shop is None else shop, conventions)
    return found.content if shop is None else file, found


class Jobs:
    """A job list that `read` or `generate` made. `solve`, `check`, `sweep` and `export` take it."""

    def __init__(
        self,
        source: Source,
        date: int | None = None,
        threshold: int | None = None,
        shop: FromFile | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self._source, self._date, self._threshold = source, date, threshold
        self._shop, self._options = shop, options or {}

    @cached_property
    def _list(self) -> _native.JobList:
        return build(self._source, ModelOptions(shop=self._shop).build())

    @cached_property
    def names(self) -> list[str]:
        """The jobs' names, all different."""
        return self._list.names()

    @cached_property
    def before(self) -> list[Number]:
        """How long each job takes if it starts before the date."""
        return self._list.before()

    @cached_property
    def after(self) -> list[Number]:
        """How long each job takes if it starts at or after the date."""
        return self._list.after()

    @cached_property
    def weight(self) -> list[Number]:
        """What each unit of a job's end time costs."""
        return self._list.weight()

    @cached_property
    def durations(self) -> dict[str, list[Number | None]]:
        """The columns that a shop names, with `None` for `-`. `before` and `after` are then the first two."""
        return self._list.durations()

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that a generated scenario is meant for, as in `solve(jobs, **jobs.options)`."""
        return dict(self._options)

    @property
    def unit(self) -> str | None:
        """The unit of `before` and `after`, if they have one."""
        return self._list.unit()

    @property
    def date(self) -> int | None:
        """The date of a generated list, which a call uses unless it is given another."""
        return self._date

    @property
    def threshold(self) -> int | None:
        """The hardness reduction's K: the partition exists exactly when the optimum is at most this."""
        return self._threshold

    @property
    def notes(self) -> list[str]:
        """How the file was read."""
        return [text for text, _ in self._list.notes()]

    def to_pandas(self, *, exact: bool = False) -> pandas.DataFrame:
        """The columns `job`, `before` and `after` or those of a shop, `weight`, and as texts the terms that count.

        Decimals become floats unless `exact` is set.
        """
        return frame(self._columns(), exact, self.unit, index=index_of(self._source, len(self), self._list.rows))

    def to_polars(self, *, exact: bool = False) -> polars.DataFrame:
        """The columns of `to_pandas`."""
        return polars_frame(self._columns(), exact)

    def _columns(self) -> dict[str, list[Any]]:
        jobs = self._list
        durations: dict[str, list[Any]] = jobs.durations() or {"before": jobs.before(), "after": jobs.after()}
        return {"job": jobs.names(), **durations, "weight": jobs.weight(), **jobs.terms()}

    def __len__(self) -> int:
        return len(self._list)

    def __repr__(self) -> str:
        return f"<Jobs: {len(self)}" + ("" if self.date is None else f", date={self.date}") + ">"

    def __reduce__(self) -> tuple[Any, ...]:
        return Jobs, (self._source, self._date, self._threshold, self._shop, self._options)


def read(
    file: File,
    *,
    column: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    totals_row: str = "auto",
    use: Use | None = None,
    date_order: str | None = None,
    shop: Shop | None = None,
    shop_sheet: str | int | None = None,
    colon: str | None = None,
    encoding: str | None = None,
    skip_hidden: bool = False,
    weight_of: Mapping[Any, Time] | None = None,
) -> Jobs:
    """Reads jobs from CSV, TSV, xlsx, ods, JSON or a data frame, as the command does.

    Args:
        file: A path, an open file, or a frame of pandas, polars or pyarrow.
        column: The heading to read as `job`, `before`, `after`, `saving`, `weight`, `unit`, `quantity`, `setup` or
            one of those of `use`, as in `{"before": "Old time"}`.
        sheet: The workbook's sheet, by name or by number from 1. Default: the first with the columns.
        unit: The unit of plain numbers: "s", "min", "h", "d", "ms", "us" or "ns".
        decimal: "point" or "comma", where `1,234` could mean two things.
        totals_row: Whether the last row holds totals: "auto", "yes" or "no".
        use: The columns that count beyond these: "release", "due", "deadline", "machine", "date", or "all".
        date_order: "dmy" or "mdy", where `03/04/2026` could mean two things.
        shop: As for `solve`. The jobs then need its columns of durations, and bring it along to each call.
        shop_sheet: Likewise.
        colon: "h:mm" or "mm:ss", for what `48:30` means, also in a date. Default: hours and minutes.
        encoding: That of a text file, such as "cp1250". Default: UTF-8, or else a guess.
        skip_hidden: Leave out a workbook's hidden and filtered rows.
        weight_of: The weight of each word or rank in the column of weights, as in `{"high": 5, "low": 1}`.

    Raises:
        InputError: With the row, the column and the fix, for up to ten faults.
        OSError: If the file cannot be read.
    """
    word = _options.word
    if column is not None and not isinstance(column, Mapping):
        raise TypeError(f'`column` is {column!r}; give a dict, as in {{"before": "Old time"}}')
    if weight_of is not None and not isinstance(weight_of, Mapping):
        raise TypeError(f'`weight_of` is {weight_of!r}; give a dict, as in {{"high": 5, "low": 1}}')
    reading = Reading(
        tuple((word("column", role), word("column", heading)) for role, heading in (column or {}).items()),
        None if sheet is None else str(sheet),
        None if unit is None else word("unit", unit),
        None if decimal is None else word("decimal", decimal),
        word("totals_row", totals_row),
        _options.roles(use),
        None if date_order is None else word("date_order", date_order),
        None if colon is None else word("colon", colon),
        None if encoding is None else word("encoding", encoding),
        bool(skip_hidden),
        tuple((str(rank), date_text("weight_of", weight)) for rank, weight in (weight_of or {}).items()),
    )
    given, machines = find_shop(file, shop, shop_sheet, reading)
    source, found = from_file(given, reading, ModelOptions(shop=machines).build())
    warn(found.notes())
    jobs = Jobs(source, shop=machines)
    jobs._list = found
    return jobs
