import csv
import re
import shutil
from base64 import b64decode
from xml.etree import ElementTree

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.store.records import Outcome
from tests.harness.helpers import command, found, line, made_up_run, proved, words
from tests.report.stores import OPTIMUM, logged, made_up_suite

HOSTILE = "=1 <b>|[red]$x^$\x1b 路 ../up"


def small_run(folder):
    trials = {"ga": [logged(2, (1, 110)), found(None, cpu=2)], "fcga": [logged(2, (0.5, 100))] * 2}
    return made_up_run(folder / "run", proved(100), trials, processor="Abacus 3")


@pytest.fixture
def run(tmp_path):
    return small_run(tmp_path)


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    """The same run with its report, to read or to copy, and what the command said."""
    run = small_run(tmp_path_factory.mktemp("reported"))
    return run, command("report", run)


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): path.read_text("utf-8", "replace") for path in found
    }


def test_it_prints_the_tables_and_writes_every_form(reported):
    run, result = reported
    assert result.exit_code == 0
    assert "ga 50.0 (9-91) 0 (0-66) 3.00 never" in words(result.stdout)
    assert "too few instances" in words(result.stdout)
    written = files(run / "report")
    figures = ["figures/gaps.svg", "figures/cost-travel.svg", "figures/ecdf-travel.svg"]
    pdfs = [figure.replace(".svg", ".pdf") for figure in figures]
    assert {*figures, *pdfs, "report.html", "tables/summary.tex"} < set(written)
    assert re.findall(r"!\[.*\]\((.*)\)", written["report.md"]) == figures
    for page in (written["report.md"], written["report.html"]):
        assert "Abacus 3" in page and "crossover=mx1" in page and pb.__version__ in page
    assert not any(str(run.parent) in text for text in written.values())
    options = pb.open_run(run).records[0]["settings"].items()
    settings = '"' + ",".join(f"{name}={value}" for name, value in options) + '"'
    assert written["trials.csv"].splitlines()[1:3] == [
        "line,travel,ga,0,0,feasible,110,,100,optimal,10,,2,1,,True,False,,,,False,,,Abacus 3"
        f",,0,3,,False,,False,,True,False,100,,{settings},",
        "line,travel,ga,1,1,unknown,,,100,optimal,,,2,,,True,False,,,,False,,,Abacus 3"
        f",,0,3,,False,,False,,False,False,100,,{settings},",
    ]


def test_the_same_run_gives_the_same_bytes_in_any_folder(reported, tmp_path):
    command("report", reported[0], "--out", tmp_path)
    folders = reported[0] / "report", tmp_path
    first, second = ([f.read_bytes() for f in sorted(folder.rglob("*.*"))] for folder in folders)
    assert first == second != []


@pytest.mark.usefixtures("warm_workers")
def test_names_stay_text_everywhere(tmp_path, recwarn):
    def solver(instance, seed, budget):
        budget.report([1, 2, 3], 1)  # with its evaluations, so that it is in every figure
        return [1, 2, 3]

    solver.__name__ = "_" + HOSTILE
    pb.run(line(name=HOSTILE), [solver, "ga"], trials=1, evaluations=9, out=tmp_path, jobs=1)
    result = command("report", tmp_path)
    written = files(tmp_path / "report")
    assert "[red]" in result.stdout and not recwarn.list
    texts = [text for name, text in written.items() if not name.endswith(".pdf")]
    assert not any("\x1b" in text for text in [result.stdout, *texts])
    assert "<b>" not in written["report.html"] and "&lt;b&gt;" in written["report.html"]
    assert r"\<b\>\|\[red\]\$x" in written["report.md"]
    assert next(csv.DictReader(written["trials.csv"].splitlines()))["instance"].startswith("'=1")
    for encoded in re.findall(r'base64,([^"]*)', written["report.html"]):
        shown = "".join("".join(ElementTree.fromstring(b64decode(encoded)).itertext()).split())
        assert "_=1<b>|[red]$x^$" in shown


@pytest.mark.parametrize(
    ("reference", "outcomes", "expected", "code"),
    [
        (proved(100), [found(90)], "FALSE CLAIM", 3),
        (proved(100), [Outcome("error", reason="no")], "ga failed in 1 trial", 0),
        (proved(0), [logged(0, (0, 5)), logged(0, (0, 0))], "optimum 0 (proved)", 0),
        (Outcome("infeasible", cpu_seconds=0), [found(None)], "infeasible (proved)", 0),
    ],
)
def test_unusual_runs_are_reported_as_they_are(tmp_path, reference, outcomes, expected, code):
    result = command("report", made_up_run(tmp_path, reference, {"ga": outcomes}))
    assert result.exit_code == code
    assert expected in files(tmp_path / "report")["report.md"]


def test_a_run_without_a_finished_trial_says_so(tmp_path):
    assert command("report", made_up_suite(tmp_path, "quick", lambda *_: None)).exit_code == 0
    assert "Unfinished: 0 of" in files(tmp_path / "report")["report.md"]


@pytest.mark.slow
def test_objectives_and_widths_are_kept_apart(tmp_path):
    def outcome(instance, solver, number):
        worse = (instance.objective, instance.generated.width, solver.name) == ("travel", 25, "ga")
        return logged(1, (1, OPTIMUM + 30 * worse))

    command("report", made_up_suite(tmp_path, "widths", outcome, trials=1))
    page = files(tmp_path / "report")["report.md"]
    makespan, travel = (part.partition("## ")[0] for part in page.split("**width 25**")[1:])
    assert "| ga mx1 | 100 | 9/9 | 0 |" in makespan
    assert "| ga mx1 | 100 | 0/9 | 3.00 |" in travel
    assert "| fcga mx1 | ga mx1 | 9-36-0 | 0.60 |" in page


@pytest.mark.usefixtures("blank_figures")
def test_a_folder_that_cannot_be_written_still_leaves_the_tables(run, tmp_path):
    (tmp_path / "file").touch()
    result = command("report", run, "--out", tmp_path / "file")
    assert result.exit_code == 2
    assert "cannot be written" in result.stderr and "In short" in result.stdout


def test_a_folder_without_a_run_is_refused(tmp_path):
    result = command("report", tmp_path)
    assert result.exit_code == 2 and "not a run folder" in result.stderr


def test_the_page_refers_to_nothing_outside_itself(reported):
    page = files(reported[0] / "report")["report.html"]
    targets = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert targets and all(target.startswith(("data:", "#")) for target in targets)
    assert "<script" not in page


@pytest.mark.parametrize("name", ["trials.csv", "report.md", "figures/cost-travel.pdf"])
@pytest.mark.usefixtures("blank_figures")
def test_a_user_s_file_of_the_same_name_is_never_replaced(run, tmp_path, name):
    (tmp_path / "thesis" / "figures").mkdir(parents=True)
    (tmp_path / "thesis" / name).write_text("a year of work")
    result = command("report", run, "--out", tmp_path / "thesis")
    assert result.exit_code == 2 and "choose another --out" in words(result.stderr)
    assert files(tmp_path / "thesis") == {name: "a year of work"}


@pytest.mark.parametrize("deleted", ["report.html", "report.md"])
def test_an_earlier_report_is_replaced(reported, tmp_path, deleted):
    run = shutil.copytree(reported[0], tmp_path / "run")
    first = files(run / "report")
    (run / "report" / deleted).unlink()
    assert command("report", run).exit_code == 0
    assert files(run / "report") == first


def test_stale_files_of_ours_go_and_a_user_s_stay(reported, tmp_path):
    run, out = reported[0], shutil.copytree(reported[0] / "report", tmp_path / "out")
    (out / "figures/kept.pdf").write_bytes((out / "figures/cost-travel.pdf").read_bytes())
    routeless = made_up_run(tmp_path / "other", proved(100), {"ga": [found(None)]})
    assert command("report", routeless, "--out", out).exit_code == 0
    assert [name for name in files(out) if name.startswith("figures")] == ["figures/kept.pdf"]
    (out / "figures/ecdf-travel.svg").write_text("mine")
    assert command("report", run, "--out", out).exit_code == 2


def test_the_summary_follows_the_answer_with_the_terminals_figures(reported, tmp_path):
    shown = words(command("report", reported[0], "--solver", "ga", "--out", tmp_path).stdout)
    written = files(reported[0] / "report")
    answer, first = written["report.md"].split("## ")[1:3]
    assert answer.startswith("In short") and first.startswith("Summary")
    assert "ga 50.0 0/1 10.00* - inf - 2.00" in shown
    assert r"| ga | 50.0 | 0/1 | 10.00\* | - | inf | - | 2.00 |" in first
    assert "ga: mean 10.00%, hit ratio 50.0%" in written["figures/cost-travel.svg"]


@pytest.mark.usefixtures("warm_workers", "blank_figures")
def test_evaluations_given_with_a_route_reach_the_csv(tmp_path):
    def counting(instance, seed, budget):
        budget.report([3, 1, 2], evaluations=7)
        return [1, 2, 3]

    pb.run(line(), counting, trials=1, out=tmp_path, jobs=1)
    command("report", tmp_path)
    [row] = csv.DictReader(files(tmp_path / "report")["trials.csv"].splitlines())
    assert row["evaluations"] == "7"


def test_many_false_claims_leave_the_page_for_a_file_of_their_own(tmp_path):
    liar = Outcome("false-claim", reason="rejected")
    command("report", made_up_suite(tmp_path, "quick", lambda *_: liar, trials=1))
    written = files(tmp_path / "report")
    assert written["report.md"].count("FALSE CLAIM") == 10
    assert written["false-claims.csv"].count("rejected") == 24
