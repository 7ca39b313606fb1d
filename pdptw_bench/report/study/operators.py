"""This module tests the paper's conclusion on eight crossovers.

The conclusion is that family competition suits crossovers that explore uniformly, and not greedy
ones. As in `claims.py`, the rules were fixed before the results.
"""

from collections.abc import Sequence
from functools import partial
from statistics import fmean

from pdptw_bench.harness.statistics.observations import hit_ratio, reference_ratio
from pdptw_bench.harness.statistics.paired import signed_rank, superiority
from pdptw_bench.report import cells
from pdptw_bench.report.document import DocumentTable, Paragraph, Section
from pdptw_bench.report.study import evidence
from pdptw_bench.report.study.claims import LITTLE, RULES, beats_ga, does_little
from pdptw_bench.report.study.design import MERGE, UNIFORM, Study, crossover_name
from pdptw_bench.report.study.evidence import fcga_and_ga
from pdptw_bench.report.study.sections import beside
from pdptw_bench.report.study.verdicts import Check, PaperClaim, decide

_QUESTION = (
    "Jih and Hsu conclude that family competition suits operators that explore the search space "
    "uniformly, and not those designed for greedy search. Here MX1 and MX2 count as greedy, since "
    "the instance's time windows steer them. The six others know nothing of the instance, and "
    "count as uniform. A crossover of your own is judged by itself, in neither group. FCGA is set "
    "against GA at equal generations, as in the paper, and at equal effort: as many evaluations."
)


def _effects(study: Study, crossovers: Sequence[str]) -> list[float]:
    """Return each instance's effect size A of FCGA against GA, averaged over these crossovers.

    FCGA is compared only with the GA of the same crossover.
    """
    by_crossover = (fcga_and_ga(study, [crossover]) for crossover in crossovers)
    return [
        fmean(superiority(*pair) for pair in pairs) for pairs in zip(*by_crossover, strict=True)
    ]


def _suits_uniform(study: Study) -> list[Check]:
    """Check that FCGA's trials cost less than GA's, averaged over the uniform crossovers."""
    return [evidence.lower_cost([pair for one in UNIFORM for pair in fcga_and_ga(study, [one])])]


def _uniform_gain_more(study: Study) -> list[Check]:
    """Check that FCGA's effect size is larger with uniform crossovers than with greedy ones."""
    uniform, greedy = _effects(study, UNIFORM), _effects(study, MERGE)
    text = f"A = {fmean(uniform):.2f} with the uniform ones, {fmean(greedy):.2f} with the greedy"
    return [Check(text, signed_rank([a - b for a, b in zip(uniform, greedy, strict=True)]))]


CLAIMS = (
    PaperClaim(
        "FCGA suits crossovers that explore uniformly",
        "averaged over the six, its trials cost less than GA's with the same crossover",
        _suits_uniform,
        at_equal_effort=True,
    ),
    PaperClaim(
        "FCGA does little for greedy crossovers",
        f"over the two, it adds under {LITTLE} points to GA's share of trials at the reference",
        partial(does_little, MERGE),
        at_equal_effort=True,
    ),
    PaperClaim(
        "FCGA gains more with uniform crossovers than with greedy ones",
        "its effect size A against GA is larger, instance by instance",
        _uniform_gain_more,
        at_equal_effort=True,
    ),
)


def _ratios(study: Study) -> DocumentTable:
    """Return the table of each crossover's hit ratio and share of trials at the reference.

    It has both for GA, for GA at equal effort and for FCGA.
    """
    arms = [(study, "ga"), (study.at_equal_effort(), "ga"), (study, "fcga")]
    rows = []
    for crossover in study.crossovers:
        if crossover in UNIFORM:
            kind = "uniform"
        elif crossover in MERGE:
            kind = "greedy"
        else:
            kind = "yours"
        shares = (
            fmean(ratio(arm.select(one, [name], [crossover])) for one in arm.instances)
            if arm
            else None
            for ratio in (hit_ratio, reference_ratio)
            for arm, name in arms
        )
        rows.append([crossover_name(crossover), kind, *map(cells.percent, shares)])
    titles = [f"{what} {arm}" for what in ("hit", "at ref.") for arm in ("GA", "GA=", "FCGA")]
    return DocumentTable(["crossover", "kind", *titles], rows, text_columns=2)


def operator_sections(study: Study) -> list[Section]:
    """Return the sections of a study of operators: its conclusion, and each crossover's results."""
    findings = decide([*CLAIMS, *map(beats_ga, study.crossovers)], study)
    claims, each = findings[: len(CLAIMS)], findings[len(CLAIMS) :]
    header = ["Claim", "At equal generations", "Rule", "Evidence", "At equal effort"]
    conclusion = [[f.statement, f.verdict, f.rule, f.evidence, beside(f)] for f in claims]
    by_crossover = [[f.statement, f.verdict, f.evidence, beside(f)] for f in each]
    note = Paragraph(
        "The percentage of trials with a feasible route (hit), and at the reference. GA= has as "
        "many evaluations as FCGA. Where neither finds a route they tie, which draws A to 0.5."
    )
    return [
        Section(
            "Which crossovers does family competition suit?",
            [
                Paragraph(_QUESTION),
                DocumentTable(header, conclusion, 5, prose=True),
                Paragraph(RULES),
            ],
            True,
        ),
        Section(
            "Each crossover",
            [
                _ratios(study),
                note,
                DocumentTable([*header[:2], *header[3:]], by_crossover, 4, prose=True),
            ],
            True,
        ),
    ]
