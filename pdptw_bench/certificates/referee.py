"""The checker in the shape of a solver, so that workers can run it.

Such a solver claims only what the checker has confirmed.
`REFEREE` has `dp` make the certificate. `SHIPPED` takes it from the tables, and runs no solver.
"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from pdptw_bench.certificates.making import Certificate, blank_certificate, solve_and_certify
from pdptw_bench.certificates.shipped import certificate_of
from pdptw_bench.checker.version import VERSION
from pdptw_bench.problem.generator import generate
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.judge import judge
from pdptw_bench.processes import clocks
from pdptw_bench.sets.shipped import look_up
from pdptw_bench.sets.tables import NOT_SHIPPED
from pdptw_bench.solving.budget import Budget
from pdptw_bench.solving.finding.options import About
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.result import Answer, FalseClaimError
from pdptw_bench.solving.solver import solver

if TYPE_CHECKING:
    from pdptw_bench.certificates.checking import Verdict

PATIENCE = 5
"""The checker's time limit, as a multiple of that of `dp`. The referee's limit is their sum.

With less, more proofs stay undecided. With more, one that cannot be checked wastes more time.
"""


def _checked(
    instance: Instance, certificate: Certificate, seconds: float, stats: dict[str, Any]
) -> "Verdict":
    """Have the checker judge a certificate about this instance, and note its verdict and time."""
    from pdptw_bench.certificates.checking import verdict_on  # it loads numba

    started = clocks.cpu()
    verdict = verdict_on(certificate, seconds, instance, instance.objective)
    stats.update(verdict=asdict(verdict), check_seconds=clocks.cpu() - started)
    return verdict


def _prepare() -> None:
    """Compile the kernels of `dp` and of the checker, by refereeing a tiny instance."""
    instance = generate(2)
    _referee(instance, 0, Budget(instance, 600, None))


@solver(deterministic=True, version=f"checker {VERSION}", prepare=_prepare, supports=("before",))
def _referee(
    instance: Instance,
    seed: int,
    budget: Budget,
    *,
    memory: Annotated[int, About("dp's limit in MB", 0)] = 0,
    threads: Annotated[int, About("dp's; 0 for every core", 0)] = 1,
) -> Answer:
    """Solve with `dp`, and answer with the route and the bound that the checker confirms."""
    seconds = float(f"{budget.remaining() / (1 + PATIENCE):.2g}")
    result, certificate = solve_and_certify(instance, max(seconds, 1e-6), memory, threads)
    stats = {"solve_seconds": result.cpu_seconds}
    verdict = _checked(
        instance, certificate, min(PATIENCE * seconds, 1.1 * budget.remaining()), stats
    )
    if verdict.status == "refuted":
        raise FalseClaimError(f"the checker refutes the certificate of dp: {verdict.reason}")
    route = certificate["route"]
    if route is not None and (cost := judge(instance, route, "node").cost) != verdict.cost:
        raise FalseClaimError(f"a route costs {verdict.cost} by the checker, {cost} by the judge")
    return Answer(route, verdict.is_proof, verdict.bound, verdict.reason, stats)


@solver(deterministic=True, version=f"checker {VERSION}", supports=("before",))
def _shipped(instance: Instance, seed: int, budget: Budget, *, try_all: bool = False) -> Answer:
    """Check the shipped reference of an instance. The verdict is in the answer's stats.

    A bound that is known to need hints which do not ship gets no time, unless `try_all`.
    """
    stats: dict[str, Any] = {}
    reference = look_up(instance)
    if reference is None:
        _checked(instance, blank_certificate(instance), budget.time_limit, stats)
        return Answer(stats=stats)
    entry = reference[1]
    is_hopeless = entry.hints == NOT_SHIPPED or not (entry.proved or entry.has_hints)
    seconds = 0 if is_hopeless and not try_all else budget.time_limit
    stats["tried"] = seconds > 0
    _checked(instance, certificate_of(*reference, instance), seconds, stats)
    return Answer(stats=stats)


REFEREE = Spec("dp+checker", _referee, {}, "pdptw-bench")
SHIPPED = Spec("checker", _shipped, {}, "pdptw-bench")
REFEREES = {spec.name: spec for spec in (REFEREE, SHIPPED)}
