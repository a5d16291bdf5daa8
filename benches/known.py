"""The lists with known optima, beside the C++ prototype. Both are in ../shared, outside the project."""

import csv
import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from measure import ROOT, SCRATCH, JobList, Run, duration, execute, generate, solve, table, times

SHARED = ROOT.parent / "shared"
PROTOTYPE = SCRATCH / "prototype"


@dataclass(frozen=True)
class Pair:
    name: str
    is_small: bool
    is_real: bool
    ours: Run
    theirs: Run


def known_lists() -> Iterator[tuple[str, JobList, int]]:
    """Each list with its name, and its length unless it is a real file."""
    for row in csv.DictReader((SHARED / "checks" / "real_optima.csv").read_text().splitlines()):
        yield f"{row['file']} at {row['date']}", JobList(SHARED / "data" / row["file"], row["date"]), 0
    for row in csv.DictReader((SHARED / "checks" / "optima.csv").read_text().splitlines()):
        count, longest, heaviest, seed = (int(row[key]) for key in ("n", "longest", "heaviest", "seed"))
        jobs = replace(generate(row["family"], count, longest, heaviest, seed), date=row["date"])
        yield f"{row['family']}, {count:,} jobs, longest {longest:,}", jobs, count


def prototype(jobs: JobList, count: int, limit: float) -> Run:
    """The prototype reads whole numbers, so a real file goes on the coarsest decimal grid that holds it."""
    places, source = 0, SCRATCH / "prototype.txt"
    if not count:
        rows = list(csv.DictReader(jobs.path.read_text().splitlines()))
        values = [jobs.date, *(row[key] for row in rows for key in ("before", "after"))]
        count, places = len(rows), min(9, max(len(value.partition(".")[2].rstrip("0")) for value in values))

    def whole(text: str) -> object:
        return round(Decimal(text).scaleb(places)) if places else text

    with jobs.path.open() as file, source.open("w") as plain:
        print(count, whole(jobs.date), file=plain)
        for row in csv.DictReader(file):
            print(whole(row["before"]), whole(row["after"]), row.get("weight", 1), file=plain)
    runs = [execute([PROTOTYPE, limit], source)]
    runs += [execute([PROTOTYPE, limit], source) for _ in range(4 if runs[0][0] < 0.2 else 0)]
    seconds, megabytes, output = sorted(runs)[len(runs) // 2]
    answer = json.loads(output)
    objective = Decimal(answer["objective"]).scaleb(-places)
    return Run(seconds, megabytes, objective, objective if answer["proven"] else Decimal(0))


def summary(name: str, pairs: list[Pair]) -> tuple[object, ...]:
    ratios = [pair.theirs.seconds / pair.ours.seconds for pair in pairs]
    proven = sum(pair.ours.proven for pair in pairs), sum(pair.theirs.proven for pair in pairs)
    memory = max(pair.ours.megabytes for pair in pairs), max(pair.theirs.megabytes for pair in pairs)
    speed = times(statistics.geometric_mean(ratios)), times(min(ratios))
    return name, len(pairs), *proven, *speed, "{:.0f} / {:.0f} MB".format(*memory)


def known(limit: float) -> None:
    """Every list with a known optimum, beside the C++ prototype, where ../shared exists."""
    if not SHARED.is_dir():
        print("\nThe prototype is left out: there is no ../shared.")
        return
    subprocess.run(["g++", "-O2", "-std=c++17", "-o", PROTOTYPE, SHARED / "prototype" / "reference.cpp"], check=True)
    pairs = []
    for name, jobs, count in known_lists():
        pair = Pair(name, count <= 400, not count, solve(jobs, repeats=5), prototype(jobs, count, 3 * limit))
        if pair.ours.proven and pair.theirs.proven and pair.ours.objective != pair.theirs.objective:
            sys.exit(f"the optima differ: {pair}")
        pairs.append(pair)
    groups = {
        "all": pairs,
        "real files, and lists of up to 400 jobs": [pair for pair in pairs if pair.is_small],
        "seeded lists that take the prototype over 2 s": [p for p in pairs if not p.is_real and p.theirs.seconds > 2],
    }
    header = ["lists", "number", "proven", "by the prototype", "mean speed-up", "least", "peak memory, ours / its"]
    table(
        f"Known optima, the prototype stopped at {3 * limit:g} s", header, (summary(*g) for g in groups.items() if g[1])
    )
    slowest = max(pairs, key=lambda pair: pair.ours.seconds)
    sorting = solve(replace(generate("uniform", 1_000_000, 1_000_000), date="0"), repeats=5)
    print(f"\nThe slowest list ({slowest.name}) takes {duration(slowest.ours.seconds)}:")
    print(f"{times(slowest.ours.seconds / sorting.seconds)} the `--date 0` run on a million jobs.")
