"""Turn a suite's `[[solvers]]` into the solvers of a plan."""

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import count, product
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from pdptw_bench.harness.identity import changed_options, digest
from pdptw_bench.harness.plan import PlannedSolver
from pdptw_bench.harness.running.recipe import pack
from pdptw_bench.harness.store.records import Role, SolverFacts, storable
from pdptw_bench.harness.suites.keys import Solvers, Suite, each
from pdptw_bench.problem.errors import InputError, InputWarning, unknown
from pdptw_bench.solving.budget import check_limits
from pdptw_bench.solving.finding.own_function import OwnFunction
from pdptw_bench.solving.finding.spec import Spec
from pdptw_bench.solving.programs.program import Program
from pdptw_bench.solving.solver import traits_of

_LONGEST = 1e9  # the longest time limit in seconds, since JSON has no infinity


def _plain(value: object) -> object:
    """Return an option's value in a form that JSON can hold."""
    if isinstance(value, bool | int | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    # A user's function without a file is written by `repr`, since its name may be that of one of
    # ours, such as "uox".
    has_no_file = isinstance(value, OwnFunction) and not value.sources
    return storable(repr(value) if has_no_file else str(value))


def entrant(
    spec: Spec,
    label: str,
    time_limit: float,
    evaluations: int | None = None,
    trials: int = 1,
    seed: int = 0,
    role: Role = "solver",
) -> PlannedSolver:
    """Return a solver as a plan holds it: with its key, its facts and its recipe.

    A deterministic solver gets one trial and the seed 0.
    """
    check_limits(time_limit, evaluations)
    time_limit = min(float(time_limit), _LONGEST)
    evaluations = evaluations and int(evaluations)
    deterministic = bool(traits_of(spec.function).deterministic)
    recipe = pack(spec, time_limit, evaluations)
    facts = SolverFacts(
        label=storable(label),
        name=storable(spec.name),
        settings={key: _plain(value) for key, value in spec.settings().items()},
        version=recipe.version,
        time_limit=time_limit,
        evaluations=evaluations,
        seed=0 if deterministic else int(seed),
        trials=1 if deterministic else int(trials),
        deterministic=deterministic,
        built_in=spec.built_in,
        role=role,
    )
    settings = changed_options(spec), time_limit, evaluations, facts.seed
    return PlannedSolver(digest(role, spec.name, recipe.version, *settings), facts, spec, recipe)


def _label(template: str, values: dict[str, Any]) -> str:
    """Fill each {name} in a label's template with its value. Refuses an unknown name."""

    def fill(field: re.Match[str]) -> str:
        """Return the text for one {name} of the template."""
        if field[1] not in values:
            raise InputError(unknown("option", field[1], values), "label")
        value = values[field[1]]
        return f"{value:g}" if isinstance(value, float) else str(value)

    return re.sub(r"\{(\w+)\}", fill, template)


def from_table(
    table: Solvers, base: Spec, suite: Suite, folder: Path = Path()
) -> Iterator[PlannedSolver]:
    """Yield a solver for every combination of a table's options and budgets.

    The default label names whatever varies, and the options that the spec spells out.
    """
    axes: dict[str, list[Any]] = {key: each(values) for key, values in table.options.items()}
    budgets: dict[str, list[Any]] = {
        "time_limit": each(suite.time_limit if table.time_limit is None else table.time_limit),
        "evaluations": each(suite.evaluations if table.evaluations is None else table.evaluations),
    }
    for key, values in [*axes.items(), *budgets.items()]:
        if not values:
            raise InputError("the list is empty", key)
    varied = [key for key, values in budgets.items() if len(values) > 1]
    for *values, time_limit, evaluations in product(*axes.values(), *budgets.values()):
        spec = base
        for key, value in zip(axes, values, strict=True):
            spec = spec.with_option(key, value, folder)
        budget = {"time_limit": time_limit, "evaluations": evaluations}
        if table.label:
            label = _label(table.label, spec.settings() | budget)
        else:
            template = "".join(f" {key}={{{key}}}" for key in varied)  # " time_limit={time_limit}"
            label = str(spec) + _label(template, budget)
        trials = table.trials or suite.trials
        solver = entrant(spec, label, time_limit, evaluations, trials, suite.seed)
        yield solver._replace(labelled=bool(table.label))


def called(label: str, solver: PlannedSolver) -> PlannedSolver:
    """Return the solver under this label, marked as one that the user chose."""
    return solver._replace(facts=replace(solver.facts, label=storable(label)), labelled=True)


def _distinguishing(words: tuple[str, ...], rivals: list[tuple[str, ...]]) -> Iterator[str]:
    """Yield a command's executable, and those of its words that some rival command lacks.

    Such a word comes with the flag before it, if there is one.
    """
    differs = [any(word not in rival for rival in rivals) for word in words]
    yield words[0] if differs[0] else Path(words[0]).name
    for k, word in enumerate(words[1:], 1):
        value_differs = k + 1 < len(words) and differs[k + 1] and not words[k + 1].startswith("-")
        if differs[k] or (word.startswith("-") and value_differs):
            yield word


def _tell_programs_apart(solvers: list[PlannedSolver]) -> Iterator[PlannedSolver]:
    """Yield the solvers, with labels that tell apart unnamed programs of one executable's name.

    Each such label gains the words that not all of those programs have.
    """
    unnamed = {
        solver.key: function
        for solver in solvers
        if isinstance(function := solver.spec.function, Program)
        and not (function.named or solver.labelled)
    }
    for solver in solvers:
        if (own := unnamed.get(solver.key)) and not solver.labelled:
            rivals = [one.words for one in unnamed.values() if one.__name__ == own.__name__]
            budget = solver.facts.label.removeprefix(own.__name__)
            solver = called(" ".join(_distinguishing(own.words, rivals)) + budget, solver)
        yield solver


def distinct(solvers: Iterable[PlannedSolver]) -> list[PlannedSolver]:
    """List the solvers without repeats, and number different solvers of the same label."""
    by_key: dict[str, PlannedSolver] = {}
    taken = set()
    for solver in _tell_programs_apart(list(solvers)):
        if solver.key not in by_key:
            first = solver.facts.label
            labels = (f"{first} ({k})" if k > 1 else first for k in count(1))
            label = next(label for label in labels if label not in taken)
            taken.add(label)
            by_key[solver.key] = solver._replace(facts=replace(solver.facts, label=label))
        elif solver.labelled and solver.facts.label not in taken:
            twin = by_key[solver.key].facts.label
            message = f"{solver.facts.label} is the same solver as {twin}, and runs as that"
            warnings.warn(message, InputWarning, stacklevel=4)
    return list(by_key.values())
