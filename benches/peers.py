"""stepsched beside general solvers, on the sizes that they can take."""

import statistics
import subprocess
import sys
from collections.abc import Iterator

from measure import (
    BENCHES,
    BINARY,
    ROOT,
    SCRATCH,
    Run,
    duration,
    execute,
    generate,
    peer,
    python_with,
    solve,
    table,
    times,
)

HIGHS, CPSAT = "highspy scipy", "ortools"
Row = tuple[object, ...]


def hold_together(ours: Run, theirs: Run) -> None:
    """Neither bound may be above the other's schedule."""
    for one, other in ((ours, theirs), (theirs, ours)):
        if one.objective is not None and other.lower_bound > one.objective:
            sys.exit(f"the answers contradict each other: {ours}, {theirs}")


def seventy(limit: float) -> None:
    """70 jobs of the paper's kind, beside HiGHS and CP-SAT."""
    runs: dict[str, list[Run]] = {}
    for seed in range(1, 11):
        jobs, model = generate("uniform", 70, seed=seed), SCRATCH / "paper.mps"
        found = {"stepsched": solve(jobs, repeats=101)}
        found["HiGHS, expert model"] = peer(HIGHS, "highs_peer.py", "expert", jobs.path, jobs.date, limit)
        # These two take the whole limit on most lists.
        if seed <= 2:
            found["CP-SAT, expert model"] = peer(CPSAT, "cpsat_machines.py", jobs.path, jobs.date, 1, "total", limit)
            execute([BINARY, "export", jobs.path, "--date", jobs.date, "-o", model])
            found["HiGHS, the paper's MIP"] = peer(HIGHS, "highs_peer.py", "file", model, limit)
        for name, run in found.items():
            hold_together(found["stepsched"], run)
            runs.setdefault(name, []).append(run)

    def row(name: str, own: list[Run]) -> Row:
        proven, seconds = sum(run.proven for run in own), statistics.geometric_mean(run.seconds for run in own)
        solving = statistics.geometric_mean(run.seconds - run.starting for run in own)
        ours = statistics.geometric_mean(run.seconds for run in runs["stepsched"][: len(own)])
        ratios = [("" if proven == len(own) else "over ") + times(time / ours) for time in (seconds, solving)]
        worst, memory = max(run.gap for run in own), max(run.megabytes for run in own)
        return name, f"{proven} of {len(own)}", f"{worst:.2%}", duration(seconds), *ratios, f"{memory:.0f} MB"

    header = ["solver", "proven", "worst gap", "time", "ratio", "without the peer's start-up", "peak memory"]
    table(f"70 jobs, at most {limit:g} s", header, (row(*item) for item in runs.items()))


def cpsat(limit: float) -> None:
    """Four machines, beside CP-SAT at equal time."""

    def rows() -> Iterator[Row]:
        for objective, family in (("total", "uniform"), ("total", "mixed"), ("makespan", "uniform")):
            for count in (50, 200):
                jobs = generate(family, count, machines=4)
                ours = solve(jobs, "--machines", 4, "--objective", objective, "--time-limit", limit)
                theirs = peer(CPSAT, "cpsat_machines.py", jobs.path, jobs.date, 4, objective, limit)
                hold_together(ours, theirs)
                cells = [
                    (run.objective, run.lower_bound, duration(run.seconds - run.starting)) for run in (ours, theirs)
                ]
                yield objective, family, count, *cells[0], *cells[1]

    header = ["objective", "family", "jobs", "cost", "bound", "time", "CP-SAT's cost", "bound", "time"]
    table(f"Four machines beside CP-SAT, at most {limit:g} s", header, rows())


def lpr(limit: float) -> None:
    """The paper's relaxation of 400 jobs, beside HiGHS on the whole LP."""
    print("\n### The paper's relaxation\n\n```text", flush=True)
    subprocess.run([python_with(HIGHS), BENCHES / "lpr.py", BINARY, "--time-limit", str(3 * limit)], check=True)
    print("```")


def python(_limit: float) -> None:
    """The Python module beside the Rust library."""
    interpreter = python_with(". numpy")
    subprocess.run(
        ["cargo", "build", "-q", "--release", "-p", "stepsched", "--example", "timed_solves"], check=True, cwd=ROOT
    )
    print("\n### Python beside Rust\n\n```text", flush=True)
    subprocess.run(
        [interpreter, BENCHES / "python_overhead.py", BINARY.parent / "examples" / "timed_solves"], check=True
    )
    print("```")
