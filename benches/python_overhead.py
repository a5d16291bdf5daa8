"""Times solves from NumPy arrays against the same solves in the Rust library, each on one thread.

Usage, with the release wheel and NumPy installed:

    cargo build --release -p stepsched --example timed_solves
    python benches/python_overhead.py target/release/examples/timed_solves

Both sides start from numbers in memory and end with the cost; the costs must agree. The two take turns, and each
keeps its best round. The last column also turns `order`, `start` and `end` into Python lists.
"""

import argparse
import subprocess
import sys
import time
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

import stepsched


class Case(NamedTuple):
    jobs: int
    lists: int
    family: str
    longest: int


class Arrays(NamedTuple):
    before: NDArray[numpy.int64]
    after: NDArray[numpy.int64]
    date: int | None


CASES = [Case(1_000_000, 1, "uniform", 1_000_000), Case(1_000_000, 1, "paper", 100), Case(70, 10_000, "paper", 100)]


def draw(case: Case, seed: int) -> Arrays:
    jobs = stepsched.generate(case.jobs, family=case.family, longest=case.longest, seed=seed)
    return Arrays(numpy.array(jobs.before), numpy.array(jobs.after), jobs.date)


def in_rust(peer: str, case: Case) -> tuple[float, int]:
    seconds, total = subprocess.run([peer, *map(str, case)], check=True, capture_output=True).stdout.split()
    return float(seconds), int(total)


def in_python(lists: list[Arrays], with_lists: bool) -> tuple[float, int]:
    total, began = 0, time.perf_counter()
    for before, after, date in lists:
        best = stepsched.solve(before=before, after=after, date=date)
        total += int(best.objective)
        if with_lists:
            _ = best.order, best.start, best.end
        del best
    return time.perf_counter() - began, total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("peer", help="the timed_solves binary")
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()

    print(f"{'':44}{'Rust s':>8}{'Python s':>10}{'ratio':>7}{'with lists':>12}")
    for case in CASES:
        lists = [draw(case, seed) for seed in range(1, case.lists + 1)]
        rounds = [
            (in_rust(options.peer, case), in_python(lists, False), in_python(lists, True))
            for _ in range(options.rounds)
        ]
        if len({total for runs in rounds for _, total in runs}) != 1:
            sys.exit(f"the costs differ for {case}")
        rust, python, with_lists = (min(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True))
        name = f"{case.lists:,} x {case.jobs:,} jobs, {case.family} to {case.longest:,}"
        print(f"{name:44}{rust:8.3f}{python:10.3f}{python / rust:7.2f}{with_lists / rust:12.2f}")


if __name__ == "__main__":
    main()
