"""Shared by the tests of the harness and its commands."""

import time

from typer.testing import CliRunner

import pdptw_bench as pb
from pdptw_bench.cli.app import app
from pdptw_bench.harness.store.recording import open_store
from pdptw_bench.harness.store.records import Outcome, Session
from pdptw_bench.harness.suites.planning import RunArguments, make_plan


def line(stops=3, name="line"):
    """Visits at 1, 2, 3... on a line. In that order they cost `stops`; any order is feasible."""
    places = [[x, 0] for x in range(stops + 1)]
    visits = [pb.Visit(place) for place in range(1, stops + 1)]
    return pb.Instance(name=name, locations=places, visits=visits, objective="travel")


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), env={"COLUMNS": "80"})


def words(text):
    return " ".join(text.split())


def found(cost, cpu=1.0):
    return Outcome("unknown" if cost is None else "feasible", cost, cpu_seconds=cpu)


def proved(cost):
    return Outcome("optimal", cost, cost, 0.1)


def mine(instance, seed, budget):
    return None


def made_up_run(folder, reference, trials, instance=None, processor="a"):
    """A store with these outcomes, by solver, and nothing run."""
    count = max(map(len, trials.values()))
    plan = make_plan(RunArguments([instance or line()], list(trials), trials=count))
    session = Session("made-up", "", "", 0, 1, {}, {"system": "", "processor": processor})
    key = plan.instances[0].key
    with open_store(folder) as store:
        store.begin(plan, session, retry_failed=False)
        store.add(key, plan.reference.key, 0, 0, reference)
        for solver, outcomes in zip(plan.solvers, trials.values(), strict=True):
            for number, outcome in enumerate(outcomes):
                store.add(key, solver.key, number, number, outcome._replace(processor=processor))
    return folder


def wait_for(condition, seconds=120):
    """The limit is long because a cold cache compiles."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
