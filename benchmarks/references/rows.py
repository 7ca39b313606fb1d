"""Make one row of a table of references. A verified bound or cost is the checker's own figure."""

import math
from collections import defaultdict
from functools import partial
from typing import NamedTuple

import pdptw_bench as pb
from benchmarks.references.shrinking import smallest_hints
from pdptw_bench.certificates.checking import Verdict, verdict_on
from pdptw_bench.certificates.making import Certificate, solve_and_certify
from pdptw_bench.certificates.referee import PATIENCE
from pdptw_bench.certificates.shipped import certificate_of, claimed_in
from pdptw_bench.checker.version import VERSION
from pdptw_bench.harness.running.jobs import Call
from pdptw_bench.processes import clocks
from pdptw_bench.sets import hints
from pdptw_bench.sets.fingerprint import fingerprint, sorted_nodes
from pdptw_bench.sets.tables import NOT_SHIPPED, Entry
from pdptw_bench.solving.claims import beats

# On an instance that stays open, `memetic` gets this share of dp's time on top. More may find
# better routes, but makes every open row slower.
_HEURISTIC_SHARE = 0.2


class Refuted(RuntimeError):
    """The checker has refuted a claim, of `dp` or of a table."""


class Task(NamedTuple):
    """What is to be done for one row."""

    set_name: str
    position: int
    seconds: float  # the time limit of `dp`
    memory: int
    earlier: Entry | None  # the stored row of the same fingerprint and objective, if any
    with_hints: bool  # find small hints to ship
    only_routes: bool = False  # give the time to `memetic`, and leave the bound as it is
    other_routes: tuple[str, ...] = ()  # those of the instance's rows under other objectives


class Made(NamedTuple):
    """A row, the content of any new hints that it names, and the seconds that it took."""

    entry: Entry
    hints: bytes
    seconds: dict[str, float]


class _Maker:
    """Improves one row step by step. Only a verdict of the checker ever changes it."""

    def __init__(self, task: Task, instance: pb.Instance) -> None:
        self._task = task
        self._instance = instance
        key = fingerprint(instance), instance.objective, task.position, instance.name
        blank = Entry(*key, cost=math.inf, bound=0, seconds=0, verdict="", route="")
        self.entry = (task.earlier or blank)._replace(
            position=task.position, instance=instance.name
        )
        self.hints = b""
        self.seconds: defaultdict[str, float] = defaultdict(float)

    def _check(self, certificate: Certificate, seconds: float) -> Verdict:
        """Return the checker's verdict and count its time. Raise Refuted on a refutation."""
        started = clocks.cpu()
        verdict = verdict_on(certificate, seconds, self._instance, self._instance.objective)
        self.seconds["check"] += clocks.cpu() - started
        if verdict.status == "refuted":
            raise Refuted(f"{self._instance}: {verdict.reason}")
        return verdict

    def _take_route(self, route: list[int] | None) -> None:
        """Keep a route if the checker finds it feasible, and cheaper than the row's."""
        only_the_route = claimed_in(self.entry, self._instance) | {"route": route, "bound": 0}
        cost = self._check(only_the_route, math.inf).cost
        if route is not None and cost is not None and cost < self.entry.cost:
            numbers = sorted_nodes(self._instance).argsort()[route]
            self.entry = self.entry._replace(cost=cost, route=" ".join(map(str, numbers)))

    def _take_bound(self, verdict: Verdict) -> None:
        """Keep a verified bound if it is as high as the row's, or the row's was never verified."""
        bound = math.inf if verdict.bound is None else verdict.bound
        if verdict.status == "verified" and (bound >= self.entry.bound or not self.entry.verified):
            self.entry = self.entry._replace(bound=bound, verdict="verified", checker=VERSION)

    def drive_earlier_route(self) -> None:
        """Have the checker drive the stored route, and raise Refuted if its cost differs."""
        earlier = self.entry
        route = claimed_in(earlier, self._instance)["route"]
        self.entry = earlier._replace(cost=math.inf, route="")
        self._take_route(route)
        if self.entry.cost != earlier.cost:
            raise Refuted(f"{self._instance}: the stored route costs {self.entry.cost}")

    def try_other_routes(self) -> None:
        """Try the routes of the other objectives, since all have the same feasible routes."""
        for route in self._task.other_routes:
            self._take_route(claimed_in(self.entry._replace(route=route), self._instance)["route"])

    def verify_with_shipped_hints(self) -> bool:
        """Try to verify the row's proof again without `dp`, and return whether that worked."""
        if not (self.entry.proved and self.entry.has_hints):
            return False
        certificate = certificate_of(self._task.set_name, self.entry, self._instance)
        verdict = self._check(certificate, PATIENCE * max(self._task.seconds, self.entry.seconds))
        self._take_bound(verdict)
        return verdict.is_proof

    def solve(self) -> None:
        """Have `dp` make a certificate, and keep what the checker confirms of it."""
        task = self._task
        result, certificate = solve_and_certify(self._instance, task.seconds, task.memory)
        self.seconds["solve"] += result.cpu_seconds
        self._take_route(certificate["route"])
        before = self.seconds["check"]
        verdict = self._check(certificate, PATIENCE * task.seconds)
        self._take_bound(verdict)
        self.entry = self.entry._replace(seconds=max(task.seconds, self.entry.seconds))
        if verdict.is_proof and task.with_hints:
            self.hints = hints.encode(smallest_hints(certificate, self.seconds["check"] - before))
            self.entry = self.entry._replace(hints=hints.name_of(self.hints))
        elif verdict.is_proof and self.entry.hints != NOT_SHIPPED:
            self.entry = self.entry._replace(hints="")

    def search(self, seconds: float) -> None:
        """Let `memetic` look for a better route."""
        found = pb.solve(self._instance, "memetic:generations=0", time_limit=seconds)
        if found.route:
            self._take_route([self._instance.names.index(stop) for stop in found.route])


def make_row(task: Task, instance: pb.Instance) -> Made:
    """Make or improve a row. Raise Refuted if the checker contradicts `dp` or the earlier row."""
    maker = _Maker(task, instance)
    maker.drive_earlier_route()
    if not maker.entry.proved:
        maker.try_other_routes()
    if task.only_routes:
        maker.search(task.seconds)
    elif not maker.verify_with_shipped_hints():
        maker.solve()
        if not maker.entry.proved:
            maker.search(_HEURISTIC_SHARE * task.seconds)
    entry = maker.entry
    if beats(entry.cost, entry.bound, tolerance=0):
        raise Refuted(f"{instance}: a route of cost {entry.cost} beats the bound {entry.bound}")
    return Made(entry, maker.hints, maker.seconds)


def _make_row_on_the_cpu_clock(task: Task, instance: pb.Instance) -> Made:
    """Make a row in a worker, with limits in CPU time, so that a busy machine changes no row."""
    clocks.wall = clocks.cpu
    return make_row(task, instance)


def call_for(task: Task, instance: pb.Instance) -> Call:
    """Return the job with which a worker makes a row."""
    return Call(partial(_make_row_on_the_cpu_clock, task, instance))
