import io
import pickle
from decimal import Decimal
from pathlib import Path

import pytest

import stepsched


def test_a_proof_is_the_commands_and_is_valid_for_its_own_problem_alone(command):
    best = stepsched.solve("jobs.csv", date=20.5, proof=Path("plan.proof"))
    command("solve", "jobs.csv", "--date=20.5", "--proof=other.proof")
    assert Path("plan.proof").read_text() == Path("other.proof").read_text()
    verdict = pickle.loads(pickle.dumps(stepsched.verify("jobs.csv", "plan.proof", date=20.5)))
    assert verdict and (verdict.status, verdict.objective, verdict.lower_bound) == ("optimal", *[best.objective] * 2)
    assert verdict.to_text("json") == command("verify", "jobs.csv", "plan.proof", "--date=20.5", "--format=json")
    other = stepsched.verify("jobs.csv", "plan.proof", date=21.5)
    assert not other and other.lower_bound is None and "another problem" in other.violations[0]


def test_a_proof_alone_is_checked_in_its_own_whole_numbers():
    stepsched.solve(before=[1.5, 2], after=[1, 1], date=9, proof="plan.proof")
    assert stepsched.verify(proof="plan.proof", before=[1.5, 2], after=[1, 1], date=9).objective == Decimal(5)
    text = Path("plan.proof").read_text()
    assert "a cost of 1 for 0.1" in text
    assert stepsched.verify(proof=io.StringIO(text)).lower_bound == 50
    assert not stepsched.verify(proof=io.StringIO(text.replace("schedule 50", "schedule 49")))
    with pytest.raises(TypeError, match="give `before`"):
        stepsched.verify(proof="plan.proof", date=9)


def test_infeasible_is_confirmed():
    problem = {"before": [5, 5], "after": [5, 5], "deadline": [8, 9], "date": 20}
    with pytest.raises(stepsched.NoScheduleError):
        stepsched.solve(**problem, proof="none.proof")
    assert stepsched.verify(proof="none.proof", **problem).status == "infeasible"


def test_bad_files_are_refused():
    with pytest.raises(stepsched.InputError, match="never overwritten"):
        stepsched.solve("jobs.csv", date=20, proof="jobs.csv")
    with pytest.raises(stepsched.InputError, match="this is no proof"):
        stepsched.verify(proof="jobs.csv")
    with pytest.raises(TypeError, match="`proof` is missing"):
        stepsched.verify("plan.proof")


def test_the_time_indexed_export(command):
    model = stepsched.export("jobs.csv", date=20, machines=2, model="time-indexed")
    assert model.to_text() == command("export", "jobs.csv", "--date=20", "--machines=2", "--model=time-indexed")
    with pytest.raises(stepsched.InputError, match='model="time-indexed"'):
        stepsched.export("jobs.csv", date=20, machines=2)


def test_a_proof_holds_what_a_kept_plan_settles_and_no_margin():
    week = {"date": 20, "keep": {"job": ["A", "B", "C"], "start": [0, 20, 29]}, "now": 5}
    assert stepsched.solve("jobs.csv", **week, proof="plan.proof").objective == 86
    assert stepsched.verify("jobs.csv", "plan.proof", **week).lower_bound == 86
    assert not stepsched.verify("jobs.csv", "plan.proof", date=20)
    with pytest.raises(stepsched.InputError, match="leave out `margin`"):
        stepsched.solve("jobs.csv", date=20, margin=0.1, proof="safe.proof")
