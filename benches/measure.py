"""Runs whole commands, and records their time, their peak memory and what they proved."""

import json
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
BENCHES = ROOT / "benches"
SHARED = ROOT.parent / "shared"
SCRATCH = ROOT / "target" / "bench"
BINARY = ROOT / "target" / "release" / "stepsched"


class NoSharedData(Exception):
    """A section needs the reference data, which is no part of the project."""


@dataclass(frozen=True)
class JobList:
    path: Path
    date: str


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    objective: Decimal | None
    lower_bound: Decimal
    # The part of `seconds` that a peer spends on starting Python and reading the jobs.
    starting: float = 0.0

    @property
    def proven(self) -> bool:
        return self.objective == self.lower_bound

    @property
    def gap(self) -> float:
        if self.objective is None:
            return 1.0
        return float((self.objective - self.lower_bound) / self.objective) if self.objective else 0.0

    @property
    def verdict(self) -> str:
        return "proven" if self.proven else f"gap {self.gap:.1e}"


def execute(command: Sequence[object], source: Path | str = os.devnull) -> tuple[float, float, str]:
    """The seconds, the peak megabytes, and the first part of the output, which goes to a file.

    The kernel counts this script's own memory as the least that a child can have had.
    """
    words, output = [str(word) for word in command], SCRATCH / "output"
    output.unlink(missing_ok=True)
    with open(source) as feed, output.open("w") as sink, open(os.devnull, "w") as quiet:
        streams = [(os.POSIX_SPAWN_DUP2, file.fileno(), number) for number, file in enumerate((feed, sink, quiet))]
        began = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawn(words[0], words, os.environ, file_actions=streams), 0)
        seconds = time.perf_counter() - began
    if status:
        sys.exit(f"failed: {' '.join(words)}")
    with output.open() as written:
        return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6, written.read(2000)


def solve(jobs: JobList, *flags: object, repeats: int = 1) -> Run:
    return solve_with([jobs.path, "--date", jobs.date, *flags], repeats)


def solve_with(arguments: Sequence[object], repeats: int = 1) -> Run:
    """`stepsched solve`, writing the whole schedule as JSON. Of several runs, the median time."""
    command = [BINARY, "solve", *arguments, "--format", "json"]
    runs = []
    for _ in range(repeats):
        seconds, megabytes, head = execute(command)
        numbers = dict(re.findall(r'"(objective|lower_bound)": ?([\d.]+)', head))
        runs.append(Run(seconds, megabytes, Decimal(numbers["objective"]), Decimal(numbers["lower_bound"])))
    return replace(runs[-1], seconds=statistics.median(run.seconds for run in runs))


def peer(package: str, script: str, *arguments: object) -> Run:
    """Runs a peer's script."""
    seconds, megabytes, head = execute([python_with(package), BENCHES / script, *arguments])
    answer: dict[str, Any] = json.loads(head)
    objective = None if answer["objective"] is None else Decimal(answer["objective"])
    return Run(seconds, megabytes, objective, Decimal(answer["lower_bound"]), seconds - answer["seconds"])


@cache
def python_with(packages: str) -> Path:
    """An environment of its own for each peer: highspy and ortools cannot share one."""
    folder = ROOT / "target" / "venv" / f"bench-{Path(packages.split()[0]).name or 'stepsched'}"
    if not (folder / "bin" / "pip").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    install = [str(folder / "bin" / "pip"), "install", "--quiet", "--disable-pip-version-check", *packages.split()]
    subprocess.run(install, check=True, cwd=ROOT)
    return folder / "bin" / "python"


def generate(
    family: str, jobs: int, longest: int = 100, heaviest: int = 1, seed: int = 1, machines: int = 1
) -> JobList:
    """A seeded list, with the date at 40% of the total divided by the machines. It replaces the last one."""
    path = SCRATCH / "jobs.csv"
    recipe = {"family": family, "jobs": jobs, "longest": longest, "heaviest": heaviest, "seed": seed}
    flags = [word for name, value in recipe.items() for word in (f"--{name}", value)]
    execute([BINARY, "generate", *flags, "-o", path])
    with path.open() as file:
        column = next(file).strip().split(",").index("before")
        total = sum(int(line.split(",")[column]) for line in file)
    return JobList(path, str(total * 40 // 100 // machines))


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, row by row as each is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.1f}×" if ratio >= 10 else f"{ratio:.2f}×"
