"""The public `solve`."""

from pdptw_bench.problem.instance import Instance
from pdptw_bench.solving.budget import DEFAULT_TIME_LIMIT
from pdptw_bench.solving.result import Result
from pdptw_bench.solving.solver import Solver
from pdptw_bench.solving.spec import parse_spec
from pdptw_bench.solving.trial import run_trial


def solve(
    instance: Instance,
    solver: str | Solver = "dp",
    *,
    objective: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    evaluations: int | None = None,
    seed: int = 0,
) -> Result:
    """Solve an instance and judge the answer.

    `solver` is a spec such as "fcga:crossover=uox", or a function of your own. `objective`
    defaults to the instance's. `time_limit` is wall-clock seconds, compilation excluded.
    """
    return run_trial(
        instance.with_objective(objective),
        parse_spec(solver),
        time_limit=time_limit,
        evaluations=evaluations,
        seed=seed,
    )
