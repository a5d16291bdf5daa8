from decimal import Decimal

import numpy
import pandas
import pytest

import stepsched
from stepsched import InputError


@pytest.mark.parametrize(
    "order", [[0, 1, 2], range(3), numpy.arange(3), ["A", "B", "C"], pandas.Series([*"ABC"]), {"job": [*"ABC"]}]
)
def test_an_order_is_timed_as_well_as_it_allows(paper, order):
    # A runs 0-16, B waits and runs 20-29, and C 29-41: 16 + 29 + 41 = 86.
    verdict = stepsched.check(**paper, schedule=order, date=20)
    assert verdict
    assert (verdict.status, verdict.objective, verdict.best_objective, verdict.excess) == ("feasible", 86, 80, 6)


@pytest.mark.parametrize("before", [[1.6, 1.8], ["1:36", "1:48"]])
def test_a_result_passes_in_each_of_its_forms(before):
    problem = {"before": before, "after": [0.5, 0.9], "date": 2, "unit": "h"}
    best = stepsched.solve(**problem)
    for schedule in (best, best.order, best.to_pandas(), best.to_pandas(exact=True)):
        verdict = stepsched.check(**problem, schedule=schedule)
        assert (verdict.status, verdict.objective) == ("optimal", best.objective)


def test_a_schedule_that_cannot_be_run_is_a_verdict(paper):
    verdict = stepsched.check(**paper, schedule={"job": [*"ABC"], "start": [0, 10, 40]}, date=20)
    assert not verdict
    assert (verdict.objective, verdict.violations) == (None, ['"B" starts on machine 1 before "A" has ended'])


@pytest.mark.parametrize(
    ("order", "error"), [([1, 2, 3], InputError), ([0, 1, -1], InputError), ([0, 1, "C"], TypeError)]
)
def test_a_bad_entry_is_named(paper, order, error):
    with pytest.raises(error, match="index 2"):
        stepsched.check(**paper, schedule=order, date=20)


def test_a_sweep_agrees_with_single_solves(paper):
    dates = [40, 0, Decimal("17.125"), 20]
    found = stepsched.sweep(**paper, dates=dates, keep=[2, 1, 0], threads=2)
    for date, point in zip(dates, found.points, strict=True):
        verdict = stepsched.check(**paper, schedule=[2, 1, 0], date=date)
        assert (point.date, point.objective, point.kept_objective) == (date, verdict.best_objective, verdict.objective)
    assert found.to_pandas()["date"].tolist() == [40, 0, 17.125, 20]
    assert "</svg>" in found._repr_svg_()
    assert len(stepsched.sweep(**paper, from_=0, to=40).points) == 11


@pytest.mark.parametrize("dates", [{}, {"from_": 0}, {"dates": [1], "steps": 3}, {"dates": "1,2"}])
def test_a_sweep_needs_its_dates_in_one_form(paper, dates):
    with pytest.raises(TypeError, match="give"):
        stepsched.sweep(**paper, **dates)
