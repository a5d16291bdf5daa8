import copy
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy
import pytest

import stepsched


def again(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"before": [1.5, 2.0, 2.0], "weight": [1.0, 2.0, 0.0]},
        {"before": [0, 0, 0], "after": [0, 0, 0]},
        {"before": [], "after": [], "names": None},
        {"before": ["1h30", "2h", "5 min"], "unit": "min"},
        {"after": [5, 5, 5]},
        {"method": "lp-heuristic"},
        {"machines": 2, "objective": "makespan"},
        {"time_limit": 0},
        {"unit": "h", "start": "2026-03-02T08:00[Europe/Berlin]", "hours": "Mon 08:00-16:00"},
        {"unit": "h", "start": "2026-03-02T08:00+05:30"},
        {"unit": "h", "start": "2026-03-02T08:00Z"},
    ],
)
def test_a_result_comes_back_whole(paper, options):
    best = stepsched.solve(**{**paper, "date": 20, **options})
    for other in (again(best), again(again(best)), copy.deepcopy(best)):
        assert (other.to_text("json"), str(other), other.order) == (best.to_text("json"), str(best), best.order)


def test_a_result_outlives_its_input():
    before = numpy.array([16, 18, 22])
    Path("notes.csv").write_text("job;before;after;remark\nA;1,5;1;urgent\n")
    results = stepsched.solve(before=before, after=[5, 9, 12], date=20), stepsched.solve("notes.csv", date=20)
    before[:] = 0
    os.remove("notes.csv")
    for best in results:
        assert (again(best).to_text("csv"), again(best).notes) == (best.to_text("csv"), best.notes)


def test_the_systems_zone_travels_with_a_result():
    script = """import pickle, sys, stepsched
best = stepsched.solve("jobs.csv", date="2026-03-03", unit="h", start="2026-03-02T08:00")
pickle.dump(best, sys.stdout.buffer)"""
    saved = subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "TZ": "Asia/Tokyo"})
    assert pickle.loads(saved).date_at.isoformat() == "2026-03-03T00:00:00+09:00"


def test_a_schedule_is_audited_on_loading(paper):
    saved = pickle.dumps(stepsched.solve(**paper, date=20))
    last_end = (37).to_bytes(8, "little")
    assert saved.count(last_end) == 1
    with pytest.raises(ValueError):
        pickle.loads(saved.replace(last_end, (36).to_bytes(8, "little")))


def test_the_other_results(paper):
    for result in (
        stepsched.check(**paper, schedule=[0, 1, 2], date=20),
        stepsched.check(**paper, schedule=[0], date=20),
        stepsched.sweep(**paper, dates=[1, 2.5]),
        stepsched.export(**paper, date=20),
        stepsched.study(3, sizes=[5], instances=2),
    ):
        other = again(again(result))
        assert (type(other), repr(other), str(other)) == (type(result), repr(result), str(result))


def test_jobs_and_rows():
    for jobs in (stepsched.read("jobs.csv", unit="h"), stepsched.generate(partition=[1, 2, 3, 4])):
        other = again(jobs)
        assert other.to_pandas().equals(jobs.to_pandas())
        assert (other.date, other.threshold, other.unit) == (jobs.date, jobs.threshold, jobs.unit)
    assert again(stepsched.solve("jobs.csv", date=20).schedule)[1].start == 20


def test_errors(paper):
    with pytest.raises(stepsched.InputError) as caught:
        stepsched.solve(before=[-1, -2], after=[1, 1], date=0)
    assert (type(again(caught.value)), again(caught.value).messages) == (stepsched.InputError, caught.value.messages)
    assert again(stepsched.Interrupted(stepsched.solve(**paper, date=20))).result.objective == 80
