"""Choose the sections of a run's report."""

from collections.abc import Iterator

from pdptw_bench.harness.measures.metrics import Measures, measure_pooled
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Trials, grouped
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.report import charts
from pdptw_bench.report.document import Document, Paragraph, Section
from pdptw_bench.report.sections import paired, provenance, summary, timing
from pdptw_bench.report.sections.breakdown import breakdowns
from pdptw_bench.report.sections.instances import per_instance
from pdptw_bench.report.sections.remarks import remarks
from pdptw_bench.report.study.design import Study
from pdptw_bench.report.study.sections import study_sections


def _one_objective(everyone: dict[str, Trials], group: summary.Group) -> Iterator[Section]:
    solvers: dict[str, Trials] = {
        label: [one for one in everyone[label] if one.trial.instance.objective == group.title]
        for label in group.totals
    }
    yield from paired.family_competition(solvers, group.title)
    yield from paired.head_to_head(solvers, group)
    if timed := {label: ts for label, ts in solvers.items() if not group.totals[label].stated}:
        yield timing.wall_clock(timed, group)
        yield from timing.over_time(timed, group)


def compose(
    run: StoredRun,
    references: dict[InstanceFacts, Reference],
    trials: Trials,
    measures: list[Measures],
    study: Study | None,
) -> Document:
    lead = [Paragraph(run.session.description)] if run.session.description else []
    lead += [provenance.scope(run, references, trials)]
    lead += provenance.cautions(run, references, trials)
    if study:
        solvers = study.pooled()
        results = {
            k: {row.instance: row for row in measure_pooled(ts)} for k, ts in solvers.items()
        }
    else:
        solvers = grouped(trials, lambda trial: trial.solver.label)
        results = summary.results_of(measures)
    groups = summary.by_objective(references, results)
    with charts.styled():
        sections = study_sections(study) if study else []
        # For any other run, the terminal has shown the summary and the remarks with its own tables.
        sections += summary.summary_sections(groups, in_terminal=study is not None)
        if notes := [Paragraph(remark) for remark in remarks(run, measures)]:
            sections.append(Section("Remarks", notes, in_terminal=study is not None))
        if trials:
            sections += [*breakdowns(references, results), summary.targets(groups)]
            for group in groups:
                sections += _one_objective(solvers, group)
            sections.append(per_instance(references, results))
    sections.append(provenance.provenance(run))
    return Document(f"pdptw-bench: {run.session.suite}", lead, sections)
