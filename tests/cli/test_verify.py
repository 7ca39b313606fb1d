import gzip
import json
from dataclasses import replace
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.harness.helpers import command, line, words


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)
    pb.write(line(), "line.json")


def saved(name, **changes):
    Path(name).write_text(json.dumps(pb.certify(line()) | changes))
    return name


def test_a_solve_s_certificate_is_verified_and_is_about_its_instance():
    assert command("solve", "line.json", "--certificate", "my.cert.json.gz").exit_code == 0
    assert json.loads(gzip.decompress(Path("my.cert.json.gz").read_bytes())) == pb.certify(line())
    result = command("verify", "my.cert.json.gz", "--instance", "line.json")
    assert result.exit_code == 0
    assert "verified optimal" in result.stdout
    assert "no route has a travel below 3. The problem: 3 stops" in words(result.stdout)
    pb.write(line(4), "other.json")
    result = command("verify", "my.cert.json.gz", "--instance", "other.json")
    assert result.exit_code == 3 and "differ in number of stops" in words(result.stdout)


def test_no_route_is_certified_for_the_instance_and_not_for_a_variant_of_the_explanation():
    late = pb.Instance.from_arrays(
        locations=[[0, 0], [5, 0], [-5, 0], [1, 1]], windows=[[0, 99], [0, 5], [0, 5], [0, 99]]
    )
    pb.write(late, "late.json")
    result = command("solve", "line.json", "late.json", "--certificate", "a.cert.json")
    assert result.exit_code == 1
    verdict = pb.verify("a-2.cert.json", instance=late)
    assert (verdict.status, verdict.cost, verdict.bound) == ("verified", None, None)
    assert (
        "1 verified optimal, 1 verified infeasible"
        in command("verify", *sorted(Path().glob("a-*"))).stdout
    )


def test_an_instance_may_use_the_words_of_a_certificate():
    pb.write(replace(line(), name="problem"), "day.json")
    assert "problem: verified optimal" in command("verify", "day.json").stdout


def test_the_gravest_verdict_is_the_exit_code_and_a_bad_file_stops_no_other():
    Path("cut.gz").write_bytes(gzip.compress(Path(saved("good")).read_bytes())[:-9])
    files = "good", saved("bound", bound=2), "cut.gz", saved("false", route=[3, 2, 1], bound=5)
    assert [command("verify", *files[:count]).exit_code for count in (2, 3, 4)] == [0, 2, 3]
    result = command("verify", *files, "--json")
    verdicts = [json.loads(text) for text in result.stdout.splitlines()]
    assert [(v["status"], v["optimal"], v["bound"]) for v in verdicts] == [
        ("verified", True, 3),
        ("verified", False, 2),
        ("refuted", False, None),
    ]
    assert result.stderr.count("error: cut.gz: it is damaged or cut short") == 1
    assert "bound: verified as a bound only" in command("verify", "bound").stdout
    assert command("verify", "good", "--time-limit", 1e-9).exit_code == 4


def test_instances_are_solved_checked_and_held_against_their_references():
    result = command("verify", "set:paper", "line.json", "--jobs", 2, "--objective", "travel")
    assert result.exit_code == 0
    assert "Of 11 claims: 11 verified optimal" in result.stdout
    assert "Of 10 shipped references, route and bound are confirmed for 10." in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve line.json --solver ga --certificate a.json", "only dp makes certificates"),
        ("solve line.json --certificate line.json", "this is an input"),
        ("solve line.json --certificate a.txt", ".json or .json.gz"),
        ("verify line.json --instance line.json", "line.json is none"),
        ("verify missing.cert.json", "No such file"),
        ("verify line.json --jobs 0", "above 0"),
        ("sets paper --certificates", "goes with --export"),
    ],
)
def test_bad_input_gets_its_cause(arguments, cause):
    result = command(*arguments.split())
    assert result.exit_code == 2 and cause in words(result.stderr)


def test_records_and_reports_tell_verified_from_proved_by_dp_alone(blank_figures):
    targets = [pb.load("paper")[0], line()]
    for cross_check, expected in ((False, [True, False]), (True, [True, True])):
        settings = {"trials": 1, "evaluations": 100, "cross_check": cross_check, "out": "run"}
        records = pb.run(targets, "ga", **settings)
        assert [record["reference_verified"] for record in records] == expected
        command("report", "run")
        page = Path("run/report/report.md").read_text()
        assert ("1 verified by the checker, 1 proved by dp alone" in page) != cross_check
        assert ("the checker decided 2 of 2 instances" in page) == cross_check
