"""Reads exported models with HiGHS, and compares its optimum and LPR value with stepsched's.

Usage: python .ci/exported_models.py BINARY, in an environment that has highspy.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy

# Names that would break a model if they left their comments, on a grid of 0.25 and with a weight.
AWKWARD = (
    'job,before,after,weight\n"A\nEnd",4,1.25,3\n*\\ /* Subject To,4.5,2.25,3\n'
    f'"Öl\r\nENDATA",5.5,3,3\n{"long " * 300},0,0,3\n'
)


def stepsched(*arguments: object) -> str:
    return subprocess.run([sys.argv[1], *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def read_and_solve(model: Path) -> tuple[float, float]:
    """The model's objective, and the factor that its comments give for the cost."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(model)) == highspy.HighsStatus.kOk, model
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, model
    factor = re.search(r"multiply the objective by (\S+)\.$", model.read_text(encoding="utf-8"), re.MULTILINE)
    assert factor, model
    return highs.getObjectiveValue(), float(factor[1])


def compare(jobs: Path, date: object, *, relaxed_only: bool = False) -> None:
    def solved(method: str) -> dict[str, object]:
        answer: dict[str, object] = json.loads(
            stepsched("solve", jobs, "--date", date, "--method", method, "--format", "json")
        )
        return answer

    with tempfile.TemporaryDirectory() as folder:
        for model in (Path(folder, "model.lp"), Path(folder, "model.mps")):
            stepsched("export", jobs, "--date", date, "--relaxed", "-o", model)
            value, factor = read_and_solve(model)
            assert math.ceil(value - 1e-5) * factor == solved("lp-heuristic")["lower_bound"], (jobs, date, value)
            if relaxed_only:
                continue
            stepsched("export", jobs, "--date", date, "-o", model)
            value, factor = read_and_solve(model)
            for answer in map(solved, ("exact", "mip")):
                assert (answer["status"], answer["objective"]) == ("optimal", round(value) * factor), (jobs, date)


def main() -> None:
    compare(Path("examples/paper.csv"), 20)
    with tempfile.TemporaryDirectory() as folder:
        jobs = Path(folder, "jobs.csv")
        jobs.write_bytes(AWKWARD.encode())
        for date in (0, 5, 100):
            compare(jobs, date)
        for size, alpha in ((1, 0.5), (7, 0.2), (8, 0.4), (9, 0.7), (30, 0.1), (40, 1), (60, 0.6)):
            generate = ("generate", "--jobs", size, "--alpha", alpha, "--seed", size)
            stepsched(*generate, "-o", jobs)
            compare(jobs, json.loads(stepsched(*generate, "--format", "json"))["date"], relaxed_only=size > 10)
    print("HiGHS agrees on every exported model")


if __name__ == "__main__":
    main()
