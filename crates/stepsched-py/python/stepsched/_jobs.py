"""Job lists: from columns, from a file, or generated."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native, _options
from ._errors import InputError, warn
from ._files import Content, File, Reading, is_file, read_file
from ._records import frame
from ._values import Date, Number, Time, column, date_text, names_column

if TYPE_CHECKING:
    import pandas

    from ._native import _Notes


class FromColumns(NamedTuple):
    before: _native.Column
    after: _native.Column
    weight: _native.Column | None
    names: _native.Column | None
    unit: str | None = None

    @property
    def paths(self) -> tuple[str, ...]:
        return ()

    @property
    def reading(self) -> Reading:
        return Reading(unit=self.unit)

    def with_unit(self, unit: str) -> FromColumns:
        return self._replace(unit=unit)

    def build(self) -> _native.JobList:
        return _native.JobList.from_columns(*self)


class FromFile(NamedTuple):
    content: Content
    reading: Reading

    @property
    def paths(self) -> tuple[str, ...]:
        return self.content.paths

    def with_unit(self, unit: str) -> FromFile:
        return self._replace(reading=self.reading._replace(unit=unit))

    def build(self) -> _native.JobList:
        return _native.JobList.read(self.content.name, io.BytesIO(self.content.data).read, self.reading)


Source: TypeAlias = FromColumns | FromFile
"""All that is needed to build a job list again. Pickles hold this, and so never depend on Rust's own structures."""


class Jobs:
    """A job list that `read` or `generate` made. `solve`, `check`, `sweep` and `export` take it."""

    def __init__(self, source: Source, date: int | None = None, threshold: int | None = None) -> None:
        self._source, self._date, self._threshold = source, date, threshold

    @cached_property
    def _list(self) -> _native.JobList:
        return self._source.build()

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
        """The columns `job`, `before`, `after` and `weight`. Decimals become floats unless `exact` is set."""
        jobs = self._list
        columns: dict[str, list[Any]] = {"job": jobs.names(), "before": jobs.before(), "after": jobs.after()}
        return frame(columns | {"weight": jobs.weight()}, exact, self.unit)

    def __len__(self) -> int:
        return len(self._list)

    def __repr__(self) -> str:
        return f"<Jobs: {len(self)}" + ("" if self.date is None else f", date={self.date}") + ">"

    def __reduce__(self) -> tuple[Any, ...]:
        return Jobs, (self._source, self._date, self._threshold)


def read(
    file: File,
    *,
    column: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    totals_row: str = "auto",
) -> Jobs:
    """Reads jobs from CSV, TSV, xlsx, ods or JSON, as the command does.

    Args:
        file: A path or an open file.
        column: The heading to read as `job`, `before`, `after`, `saving` or `weight`, as in `{"before": "Old time"}`.
        sheet: The workbook's sheet, by name or by number from 1. Default: the first with the columns.
        unit: The unit of plain numbers: "s", "min", "h" or "d".
        decimal: "point" or "comma", where `1,234` could mean two things.
        totals_row: Whether the last row holds totals: "auto", "yes" or "no".

    Raises:
        InputError: With the row, the column and the fix, for up to ten faults.
        OSError: If the file cannot be read.
    """
    word = _options.word
    if column is not None and not isinstance(column, Mapping):
        raise TypeError(f'`column` is {column!r}; give a dict, as in {{"before": "Old time"}}')
    reading = Reading(
        tuple((word("column", role), word("column", heading)) for role, heading in (column or {}).items()),
        None if sheet is None else str(sheet),
        None if unit is None else word("unit", unit),
        None if decimal is None else word("decimal", decimal),
        word("totals_row", totals_row),
    )
    found, content = read_file(file, reading, _native.JobList.read)
    warn(found.notes())
    jobs = Jobs(FromFile(content, reading))
    jobs._list = found
    return jobs


def generate(
    jobs: int | None = None,
    *,
    family: str = "paper",
    longest: int = 100,
    heaviest: int = 1,
    alpha: float = 0.4,
    beta: float | None = None,
    least_saving: int | None = None,
    seed: int = 1,
    partition: Iterable[int] | None = None,
) -> Jobs:
    """A seeded job list with its date: the same one that `stepsched generate` writes.

    Args:
        jobs: The number of jobs.
        family: How `after` follows from `before`: "paper", "uniform", "slight", "half", "near-half", "same-saving",
            "mixed" or "slower".
        longest: `before` is drawn from 1 to this.
        heaviest: Weights are drawn from 1 to this.
        alpha: The date, as a share of the sum of `before`.
        beta: In the family "paper", the largest share of `before` that a job saves. Default: 1.
        least_saving: In the family "paper", the least that a job saves. Default: 0.
        seed: The same seed gives the same jobs.
        partition: Instead of all the above, the paper's hardness reduction from even-odd partition of these numbers.
    """
    whole, real, most = _options.whole, _options.real, 2**64 - 1
    if partition is not None:
        recipe = (jobs, family, longest, heaviest, alpha, beta, least_saving, seed)
        if recipe != (None, "paper", 100, 1, 0.4, None, None, 1):
            raise TypeError("`partition` fixes the whole job list; leave out the other arguments")
        (columns, date), threshold = _native.reduction(_options.wholes("partition", partition, most))
        return Jobs(FromColumns(*columns), date, threshold)
    if jobs is None:
        raise TypeError("give the number of jobs, as in generate(100), or `partition`")
    columns, date = _native.generate(
        whole("jobs", jobs),
        _options.word("family", family),
        whole("longest", longest, most),
        whole("heaviest", heaviest, most),
        real("alpha", alpha),
        None if beta is None else real("beta", beta),
        None if least_saving is None else whole("least_saving", least_saving, most),
        whole("seed", seed, most),
    )
    return Jobs(FromColumns(*columns), date)


def job_list(
    jobs: Jobs | File | None,
    before: Iterable[Time] | None,
    after: Iterable[Time] | None,
    weight: Iterable[Time] | None,
    names: Iterable[object] | None,
    unit: str | None,
) -> tuple[Source, _native.JobList, _Notes]:
    """The jobs of one call: their source, a list that the call may use up, and its notes."""
    if unit is not None:
        _options.word("unit", unit)
    source: Source
    if jobs is None:
        if before is None or after is None:
            raise TypeError("give `before` and `after`, or as the first argument a file or what `read` returned")
        source = FromColumns(
            column("before", before),
            column("after", after),
            None if weight is None else column("weight", weight),
            None if names is None else names_column("names", names),
            unit,
        )
        found = source.build()
    elif not isinstance(jobs, Jobs) and not is_file(jobs):
        raise TypeError(
            f"the first argument is of type {type(jobs).__name__}, not a file or what `read` returned; "
            'give columns by name, as in before=table["before"], after=table["after"]'
        )
    elif any(given is not None for given in (before, after, weight, names)):
        raise TypeError("give either a job list, or the columns `before`, `after`, `weight` and `names`")
    elif isinstance(jobs, Jobs):
        source = jobs._source
        if unit is not None and source.reading.unit not in (None, unit):
            raise InputError(f'the jobs were read with unit="{source.reading.unit}"; leave out `unit` here')
        source = source if unit is None else source.with_unit(unit)
        found = jobs._list.copy() if unit is None else source.build()
        # `read` has given the warnings already.
        return source, found, [(text, False) for text, _ in found.notes()]
    else:
        found, content = read_file(jobs, Reading(unit=unit), _native.JobList.read)
        source = FromFile(content, Reading(unit=unit))
    return source, found, found.notes()


def date_of(jobs: object, date: Date | None) -> str:
    if date is None and isinstance(jobs, Jobs):
        date = jobs.date
    if date is None:
        raise TypeError("`date` is missing; say when the durations change, as in date=20")
    return date_text("date", date)
