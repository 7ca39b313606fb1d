"""The sets `varied` and `varied-100`: their design, their numbers and their references."""

import hashlib
import subprocess
import sys
from collections import Counter
from functools import cache
from statistics import fmean

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.harness.identity import instance_digest
from pdptw_bench.problem.varied.kind import kind_in


@cache
def instances(name):
    return list(pb.load(name))


def kinds(name):
    return [kind_in(instance.name) for instance in instances(name)]


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("varied", "e50796b59b1b9effe56658a11f2770b0"),
        ("varied-100", "459503b8b9e22f9bf032c3ebd9a40edd"),
    ],
)
def test_a_set_never_changes(name, digest):
    parts = (f"{i.name} {instance_digest(i)} {i.locations.tolist()}" for i in instances(name))
    assert hashlib.sha256(" ".join(parts).encode()).hexdigest()[:32] == digest


def test_varied_has_each_kind_once_and_no_level_goes_with_the_size():
    assert len(set(kinds("varied"))) == 216
    sizes = [len(instance.requests) for instance in instances("varied")]
    assert set(sizes) == set(range(10, 50))
    for levels in zip(*kinds("varied"), strict=True):
        assert len(set(Counter(levels[:36]).values())) == 1
        for level in set(levels):
            own = [size for size, other in zip(sizes, levels, strict=True) if other == level]
            assert abs(fmean(own) - fmean(sizes)) < 0.6


def test_varied_100_has_each_mix_once_with_the_places_spread_evenly():
    assert {len(instance.requests) for instance in instances("varied-100")} == {100}
    assert len({kind[1:] for kind in kinds("varied-100")}) == 72
    for factor in (1, 2, 3):
        meetings = Counter((kind.places, kind[factor]) for kind in kinds("varied-100"))
        assert len(set(meetings.values())) == 1


def test_loading_compiles_nothing():
    script = (
        "import sys, pdptw_bench as pb; [*pb.load('varied')[:3]]; print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


@pytest.mark.parametrize("objective", ["travel", "makespan"])
@pytest.mark.parametrize("name", ["varied", "varied-100"])
def test_every_instance_has_a_route_and_every_proof_is_verified(name, objective):
    references = [pb.reference(instance, objective) for instance in instances(name)]
    assert all(known.route and known.verified == known.proved for known in references)
    if name == "varied":
        assert sum(known.proved for known in references) >= 150


@pytest.mark.parametrize("keys", [("earliest", "latest"), ("latest", "earliest")])
def test_sorting_the_stops_by_their_windows_is_seldom_optimal(keys):
    optimal = 0
    for instance in instances("varied"):
        first, second = (getattr(instance.arrays, key)[1:] for key in keys)
        route = (1 + np.lexsort((second, first))).tolist()
        optimal += pb.judge(instance, route, "node").cost == pb.reference(instance).cost
    assert optimal < 0.05 * 216
