"""The sections of a report that test one solver against another."""

from collections.abc import Hashable, Iterator
from itertools import combinations
from math import comb

from pdptw_bench.harness.statistics.observations import Trials, grouped, hit_ratio, mean_of
from pdptw_bench.harness.statistics.paired import ALPHA, Comparison, compare_costs, holm, pair_up
from pdptw_bench.harness.store.records import Trial
from pdptw_bench.report import cells
from pdptw_bench.report.document import Paragraph, Section, Table
from pdptw_bench.report.sections.overview import ranking
from pdptw_bench.report.terminal.columns import counted

_MOST_FOR_ALL_PAIRS = 6
_COLUMNS = ["Won-tied-lost", "A", "p"]
_METHOD = (
    "A is the chance that a trial of the first costs less than one of the second on the same "
    "instance, with half for a tie; a trial without a route loses to any with one. p is from "
    "Wilcoxon's signed-rank test over the {blocks}, after Holm's correction for {tests}; * marks "
    "p < {alpha}."
)


def _cells(results: list[Comparison], family: int = 0) -> list[list[str]]:
    corrected = holm([result.test.p for result in results], family)
    return [
        [f"{won}-{tied}-{lost}", f"{effect:.2f}", "* " * (p < ALPHA) + cells.p_value(p)]
        for (won, tied, lost, effect, _), p in zip(results, corrected, strict=True)
    ]


def _method(blocks: str, tests: int) -> str:
    return _METHOD.format(blocks=blocks, tests=counted(tests, "test"), alpha=ALPHA)


def head_to_head(solvers: dict[str, Trials], objective: str) -> Iterator[Section]:
    """Every pair of a few solvers; the leader against each of many."""
    leader, *others = order = ranking(solvers)
    few = len(order) <= _MOST_FOR_ALL_PAIRS
    results = {}
    for first, second in combinations(order, 2) if few else ((leader, other) for other in others):
        if pairs := pair_up(solvers[first], solvers[second], lambda trial: trial.instance):
            results[first, second] = compare_costs(pairs)
    if not results:
        return
    # The leader was picked by its results, so the pairs that are not shown count too.
    family = comb(len(order), 2)
    numbers = _cells(list(results.values()), family)
    rows = [
        [*(cells.label(label, solvers[label]) for label in pair), *row]
        for pair, row in zip(results, numbers, strict=True)
    ]
    note = _method("instances", family)
    instances = max(result.won + result.tied + result.lost for result in results.values())
    if 2.0 ** (1 - instances) * family >= ALPHA:  # the least that p can be
        note += " This run has too few instances for any difference to reach that."
    table = Table(["First", "Second", *_COLUMNS], rows, text_columns=2)
    yield Section(f"Paired tests of cost: {objective}", [table, Paragraph(note)], True)


def _effort(trial: Trial) -> tuple[Hashable, ...]:
    solver = trial.solver
    effort = (solver.settings.get(option) for option in ("population", "family", "generations"))
    return solver.name, solver.settings["crossover"], *effort, solver.evaluations, solver.time_limit


def _block(trial: Trial) -> Hashable:
    return trial.instance, trial.solver.settings["rate"], trial.solver.settings["mutation"]


def _evaluations(trials: Trials) -> str:
    return f"{mean_of(trial.evaluations for trial in trials) or 0:,.0f}"


def family_competition(solvers: dict[str, Trials], objective: str) -> Iterator[Section]:
    """FCGA against each GA of the same crossover, with what each of them spent."""
    ours = [one for trials in solvers.values() for one in trials if one.trial.solver.built_in]
    fcgas, gas = (
        grouped([one for one in ours if one.trial.solver.name == name], _effort)
        for name in ("fcga", "ga")
    )
    rows, results = [], []
    for (_, crossover, *_), fcga in fcgas.items():
        for (_, other, *_), ga in gas.items():
            if crossover == other and (pairs := pair_up(fcga, ga, _block)):
                hits = " : ".join(cells.percent(hit_ratio(side)) for side in (fcga, ga))
                spent = f"{_evaluations(fcga)} : {_evaluations(ga)}"
                rows.append([str(crossover).upper(), spent, hits])
                results.append(compare_costs(pairs))
    if rows:
        table = Table(
            ["Crossover", "Evaluations", "Feasible %", *_COLUMNS],
            [[*row, *numbers] for row, numbers in zip(rows, _cells(results), strict=True)],
        )
        note = "FCGA comes first, GA second; evaluations are means over the trials. " + _method(
            "blocks of equal instance, rate and mutation", len(rows)
        )
        yield Section(f"FCGA against GA: {objective}", [table, Paragraph(note)], True)
