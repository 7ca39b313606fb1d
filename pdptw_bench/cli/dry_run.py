"""Show what a run would do, for `run --dry-run`."""

from pdptw_bench.harness.plan import Plan
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.terminal.columns import SCREENFUL, print_columns
from pdptw_bench.report.terminal.console import console
from pdptw_bench.report.text import printable


def print_plan(plan: Plan, stored: dict[str, int]) -> None:
    """Print a plan's instances, its solvers, and how many trials are left to run.

    `stored` maps each solver's key to the number of its trials that the run folder has already.
    """
    out = console()
    facts = [instance.facts for instance in plan.instances]
    rows = [(each.name, each.objective, str(each.requests), str(each.visits)) for each in facts]
    print_columns(out, ("instance", "objective", "requests", "visits"), rows[:SCREENFUL])
    if len(rows) > SCREENFUL:
        out.print(f"and {len(rows) - SCREENFUL:,} more")
    out.print()
    left = {
        solver.key: sum(plan.trials_by_instance(solver).values()) - stored[solver.key]
        for solver in plan.everyone
    }
    lines = [
        (
            solver.label,
            f"{solver.time_limit:g}",
            f"{solver.evaluations:,}" if solver.evaluations else "-",
            f"{solver.trials:,}",
            f"{stored[key]:,}",
            f"{left[key]:,}",
        )
        for key, solver, *_ in plan.everyone
    ]
    header = ("solver", "time\nlimit", "evaluations", "trials an\ninstance", "stored", "to run")
    print_columns(out, header, lines)
    trials = counted(sum(left[solver.key] for solver in plan.solvers), "trial")
    references = counted(left[plan.reference.key], "reference")
    out.print(f"\n{printable(plan.name)}: {trials} and {references} to run.")
