"""The public functions `certify` and `verify`."""

import os
from pathlib import Path
from typing import Any

from pdptw_bench.certificates.checking import Verdict, verdict_on
from pdptw_bench.certificates.making import solve_and_certify
from pdptw_bench.checker.verdict import SECONDS
from pdptw_bench.problem.instance import Instance, check_objective, checked_instance
from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT, check_limits


def certify(
    instance: Instance, objective: str | None = None, time_limit: float = DEFAULT_TIME_LIMIT
) -> dict[str, Any]:
    """Solve an instance with `dp`, and make a certificate that `verify` can check.

    Args:
        instance: The `Instance`.
        objective: "makespan", "travel" or "duration". The default is the instance's own.
        time_limit: Wall-clock seconds for `dp`, without compilation. Writing the matrix into the
            certificate comes on top, and takes a few seconds for 5,000 stops.

    Returns:
        The certificate, as a dict that `json.dump` can write. It claims an optimum, or that there
        is no route, or, if the time ran out, a lower bound.

    Raises:
        InputError: An argument is bad.
    """
    check_limits(time_limit, None)
    return solve_and_certify(checked_instance(instance).with_objective(objective), time_limit)[1]


def verify(
    certificate: dict[str, Any] | str | os.PathLike[str],
    instance: Instance | None = None,
    time_limit: float = SECONDS,
    objective: str | None = None,
) -> Verdict:
    """Check a certificate, with a program that trusts nothing of `dp`. No solver runs.

    Args:
        certificate: What `certify` returns, or the path of its JSON, which may be gzipped.
        instance: If given, the certificate is refuted unless its problem is this instance's, with
            the stops in the same order. The verdict's `warnings` say if the instance's numbers were
            rounded, or if it has another objective.
        time_limit: Wall-clock seconds for the search, without compilation. Reading the certificate
            and comparing it with the instance come on top, and take up to 10 s for 5,000 stops.
        objective: If given, the certificate is refuted unless it is about this objective.

    Returns:
        A `Verdict`. A claim that is false is not an error: see its `status`.

    Raises:
        InputError: An argument is bad, or the certificate is damaged or too large.
    """
    check_limits(time_limit, None)
    if objective is not None:
        check_objective(objective)
    given = Path(certificate) if isinstance(certificate, str | os.PathLike) else certificate
    about = None if instance is None else checked_instance(instance)
    return verdict_on(given, time_limit, about, objective)
