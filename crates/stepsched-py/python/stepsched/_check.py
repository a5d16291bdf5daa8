"""Audits a schedule, and measures it against the best."""

from __future__ import annotations

import datetime
from collections.abc import Iterable

from . import _native, _options
from ._errors import unless_interrupted, warn
from ._files import File
from ._jobs import Jobs, date_of, job_list
from ._options import Day, Holidays, Hours, Seconds
from ._plans import Schedule, plan
from ._records import Field, ModelOutput, fields_of
from ._values import Date, Number, Time


class CheckResult(ModelOutput):
    """What `check` found. It is true if the schedule can be run; if not, the costs are `None`."""

    valid: Field[bool] = Field("Whether the schedule can be run.")
    status: Field[str | None] = Field('Is "optimal" if the schedule is proven to be the best, and else "feasible".')
    objective: Field[Number | None] = Field("The schedule's cost.")
    best_objective: Field[Number | None] = Field("The cost of the best schedule found.")
    lower_bound: Field[Number | None] = Field("No schedule costs less.")
    excess: Field[Number | None] = Field("`objective - best_objective`.")
    stop: Field[str | None] = Field("Why the search for the best ended.")
    finish: Field[Number | None] = Field("When the schedule's last job ends.")
    finish_at: Field[datetime.datetime | None] = Field("When it ends on the clock.")
    date: Field[Number] = Field("The date, as a time from the start.")
    date_at: Field[datetime.datetime | None] = Field("The date on the clock.")
    violations: Field[list[str]] = Field("Why the schedule cannot be run; empty if it can.")

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        return self._describe("valid", *(["status", "objective", "excess"] if self.valid else ["violations"]))


def check(
    jobs: Jobs | File | None = None,
    schedule: Schedule | None = None,
    *,
    date: Date | None = None,
    before: Iterable[Time] | None = None,
    after: Iterable[Time] | None = None,
    weight: Iterable[Time] | None = None,
    names: Iterable[object] | None = None,
    unit: str | None = None,
    start: Day | None = None,
    hours: Hours | None = None,
    holiday: Holidays | None = None,
    machines: int = 1,
    objective: str = "total",
    method: str = "auto",
    time_limit: Seconds | None = 60,
    gap: float = 0,
    threads: int | None = 1,
    memory_limit: int = 2048,
) -> CheckResult:
    """Audits a schedule, and gives its cost and its distance from the best.

    A schedule that cannot be run raises nothing: see `valid` and `violations`. The other arguments are those of
    `solve`.

    Args:
        schedule: An order, as input indices or as names, which is timed as well as it allows. Or a `Result`, a file
            that the command can check, or a frame or dict with the column `job` and perhaps `machine`, `start` and
            `end`.
    """
    model = _options.model(machines, objective, start, hours, holiday)
    search = _options.search(method, time_limit, gap, threads, memory_limit)
    source, found, notes = job_list(jobs, before, after, weight, names, unit)
    if schedule is None:
        raise TypeError("`schedule` is missing; give an order, as in schedule=[1, 0, 2], a result or a file")
    given, paths = plan("schedule", schedule, found, source.reading)
    problem = _native.Problem(found, date_of(jobs, date), model.build())
    notes += problem.notes()
    warn(notes)
    (document, doubts, violations), raised = problem.check(given, search)
    warn(doubts)
    fields = fields_of(document) | {"violations": violations}
    return unless_interrupted(CheckResult(document, notes + doubts, source.paths + paths, fields), raised)
