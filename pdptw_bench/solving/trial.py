"""Run a solver once, and judge everything that it says."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from numbers import Integral, Real

import numpy as np

from pdptw_bench.problem.errors import InputError
from pdptw_bench.problem.instance import Instance, rules_of
from pdptw_bench.problem.judge import judge
from pdptw_bench.problem.numbering import inside_a_solver
from pdptw_bench.problem.rules import RULES
from pdptw_bench.problem.schedule import Schedule, Violation
from pdptw_bench.processes import family
from pdptw_bench.solving.budget import Budget, ledger_of
from pdptw_bench.solving.claims import refutation
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.kernels.jit import is_uncompiled
from pdptw_bench.solving.ledger import Listener
from pdptw_bench.solving.result import Answer, Extras, FalseClaimError, Result, SolverError, Status
from pdptw_bench.solving.solver import traits_of

NOT_A_ROUTE = ("unknown", "repeated", "missing")
"""The rules whose violation shows a bug in the solver, and not a weak search."""


_done: set[Callable[[], object] | None] = set()
"""The `prepare` functions that this process has called."""


def prepare(spec: Spec) -> None:
    """Import and compile what the solver needs, unless this process has done so."""
    action = traits_of(spec.function).prepare
    if action is not None and action in _done:
        return
    if action and not spec.built_in and not traits_of(spec.function).is_program:
        from pdptw_bench.solving.kernels.compiler import announced

        with announced(spec.name), family.watching():
            action()
    elif action:  # our own kernels each announce their compilation
        action()
    _done.add(action)


def check_seed(seed: int) -> None:
    """Raise InputError unless the seed is a whole number from 0 to 2**63 - 1."""
    if not isinstance(seed, Integral) or not 0 <= seed < 2**63:
        raise InputError(f"expected a whole number from 0 to 2**63 - 1, not {seed}", "seed")


def _as_answer(returned: object) -> Answer:
    """Return what a solver returned as an `Answer`. Raise SolverError if it is malformed."""
    answer = returned if isinstance(returned, Answer) else Answer(returned)  # type: ignore[arg-type]
    route = answer.route
    bound = answer.bound
    is_list = isinstance(route, Sequence) and not isinstance(route, str | bytes)
    if not (route is None or is_list or (isinstance(route, np.ndarray) and route.ndim == 1)):
        raise SolverError(f"expected a list of stops, but the solver returned {route!r:.60}")
    if bound is not None and not (isinstance(bound, Real) and math.isfinite(bound)):
        raise SolverError(f"expected a finite number as the bound, not {bound!r:.60}")
    if not isinstance(answer.stats, Mapping):
        raise SolverError(f"expected a dict as the stats, not {answer.stats!r:.60}")
    return answer


def fault_text(violation: Violation) -> str:
    """Put a violation into words, with the remedy for the two commonest mistakes of new solvers."""
    if violation.rule == "unknown" and violation.stop in ("0", "depot"):
        return f"{violation}; stops are numbered from 1, and the depot is left out"
    if violation.rule == "unknown" and re.fullmatch(r"\d+\.0", violation.stop):
        return f"{violation}; node numbers are integers"
    return str(violation)


def _judge_route(instance: Instance, answer: Answer) -> Schedule | None:
    """Judge the answer's route, if it has one.

    Raise FalseClaimError if it is called optimal but breaks a rule, and otherwise SolverError if
    its first violation shows that it is no permutation of the stops.
    """
    if answer.route is None:
        return None
    route = answer.route
    schedule = judge(instance, route.tolist() if isinstance(route, np.ndarray) else route, "node")
    if schedule.violations:
        violation = schedule.violations[0]
        if answer.proved:
            raise FalseClaimError(f"the judge rejects a route called optimal: {violation}")
        if violation.rule in NOT_A_ROUTE:
            raise SolverError(
                f"the answer is not a route of this instance: {fault_text(violation)}"
            )
    return schedule


def _plain(value: object) -> object:
    """Convert a NumPy number or array to plain Python, and return anything else as it is."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _undeclared_rule(instance: Instance, spec: Spec) -> str | None:
    """Say why the solver must not be called, if the instance has a rule that it does not support.

    It would solve a different problem, and might call its answer proved.
    """
    for rule in rules_of(instance):
        if rule not in spec.supports:
            if spec.built_in:
                remedy = "use dp or memetic"
            else:
                declaration = f"supports=({rule!r},) or --supports {rule}"
                remedy = f"if it does keep it, declare that with {declaration}"
            return f"{spec.name} does not support the rule {rule!r} ({RULES[rule]}); {remedy}"
    return None


def run_trial(
    instance: Instance,
    spec: Spec,
    *,
    time_limit: float,
    evaluations: int | None,
    seed: int,
    listener: Listener | None = None,
) -> Result:
    """Run a solver once on an instance, and return its judged result.

    `listener` is called at each improvement. A malformed answer raises SolverError, and a refuted
    proof or bound raises FalseClaimError.
    """
    check_seed(seed)
    if refusal := _undeclared_rule(instance, spec):
        return Result(Status.UNKNOWN, None, None, None, 0.0, refusal, {})
    prepare(spec)
    unseen = 0 if spec.built_in else family.unseen_starts()
    with inside_a_solver(), nullcontext() if spec.built_in else family.watching() as strangers:
        budget = Budget(instance, time_limit, evaluations)
        ledger = ledger_of(budget)
        ledger.listener = listener
        ledger.solver = spec.function
        if strangers is not None:  # our solvers charge for their child processes themselves
            ledger.count_family(strangers)
        returned = spec.function(instance, int(seed), budget, **spec.options)
        wall_seconds = ledger.wall_seconds()
        cpu_seconds = ledger.cpu_seconds()

    answer = _as_answer(returned)
    stats = {str(key): _plain(value) for key, value in answer.stats.items()}
    if spec.built_in and is_uncompiled():
        stats["uncompiled"] = True
    if not spec.built_in and (family.unseen_starts() > unseen or family.ignores_children()):
        stats["cpu_incomplete"] = True
    count = stats.get("evaluations")
    schedule = _judge_route(instance, answer)
    if schedule:
        ledger.keep(schedule, cpu_seconds, wall_seconds, count if isinstance(count, int) else None)
    best = ledger.best
    bound = answer.bound
    if bound is not None:
        bound = int(bound) if isinstance(bound, Integral) else float(bound)
    if answer.proved:
        bound = schedule.cost if schedule else None

    fault, why = ledger.fault or (None, None)
    extras = Extras(wall_seconds, tuple(ledger.walls), fault)
    result = partial(Result, _extras=extras, samples=tuple(ledger.samples))
    if best is None or best.cost is None:
        status = Status.INFEASIBLE if answer.proved else Status.UNKNOWN
        reason = why or str(
            answer.reason or _default_reason(status, schedule or ledger.last_reported)
        )
        return result(status, None, bound, None, cpu_seconds, reason, stats)
    called_infeasible = answer.proved and schedule is None
    for claimed in (math.inf if called_infeasible else bound, answer.bound):
        if refuted := refutation(instance, best.cost, claimed):
            raise FalseClaimError(refuted)
    status = Status.OPTIMAL if answer.proved else Status.FEASIBLE
    log = tuple(ledger.improvements)
    return result(status, best.cost, bound, best.route, cpu_seconds, why, stats, log)


def _default_reason(status: Status, rejected: Schedule | None) -> str:
    """Say why there is no route, for a solver that gave no reason of its own."""
    if status is Status.INFEASIBLE:
        return "no order of the stops keeps every rule"
    if rejected:
        fault = fault_text(rejected.violations[0])
        return f"no feasible route was found; in the solver's best, {fault}"
    return "no feasible route was found within the limits"
