"""The main call."""

from __future__ import annotations

from collections.abc import Iterable

from . import _native, _options
from ._errors import unless_interrupted, warn
from ._files import File
from ._jobs import Jobs, date_of, job_list
from ._options import Day, Holidays, Hours, Seconds
from ._result import Result
from ._values import Date, Time


def solve(
    jobs: Jobs | File | None = None,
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
) -> Result:
    """Finds the best schedule, or the best that the limits allow, with a true lower bound.

    Give either `jobs`, or `before` and `after`. A column is a list, a NumPy array, a pandas series or any other
    sequence, and is read by position. A float means the decimal that it shows, so 0.1 is one tenth. A time may also
    be a timedelta, or a text such as "2:30" or "90 min". The search releases the GIL.

    Args:
        jobs: A path, an open file, or what `read` or `generate` returned.
        date: When the durations change: a time from the start, or with `start` a day or moment on the calendar.
        before: How long each job takes if it starts before the date.
        after: How long each job takes if it starts at or after the date.
        weight: What each unit of a job's end time costs. Default: 1.
        names: The jobs' names. Default: numbers from 1.
        unit: The unit of plain numbers: "s", "min", "h" or "d".
        start: When work begins: a datetime, or a text such as "2026-03-02T08:00[Europe/Berlin]".
        hours: Working hours, such as "Mon-Fri 08:00-16:00", or a list of them.
        holiday: A day without work, or a list of them.
        machines: The number of identical machines.
        objective: "total" for the sum of weight × end time, or "makespan" for the end of the last job.
        method: "auto", "exact", or one of the paper's: "rule", "lp-heuristic" or "mip".
        time_limit: The seconds after which the best schedule so far is returned. `None` means never.
        gap: Stop once the bound is this close to the cost, such as 0.01.
        threads: The most threads to use. `None` means one for each core.
        memory_limit: The MiB that the search may hold beyond the job list.

    Raises:
        InputError: A `ValueError` that names the index or row, and the fix.
        Interrupted: A `KeyboardInterrupt` whose `result` is the best schedule so far.
    """
    model = _options.model(machines, objective, start, hours, holiday)
    search = _options.search(method, time_limit, gap, threads, memory_limit)
    source, found, notes = job_list(jobs, before, after, weight, names, unit)
    when = date_of(jobs, date)
    problem = _native.Problem(found, when, model.build())
    notes += problem.notes()
    if notes:
        warn(notes)
    report, raised = problem.solve(search)
    if advice := report.notes():
        warn(advice)
        notes += advice
    return unless_interrupted(Result(report, notes, source, when, model), raised)
