"""Planning again beside planning afresh, and noisy runs beside a plain check. Times are CPU times, taken in turns."""

import csv
import json
import resource
import shlex
import statistics
import subprocess
from collections.abc import Iterator, Sequence
from typing import Any

from measure import BINARY, SCRATCH, duration, execute, generate, table, times

JOBS, RUSH = 200, 3
SCENARIOS = ("machines", "downtime", "replace", "releases", "tardy", "late", "shop")
# Shops that are not proven soon would otherwise take the whole section.
MOST_SECONDS = 3.0
Row = tuple[object, ...]


def cpu_seconds(arguments: Sequence[object]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    execute([BINARY, *arguments, "--format", "json"])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def last_answer() -> dict[str, Any]:
    answer: dict[str, Any] = json.loads((SCRATCH / "output").read_text())
    return answer


def in_turns(commands: Sequence[Sequence[object]], seconds: float) -> list[tuple[float, dict[str, Any]]]:
    """Each command's median time and its answer. They take turns until about so many seconds are spent."""
    first = [(cpu_seconds(command), last_answer()) for command in commands]
    rounds = min(30, int(seconds / sum(run[0] for run in first)))
    more = [[cpu_seconds(command) for command in commands] for _ in range(rounds)]
    return [(statistics.median([run[0], *(turn[at] for turn in more)]), run[1]) for at, run in enumerate(first)]


def drawn(scenario: str | None) -> list[str]:
    """Writes `today.csv`, and `monday.csv` without the rush orders. Gives the flags of their model."""
    today = SCRATCH / "today.csv"
    if scenario is None:
        jobs = generate("uniform", JOBS + RUSH, heaviest=5)
        jobs.path.replace(today)
        flags = ["--date", jobs.date]
    else:
        command = [str(BINARY), "generate", "--jobs", str(JOBS + RUSH), "--scenario", scenario, "-o", str(today)]
        told = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        flags = shlex.split(told[told.index(" --") :])
    with today.open() as source, (SCRATCH / "monday.csv").open("w") as target:
        csv.writer(target).writerows(list(csv.reader(source))[:-RUSH])
    return flags


def outcome(answer: dict[str, Any]) -> str:
    """Two runs that both meet the time limit differ only in their gaps."""
    if answer["status"] == "optimal":
        return "proven"
    return f"gap {1 - answer['lower_bound'] / answer['objective']:.2%}, {answer['stop']}"


def again(limit: float) -> Iterator[Row]:
    today, kept = SCRATCH / "today.csv", SCRATCH / "kept.json"
    for scenario in (None, *SCENARIOS):
        model = [*drawn(scenario), "--time-limit", limit, "--threads", 1]
        execute([BINARY, "solve", SCRATCH / "monday.csv", *model, "-o", kept])
        now = json.loads(kept.read_text())["finish"] // 5
        commands = [["solve", today, *model], ["solve", today, *model, "--keep", kept, "--now", now]]
        (afresh, first), (replanned, second) = in_turns(commands, 1)
        figures = duration(afresh), outcome(first), duration(replanned), outcome(second), times(replanned / afresh)
        yield scenario or "one machine", *figures, second["changes"]["moved"]


def noisy() -> Iterator[Row]:
    checks = []
    for count in (1_000_000, 10_000):
        jobs = generate("uniform", count, longest=1_000_000)
        path, plan = jobs.path.replace(SCRATCH / f"jobs-{count}.csv"), SCRATCH / f"plan-{count}.csv"
        execute([BINARY, "solve", path, "--date", jobs.date, "-o", plan])
        checks.append(["check", path, plan, "--date", jobs.date])
    (plain, _), (noise, _) = in_turns([checks[0], [*checks[1], "--noise", "10%", "--runs", 1000]], 5)
    yield "a plain check of a million jobs", duration(plain), times(1)
    yield "1,000 noisy runs of 10,000 jobs", duration(noise), times(noise / plain)


def planning(limit: float) -> None:
    """Planning 200 jobs again beside afresh, and noisy runs beside a plain check."""
    limit = min(limit, MOST_SECONDS)
    title = (
        f"{JOBS} jobs and {RUSH} rush orders, a fifth of the way through: CPU time on one thread, at most {limit:g} s"
    )
    table(title, ["shop", "afresh", "result", "again", "result", "ratio", "jobs moved"], again(limit))
    table("Noise beside a plain check: CPU time", ["run", "time", "ratio"], noisy())
