import re
from collections import Counter

import pytest

from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.harness.suites.planning import RunArguments, make_plan
from pdptw_bench.harness.suites.suite_file import built_in
from pdptw_bench.report.study.claims import CLAIMS, OUR_QUESTIONS
from pdptw_bench.report.study.design import study_of
from pdptw_bench.report.study.sections import _main_finding
from pdptw_bench.report.study.verdicts import decide
from tests.harness.helpers import command, words
from tests.report.stores import OPTIMUM, logged, made_up_suite, observed


def trial(cpu, cost, settles=10, level=OPTIMUM):
    samples = [(g, level, level if g >= settles else 9 * level) for g in (0, 10, 100, 1000)]
    return logged(cpu, *[(cpu / 10, cost)] * (cost is not None), samples=samples)


def as_the_paper_says(instance, solver, number):
    crossover, fcga = solver.settings["crossover"], solver.name == "fcga"
    found = {"ox": False, "uox": fcga or number == 0}.get(crossover, True)
    cpu = (5 if crossover == "uox" else 1) * (1.2 if fcga else 1)
    level = OPTIMUM * (2 if fcga and crossover == "mx2" else 1)
    samples = [
        (g, level, level if g >= (10 if fcga else 100) else 9 * level) for g in (0, 10, 100, 1000)
    ]
    return logged(cpu, *[(cpu / (20 if fcga else 10), OPTIMUM)] * found, samples=samples)


def the_opposite(instance, solver, number):
    """FCGA is worse throughout, and only OX and GA's UOX do well."""
    crossover, fcga = solver.settings["crossover"], solver.name == "fcga"
    found = crossover == "ox" or (number == 0 if crossover == "uox" else False) or not fcga
    cpu = (0.1 if crossover == "uox" else 1) * (0.5 if fcga else 1)
    return trial(cpu, OPTIMUM + 50 * fcga if found else None, settles=100 if fcga else 10)


def costly_but_helpful(instance, solver, number):
    fcga = solver.name == "fcga"
    return trial(4 if fcga else 1, OPTIMUM + 5 * (not fcga))


def verdicts(folder, outcome, **options):
    made_up_suite(folder, "paper", outcome, **options)
    with open_run(folder) as run:
        findings = decide(CLAIMS, study_of(run, observed(folder)))
    return {finding.statement: str(finding.verdict) for finding in findings}


def saying(verdict, found):
    return [statement for statement in found if found[statement] == verdict]


def test_every_claim_holds_on_trials_that_agree_with_the_paper(tmp_path):
    assert set(verdicts(tmp_path, as_the_paper_says).values()) == {"holds"}


@pytest.mark.slow
def test_every_claim_can_fail(tmp_path):
    failed = saying("does not hold", verdicts(tmp_path / "a", the_opposite))
    others = saying("does not hold", verdicts(tmp_path / "b", costly_but_helpful))
    assert {claim.statement for claim in CLAIMS} - set(failed) == {
        "FCGA does little for MX1",
        "FCGA does little for MX2",
        "FCGA needs not much extra resource",
    }
    assert {*failed, *others} == {claim.statement for claim in CLAIMS}


def test_equal_results_without_a_proof_decide_no_comparison_and_no_optimum(tmp_path):
    found = verdicts(tmp_path, lambda *_: trial(1, OPTIMUM), proved=False)
    assert saying("does not hold", found) == ["OX is unsuitable"]
    assert saying("holds", found) == [
        "FCGA does little for MX1",
        "FCGA does little for MX2",
        "FCGA needs not much extra resource",
    ]


def test_a_run_that_was_cut_off_gets_no_verdict_on_convergence(tmp_path):
    found = verdicts(
        tmp_path, lambda _, s, n: trial(1, OPTIMUM, 1000 if s.name == "ga" else 10), trials=1
    )
    assert saying("no verdict", found) == [
        "GA's mean fitness converges more slowly than FCGA's",
        "FCGA with MX2 converges prematurely",
    ]


@pytest.mark.slow
@pytest.mark.usefixtures("blank_figures")
def test_a_lead_that_more_evaluations_explain_is_gone_at_equal_effort(tmp_path):
    def by_effort(instance, solver, number):
        effort = solver.settings["generations"] * solver.settings.get("family", 1)
        gains = solver.name == "fcga" and solver.settings["crossover"] == "mx1"
        return trial(1, OPTIMUM + 5 * (effort < 4800) + (not gains))

    shown = words(command("report", made_up_suite(tmp_path, "paper", by_effort, trials=1)).stdout)
    assert "At equal evaluations, FCGA is shown to beat GA with MX1." in shown
    after = shown.partition("FCGA improves UOX in cost: HOLDS")[2]
    assert after.partition("At equal effort: ")[2].startswith("too close to call")


def test_without_any_lead_the_report_says_that_none_is_shown(tmp_path):
    folder = made_up_suite(tmp_path, "paper", lambda *_: trial(1, OPTIMUM), trials=1)
    with open_run(folder) as run:
        finding = _main_finding(decide(OUR_QUESTIONS, study_of(run, observed(folder))))
    assert "FCGA is not shown to beat GA with UOX, MX1 or MX2." in finding.blocks[0].text


@pytest.mark.slow
def test_a_study_of_one_instance_a_size_without_equal_effort_still_opens(tmp_path):
    suite = built_in()["paper"].read_text().partition("# Equal effort")[0]
    (tmp_path / "old.toml").write_text(
        re.sub(r"# Verdicts need.*?most_trials = 2", "", suite, flags=re.S)
    )
    result = command(
        "report", made_up_suite(tmp_path, str(tmp_path / "old.toml"), as_the_paper_says)
    )
    assert "The verdicts rest on 10 instances" in words(result.stdout)
    assert "This run cannot say whether FCGA is better" in words(result.stdout)


def test_the_report_has_the_papers_tables_and_figures(tmp_path):
    result = command("report", made_up_suite(tmp_path, "paper", as_the_paper_says))
    shown = words(result.stdout)
    assert result.exit_code == 0
    assert "50 GA x 1000= 6(1) 1000= 12(2) 1000= 12(2) 1000=" in shown
    assert "UOX 100 50.0 (25-75) 1.11 100 (75-100) 13.33" in shown
    assert "5723" in shown and "never published" in shown and '"Most" is more than half' in shown
    assert max(map(len, result.stdout.splitlines())) <= 80
    figures = {path.stem: path.read_text() for path in (tmp_path / "report/figures").glob("*.svg")}
    assert "Generation" in figures["figure-1"] and "FCGA mean" in figures["figure-2"]
    assert "Mean CPU time" in figures["figure-3"] and "in the paper" in figures["hit-ratios"]


def test_a_study_with_an_empty_cell_gets_no_verdicts(tmp_path):
    def outcome(instance, solver, number):
        return trial(1, OPTIMUM) if instance.requests < 100 else None

    made_up_suite(tmp_path, "paper", outcome, trials=1)
    with open_run(tmp_path) as run:
        assert study_of(run, observed(tmp_path)) is None


def test_the_suite_is_the_papers_grid():
    plan = make_plan(RunArguments(["paper"]))
    grid = [solver for solver in plan.solvers if solver.spec.options["generations"] == 1200]
    assert sum(i.facts.trials_of(s.facts) for i in plan.instances[:10] for s in grid) == 14_400
    assert Counter(i.facts.requests for i in plan.instances) == dict.fromkeys(range(10, 101, 10), 6)
    assert plan.report


@pytest.mark.parametrize("crossover", ["uox", "mx1", "mx2"])
def test_equal_effort_matches_fcga_once_in_generations_and_once_in_evaluations(crossover):
    solvers = [
        solver.facts.settings for solver in make_plan(RunArguments(["equal-effort"])).solvers
    ]
    short, long, fcga = (settings for settings in solvers if settings["crossover"] == crossover)
    assert short["generations"] == fcga["generations"] == long["generations"] / fcga["family"]


@pytest.mark.slow
@pytest.mark.usefixtures("warm_workers")
def test_running_a_study_ends_with_its_verdicts_and_its_files(tmp_path):
    flags = ["--trials", 1, "--first", 12, "--evaluations", 300, "--jobs", 1, "--out", tmp_path]
    result = command("run", "paper", *flags)
    assert result.exit_code == 0
    assert "OX is unsuitable" in result.stdout
    assert len((tmp_path / "report/trials.csv").read_text().splitlines()) == 1 + 12 * 72
