import math

import pytest

from pdptw_bench.harness.measures.metrics import measure_all, measure_pooled
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.measures.summary import summarise
from pdptw_bench.harness.statistics import runtimes
from pdptw_bench.harness.statistics.observations import observation
from pdptw_bench.harness.store.records import (
    Generated,
    InstanceFacts,
    Outcome,
    SolverFacts,
    Trial,
)
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.report.sections import columns
from pdptw_bench.report.sections.breakdown import breakdowns
from pdptw_bench.report.sections.instances import per_instance
from pdptw_bench.report.sections.summary import by_objective, table_of
from tests.harness.helpers import found, made_up_run, proved
from tests.report.stores import logged

KNOWN = Reference("optimal", 100, 100, 0, ())
UNKNOWN = Reference("unknown", None, None, 0, ())
SOLVER = SolverFacts("s", "s", {}, "", 60, None, 0, 9, False, True)


def instance(requests, width=2):
    generated = Generated(requests, width, 0)
    return InstanceFacts(f"n{requests}", "travel", "", requests, 0, 0, generated)


def trials_on(place, *outcomes, reference=KNOWN):
    return [observation(Trial(place, SOLVER, 0, 0, *one), reference) for one in outcomes]


def cells_of(trials):
    total = summarise(measure_pooled(trials))
    return {title: cell(total) for title, cell in (columns.TARGETS | columns.SUMMARY).items()}


def test_an_instance_with_more_trials_weighs_no_more():
    trials = trials_on(instance(1), *[logged(1, (1, 110))] * 9)
    trials += trials_on(instance(2), logged(4, (2, 150), (3, 130)))
    trials += trials_on(instance(3), found(None, cpu=4))
    total = summarise(measure_pooled(trials))
    assert total.hit_ratio.estimate == pytest.approx(2 / 3)
    assert total.mean_gap == pytest.approx((20, 0, 20 + 12.706 * 10), abs=0.01)
    assert (total.median_gap, total.cpu_seconds) == (30, 3)
    times = runtimes.time_grid(trials)
    assert runtimes.gap_quartiles(trials, times)[1].tolist() == [math.inf, 50, 30]
    assert runtimes.ecdf(trials, runtimes.feasible, times) == pytest.approx([1 / 3, 2 / 3, 2 / 3])


def test_routes_without_a_time_are_not_said_never_to_come():
    trials = [
        one
        for size, cost in enumerate([100, 100, None])
        for one in trials_on(instance(size), found(cost, cpu=None))
    ]
    shown = cells_of(trials)
    assert [shown[title] for title in ("CPU s", "to feasible s", "to ref. s")] == ["-"] * 3


def test_an_instance_without_a_reference_is_no_miss_of_it():
    trials = trials_on(instance(1), found(100))
    shown = cells_of(trials + trials_on(instance(2), found(7), reference=UNKNOWN))
    assert (shown["mean gap %"], shown["median gap %"]) == ("0*", "0*")
    assert (shown["at ref. %"], shown["to ref. s"]) == ("100 (20-100)*", "1.00*")


def test_the_wall_clock_of_a_hung_trial_is_never_shown_as_cpu_time(tmp_path):
    hung = Outcome("hung", wall_seconds=4.36)
    with open_run(made_up_run(tmp_path, proved(100), {"ga": [hung]})) as run:
        assert columns.SUMMARY["CPU s"](summarise(measure_all(run))) == "-"


def results_on(instances):
    return {one: measure_pooled(trials_on(one, found(100)))[0] for one in instances}


def test_a_solver_that_lacks_instances_is_marked():
    places = [instance(1), instance(2)]
    results = {"all": results_on(places), "some": results_on(places[:1])}
    table = table_of(by_objective(dict.fromkeys(places, KNOWN), results))
    assert [row[0] for row in table.body] == ["all", "some [partial]"]


def test_many_sizes_are_grouped_and_their_rows_left_to_the_csv():
    places = [instance(size, width=None if size % 2 else 5) for size in range(1, 501)]
    references, results = dict.fromkeys(places, KNOWN), {"s": results_on(places)}
    sizes, widths = (part.blocks[0].rows[::2] for part in breakdowns(references, results))
    assert (len(sizes), sizes[0].title) == (10, "1 to 50 requests")
    assert [heading.title for heading in widths] == ["width 5", "no windows"]
    assert "trials.csv" in per_instance(references, results).blocks[0].text
