import csv
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.harness.suites.suite_file import built_in
from tests.harness.helpers import command, line, words

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)
    pb.write(line(), "line.json")


def test_no_argument_runs_the_suite_quick():
    result = command("run", "--trials", 1, "--evaluations", 2000)
    assert result.exit_code == 0
    assert result.stdout.count("(proved)") == 12
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "\x1b" not in result.output
    assert Path("runs/quick/run.sqlite").is_file()


def test_the_example_suite_runs_the_example_solver():
    result = command("run", EXAMPLES / "my_suite.toml", "--trials", 1)
    assert result.exit_code == 0
    assert re.search(r"jitter 0\.2 +\d+ .* 1/1 ", result.stdout)


def test_a_dry_run_counts_and_changes_nothing():
    result = command("run", "optimality", "--dry-run", "--trials", 3, "--solver", "ga")
    assert "optimality: 90 trials and 20 references to run." in result.stdout
    assert not Path("runs").exists()


def test_a_cross_check_confirms_a_proof_and_a_false_claim_exits_3():
    Path("liar.py").write_text("import pdptw_bench as pb\nf = lambda *_: pb.Answer(proved=True)")
    run = ["run", "line.json", "--solver", "liar.py:f", "--trials", 2]
    result = command(*run, "--cross-check")
    assert result.exit_code == 3
    assert "the checker decided 1 of 1 instance" in result.stdout
    assert "Proofs: 1 verified by the checker." in result.stdout
    assert "cpsat" not in result.stdout
    assert "FALSE CLAIM on line, travel: f called it infeasible" in words(result.stdout)
    assert "0 trials and 0 references to run" in command(*run, "--dry-run").stdout


@pytest.mark.slow
def test_the_routes_of_a_fleet_get_their_published_optima(data):
    file = data / "li_lim" / "lr205.txt"
    arguments = ["--routes", file.with_suffix(".sol"), "--solver", "ga", "--evaluations", 100]
    assert command("run", file, *arguments).exit_code == 0
    with open(data / "references.tsv", newline="") as table:
        rows = csv.DictReader(table, delimiter="\t")
        optima = [float(row["value"]) for row in rows if row["file"] == "li_lim/lr205.txt"]
    with open_run("runs/lr205") as run:
        proofs = [instance.shipped for instance in run.instances]
    assert [known.cost for known in proofs] == pytest.approx(optima, abs=0.011)
    assert all(known.proved for known in proofs)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["quik"], "did you mean 'quick'"),
        (["absent.json"], "absent.json"),
        (["absent.toml"], "absent.toml"),
        (["quick", "line.json"], "not both"),
        (["quick", "--routes", "a.sol"], "routes"),
        (["--solver", "fgca"], "unknown solver"),
        (["--solver", "ga:rat=1"], "unknown option"),
        (["--solver", "absent.py:f"], "absent.py"),
        (["--trials", "0"], "trials"),
        (["--jobs", "0"], "jobs"),
        (["--seed", "-1"], "seed"),
        (["--time-limit", "nan"], "time limit"),
        (["--reference-time", "0"], "reference time"),
        (["--objective", "time"], "unknown objective"),
        (["--out", "line.json"], "it is a file"),
    ],
)
def test_bad_input_gets_one_message_and_no_folder(arguments, message):
    result = command("run", *arguments)
    assert result.exit_code == 2
    [said] = result.stderr.splitlines()
    assert message in said
    assert not Path("runs").exists()


def test_solvers_lists_options_and_defaults():
    shown = words(command("solvers").stdout)
    assert "rate=0.3" in shown
    assert "(cycle, edge, mx1, mx2, ox, ox2, pmx, uox, FILE.py:NAME)" in shown
    assert "noise=0.1" in command("solvers", f"{EXAMPLES / 'my_solver.py'}:jitter").stdout


def test_help_names_every_built_in_suite():
    shown = command("run", "--help").stdout
    assert all(name in shown for name in built_in())


def test_help_imports_no_heavy_library():
    code = "import sys, pdptw_bench.cli.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "numba", "ortools", "scipy", "matplotlib"} & set(loaded)


def test_a_closed_pipe_is_quiet():
    run = [sys.executable, "-m", "pdptw_bench", "run", "--dry-run"]
    with subprocess.Popen(run, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
