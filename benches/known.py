"""The lists with known optima. They are in ../shared, outside the project."""

import csv
from collections.abc import Iterator
from dataclasses import replace

from measure import SHARED, JobList, NoSharedData, duration, generate, solve, times


def known_lists() -> Iterator[tuple[str, JobList, int]]:
    """Each list with its name, and its length unless it is a real file."""
    for row in csv.DictReader((SHARED / "checks" / "real_optima.csv").read_text().splitlines()):
        yield f"{row['file']} at {row['date']}", JobList(SHARED / "data" / row["file"], row["date"]), 0
    for row in csv.DictReader((SHARED / "checks" / "optima.csv").read_text().splitlines()):
        count, longest, heaviest, seed = (int(row[key]) for key in ("n", "longest", "heaviest", "seed"))
        jobs = replace(generate(row["family"], count, longest, heaviest, seed), date=row["date"])
        yield f"{row['family']}, {count:,} jobs, longest {longest:,}", jobs, count


def known(_limit: float) -> None:
    """Every list with a known optimum, beside only reading, sorting and writing a million jobs."""
    if not SHARED.is_dir():
        raise NoSharedData
    runs = [(name, solve(jobs, repeats=3)) for name, jobs, _ in known_lists()]
    name, slowest = max(runs, key=lambda item: item[1].seconds)
    sorting = solve(replace(generate("uniform", 1_000_000, 1_000_000), date="0"), repeats=5)
    print(f"\n{sum(run.proven for _, run in runs)} of {len(runs)} lists with known optima are proven.")
    print(f"The slowest ({name}) takes {duration(slowest.seconds)}:")
    print(f"{times(slowest.seconds / sorting.seconds)} the `--date 0` run on a million jobs.")
