import pytest

import pdptw_bench as pb
from pdptw_bench.problem.stream import SplitMix64
from tests.naive import brute_force


def test_the_stream_gives_the_published_values_of_splitmix64():
    stream = SplitMix64(0)
    assert [stream.bits(), stream.bits()] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_a_small_instance_never_changes():
    instance = pb.generate(2, width=2, seed=0)
    assert instance.locations.tolist() == [[51, 33], [21, 14], [81, 18], [32, 72], [78, 33]]
    assert instance.requests == (
        pb.Request(pb.Stop(1, (64, 156)), pb.Stop(3, (114, 220)), 14, "1"),
        pb.Request(pb.Stop(2, (0, 101)), pb.Stop(4, (0, 78)), 12, "2"),
    )


@pytest.mark.parametrize(
    "arguments, capacity, coordinates, windows",
    [
        ((10, 2, 0), 63, 2318, 24218),
        ((50, 5, 1), 344, 9761, 571800),
        ((100, 8, 18446744073709551615), 593, 20436, 2281282),
    ],
)
def test_larger_instances_never_change(arguments, capacity, coordinates, windows):
    instance = pb.generate(*arguments)
    stops = [stop for request in instance.requests for stop in (request.pickup, request.delivery)]
    assert (instance.capacity, instance.locations.sum()) == (capacity, coordinates)
    assert sum(sum(stop.window) for stop in stops) == windows


@pytest.mark.parametrize("width", [0, 0.5, 2, 8])
def test_every_small_instance_has_a_route(width):
    for seed in range(15):
        assert brute_force(pb.generate(3, width, seed))["makespan"] is not None


@pytest.mark.parametrize("seed", range(5))
def test_without_width_the_windows_spell_out_a_feasible_route(seed):
    instance = pb.generate(100, 0, seed)
    route = sorted(
        range(1, 201), key=lambda k: (instance.arrays.latest[k], instance.arrays.load[k])
    )
    assert pb.judge(instance, route).feasible


@pytest.mark.parametrize(
    "arguments, named",
    [((0,), "tasks"), ((10**9,), "tasks"), ((5, float("nan")), "width"), ((5, 2, -1), "seed")],
)
def test_bad_arguments_are_named(arguments, named):
    with pytest.raises(pb.InputError, match=f"^{named}: "):
        pb.generate(*arguments)


@pytest.mark.parametrize("capacity", [1, 7, 20, 40.5])
@pytest.mark.parametrize("width", [0, 2, None])
def test_a_route_is_planted_under_a_given_capacity(capacity, width):
    for seed in range(5):
        instance = pb.generate(6, width, seed, capacity)
        assert instance.capacity == capacity
        assert pb.solve(instance).status == "optimal"


def test_without_a_width_there_are_no_windows():
    instance = pb.generate(5, None, capacity=40)
    assert instance.name == "n5-wnone-q40-s0"
    assert {stop.window for r in instance.requests for stop in (r.pickup, r.delivery)} == {None}
