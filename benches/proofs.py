"""Proof files: how many check as optimal, and what writing and checking them costs."""

import json
import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from known import known_lists
from measure import BINARY, SCRATCH, SHARED, Run, duration, execute, generate, solve_with, table, times
from peers import Row
from shop_runs import saved, shared

PROOF = SCRATCH / "plan.proof"
# What writing and checking one proof of a known optimum may take.
ALLOWED_SECONDS = 60
# In a shorter solve, starting the command hides what a proof costs.
LONG_SOLVE = 0.02


@dataclass(frozen=True)
class Trial:
    name: str
    plain: Run
    # Its seconds are those of `solve --proof` and `verify` together, and its bound is the checker's.
    checked: Run
    file_megabytes: float

    @property
    def ratio(self) -> float:
        return self.checked.seconds / self.plain.seconds


def trial(name: str, problem: Sequence[object], search: Sequence[object] = ()) -> Trial | None:
    """`None` if the solver itself leaves a gap."""
    plain = solve_with([*problem, *search])
    if not plain.proven:
        return None
    written = solve_with([*problem, *search, "--proof", PROOF])
    seconds, megabytes, printed = execute([BINARY, "verify", problem[0], PROOF, *problem[1:], "--format", "json"])
    verdict = json.loads(printed, parse_float=Decimal)
    objective, bound = Decimal(verdict["objective"]), Decimal(verdict["lower_bound"])
    if not bound <= plain.lower_bound <= objective:
        sys.exit(f"{name}: the checker contradicts {plain}")
    checked = Run(written.seconds + seconds, max(written.megabytes, megabytes), objective, bound)
    return Trial(name, plain, checked, PROOF.stat().st_size / 1e6)


def study(*flags: object) -> Any:
    command = [str(word) for word in (BINARY, "study", *flags, "--format", "json")]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["cells"]


def paper_table(number: int) -> Iterator[Trial | None]:
    # Every cell has the same seeds, so two small studies tell all instances.
    seeds, path = [each["seed"] for each in study("--table", 3, "--sizes", 5)[0]["trials"]], SCRATCH / "jobs.json"
    for cell in study("--table", number, "--instances", 1):
        design = [f"--{key.replace('_', '-')}={cell[key]}" for key in ("jobs", "alpha", "longest", "beta")]
        for seed in seeds:
            execute([BINARY, "generate", *design, "--least-saving", cell["least_saving"], "--seed", seed, "-o", path])
            yield trial(f"{' '.join(design)} --seed={seed}", [path, "--date", json.loads(path.read_text())["date"]])


def known_optima() -> Iterator[Trial | None]:
    for name, jobs, _ in known_lists():
        yield trial(name, [jobs.path, "--date", jobs.date], ["--time-limit", ALLOWED_SECONDS * 0.75])


def seeded_shops(limit: float) -> Iterator[Trial | None]:
    for known in shared("known_shops").seeded():
        if len(known.case.jobs) <= 50:
            yield trial(known.name, saved(known.case), ["--method", "exact", "--time-limit", limit])


def is_confirmed(each: Trial) -> bool:
    return each.checked.proven and each.checked.seconds <= ALLOWED_SECONDS


def outcome(name: str, trials: Sequence[Trial | None]) -> Row:
    done = [each for each in trials if each is not None]
    return (
        name,
        len(trials),
        len(done),
        sum(map(is_confirmed, done)),
        f"{max((each.checked.gap for each in done), default=0):.1e}",
        duration(max((each.checked.seconds for each in done), default=0)),
        f"{max((each.file_megabytes for each in done), default=0):.2g} MB",
    )


def cost(name: str, trials: Sequence[Trial]) -> Row:
    ratios, long = [each.ratio for each in trials], [each.ratio for each in trials if each.plain.seconds > LONG_SOLVE]
    of_long = f"{times(statistics.median(long))} on {len(long)}" if long else ""
    return name, times(statistics.median(ratios)), of_long, times(max(ratios))


def beside(baseline: str) -> Iterator[Row]:
    # A file that a linker wrote can load at another speed than its copy, so both are copied.
    binaries = [shutil.copy(BINARY, SCRATCH / "ours"), shutil.copy(baseline, SCRATCH / "theirs")]
    for family, count, repeats in (("uniform", 70, 501), ("mixed", 10_000, 101), ("uniform", 1_000_000, 21)):
        jobs = generate(family, count, max(100, count))
        command = ["solve", jobs.path, "--date", jobs.date, "--format", "json"]
        # Each goes first in every other turn.
        ways = [(-1) ** turn for turn in range(repeats)]
        turns = [[execute([binary, *command])[0] for binary in binaries[::way]][::way] for way in ways]
        ours, theirs = map(statistics.median, zip(*turns, strict=True))
        yield f"{family}, {count:,} jobs", duration(ours), times(ours / theirs)


def proofs(limit: float) -> None:
    """Proof files. If STEPSCHED_BASELINE is the path of an earlier build, also plain solves beside that."""
    sets = {f"the paper's Table {number}": list(paper_table(number)) for number in (1, 2, 3)}
    if SHARED.is_dir():
        sets["known optima"] = list(known_optima())
        sets[f"seeded shops of up to 50 jobs, at most {limit:g} s"] = list(seeded_shops(limit))
    else:
        print("\nThe known optima and the shops are left out: there is no ../shared.")
    header = ["lists", "number", "proven", f"checked as optimal in {ALLOWED_SECONDS} s", "worst gap", "longest", "file"]
    table("Proofs that check", header, (outcome(*each) for each in sets.items()))
    done = {name: [each for each in trials if each is not None] for name, trials in sets.items()}
    done["all"] = [each for trials in done.values() for each in trials]
    header = ["lists", "median", f"where the solve takes over {duration(LONG_SOLVE)}", "worst"]
    table("`solve --proof` and `verify`, beside `solve`", header, (cost(*each) for each in done.items() if each[1]))
    if short := [each for each in done["all"] if not is_confirmed(each)]:
        rows = [(it.name, duration(it.plain.seconds), duration(it.checked.seconds), it.checked.verdict) for it in short]
        table("Proofs that fall short", ["list", "solve", "writing and checking", "verdict"], rows)
    if baseline := os.environ.get("STEPSCHED_BASELINE"):
        table("Without `--proof`", ["list", "solve", "beside the earlier build"], beside(baseline))
