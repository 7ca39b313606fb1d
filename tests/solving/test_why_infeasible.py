import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

import pdptw_bench as pb
from benchmarks.why_infeasible import with_clash
from pdptw_bench.processes import clocks
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.why.conflict import find_conflict
from pdptw_bench.solving.why.simple import out_of_reach
from pdptw_bench.solving.why.variants import Prover, ShortestPaths, jobs_of
from tests.formats.files import read_edited
from tests.naive import orders, random_day, random_instance

CASES = Path(__file__).parents[1] / "cases"


def reason_of(instance, solver="dp"):
    result = pb.solve(instance, solver)
    assert result.status == "infeasible"
    return result.reason


@pytest.mark.parametrize("solver", ["dp", "psaraftis"])
@pytest.mark.parametrize(
    "case, reason",
    [
        ("two-pickups-clash", r"^Requests east and west cannot be served together.* by 10 would"),
        ("load-above-capacity", r"^Request piano has a load of 6, above the capacity of 5\.$"),
        ("depot-closes-too-early", r"closes at 131, but the earliest return is at 132\..* by 1 "),
    ],
)
def test_the_cases_get_their_reasons_from_any_exact_solver(case, reason, solver):
    assert re.search(reason, reason_of(pb.read(CASES / f"{case}.json"), solver))


def test_a_window_out_of_reach_is_told_in_clock_times(tmp_path):
    (instance,) = read_edited(tmp_path, "deliveries.csv", "08:00,08:45", "08:00,08:05")
    assert reason_of(instance) == (
        "The window at the pickup of request bread closes at 08:05, but it cannot be reached "
        "before 08:09. Extending every deadline by 4 min would admit a route, and no less would."
    )


def test_no_extension_makes_up_for_a_missing_road():
    reason = reason_of(
        pb.Instance(travel_times=[[0, None], [1, 0]], visits=[pb.Visit(1, id="isle")])
    )
    assert reason.startswith("No road leads from the depot to visit isle. The vehicle drives only")
    assert reason.endswith("No extension of the deadlines would admit a route.")


def on_a_line(*visits, **others):
    return pb.Instance(locations=[[0, 0], [10, 0], [20, 0], [30, 0]], visits=visits, **others)


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (
            on_a_line(pb.Visit(1, drop=6), pb.Visit(2, drop=5, collect=5), capacity=10),
            "The load to drop at visits 1 and 2 is 11 at the start, above the capacity of 10.",
        ),
        (
            on_a_line(pb.Visit(1), pb.Visit(2, drop=4, collect=10.5), capacity=10),
            "The load to collect at visit 2 is 10.5 at the end, above the capacity of 10.",
        ),
        (
            on_a_line(pb.Visit(1), depot=pb.Depot(0, (0, 29)), end_location=3),
            "The route must end by 29, but the earliest arrival at the end is at 30. "
            "Extending every deadline by 1 would admit a route, and no less would.",
        ),
        (
            pb.Instance(travel_times=[[0, 1], [None, 0]], visits=[pb.Visit(1)], end_location=0),
            "No road leads from visit 1 to the end. "
            "The vehicle drives only direct roads, and some are missing. "
            "No extension of the deadlines would admit a route.",
        ),
        (
            on_a_line(
                pb.Visit(1, (0, 10), collect=6), pb.Visit(2), pb.Visit(3, drop=7), capacity=10
            ),
            "Visits 1 and 3 cannot be served together, and no smaller part of this set clashes "
            "(other sets may). Extending every deadline by 40 would admit a route, and no less "
            "would.",
        ),
    ],
)
def test_a_day_gets_its_reason(instance, reason):
    assert reason_of(instance.with_objective("duration"), "psaraftis") == reason


def test_a_request_that_needs_anothers_shortcut_is_not_blamed():
    detour = pb.read(CASES / "detour-is-faster.json")
    clash = [pb.Visit(1, (50, 50), id="x"), pb.Visit(2, (50, 50), id="y")]
    assert reason_of(replace(detour, visits=clash)).startswith("Visits x and y cannot")


def test_two_stops_that_need_the_same_shortcut_are_blamed_together():
    times = [[0, 1, 9, 9], [9, 0, 1, 1], [1, 9, 0, 9], [1, 9, 9, 0]]
    visits = [pb.Visit(1, id="gate"), pb.Visit(2, (0, 8), id="x"), pb.Visit(3, (0, 8), id="y")]
    assert reason_of(pb.Instance(travel_times=times, visits=visits)).startswith(
        "Visits x and y cannot"
    )


def test_a_request_whose_only_shortcut_is_its_own_delivery_gets_a_cause():
    request = pb.Request(pb.Stop(1, (0, 5)), pb.Stop(2), id="a")
    instance = pb.Instance(travel_times=[[0, 9, 1], [9, 0, 1], [9, 1, 0]], requests=[request])
    assert reason_of(instance).startswith(
        "Request a cannot be served: by the direct roads the window at the pickup of request a "
        "closes at 5, but it cannot be reached before 9, and no detour helps."
    )


def test_a_clash_planted_among_a_hundred_requests_is_found_whole():
    instance = with_clash(100, 2, 3, "ceil")
    planted = [r.id for r in instance.requests if r.pickup.window[0] == r.pickup.window[1]]
    assert reason_of(instance).startswith(
        f"Requests {' and '.join(planted)} cannot be served together, and no smaller part"
    )


def test_only_supersets_with_a_shortcut_are_tried():
    """The gate is the one shortcut to `x`, and opens too late. `x` has 2**31 supersets."""
    times = [[0, 1, 9, 20], [9, 0, 1, 20], [9, 9, 0, 20], [20, 20, 20, 0]]
    visits = [pb.Visit(1, (50, 60), id="gate"), pb.Visit(2, (0, 8), id="x"), *[pb.Visit(3)] * 30]
    instance = pb.Instance(travel_times=times, visits=visits)
    assert reason_of(instance).startswith("Visit x cannot be served: by the direct roads")


def test_a_clash_among_many_shortcuts_is_narrowed_to_its_one_visit():
    reason = reason_of(pb.read(CASES / "clash-among-shortcuts.json"))
    assert reason.startswith("Visit v3 cannot be served: ")


def test_without_time_the_set_is_not_called_minimal():
    instance = pb.read(CASES / "two-pickups-clash.json")
    conflict = find_conflict(
        instance, ShortestPaths(instance), Prover(parse_spec("dp"), clocks.wall())
    )
    assert (len(conflict.jobs), conflict.minimal) == (3, False)


def test_a_false_claim_of_infeasibility_gets_no_reason_but_an_error():
    with pytest.raises(pb.FalseClaimError):
        pb.solve(pb.generate(3), lambda instance, seed, budget: pb.Answer(proved=True))


def lateness(instance, route):
    """The worst, or infinity if the route breaks another rule than leaving stops out."""
    broken = [v for v in pb.judge(instance, route).violations if v.rule != "missing"]
    return max((v.amount if v.rule == "window" else float("inf") for v in broken), default=0)


def without_loads_of_others(instance, nodes):
    """A visit that is left out has no drop on board."""
    if not instance.load_at_start:
        return instance
    visits = enumerate(instance.visits, 2 * len(instance.requests) + 1)
    return replace(instance, visits=[v if k in nodes else replace(v, drop=0) for k, v in visits])


def servable(instance):
    """Each set of jobs that some route serves, whatever else it serves."""
    jobs, found = jobs_of(instance), {frozenset()}
    for size in range(1, len(jobs) + 1):
        for chosen in combinations(jobs, size):
            nodes = {node for job in chosen for node in job}
            routes = {tuple(k for k in order if k in nodes) for order in orders(instance)}
            alone = without_loads_of_others(instance, nodes)
            if any(lateness(alone, route) == 0 for route in routes):
                found |= {
                    frozenset(part) for k in range(size) for part in combinations(chosen, k + 1)
                }
    return found


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "first", "solver"),
    [*((random_instance, first, "dp") for first in (0, 200, 400)), (random_day, 0, "psaraftis")],
)
def test_every_claim_agrees_with_brute_force(make, first, solver):
    checked = 0
    for seed in range(first, first + 200):
        instance = make(seed, stops=5)
        result = pb.solve(instance, solver)
        if result.status != "infeasible":
            continue
        checked += 1
        least = min(lateness(instance, order) for order in orders(instance))
        told = re.search(r"by ([\d.]+) would admit a route, and no less", result.reason)
        assert (float(told[1]) if told else float("inf")) == least, seed

        served = servable(instance)
        prover = Prover(parse_spec(solver), clocks.wall() + 60)
        jobs, minimal = find_conflict(instance, ShortestPaths(instance), prover)
        assert minimal and frozenset(jobs) not in served, seed
        assert all(frozenset(jobs) - {job} in served for job in jobs), seed
        hopeless = sum(frozenset([job]) not in served for job in jobs_of(instance))
        assert len([*out_of_reach(instance, ShortestPaths(instance), lambda: False)]) <= hopeless, (
            seed
        )
    assert checked > 20
