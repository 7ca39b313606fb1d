"""This module makes the sections that a report gains when its run is the paper's experiment."""

from collections import Counter
from itertools import product

from pdptw_bench.harness.statistics.observations import Trials, best_cost, grouped
from pdptw_bench.problem.errors import counted
from pdptw_bench.report import cells
from pdptw_bench.report.cells import number
from pdptw_bench.report.document import DocumentTable, Paragraph, Section
from pdptw_bench.report.study import figures, published
from pdptw_bench.report.study.claims import CLAIMS, DEFINITIONS, OUR_QUESTIONS
from pdptw_bench.report.study.design import ALGORITHMS, CROSSOVERS, Study, setting
from pdptw_bench.report.study.verdicts import ClaimStatus, JudgedClaim, decide

_SOURCE = (
    'This repeats the experiment in section 5 of W.-r. Jih and J. Y.-j. Hsu, "A family competition '
    'genetic algorithm for the pickup and delivery problems with time window". Its instances were '
    "never published, so compare patterns, not costs. It states no window width, population, "
    "family size, number of generations or penalty: those used here are our reading."
)


def _best_cell(trials: Trials) -> str:
    """Format a cell of Table 1, such as "5752= 41(12)", or "x" if no trial has a route.

    It has the best cost, "=" if that is the proved optimum, the appearance count, and in brackets
    the highest count within one setting.
    """
    best = best_cost(trials)
    if best is None:
        return "x"
    reference = trials[0].reference
    appearances = Counter(
        setting(one.trial.solver)
        for one in trials
        if one.trial.cost is not None and one.trial.cost - best <= reference.tolerance
    )
    mark = "=" if reference.proved and reference.reached_by(best) else ""
    return f"{number(best)}{mark} {appearances.total()}({max(appearances.values())})"


def _pooling(study: Study) -> str:
    """Say how many trials and settings a cell of the tables pools."""
    trials = study.cell("fcga", "mx1", study.sizes[-1])
    settings = len({setting(one.trial.solver) for one in trials})
    pooled = f"{counted(len(trials), 'trial')}: {counted(settings, 'setting')} of rate and mutation"
    return f"A cell is one instance, and pools {pooled}."


def _table_1(study: Study) -> Section:
    """Return the paper's Table 1: the best cost and the appearance count."""
    rows = []
    for size, algorithm in product(study.sizes, ALGORITHMS):
        reference = study.reference(size)
        known = number(reference.cost) + ("=" if reference.proved else "")
        results = (_best_cell(study.cell(algorithm, crossover, size)) for crossover in CROSSOVERS)
        rows.append([f"{size} {algorithm.upper()}", *results, known])
    note = (
        f"{_pooling(study)} It gives their best cost, how many trials reached that (the appearance "
        "count), and in brackets the most within one setting, which is the scale of the paper's "
        "counts. The last column is the reference; = marks the proven optimum, and x no "
        "feasible route. "
        "The paper's own Table 1 prints 5723 for FCGA with MX1 at 50 tasks, below its optimum of "
        "5752, so one of them is wrong."
    )
    table = DocumentTable(["Tasks", *map(str.upper, CROSSOVERS), "Best"], rows)
    return Section("Table 1: best cost and appearance count", [table, Paragraph(note)], True)


def _table_2(study: Study) -> Section:
    """Return the paper's Table 2: our hit ratios beside the published ones, with their figure."""
    rows = []
    for crossover, size in product(CROSSOVERS, study.sizes):
        row = [crossover.upper(), str(size)]
        for algorithm in ALGORITHMS:
            trials = study.cell(algorithm, crossover, size)
            row.append(cells.percent_true(one.feasible for one in trials))
            row.append(number(published.hit_ratios(algorithm, crossover).get(size)))
        rows.append(row)
    table = DocumentTable(["Crossover", "Tasks", "GA %", "Paper", "FCGA %", "Paper"], rows)
    note = f"{_pooling(study)} Brackets hold 95% Wilson intervals. The paper gives none for OX."
    blocks = figures.hit_ratio_figure(study), table, Paragraph(note)
    return Section("Table 2: hit ratio of feasible routes", blocks, True)


def _by_setting(study: Study) -> Section:
    """Return the section with the hit ratios for each mutation and rate, over all sizes."""
    rows = []
    for crossover, algorithm in product(CROSSOVERS, ALGORITHMS):
        trials = [one for size in study.sizes for one in study.cell(algorithm, crossover, size)]
        groups = grouped(trials, lambda trial: setting(trial.solver))
        order = sorted(groups, key=lambda key: key[::-1])  # by mutation, and then by rate
        ratios = (cells.percent_true(one.feasible for one in groups[key]) for key in order)
        rows.append([f"{algorithm} {crossover}".upper(), *ratios])
    table = DocumentTable(["Solver", *(f"{mutation} {rate:g}" for rate, mutation in order)], rows)
    note = Paragraph("What the pooling hides: feasible trials (%) over all sizes.")
    return Section("Hit ratio by mutation and rate", [note, table])


def beside(finding: JudgedClaim) -> str:
    """Format a claim's verdict and evidence at equal effort, or "" if it is not judged so."""
    equal = finding.at_equal_effort
    return f"{equal.verdict}: {equal.evidence}" if equal else ""


def _main_finding(findings: list[JudgedClaim]) -> Section:
    """Return the section on whether FCGA still beats GA when both get as many evaluations."""
    rows = [[f.statement, f.verdict, f.evidence, beside(f)] for f in findings]
    header = ["Question", "At equal generations", "Evidence", "At equal effort"]
    # The last word of each statement is its crossover.
    equal = [(f.statement.split()[-1], f.at_equal_effort) for f in findings]
    gains = [name for name, finding in equal if finding and finding.verdict is ClaimStatus.HOLDS]
    if any(not finding or finding.verdict is ClaimStatus.NONE for _, finding in equal):
        text = "This run cannot say whether FCGA is better, or only gets more evaluations."
    else:
        shown = "shown" if gains else "not shown"
        named = " and ".join(gains) or "UOX, MX1 or MX2"
        text = f"At equal evaluations, FCGA is {shown} to beat GA with {named}."
    blocks = Paragraph(text), DocumentTable(header, rows, text_columns=4, prose=True)
    return Section("Is FCGA better, or does it only get more evaluations?", blocks, True)


def _verdicts(findings: list[JudgedClaim]) -> Section:
    """Return the section with the verdict on each of the paper's claims."""
    rows = [[f.statement, f.verdict, f.rule, f.evidence, beside(f)] for f in findings]
    header = ["Claim", "Verdict", "Rule", "Evidence", "At equal effort"]
    tally = Counter(finding.verdict for finding in findings)
    total = "; ".join(f"{verdict}: {count}" for verdict, count in tally.most_common())
    blocks = (
        Paragraph(DEFINITIONS),
        DocumentTable(header, rows, text_columns=5, prose=True),
        Paragraph(f"Of {len(findings)} claims, {total}."),
    )
    return Section("Verdicts on the paper's claims", blocks, True)


def study_sections(study: Study) -> list[Section]:
    """Return all the sections of the paper's study, in order."""
    drawn = [
        figures.fitness_figure(study, 1, "mx1", 80),
        figures.fitness_figure(study, 2, "mx2", 50),
        figures.cpu_figure(study),
    ]
    findings = decide([*CLAIMS, *OUR_QUESTIONS], study)
    scope = (
        f"The verdicts rest on {counted(len(study.instances), 'instance')}, and the tables and "
        "figures on one a size. The sections after the verdicts weigh all instances alike."
    )
    return [
        Section("The study", [Paragraph(_SOURCE), Paragraph(scope)], True),
        _main_finding(findings[len(CLAIMS) :]),
        _table_1(study),
        _table_2(study),
        _by_setting(study),
        Section("Figures 1 to 3: fitness by generation, and CPU time", drawn),
        _verdicts(findings[: len(CLAIMS)]),
    ]
