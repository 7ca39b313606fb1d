"""The sections that a report gains when its run is the paper's experiment."""

from collections import Counter
from itertools import product

from pdptw_bench.harness.statistics.observations import Trials, best_cost, grouped
from pdptw_bench.report import cells
from pdptw_bench.report.document import Paragraph, Section, Table
from pdptw_bench.report.study import figures, published
from pdptw_bench.report.study.claims import CLAIMS, DEFINITIONS
from pdptw_bench.report.study.design import ALGORITHMS, CROSSOVERS, Study, setting
from pdptw_bench.report.study.verdicts import decide
from pdptw_bench.report.terminal.columns import counted
from pdptw_bench.report.text import number

_SOURCE = (
    'This repeats the experiment in section 5 of W.-r. Jih and J. Y.-j. Hsu, "A family competition '
    'genetic algorithm for the pickup and delivery problems with time window". Its instances were '
    "never published, so compare patterns, not costs. It states no window width, population, "
    "family size, number of generations or penalty: those used here are our reading."
)


def _best_cell(trials: Trials) -> str:
    best = best_cost(trials)
    if best is None:
        return "x"
    reference = trials[0].reference
    appearances = Counter(
        setting(one.trial.solver)
        for one in trials
        if one.trial.cost is not None and one.trial.cost - best <= reference.tolerance
    )
    mark = "*" if reference.proved and reference.reached_by(best) else ""
    return f"{number(best)}{mark} {appearances.total()}({max(appearances.values())})"


def _pooling(study: Study) -> str:
    trials = study.cell("fcga", "mx1", study.sizes[-1])
    settings = len({setting(one.trial.solver) for one in trials})
    pooled = f"{counted(len(trials), 'trial')}: {counted(settings, 'setting')} of rate and mutation"
    return f"A cell pools {pooled}."


def _table_1(study: Study) -> Section:
    rows = []
    for size, algorithm in product(study.sizes, ALGORITHMS):
        reference = study.reference(size)
        known = number(reference.cost) + "*" * reference.proved
        results = (_best_cell(study.cell(algorithm, crossover, size)) for crossover in CROSSOVERS)
        rows.append([f"{size} {algorithm.upper()}", *results, known])
    note = (
        f"{_pooling(study)} It gives their best cost, how many trials reached that (the appearance "
        "count), and in brackets the most within one setting, which is the scale of the paper's "
        "counts. The last column is the reference, * the proven optimum, x no feasible route. "
        "The paper's own Table 1 prints 5723 for FCGA with MX1 at 50 tasks, below its optimum of "
        "5752, so one of them is wrong."
    )
    table = Table(["Tasks", *map(str.upper, CROSSOVERS), "Best"], rows)
    return Section("Table 1: best cost and appearance count", [table, Paragraph(note)], True)


def _table_2(study: Study) -> Section:
    rows = []
    for crossover, size in product(CROSSOVERS, study.sizes):
        row = [crossover.upper(), str(size)]
        for algorithm in ALGORITHMS:
            row.append(cells.ratio(one.feasible for one in study.cell(algorithm, crossover, size)))
            row.append(number(published.hit_ratios(algorithm, crossover).get(size)))
        rows.append(row)
    table = Table(["Crossover", "Tasks", "GA %", "Paper", "FCGA %", "Paper"], rows)
    note = f"{_pooling(study)} Brackets hold 95% Wilson intervals. The paper gives none for OX."
    blocks = figures.hit_ratio_figure(study), table, Paragraph(note)
    return Section("Table 2: hit ratio of feasible routes", blocks, True)


def _by_setting(study: Study) -> Section:
    rows = []
    for crossover, algorithm in product(CROSSOVERS, ALGORITHMS):
        groups = grouped(study.select([algorithm], [crossover]), lambda t: setting(t.solver))
        order = sorted(groups, key=lambda key: key[::-1])
        ratios = (cells.ratio(one.feasible for one in groups[key]) for key in order)
        rows.append([f"{algorithm} {crossover}".upper(), *ratios])
    table = Table(["Solver", *(f"{mutation} {rate:g}" for rate, mutation in order)], rows)
    note = Paragraph("What the pooling hides: feasible trials (%) over all sizes.")
    return Section("Hit ratio by mutation and rate", [note, table])


def _verdicts(study: Study) -> Section:
    findings = decide(CLAIMS, study)
    table = Table(["Claim", "Verdict", "Rule", "Evidence"], findings, text_columns=4, prose=True)
    tally = Counter(finding.verdict for finding in findings)
    total = "; ".join(f"{verdict}: {count}" for verdict, count in tally.most_common())
    blocks = Paragraph(DEFINITIONS), table, Paragraph(f"Of {len(findings)} claims, {total}.")
    return Section("Verdicts on the paper's claims", blocks, True)


def study_sections(study: Study) -> list[Section]:
    drawn = [
        figures.fitness_figure(study, 1, "mx1", 80),
        figures.fitness_figure(study, 2, "mx2", 50),
        figures.cpu_figure(study),
    ]
    return [
        Section("The study", [Paragraph(_SOURCE)], True),
        _table_1(study),
        _table_2(study),
        _by_setting(study),
        Section("Figures 1 to 3: fitness by generation, and CPU time", drawn),
        _verdicts(study),
    ]
