"""The public `solve` runs one solver on one instance, and explains any infeasibility."""

from dataclasses import replace

from pdptw_bench.problem.instance import Instance, checked_instance
from pdptw_bench.processes import clocks
from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT
from pdptw_bench.solving.finding.spec import Spec, parse_spec
from pdptw_bench.solving.result import Result, SolverError, Status, extras_of
from pdptw_bench.solving.solver import Solver
from pdptw_bench.solving.trial import prepare, run_trial
from pdptw_bench.solving.why.explain import explain


def solve(
    instance: Instance,
    solver: str | Solver = "dp",
    *,
    objective: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    evaluations: int | None = None,
    seed: int = 0,
) -> Result:
    """Run one solver on an instance, and judge its answer.

    A Python solver runs in your own process. It must keep to the time limit by itself, and any
    exception that it raises reaches you unchanged.

    Args:
        instance: The `Instance`.
        solver: A solver's name, with any options, as in "fcga:crossover=uox"; a function in a file,
            as in "mine.py:anneal"; a `Solver` function; or what `program` returns.
        objective: "makespan", "travel" or "duration". The default is the instance's own.
        time_limit: Wall-clock seconds, without compilation. If the instance is proved infeasible,
            the time that is left is used to find out why, for `Result.reason`.
        evaluations: The most evaluations, for solvers that count them; None for no limit.
        seed: The seed that the solver gets, from 0 to 2**63 - 1.

    Returns:
        A `Result`. Finding no feasible route is not an error: see its `status`.

    Raises:
        InputError: An argument is bad, or the solver or one of its options is unknown.
        SolverError: The answer is malformed, or it omits, repeats or invents a stop. Or a program
            failed without having printed a feasible route.
        FalseClaimError: The solver's proof or bound is refuted.
    """
    return run_and_explain(
        checked_instance(instance).with_objective(objective),
        parse_spec(solver),
        time_limit=time_limit,
        evaluations=evaluations,
        seed=seed,
    )


def run_and_explain(
    instance: Instance,
    spec: Spec,
    *,
    time_limit: float,
    evaluations: int | None,
    seed: int,
) -> Result:
    """Run a trial, and if it proves that there is no route, use the time left to say why."""
    prepare(spec)
    started = clocks.wall()
    result = run_trial(instance, spec, time_limit=time_limit, evaluations=evaluations, seed=seed)
    if extras_of(result).fault and result.route is None:
        raise SolverError(result.reason)
    if result.status is not Status.INFEASIBLE:
        return result
    left = time_limit - (clocks.wall() - started)
    return replace(result, reason=explain(instance, spec, left) or result.reason)
