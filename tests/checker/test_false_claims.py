"""The checker verifies a claim exactly if it is true, whatever the hints are."""

import copy
import itertools
import random

import pytest

import pdptw_bench as pb
from pdptw_bench.checker.questions import Case, cases_of
from pdptw_bench.problem.instance import exact_of
from tests.checker.helpers import KINDS, OBJECTIVES, certify, rules_for, small
from tests.naive import brute_force, crowded_instance, orders, random_day

ODD = [
    None,
    True,
    "",
    "time",
    1.5,
    -1,
    0,
    257,
    2**31,
    2**63,
    -(2**63),
    10**40,
    [],
    {},
    [[0]],
    [None],
]


def status(certificate, **changes):
    return pb.verify(certificate | changes).status


def nudged(hints, rng, size):
    """Of the same shape, so that the checker uses them, but with other numbers and directions."""
    hints = copy.deepcopy(hints)
    for case in hints:
        case |= {key: rng.random() < 0.5 for key in ("backward", "by_time", "thorough")}
        case["share"] = rng.randint(0, 256)
        for bound in filter(None, map(case.get, ("ng_routes", "potentials"))):
            for key in bound.keys() & {"multipliers", "base", "slope", "weights"}:
                bound[key] = [value + rng.randint(-size, size) for value in bound[key]]
            for key in bound.keys() & {"neighbours", "previous"}:
                nodes = max(bound[key])
                bound[key] = [rng.choice([old, old, rng.randint(0, nodes)]) for old in bound[key]]
            bound["shift"] -= rng.choice([0, 0, 3, 20])
    return hints


def spoilt(value, rng):
    """With one part, at any depth, replaced by something that does not belong there."""
    if not value or not isinstance(value, list | dict) or rng.random() < 0.1:
        return rng.choice(ODD)
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value = copy.copy(value)
    value[key] = spoilt(value[key], rng)
    return value


def assert_judged_rightly(certificate, optimum):
    """Without its route, so that the checker has to find the counterexample itself."""
    assert status(certificate, bound=optimum) == "verified"
    if optimum is not None:
        assert status(certificate, route=None, bound=optimum + 1) == "refuted"


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("make", KINDS)
def test_against_brute_force_with_any_hints(make, objective):
    rng, others, bounds = random.Random(0), [], set()
    for seed in range(18):
        instance, optima = small(make, seed)
        instance, optimum = instance.with_objective(objective), optima[objective]
        certificate = certify(instance, **rules_for(seed))
        verdict, own = pb.verify(certificate, instance), certificate["hints"]
        assert (verdict.status, verdict.optimal) == ("verified", optimum is not None), instance
        assert certificate["bound"] == optimum
        assert status(certificate, route=None, bound=None) == (
            "verified" if optimum is None else "refuted"
        )
        bounds |= {key for case in own for key in case}
        for hints in (own, nudged(own, rng, 10 ** (seed % 7)), spoilt(own, rng), others):
            assert_judged_rightly(certificate | {"hints": hints}, optimum)
        others = own
    assert objective != "travel" or bounds >= {"ng_routes", "potentials"}


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_worse_route_passes_for_optimal(objective):
    tried = 0
    for make, seed in itertools.product(KINDS, range(4)):
        instance = small(make, seed)[0].with_objective(objective)
        certificate, scale = certify(instance), exact_of(instance).time_scale
        for route in itertools.islice(orders(instance), 0, None, 29):
            schedule = pb.judge(instance, route)
            cost = round(schedule.cost * scale) if schedule.feasible else certificate["bound"] or 0
            verdict = pb.verify(certificate | {"route": route, "bound": cost})
            assert verdict.optimal == (schedule.feasible and cost == certificate["bound"])
            assert verdict.cost == (schedule.cost if schedule.feasible else None)
            tried += schedule.feasible and verdict.status == "refuted"
    assert tried > 10


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_shortened_road_or_a_widened_window_is_another_problem(objective):
    rng, refuted = random.Random(1), 0
    for seed in range(20):
        size = 6
        travel = [[rng.randint(5, 20) for _ in range(size)] for _ in range(size)]
        windows = [[0, 500]] + [[at := rng.randint(0, 50), at + 35] for _ in range(1, size)]

        def built(travel=travel, windows=windows):
            arrays = {"travel_times": travel, "windows": windows, "objective": objective}
            return pb.Instance.from_arrays(**arrays, return_to_depot=True)

        before = built()
        certificate = certify(before, **rules_for(seed))
        if seed % 2:
            windows[rng.randrange(1, size)] = [0, 500]
        else:
            tail, head = rng.sample(range(size), 2)
            travel[tail][head] = 0
        after = built()
        changed = certificate | {"problem": pb.certify(after)["problem"], "route": None}
        costs = [s.cost for order in orders(after) if (s := pb.judge(after, order)).feasible]
        false = costs and (certificate["bound"] is None or min(costs) < certificate["bound"])
        assert status(changed) == ("refuted" if false else "verified")
        assert pb.verify(changed, instance=before).status == "refuted"
        refuted += bool(false)
    assert refuted > 5


def larger():
    for seed in range(6):
        yield pb.generate(8 + seed % 3, [None, 25, 14][seed % 3], seed, [None, 30][seed % 2])
        yield (random_day, crowded_instance)[seed % 2](seed + 1, 12)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_every_bound_spares_the_optimum_of_12_to_20_stops(seed):
    """The tightest cutoff there is: one tick above the optimum that `psaraftis` finds."""
    rng = random.Random(seed)
    for instance in itertools.islice(larger(), seed % 3, None, 3):
        instance = instance.with_objective("travel")
        cost = pb.solve(instance, "psaraftis").cost
        optimum = cost and round(cost * exact_of(instance).time_scale)
        certificate = certify(instance, **rules_for(seed), local_search=True)
        assert_judged_rightly(certificate, optimum)
        hints = nudged(certificate["hints"], rng, 30)
        assert_judged_rightly(certificate | {"hints": hints}, optimum)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("tasks", [33, 66])
def test_false_claims_are_refuted_where_a_set_takes_several_words(tasks, seed):
    """The problem is parts in a row that cannot mix, so its optimum is known by brute force."""
    instance, optimum = in_a_row(tasks // 3, seed)
    rng = random.Random(seed)
    certificate = certify(instance, **rules_for(seed))
    assert len(certificate["problem"]["travel"]) > 64 * (tasks // 32)
    for hints in (certificate["hints"], nudged(certificate["hints"], rng, 30), None):
        assert_judged_rightly(certificate | {"hints": hints}, optimum)
    swapped = [*certificate["route"][:-2], *certificate["route"][:-3:-1]]
    assert status(certificate, route=swapped) == "refuted"


def in_a_row(parts, seed):
    """Each part has three requests, and hours of its own, and ends with a visit to the depot.

    The requests are shuffled, so that a part's nodes lie in different words.
    """
    rng, places, requests, visits, optimum = random.Random(seed), [(0, 0)], [], [], 0
    for part in range(parts):
        opens = 1000 * part
        points = [(rng.randint(0, 60), rng.randint(0, 60)) for _ in range(6)]
        loads = [rng.randint(1, 4) for _ in range(3)]
        alone = pb.Instance.from_arrays(
            locations=[(0, 0), *points],
            pairs=[(1, 2), (3, 4), (5, 6)],
            loads=loads,
            capacity=5,
            rounding="ceil",
            return_to_depot=True,
        )
        optimum += brute_force(alone)["travel"]
        stops = [pb.Stop(len(places) + k, (opens, opens + 900)) for k in range(6)]
        requests += [pb.Request(*stops[2 * k : 2 * k + 2], load) for k, load in enumerate(loads)]
        visits.append(pb.Visit(0, (opens + 999, opens + 999)))
        places += points
    rng.shuffle(requests)
    whole = {"locations": places, "requests": requests, "visits": visits, "capacity": 5}
    return pb.Instance(**whole, rounding="ceil", objective="travel"), optimum


def test_no_change_to_a_certificate_crashes_the_checker():
    rng, outcomes = random.Random(2), set()
    for make, seed in itertools.product(KINDS, range(6)):
        instance = small(make, seed)[0].with_objective(OBJECTIVES[seed % 3])
        certificate = certify(instance, **rules_for(seed))
        for _ in range(25):
            try:
                outcomes.add(pb.verify(spoilt(certificate, rng)).status)
            except pb.InputError:
                outcomes.add("malformed")
    assert outcomes == {"verified", "refuted", "malformed"}


def test_cases_beyond_the_limit_are_not_read_and_leave_no_departure_out():
    hints = [{"first": time, "last": time} for time in range(100_001)]
    cases = cases_of(hints, 200_000)
    assert len(cases) == 100_001
    assert cases[-1] == Case(100_000, 200_000)


@pytest.mark.parametrize("windows", ["wide", "deadlines", "few", "one-end"])
@pytest.mark.parametrize("kind", ["uniform-random-loose", "streets-hubs-seats", "uniform-hubs-one"])
def test_both_directions_on_the_clock_of_time_miss_no_route_under_any_share(kind, windows):
    instance = pb.generate(7, kind=f"{kind}-{windows}", seed=3)
    optimum = round(pb.solve(instance, "psaraftis").cost)
    certificate = certify(instance, ng_routes=False, cuts=False, clock=0, tighten=False)
    for share in (0, 40, 128, 220, 256):
        hints = [case | {"share": share} for case in certificate["hints"]]
        assert_judged_rightly(certificate | {"hints": hints}, optimum)
