"""Solves the paper's relaxation LPR with stepsched and with HiGHS, and compares values and times.

Usage: python benches/lpr.py BINARY [--jobs 400], in an environment that has highspy.

HiGHS gets the whole LP from `stepsched export`, on one thread. Its time leaves out reading the file, and the
ratio is taken against the quicker of its two algorithms. The time of stepsched is that of the whole process.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy


def run(binary: str, *arguments: object) -> str:
    return subprocess.run([binary, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def with_highs(model: Path, algorithm: str, time_limit: float) -> tuple[float, float | None]:
    """The seconds taken, and the value unless the time ran out."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("solver", algorithm)
    highs.setOptionValue("time_limit", time_limit)
    highs.readModel(str(model))
    began = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - began
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return seconds, None
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {highs.getModelStatus()}")
    return seconds, highs.getObjectiveValue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the stepsched binary")
    parser.add_argument("--jobs", type=int, default=400)
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for each run of HiGHS")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        jobs, model = Path(folder, "jobs.csv"), Path(folder, "lpr.mps")
        generate = ("generate", "--family", "uniform", "--jobs", options.jobs, "--seed", 7)
        run(options.binary, *generate, "-o", jobs)
        problem = (jobs, "--date", json.loads(run(options.binary, *generate, "--format", "json"))["date"])
        run(options.binary, "export", *problem, "--relaxed", "-o", model)

        began = time.perf_counter()
        answer = run(options.binary, "solve", *problem, "--method", "lp-heuristic", "--threads", 1, "--format", "json")
        ours, bound = time.perf_counter() - began, json.loads(answer)["lower_bound"]
        print(f"LPR of {options.jobs} jobs")
        print(f"{'stepsched':14}{ours:9.3f} s  {bound} (rounded up)", flush=True)

        runs = []
        for algorithm in ("ipm", "simplex"):
            seconds, value = with_highs(model, algorithm, options.time_limit)
            shown = "out of time" if value is None else f"{value:.2f}"
            print(f"{'HiGHS ' + algorithm:14}{seconds:9.3f} s  {shown}", flush=True)
            if value is not None and not math.ceil(value * (1 - 1e-7)) <= bound <= math.ceil(value * (1 + 1e-7)):
                sys.exit("the values differ")
            runs.append((seconds, value is None))

    theirs, cut_short = min(runs)
    print(f"HiGHS {highspy.Highs().version()} takes {'over ' if cut_short else ''}{theirs / ours:.1f} times as long")


if __name__ == "__main__":
    main()
