"""The digests by which instances and solvers count as the same, and the seeds derived from them."""

import hashlib
from typing import Any

import numpy as np

from pdptw_bench.problem.instance import Instance, exact_of, is_closed
from pdptw_bench.solving.finding.options import options_of
from pdptw_bench.solving.finding.spec import Spec


def digest(*parts: object) -> str:
    """Return a hash of 32 hex digits.

    The parts must be plain values, with one `repr` everywhere.
    """
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def instance_digest(instance: Instance) -> str:
    """Return a hash of an instance's content, whatever its name and its objective.

    Each node is unpacked whole, so that a new field fails here until the hash includes it. Such a
    field must add nothing where its rule is not used, or the stored digests would change.
    """
    nodes, capacity, time_scale, load_scale, ticks = exact_of(instance)
    stops = []
    drops = []
    precedences = []
    for name, _place, opens, closes, service, load, pickup, _delivery, drop, earlier in nodes:
        stops.append((name, opens, closes, service, load, pickup))
        if drop:
            drops.append(drop)
        if earlier:
            precedences.append((name, earlier))
    roads = hashlib.sha256(np.ascontiguousarray(ticks.travel, dtype="<i8").data).hexdigest()
    closed = is_closed(instance)
    return digest(stops, roads, capacity, time_scale, load_scale, closed, *drops, *precedences)


def changed_options(spec: Spec) -> list[tuple[str, Any]]:
    """List the options that differ from their defaults, sorted by name.

    So a solver stays the same if a default is spelled out, or its options come in another order.
    """
    known = options_of(spec.function)
    return sorted(
        (key, value) for key, value in spec.options.items() if value != known[key].default
    )


def first_seed(run_seed: int, instance: str, objective: str, spec: Spec) -> int:
    """Return the number from which the seeds of a solver's trials on an instance derive.

    It does not depend on the solver's version or budget, so that old and new runs pair trial by
    trial.
    """
    return int(digest(run_seed, instance, objective, spec.name, changed_options(spec)), 16)


def trial_seed(first: int, number: int) -> int:
    """Return a trial's seed, from its number and `first_seed`.

    The seed has 31 bits, which every library accepts. The step is odd, which keeps the trials'
    seeds distinct.
    """
    return (first + number * 0x4F1BBCDD) % 2**31
