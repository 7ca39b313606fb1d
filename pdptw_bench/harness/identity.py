"""What makes two instances, or two solvers, the same; and the seeds that follow from that."""

import hashlib
from typing import Any

import numpy as np

from pdptw_bench.problem.instance import Instance, exact_of, is_closed
from pdptw_bench.solving.finding.options import options_of
from pdptw_bench.solving.finding.spec import Spec


def digest(*parts: object) -> str:
    """Of plain values, whose `repr` is the same everywhere."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def instance_digest(instance: Instance) -> str:
    nodes, capacity, time_scale, load_scale, ticks = exact_of(instance)
    stops = [(n.name, n.earliest, n.latest, n.service, n.load, n.pickup) for n in nodes]
    roads = hashlib.sha256(np.ascontiguousarray(ticks.travel, dtype="<i8").data).hexdigest()
    drops = [node.drop for node in nodes if node.drop]  # named only if any, to keep stored digests
    closed = is_closed(instance)
    return digest(stops, roads, capacity, time_scale, load_scale, closed, *drops)


def changed_options(spec: Spec) -> list[tuple[str, Any]]:
    """Spelling out a default, or giving options in another order, makes no other solver."""
    known = options_of(spec.function)
    return sorted(
        (key, value) for key, value in spec.options.items() if value != known[key].default
    )


def first_seed(run_seed: int, instance: str, objective: str, spec: Spec) -> int:
    """Free of the solver's version and budget, so that old and new runs pair trial by trial."""
    return int(digest(run_seed, instance, objective, spec.name, changed_options(spec)), 16)


def trial_seed(first: int, number: int) -> int:
    """31 bits, which every library accepts. The odd step keeps the trials' seeds distinct."""
    return (first + number * 0x4F1BBCDD) % 2**31
