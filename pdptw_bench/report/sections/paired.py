"""This module makes the sections of a report that test one solver against another."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations
from math import comb
from typing import NamedTuple

from pdptw_bench.harness.statistics.observations import (
    Trials,
    by_instance,
    grouped,
    hit_ratio,
    mean_of,
)
from pdptw_bench.harness.statistics.paired import (
    ALPHA,
    Comparison,
    can_differ,
    compare_costs,
    holm,
    pair_up,
)
from pdptw_bench.harness.store.records import Trial
from pdptw_bench.problem.errors import counted
from pdptw_bench.report import cells
from pdptw_bench.report.document import DocumentTable, Paragraph, Section
from pdptw_bench.report.sections.summary import Group
from pdptw_bench.report.study.design import crossover_name

# Up to so many solvers, every pair is shown; beyond, only the best solver's pairs. The pairs grow
# with the square, so a larger limit makes a long table, and a smaller one hides tests.
_MOST_FOR_ALL_PAIRS = 6
_COLUMNS = ["won-tied-lost", "A", "p", "differ"]
_METHOD = (
    "A is the chance that a trial of the first costs less than one of the second on the same "
    "instance, with half for a tie; a trial without a route loses to any with one. p is from "
    "Wilcoxon's signed-rank test over the instances, after Holm's correction for {tests}; they "
    "differ if p < {alpha}."
)


class Duel(NamedTuple):
    """A duel is the paired test of one solver's costs against another's."""

    first: str
    second: str
    result: Comparison
    p: float  # after Holm's correction


class Duels(NamedTuple):
    """This holds the tests that are shown, and how many tests Holm's correction counts."""

    shown: list[Duel]
    family: int


def _numbers(result: Comparison, p: float) -> list[str]:
    """Format the cells of one test, whose corrected p-value is `p`."""
    won, tied, lost, effect, _ = result
    return [f"{won}-{tied}-{lost}", f"{effect:.2f}", cells.p_value(p), "yes" if p < ALPHA else "-"]


def _cells(results: list[Comparison]) -> list[list[str]]:
    """Format the cells of each test, after Holm's correction over all of them."""
    return list(map(_numbers, results, holm([result.test.p for result in results])))


def _method(results: Iterable[Comparison], tests: int) -> str:
    """Return the note that explains the tests, and warns if the instances are too few for them."""
    note = _METHOD.format(tests=counted(tests, "test"), alpha=ALPHA)
    if not can_differ(max(result.won + result.tied + result.lost for result in results), tests):
        note += " This run has too few instances for any difference to reach that."
    return note


def _pairs(order: list[str], baseline: str | None) -> list[tuple[str, str]]:
    """List the pairs of solvers to test. `order` has the best solver first.

    With a baseline, each other solver meets that. Otherwise a few solvers all meet each other, and
    of many, the best meets each of the rest.
    """
    if baseline in order:
        return [(label, baseline) for label in order if label != baseline]
    if len(order) <= _MOST_FOR_ALL_PAIRS:
        return list(combinations(order, 2))
    return [(order[0], other) for other in order[1:]]


def duels(solvers: dict[str, Trials], group: Group, baseline: str | None) -> Duels:
    """Test the solvers against each other, or only against the baseline if there is one."""
    order = group.ranking()
    split = {label: by_instance(trials) for label, trials in solvers.items()}
    results = {}
    for first, second in _pairs(order, baseline):
        theirs = split[second]
        if pairs := [(ours, theirs[key]) for key, ours in split[first].items() if key in theirs]:
            results[first, second] = compare_costs(pairs)
    # A leader was picked by its results, so the pairs that are not shown count too.
    family = len(order) - 1 if baseline in order else comb(len(order), 2)
    corrected = holm([result.test.p for result in results.values()], family)
    shown = [Duel(*pair, results[pair], p) for pair, p in zip(results, corrected, strict=True)]
    return Duels(shown, family)


def head_to_head(tests: Duels, group: Group) -> Iterator[Section]:
    """Yield the section with the table of the tests, if there are any."""
    if tests.shown:
        rows = [
            [group.label(first), group.label(second), *_numbers(result, p)]
            for first, second, result, p in tests.shown
        ]
        note = _method((duel.result for duel in tests.shown), tests.family)
        table = DocumentTable(["first", "second", *_COLUMNS], rows, text_columns=2)
        yield Section(f"Paired tests of cost: {group.title}", [table, Paragraph(note)], True)


def _effort(trial: Trial) -> tuple[Hashable, ...]:
    """Return the key that groups a GA's trials: its name, crossover and what sets its effort."""
    solver = trial.solver
    effort = (solver.settings.get(option) for option in ("population", "family", "generations"))
    return solver.name, solver.settings["crossover"], *effort, solver.evaluations, solver.time_limit


def _block(trial: Trial) -> Hashable:
    """Return what two trials must share to be compared: the instance and the other settings."""
    options = ("rate", "mutation", "penalty", "fitness")
    return trial.instance, *map(trial.solver.settings.get, options)


def _evaluations(trials: Trials) -> str:
    """Format the mean number of evaluations of a trial. Every instance weighs the same."""
    instances = by_instance(trials).values()
    mean = mean_of(mean_of(trial.evaluations for trial in part) for part in instances)
    return "-" if mean is None else f"{mean:,.0f}"


def _hit_ratio(trials: Trials) -> str:
    """Format the hit ratio in percent. Every instance weighs the same."""
    return cells.percent(mean_of(map(hit_ratio, by_instance(trials).values())))


def family_competition(solvers: dict[str, Trials], objective: str) -> Iterator[Section]:
    """Yield the section that tests FCGA against each GA of the same crossover.

    It also shows the evaluations that each of them spent.
    """
    ours = [one for trials in solvers.values() for one in trials if one.trial.solver.is_genetic]
    fcgas, gas = (
        grouped([one for one in ours if one.trial.solver.name == name], _effort)
        for name in ("fcga", "ga")
    )
    rows = []
    results = []
    for (_, crossover, *_), fcga in fcgas.items():
        for (_, other, *_), ga in gas.items():
            if crossover == other and (pairs := pair_up(fcga, ga, _block)):
                sides = [[one for pair in pairs for one in pair[k]] for k in (0, 1)]
                spent, hits = (" : ".join(map(cell, sides)) for cell in (_evaluations, _hit_ratio))
                rows.append([crossover_name(crossover), spent, hits])
                results.append(compare_costs(pairs))
    if rows:
        table = DocumentTable(
            ["crossover", "evaluations", "hit ratio %", *_COLUMNS],
            [[*row, *numbers] for row, numbers in zip(rows, _cells(results), strict=True)],
        )
        note = (
            "FCGA comes first, GA second. Trials meet those of equal rate and mutation, and each "
            f"instance gives one value. {_method(results, len(rows))}"
        )
        yield Section(f"FCGA against GA: {objective}", [table, Paragraph(note)], True)
