"""Make a certificate from a solve of `dp`, and write it to a file."""

import gzip
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec

from pdptw_bench.formats.files import write_whole
from pdptw_bench.problem.building.exact import load_at_start
from pdptw_bench.problem.instance import Instance, exact_of, is_closed
from pdptw_bench.solving.finding.spec import Spec, parse_spec
from pdptw_bench.solving.result import Result
from pdptw_bench.solving.trial import run_trial

Certificate = dict[str, Any]

_FORMAT = "pdptw-bench-certificate/1"
_FORMAT_WITH_BEFORE = "pdptw-bench-certificate/2"  # so that no checker of /1 alone ignores the rule


def problem_of(instance: Instance) -> dict[str, Any]:
    """Return the `problem` part of a certificate about an instance.

    Times and loads are the scaled integers that the judge uses. The times are not shifted to count
    from the depot's opening. A missing road or deadline is None.
    """
    nodes, capacity, scale, _, ticks = exact_of(instance)
    travel = ticks.travel.tolist()
    if ticks.travel.max() > ticks.horizon:
        travel = [[None if road > ticks.horizon else road for road in row] for row in travel]
    columns = "earliest", "latest", "service", "load", "pickup", "delivery"
    problem = {"travel": travel} | {key: [getattr(node, key) for node in nodes] for key in columns}
    if not is_closed(instance):
        problem["latest"][0] = None
    if before := [[one, k] for k, node in enumerate(nodes) for one in node.predecessors]:
        problem["before"] = before
    return problem | {"capacity": capacity, "load_at_start": load_at_start(nodes), "scale": scale}


def blank_certificate(instance: Instance) -> Certificate:
    """Return a certificate that claims nothing yet about an instance: no route, a bound of 0."""
    return {
        "format": _FORMAT_WITH_BEFORE if len(instance.before) else _FORMAT,
        "objective": instance.objective,
        "route": None,
        "bound": 0,
        "problem": problem_of(instance),
    }


def start_certificate(dp: Spec, instance: Instance, certificate: Certificate) -> Spec:
    """Write the problem into the certificate now, and return a `dp` that will add its claim.

    `certificate` is changed in place. The problem is written before the solve, so that nothing the
    solver does can change which problem the claim is about.
    """
    certificate.update(blank_certificate(instance))

    def on_claim(route: list[int] | None, bound: int | None, hints: Any) -> None:
        """Put the route, bound and hints of the first claim into the certificate."""
        if "hints" not in certificate:  # a later solve is of a variant, to explain "no route"
            certificate.update(route=route, bound=bound, hints=hints)

    return replace(dp, options=dp.options | {"_on_claim": on_claim})


def solve_and_certify(
    instance: Instance, time_limit: float, memory: int = 0, threads: int = 1
) -> tuple[Result, Certificate]:
    """Solve an instance with `dp`, and return the result and its certificate.

    `time_limit` is in seconds. `memory` is a limit in MB, or 0 for `dp`'s default.
    """
    certificate: Certificate = {}
    spec = parse_spec(f"dp:memory={memory},threads={threads}")
    dp = start_certificate(spec, instance, certificate)
    return run_trial(instance, dp, time_limit=time_limit, evaluations=None, seed=0), certificate


def write_certificate(certificate: Certificate, path: Path) -> None:
    """Write a certificate as JSON, gzipped if the path ends in .gz."""
    text = msgspec.json.encode(certificate) + b"\n"
    write_whole(path, gzip.compress(text, 6, mtime=0) if path.suffix.lower() == ".gz" else text)
