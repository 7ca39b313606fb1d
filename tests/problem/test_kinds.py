"""The generator of kinds, against a twin that was written from docs/generators.md."""

import heapq
import json
import math
from itertools import product

import pytest

import pdptw_bench as pb
from tests.harness.helpers import command

FACTORS = [
    ["uniform", "clustered", "streets"],
    ["random", "short", "hubs"],
    ["loose", "tight", "seats", "one"],
    ["narrow", "wide", "slots", "one-end", "deadlines", "few"],
]
KINDS = list(product(*FACTORS))


def outputs(state):
    while True:
        state = z = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


class Twin:
    def __init__(self, n, kind, seed):
        self.stream = outputs(next(outputs(seed)) + 256 * n + KINDS.index(kind))
        self.n, (self.places, requests, loads, windows) = n, kind
        if self.places == "clustered":
            self.centres = [(self.r(100, 900), self.r(100, 900)) for _ in range(self.r(3, 7))]
        if self.places == "streets":
            self.draw_blocks()
        self.points = [self.point(), *self.stops(requests)]
        self.loads = [self.r(1, 20) if loads in ("loose", "tight") else 1 for _ in range(n)]
        self.capacity = {"loose": sum(self.loads), "tight": 40, "seats": 4, "one": 1}[loads]
        self.travel = [self.times_from(point) for point in self.points]
        self.plant()
        self.windows = self.draw_windows(windows)

    def r(self, a, b):
        return a + next(self.stream) * (b - a + 1) // 2**64

    def choose(self, items):
        return items[self.r(0, len(items) - 1)]

    def draw_blocks(self):
        self.blocks = {}
        for way, street, k in product((1, -1), range(21), range(20)):
            low, high = (50 * k, 50 * street)[::way], (50 * k + 50, 50 * street)[::way]
            if street % 5 == 0:
                roads = [(low, high, 25), (high, low, 25)]
            else:
                roads = [(*((low, high) if street % 2 else (high, low)), self.r(50, 75))]
            for start, end, time in roads:
                self.blocks.setdefault(start, []).append((end, time))

    def moved(self, point, draw):
        return tuple([min(1000, max(0, value + draw())) for value in point])

    def point(self):
        if self.places == "clustered":
            centre = self.choose(self.centres)
            return self.moved(centre, lambda: sum(self.r(-60, 60) for _ in range(3)))
        if self.places == "streets":
            return 50 * self.r(0, 20), 50 * self.r(0, 20)
        return self.r(0, 1000), self.r(0, 1000)

    def stops(self, requests):
        if requests == "short":
            pickups = [self.point() for _ in range(self.n)]
            step, most = (50, 3) if self.places == "streets" else (1, 150)
            return pickups + [self.moved(p, lambda: step * self.r(-most, most)) for p in pickups]
        count = max(1, (self.n + 4) // 8) if requests == "hubs" else 0
        hubs = [self.point() for _ in range(count)]
        ends = [(self.choose(hubs) if hubs else self.point(), self.point()) for _ in range(self.n)]
        return [pickup for pickup, _ in ends] + [delivery for _, delivery in ends]

    def times_from(self, start):
        if self.places != "streets":
            return [math.ceil(math.dist(start, end)) for end in self.points]
        reached, queue = {}, [(0, start)]
        while queue:
            time, here = heapq.heappop(queue)
            if here not in reached:
                reached[here] = time
                for end, block in self.blocks[here]:
                    heapq.heappush(queue, (time + block, end))
        return [reached[end] for end in self.points]

    def plant(self):
        n, self.served, self.day, here = self.n, {}, 0, 0
        while len(self.served) < 2 * n:
            on_board = [k for k in self.served if k <= n and k + n not in self.served]
            room = self.capacity - sum(self.loads[k - 1] for k in on_board)
            waiting = [k for k in range(1, n + 1) if k not in self.served]
            allowed = [k for k in waiting if self.loads[k - 1] <= room] + [k + n for k in on_board]
            time, here = self.choose(sorted((self.travel[here][k], k) for k in allowed)[:3])
            self.served[here] = self.day + time
            self.day += time + 20

    def placed(self, stop, percent):
        width = self.day * percent // 100
        opens = max(0, self.served[stop] - self.r(0, width))
        return opens, opens + width

    def draw_windows(self, level):
        n, day, windows = self.n, self.day, {}
        stops = range(1, 2 * n + 1)
        if level in ("narrow", "wide"):
            return {stop: self.placed(stop, 8 if level == "narrow" else 35) for stop in stops}
        if level == "slots":
            q = (day + 3) // 4
            return {stop: (t // q * q, t // q * q + q) for stop, t in self.served.items()}
        if level == "deadlines":
            return {k: (0, min(day, self.served[k] + self.r(0, day // 4))) for k in stops[n:]}
        for k in range(1, n + 1 if level == "one-end" else (2 * n + 2) // 4 + 1):
            free = [k, k + n] if level == "one-end" else [s for s in stops if s not in windows]
            stop = self.choose(free)
            windows[stop] = self.placed(stop, 12 if level == "one-end" else 15)
        return windows


@pytest.mark.parametrize("windows", FACTORS[3])
def test_each_kind_is_as_the_manual_says_and_its_planted_route_is_feasible(windows):
    for seed, kind in enumerate(kind for kind in KINDS if kind[3] == windows):
        tasks = (1, 2, 7, 12, 13)[seed % 5]
        instance, twin = pb.generate(tasks, kind="-".join(kind), seed=seed), Twin(tasks, kind, seed)
        assert instance.name == f"n{tasks}-{'-'.join(kind)}-s{seed}"
        assert (instance.objective, instance.capacity) == ("travel", twin.capacity)
        assert list(map(tuple, instance.locations.tolist())) == twin.points
        assert [request.load for request in instance.requests] == twin.loads
        for stop in (end for one in instance.requests for end in (one.pickup, one.delivery)):
            assert (stop.window, stop.service) == (twin.windows.get(stop.location), 20)
        schedule = pb.judge(instance, list(twin.served), numbering="location")
        assert schedule.feasible and schedule.makespan == twin.day
        assert [row.start for row in schedule.rows] == list(twin.served.values())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"kind": "uniform-hub-one-few"}, "'hub' of requests; choose from random, short, hubs"),
        ({"kind": "uniform-hubs-one-end"}, "narrow, wide, slots, one-end, deadlines, few"),
        ({"kind": "uniform-hubs"}, "places: uniform, clustered, streets; requests: random"),
        ({"kind": 3}, "expected four words"),
        ({"kind": "uniform-hubs-one-few", "width": 2}, "leave out the width"),
        ({"kind": "uniform-hubs-one-few", "width": None}, "leave out the width"),
        ({"kind": "uniform-hubs-one-few", "capacity": 9}, "leave out the capacity"),
    ],
)
def test_a_bad_kind_is_refused_in_python_and_by_the_command(arguments, words):
    with pytest.raises(pb.InputError, match=words):
        pb.generate(5, **arguments)
    flags = [f"--{key}={value}" for key, value in arguments.items()]
    result = command("generate", "--tasks", 5, *flags)
    assert result.exit_code == 2 and words in result.stderr


def test_the_command_and_a_suite_take_a_kind(tmp_path, warm_workers):
    kind = "streets-short-seats-one-end"
    written = json.loads(command("generate", "--tasks", 3, "--kind", kind).stdout)
    assert written["name"] == f"n3-{kind}-s0"
    (tmp_path / "suite.toml").write_text(
        'format = "pdptw-bench-suite/1"\n'
        f'[[instances]]\ngenerate = {{ tasks = 3, kind = ["{kind}"] }}\n'
        "[[instances]]\ngenerate = { tasks = 3 }\n"
    )
    records = pb.run(tmp_path / "suite.toml", "dp", jobs=1)
    assert [record["kind"] for record in records] == [kind, None]
