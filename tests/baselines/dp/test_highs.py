"""`dp` shares HiGHS with whatever else runs in its process, and trusts no failed solve."""

import highspy
import pytest

import pdptw_bench as pb
from tests.naive import day_on_roads

DAY = day_on_roads(0, 30).with_objective("travel")


@pytest.fixture(autouse=True)
def no_pool():
    highspy.Highs.resetThreadScheduler(True)
    yield
    highspy.Highs.resetThreadScheduler(True)


def users_solve(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVariable(1, 2, obj=1)
    return highs.run().name


@pytest.mark.parametrize("threads", [1, 3])
def test_a_users_solve_works_before_dp_and_after_it(threads):
    assert users_solve(5) == "kOk"
    result = pb.solve(DAY)
    assert result.status == "optimal"
    assert result.stats["branches"] and "failed_programs" not in result.stats
    assert users_solve(threads) == "kOk"


def test_dp_keeps_to_one_thread_whatever_the_user_chose(monkeypatch):
    run, pools = highspy.Highs.run, set()

    def watched(highs):
        status = run(highs)
        pools.add(highspy.Highs.getThreadSchedulerNumThreads())
        return status

    users_solve(3)
    monkeypatch.setattr(highspy.Highs, "run", watched)
    pb.solve(DAY)
    assert pools == {1}


@pytest.mark.slow
@pytest.mark.parametrize("good_solves", [0, 2])
def test_a_failed_program_is_no_solution(monkeypatch, good_solves):
    optimum, run, calls = pb.solve(DAY).cost, highspy.Highs.run, []

    def failing(highs):
        calls.append(highs)
        return run(highs) if len(calls) <= good_solves else highspy.HighsStatus.kError

    monkeypatch.setattr(highspy.Highs, "run", failing)
    result = pb.solve(DAY, time_limit=600)
    assert result.stats["failed_programs"] == 1
    assert (result.status, result.cost) == ("optimal", optimum)
