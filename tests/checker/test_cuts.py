"""No tree of cuts, however wrong, makes the checker overlook a route."""

import copy
import random
from dataclasses import replace

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.checker.cuts import Arcs, cut_of, usable_arcs
from pdptw_bench.checker.inputs import BAD_HINT, Timer
from pdptw_bench.checker.narrowing import narrow
from pdptw_bench.checker.network import Question, network_of, roads_of
from pdptw_bench.checker.problem import read_problem
from tests.checker.helpers import certify
from tests.checker.test_false_claims import assert_judged_rightly, spoilt
from tests.naive import day_on_roads, orders

ONLY_CUTS = {"ng_routes": False, "potentials": False, "effort_scale": 0}
KINDS = ["reach", "path", "edge", "arc"]


def network_for(instance):
    """Every feasible route is wanted in it."""
    problem = read_problem(pb.certify(instance)["problem"])
    question = Question(0, problem.horizon, problem.horizon)
    return network_of(problem, roads_of(problem, Timer(600)), question)


def random_cut(rng, nodes, listed):
    if rng.random() < 0.6:
        return [rng.choice(KINDS), *rng.sample(range(nodes), rng.randint(2, 5))]
    entered, left = (rng.choices(range(nodes), k=rng.randint(0, 6)) for _ in range(2))
    return ["zero-half", entered, left, rng.choices(range(listed), k=min(listed, rng.randrange(4)))]


def forged(hints, rng, nodes):
    """Well formed, but with cuts that need not hold, other duals, or branches left out."""
    hints = copy.deepcopy(hints)
    tree = hints[0]["cuts"]
    for _ in range(rng.randint(1, 3)):
        tree["cuts"].append(random_cut(rng, nodes, len(tree["cuts"])))
        branch, size = rng.choice(tree["branches"]), rng.choice([3, 30, 300]) << tree["shift"]
        match rng.randrange(5):
            case 0 | 1:
                branch["cuts"].append(len(tree["cuts"]) - 1)
                branch["duals"].append(rng.choice([size, size, -size]))
            case 2:
                branch["duals"] = [max(0, d + rng.randint(-size, size)) for d in branch["duals"]]
            case 3:
                branch["split"] = rng.randrange(len(tree["cuts"]))
                tree["branches"] += copy.deepcopy(tree["branches"])
            case 4:
                rng.shuffle(tree["branches"])
    return hints


def day(seed):
    instance = day_on_roads(seed, 13, windows=seed % 4)
    return replace(instance, before=[("2", "5"), ("7", "1")]) if seed % 4 == 0 else instance


def test_forged_trees_prove_nothing_false():
    rng, kinds, splits = random.Random(0), set(), 0
    for instance in map(day, range(24)):
        optimum, certificate = pb.solve(instance, "psaraftis").cost, certify(instance, **ONLY_CUTS)
        assert certificate["bound"] == optimum
        assert_judged_rightly(certificate, optimum)
        if tree := certificate["hints"][0].get("cuts"):
            kinds |= {cut[0] for cut in tree["cuts"]}
            splits += len(tree["branches"]) > 1
            for _ in range(6):
                hints = forged(certificate["hints"], rng, 15)
                assert_judged_rightly(certificate | {"hints": hints}, optimum)
            assert_judged_rightly(certificate | {"hints": spoilt(hints, rng)}, optimum)
    assert splits
    assert kinds >= {"reach", "path", "zero-half"}


def test_every_cut_that_can_be_written_holds_for_every_wanted_route():
    rng, positive = random.Random(1), set()
    for instance in (day_on_roads(seed, 5, windows=seed % 3) for seed in range(6)):
        net, listed = narrow(network_for(instance), True, Timer(600)), [["arc", 1, 2]]
        routes = [order for order in orders(instance) if pb.judge(instance, order).feasible]
        paths = np.array([[0, *route, 6] for route in routes])
        for _ in range(400):
            hint = random_cut(rng, 7, len(listed))
            counts, least = cut_of(net, hint, listed, Arcs(paths[:, :-1], paths[:, 1:]))
            assert counts.min() >= 0
            assert counts.sum(axis=1).min() >= least, hint
            positive |= {hint[0]} if least > 0 else set()
            listed += [hint] * (hint[0] != "zero-half")
    assert positive == {"reach", "path", "zero-half"}


@pytest.mark.parametrize("closed", [True, False])
def test_a_round_of_60_stops_is_verified(closed):
    rng = random.Random(1)
    points = [[rng.randint(0, 999), rng.randint(0, 999)] for _ in range(61)]
    instance = pb.Instance.from_arrays(
        locations=points, rounding="nearest", return_to_depot=closed, objective="travel"
    )
    verdict = pb.verify(pb.certify(instance, time_limit=600))
    assert verdict.optimal
    assert verdict.cost == pb.solve(instance, time_limit=600).cost


def accepts(cuts, branches):
    net, timer = network_for(pb.generate(2)), Timer(600)
    for branch in branches:
        branch.setdefault("duals", [0] * (len(net.arcs) + len(branch.setdefault("cuts", []))))
    try:
        return usable_arcs(net, {"shift": 0, "cuts": cuts, "branches": branches}, timer).any()
    except BAD_HINT:
        return False


@pytest.mark.parametrize(
    ("hint", "well_formed"),
    [
        (["arc", 1, 2], True),
        (["zero-half", [*range(6)], [], [0] * 30], True),
        (["path", *[1, 2] * 50], False),
        (["line", 1, 2], False),
        ([[0], 1, 2], False),
        (["arc", 1], False),
        (["zero-half", [], [], [0] * 31], False),
        (["zero-half", [], [], [-3]], False),
        (["zero-half", [], [], [1]], False),
    ],
)
def test_a_cut_has_a_known_kind_and_a_limited_size(hint, well_formed):
    """Otherwise a small file could keep the checker from its clock, or fill its memory."""
    cuts = [["arc", 1, 2], ["zero-half", [1], [], []], hint]
    assert accepts(cuts, [{"split": 2}, {}, {}]) == well_formed
    assert accepts(cuts, [{"cuts": [2]}]) == well_formed


def test_cuts_are_told_apart_by_their_places():
    """To compare what is written there could take any time, or exhaust the stack."""
    cuts = [["zero-half", [1], [], [], []] for _ in range(2)]
    for cut in cuts:
        for _ in range(100_000):
            cut[4] = [cut[4]]
    assert accepts(cuts, [{"split": 0}, {}, {"cuts": [1]}])
