"""This module chooses the sections of a run's report, and puts them in order."""

from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

from pdptw_bench.harness.measures.metrics import Measures, measure_pooled
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Trials, grouped
from pdptw_bench.harness.store.records import InstanceFacts
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.report import charts
from pdptw_bench.report.document import Document, Paragraph, Section
from pdptw_bench.report.sections import fitness, kinds, paired, provenance, summary, timing
from pdptw_bench.report.sections.answer import answer
from pdptw_bench.report.sections.breakdown import breakdowns, by_set
from pdptw_bench.report.sections.for_papers import for_papers
from pdptw_bench.report.sections.heat_map import heat_map
from pdptw_bench.report.sections.instances import instances_by_solvers, per_instance
from pdptw_bench.report.sections.remarks import remarks
from pdptw_bench.report.study.design import Study
from pdptw_bench.report.study.operators import operator_sections
from pdptw_bench.report.study.sections import study_sections


class _Contest(NamedTuple):
    """A contest holds the solvers' trials, totals and tests on some instances of one objective."""

    solvers: dict[str, Trials]
    group: summary.Group
    tests: paired.Duels


def _contest(
    everyone: dict[str, Trials],
    instances: Container[InstanceFacts],
    group: summary.Group,
    baseline: str | None,
) -> _Contest:
    """Select each solver's trials on these instances, and test the solvers against each other."""
    solvers: dict[str, Trials] = {
        label: [one for one in everyone[label] if one.trial.instance in instances]
        for label in group.totals
    }
    return _Contest(solvers, group, paired.duels(solvers, group, baseline))


def _comparisons(contest: _Contest) -> Iterator[Section]:
    """Yield the sections with the paired tests, the wall clock and the figures over time."""
    solvers, group, tests = contest
    yield from paired.family_competition(solvers, group.title)
    yield from paired.head_to_head(tests, group)
    timed = {label: trials for label, trials in solvers.items() if not group.totals[label].stated}
    if timed:
        yield timing.wall_clock(timed, group)
        yield from timing.over_time(timed, group)


def _one_objective(
    contest: _Contest,
    references: dict[InstanceFacts, Reference],
    results: summary.Results,
    baseline: str | None,
) -> Iterator[Section]:
    """Yield the sections of an objective: pooled, and then for each set if there are several."""
    solvers, group, _ = contest
    yield from _comparisons(contest)
    sets = by_set(list(references))
    if len(sets) > 1:
        for name, members in sets.items():
            known = {instance: references[instance] for instance in members}
            part = summary.group_of(f"{group.title}, {name}", known, results)
            for section in _comparisons(_contest(solvers, known, part, baseline)):
                yield replace(section, in_terminal=False)
    yield from fitness.by_generation(solvers, references, group)
    yield from for_papers(references, results, group)
    yield from instances_by_solvers(references, results, group)


def _by_kind(results: summary.Results) -> Iterator[Section]:
    """Yield the sections for a run whose instances differ in kind."""
    for split in kinds.by_level(results):
        yield Section(
            f"Weak spots: {split.objective}",
            [*kinds.weak_spots(split), heat_map(split), kinds.level_table(split), kinds.NOTE],
        )
        yield from kinds.papers_claim(split)
        yield from kinds.separating_kinds(split)


def compose(
    run: StoredRun,
    references: dict[InstanceFacts, Reference],
    trials: Trials,
    measures: list[Measures],
    study: Study | None,
    baseline: str | None = None,
) -> Document:
    """Put together the report of a run. With a `baseline`, solvers are tested only against that."""
    lead = [Paragraph(run.session.description)] if run.session.description else []
    lead += [provenance.scope(run, references, trials)]
    lead += provenance.cautions(run, references, trials)
    if study:
        solvers = study.pooled()
        results = {
            label: {row.instance: row for row in measure_pooled(own)}
            for label, own in solvers.items()
        }
    else:
        solvers = grouped(trials, lambda trial: trial.solver.label)
        results = summary.results_of(measures)
    groups = summary.by_objective(references, results)
    objectives = list(summary.split_objectives(references).values())
    contests = [
        _contest(solvers, known, group, baseline)
        for known, group in zip(objectives, groups, strict=True)
    ]
    with charts.styled():
        if study:  # it leads with its verdicts on the paper's claims
            sections = operator_sections(study) if study.is_of_operators else study_sections(study)
        else:
            sections = [*answer([(contest.group, contest.tests) for contest in contests])]
        # Except for a study, the terminal has already shown the summary and the remarks.
        sections += summary.summary_sections(groups, in_terminal=study is not None)
        if notes := [Paragraph(remark) for remark in remarks(run, measures)]:
            sections.append(Section("Remarks", notes, in_terminal=study is not None))
        if trials:
            sections += _by_kind(results)
            sections += [*breakdowns(references, results), summary.targets(groups)]
            for contest, known in zip(contests, objectives, strict=True):
                sections += _one_objective(contest, known, results, baseline)
            sections.append(per_instance(references, results))
    sections.append(provenance.provenance(run))
    return Document(f"pdptw-bench: {run.session.suite}", lead, sections)
