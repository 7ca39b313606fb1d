"""Psaraftis's O(n^2 3^n) dynamic program, with no pruning but the rules of the problem."""

import pdptw_bench as pb
from pdptw_bench.problem.instance import ticks_of

# The most cells (state, last stop) of the table, which is enough for 12 requests or 20 visits. Each
# further request triples the table's time and memory.
_MAX_CELLS = 25_000_000
# The solver gives up at so many labels. A larger limit takes more memory, and a smaller one gives
# up on instances with long Pareto fronts.
_MAX_LABELS = 2**24


def _prepare() -> None:
    """Compile the kernel, by filling the table of a tiny instance."""
    from baselines.psaraftis.table import StateTable

    StateTable(ticks_of(pb.generate(tasks=1)), "travel").fill()


@pb.solver(deterministic=True, version="1", prepare=_prepare, supports=("before",))
def psaraftis(instance: pb.Instance, seed: int, budget: pb.Budget) -> pb.Answer:
    """The textbook exact dynamic program, for up to 12 requests."""
    from baselines.psaraftis.table import StateTable

    requests, visits = len(instance.requests), len(instance.visits)
    if 3**requests * 2**visits * len(instance.names) > _MAX_CELLS:
        return pb.Answer(
            reason=f"{requests} requests and {visits} visits are too many for psaraftis, "
            "whose table holds 12 requests or 20 visits; use dp"
        )
    table = StateTable(ticks_of(instance), instance.objective)
    while not table.fill():
        stats = {"labels": table.size}
        if budget.expired():
            return pb.Answer(reason="the time ran out before the table was filled", stats=stats)
        if table.size >= _MAX_LABELS:
            return pb.Answer(reason="the table is out of room for labels; use dp", stats=stats)
    return pb.Answer(table.best_route(), proved=True, stats={"labels": table.size})
