"""This module reports what a reader needs to trust a run, and to repeat it."""

from collections import Counter
from collections.abc import Iterator, Mapping

from pdptw_bench import __version__
from pdptw_bench.harness.measures.references import Reference
from pdptw_bench.harness.statistics.observations import Trials
from pdptw_bench.harness.store.records import InstanceFacts, Session, SolverFacts
from pdptw_bench.harness.store.stored_run import StoredRun
from pdptw_bench.problem.errors import counted
from pdptw_bench.report.document import DocumentTable, Paragraph, Section
from pdptw_bench.sets.catalogue import SETS

# The false claims that a page shows; false-claims.csv has all. More push the results down the page,
# and fewer send the reader to that file sooner.
_MOST_CLAIMS = 10


def scope(run: StoredRun, references: dict[InstanceFacts, Reference], trials: Trials) -> Paragraph:
    """Return the paragraph that counts the run's trials, solvers, instances and proved optima."""
    proved = sum(reference.proved for reference in references.values())
    verified = sum(reference.proved and reference.verified for reference in references.values())
    text = (
        f"{counted(len(trials), 'trial')} of {counted(len(run.solvers), 'solver setting')} on "
        f"{counted(len(references), 'instance')}, of which {proved:,} with a proved optimum."
    )
    if proved:
        text += f" The checker has verified {verified:,} of those."
    return Paragraph(text)


def cautions(
    run: StoredRun, references: dict[InstanceFacts, Reference], trials: Trials
) -> Iterator[Paragraph]:
    """Yield warnings of false claims, of an unfinished run, and of each solver that failed."""
    claims = [(one, claim) for one, known in references.items() for claim in known.false_claims]
    for instance, claim in claims[:_MOST_CLAIMS]:
        yield Paragraph(f"FALSE CLAIM on {instance.name}, {instance.objective}: {claim}", True)
    if len(claims) > _MOST_CLAIMS:
        yield Paragraph(f"All {len(claims):,} false claims are in false-claims.csv.", True)
    done, planned = run.progress()
    if done < planned:
        yield Paragraph(f"Unfinished: {done:,} of {planned:,} trials are done.", True)
    failed = Counter(one.trial.solver.label for one in trials if one.trial.failed)
    for label, count in failed.items():
        first = next(o.trial for o in trials if o.trial.failed and o.trial.solver.label == label)
        text = f"{label} failed in {counted(count, 'trial')}."
        text += f" First on {first.instance.name}, {first.instance.objective}: {first.reason}"
        yield Paragraph(text, True)


def _listed(facts: Mapping[str, object], between: str = " ") -> str:
    """List the facts that are not None, with `between` between each key and its value."""
    return ", ".join(f"{key}{between}{value}" for key, value in facts.items() if value is not None)


def _session(session: Session) -> list[str]:
    """Return a session's row: its start, machine, versions, seed and jobs."""
    jobs = "a cluster" if session.jobs is None else str(session.jobs)
    machine = _listed(session.machine, ": ")
    versions = _listed(session.versions)
    return [session.started, machine, versions, str(session.seed), jobs]


def _solver(solver: SolverFacts, instances: list[InstanceFacts]) -> list[str]:
    """Return a solver's row: its label, settings, version, limits and trials on an instance."""
    if solver.scored:
        return [solver.label, "routes made elsewhere", solver.version, "-", "1"]
    evaluations = f", {solver.evaluations:,} evaluations" if solver.evaluations else ""
    limits = f"{solver.time_limit:g} s{evaluations}"
    settings = f"{solver.name} {_listed(solver.settings, '=')}"
    counts = [instance.trials_of(solver) for instance in instances]
    trials = " to ".join(map(str, sorted({min(counts), max(counts)})))
    return [solver.label, settings, solver.version, limits, trials]


def _sets(run: StoredRun) -> Iterator[DocumentTable | Paragraph]:
    """Name each set of the run, whom to cite for it, and the table of references that it had."""
    hashes = {name: mark for one in run.sessions for name, mark in one.references.items()}
    counts = Counter(instance.set for instance in run.instances if instance.set)
    rows = []
    for name, count in counts.items():
        known = SETS.get(name)
        credit = (known.credit, known.cite) if known else ("-", "-")
        rows.append([name, *credit, hashes.get(name, "not recorded"), f"{count:,}"])
    if rows:
        yield DocumentTable(
            ["set", "made by", "cite", "references", "instances"], rows, text_columns=4
        )
        yield Paragraph(
            "The column references has the start of the SHA-256 of the set's table of references, "
            "as it was when the run was made. Gaps are comparable only where it is the same."
        )


def provenance(run: StoredRun) -> Section:
    """Return the section on the run's versions, machine, seeds, settings and sets."""
    seeds = (
        "Each trial's seed derives from the run's seed, the instance, the solver and the trial's "
        "number; trials.csv lists them. A generated instance is named for its requests, width and "
        f"seed. This report was written by pdptw-bench {__version__}."
    )
    sessions = DocumentTable(
        ["started", "machine", "versions", "seed", "jobs"], list(map(_session, run.sessions)), 3
    )
    solvers = DocumentTable(
        ["solver", "settings", "version", "limits", "trials"],
        [_solver(solver, run.instances) for solver in [*run.referees, *run.solvers]],
        text_columns=4,
    )
    blocks: list[DocumentTable | Paragraph] = [sessions, Paragraph(seeds), solvers, *_sets(run)]
    if commands := [session.command for session in run.sessions if session.command]:
        blocks.append(Paragraph(f"To repeat the run: {commands[-1]}"))
    return Section("Versions, machine, seeds and settings", blocks)
