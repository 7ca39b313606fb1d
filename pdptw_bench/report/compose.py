"""Choose the sections of a run's report."""

from collections.abc import Iterator

from pdptw_bench.harness.measures.metrics import measure_all
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Trials, grouped
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.report import charts
from pdptw_bench.report.document import Document, Paragraph, Section
from pdptw_bench.report.sections import overview, paired, provenance
from pdptw_bench.report.sections.remarks import remarks
from pdptw_bench.report.study.design import Study
from pdptw_bench.report.study.sections import study_sections


def _any_run(solvers: dict[str, Trials]) -> Iterator[Section]:
    """The objectives stay apart, since travel separates solvers far better than makespan."""
    objectives: dict[str, dict[str, Trials]] = {}
    for label, trials in solvers.items():
        for objective, group in grouped(trials, lambda trial: trial.instance.objective).items():
            objectives.setdefault(objective, {})[label] = group
    for objective, groups in objectives.items():
        yield overview.summary(groups, objective)
        yield from overview.by_width(groups, objective)
        yield from paired.family_competition(groups, objective)
        yield from paired.head_to_head(groups, objective)
        if timed := {label: ts for label, ts in groups.items() if not ts[0].trial.solver.scored}:
            yield overview.wall_clock(timed, objective)
            yield overview.over_time(timed, objective)


def compose(
    run: StoredRun, references: dict[InstanceFacts, Reference], trials: Trials, study: Study | None
) -> Document:
    lead = [Paragraph(run.session.description)] if run.session.description else []
    lead += [provenance.scope(run, references, trials)]
    lead += provenance.cautions(run, references, trials)
    lead += map(Paragraph, remarks(run, measure_all(run)))
    by_solver = grouped(trials, lambda trial: trial.solver)
    solvers = {solver.label: by_solver[solver] for solver in run.solvers if solver in by_solver}
    sections: list[Section] = []
    with charts.styled():
        if study:
            solvers = study.pooled()
            sections += study_sections(study)
        sections += _any_run(solvers)
    if solvers:
        sections.append(overview.per_instance(solvers, run.instances))
    sections.append(provenance.provenance(run))
    return Document(f"pdptw-bench: {run.session.suite}", lead, sections)
