"""Stores with made-up trials, so that a report's numbers can be known beforehand."""

import msgspec
from msgspec.structs import replace

from pdptw_bench.harness.measures.references import reference_of
from pdptw_bench.harness.statistics.observations import observe
from pdptw_bench.harness.store.recording import open_store
from pdptw_bench.harness.store.records import Outcome, Session
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.harness.suites.planning import RunArguments, make_plan

OPTIMUM = 1000


def logged(cpu, *improvements, samples=()):
    """Each improvement is (seconds, cost)."""
    cost = improvements[-1][1] if improvements else None
    return Outcome(
        "feasible" if improvements else "unknown",
        cost,
        cpu_seconds=cpu,
        improvements=msgspec.msgpack.encode([(time, None, cost) for time, cost in improvements]),
        samples=msgspec.msgpack.encode(samples),
    )


def observed(folder):
    with open_run(folder) as run:
        return observe(run, {instance: reference_of(run, instance) for instance in run.instances})


def made_up_suite(folder, suite, outcome, trials=2, proved=True):
    """`outcome(instance, solver, number)` gives each trial, or None to leave it unfinished."""
    plan = make_plan(RunArguments([suite], trials=trials))
    plan.instances[:] = [
        one._replace(facts=replace(one.facts, shipped=None)) for one in plan.instances
    ]
    reference = Outcome("feasible", OPTIMUM, OPTIMUM if proved else None, 0.1)
    with open_store(folder) as store:
        store.begin(plan, Session(suite, "", "", 0, 1, {}, {}), retry_failed=False)
        for instance in plan.instances:
            store.add(instance.key, plan.reference.key, 0, 0, reference)
            for solver in plan.solvers:
                for number in range(instance.facts.trials_of(solver.facts)):
                    if result := outcome(instance.facts, solver.facts, number):
                        store.add(instance.key, solver.key, number, number, result)
    return folder
