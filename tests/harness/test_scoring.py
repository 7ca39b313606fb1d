"""Routes that were made elsewhere, through `score`."""

import csv
import pickle
from pathlib import Path

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.harness.running import runner
from pdptw_bench.harness.store.records import Outcome
from tests.harness.helpers import command, found, line, made_up_run, words

SET = "set:pip-50-medium"
INSTANCES = pb.load(SET)[:40]
OPTIMAL = [list(map(int, pb.reference(instance).route)) for instance in INSTANCES]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)
    np.save("best.npy", OPTIMAL)


def score(*arguments, first=40):
    return command("score", SET, *arguments, "--first", first, "--out", "run")


def test_a_route_gets_its_gap_in_the_records_of_a_run():
    records = pb.score([line()] * 3, [[1, 2, 3], [0, 2, 1, 3], [1, 2, 2]], name="mine", seconds=2)
    assert [record["gap"] for record in records] == [0, pytest.approx(100 * 2 / 3), None]
    assert records[2]["stats"] == {"broken": {"repeated": 1, "missing": 1}}
    assert {(r["solver"], r["cpu_seconds"], r["time_measured"]) for r in records} == {
        ("mine", 2, False)
    }
    assert list(records[0]) == list(pb.run(line(), "ga", trials=1)[0])


def test_numbers_are_the_rows_of_the_users_own_arrays():
    instance = pb.Instance.from_arrays(locations=[[x, 0] for x in range(5)], pairs=[(1, 3), (2, 4)])
    (record,) = pb.score(instance, [[1, 2, 3, 4]], reference_time=0)
    assert (record["route"], record["cost"]) == (["1+", "2+", "1-", "2-"], 4)


def test_the_terminal_shows_the_hit_ratio_the_broken_rules_and_the_wrong_costs():
    pairs = [(pb.reference(i).cost, route) for i, route in zip(INSTANCES, OPTIMAL, strict=True)]
    pairs[0], pairs[1] = (1.0, OPTIMAL[0][::-1]), (pairs[1][0] - 1, OPTIMAL[1])
    Path("mine.pkl").write_bytes(pickle.dumps(pairs))
    result = score("mine.pkl")
    text = words(result.stdout)
    assert result.exit_code == 0
    assert "39 of 40 routes feasible, a hit ratio of 97.5%" in text
    assert "39 of 39 are optimal" in text
    assert "a time window in 1. First on pip-50-medium-0:" in text
    assert "disagrees with 1 of the 39 costs that mine states. First on pip-50-medium-1:" in text
    assert "No time was stated" in text
    assert len(result.stdout.splitlines()) <= 24


def test_a_count_that_does_not_match_stores_nothing():
    result = command("score", SET, "best.npy", "--out", "run")
    assert result.exit_code == 2
    assert "--first 40" in result.stderr
    assert not Path("run").exists()
    assert score("best.npy", first=41).exit_code == 2
    assert score("best.npy", first=39).exit_code == 0


@pytest.mark.slow
def test_a_second_name_is_a_second_solver_and_report_and_compare_work():
    np.save("worse.npy", [route[::-1] for route in OPTIMAL[:20]] + OPTIMAL[20:])
    score("best.npy", "--seconds", 0.5)
    assert "(0.500)" in score("worse.npy").stdout
    assert command("report", "run").exit_code == 0
    rows = list(csv.DictReader(Path("run/report/trials.csv").read_text().splitlines()))
    assert {(row["solver"], row["cpu_seconds"]) for row in rows} == {("best", "0.5"), ("worse", "")}
    assert "as stated, not as measured" in Path("run/report/report.md").read_text()
    for name in ("best", "worse"):
        command("score", SET, f"{name}.npy", "--first", 40, "--out", name)
    assert "in hit ratio" in command("compare", "best", "worse").stdout


def test_a_names_new_routes_replace_its_old_ones_and_never_mix_with_them():
    pb.score(INSTANCES[:3], OPTIMAL[:3], name="mine", out="run")
    assert len(pb.score(INSTANCES[3:5], OPTIMAL[3:5], name="mine", out="run")) == 5
    (record,) = pb.score(INSTANCES[:1], [OPTIMAL[0][::-1]], name="mine", out="run")
    assert not record["feasible"]


def test_scoring_adds_to_a_run_but_never_takes_a_solvers_name():
    pb.run(line(), "ga", trials=2, out="run")
    records = pb.score(line(), [[1, 2, 3]], name="mine", out="run")
    assert [record["solver"] for record in records] == ["ga", "ga", "mine"]
    with pytest.raises(pb.InputError, match="choose another name"):
        pb.score(line(), [[1, 2, 3]], name="ga", out="run")


def test_after_ctrl_c_a_route_without_a_reference_has_no_gap(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    pb.write(line(), "line.json")
    pb.write(INSTANCES[0], "known.json")
    Path("routes.txt").write_text(f"3 2 1\n{' '.join(map(str, OPTIMAL[0]))}\n")
    arguments = "score", "line.json", "known.json", "routes.txt"
    with monkeypatch.context() as patch:
        patch.setattr(runner, "dispatch", interrupt)
        stopped = command(*arguments)
    assert stopped.exit_code == 130
    assert "1 of 2 instances has no proved reference yet; dp gets up to 10 s" in stopped.stderr
    assert "Without a reference, and so without a gap: 1 instance." in stopped.stdout
    assert "mean gap is 0% and 1 of 1 is optimal" in words(stopped.stdout)
    assert "mean gap is 33.33%" in words(command(*arguments).stdout)


@pytest.mark.parametrize(
    ("reference", "said"),
    [
        (Outcome("unknown", None, 2, 1), "without a gap: 1 instance"),
        (Outcome("feasible", 6, 2, 1), "at least 0% and at most 150.00%; on 1, no better route"),
    ],
)
def test_a_route_that_is_the_best_known_is_not_passed_off_as_gapless(reference, said):
    made_up_run(Path("run"), reference, {"ga": [found(None)]})
    pb.write(line(), "line.json")
    Path("mine.txt").write_text("3 2 1")
    result = command("score", "line.json", "mine.txt", "--reference-time", 0, "--out", "run")
    assert said in words(result.stdout)


def test_objectives_stay_apart_and_a_finished_run_stays_finished():
    pb.run(INSTANCES[:1], "ga:generations=1", trials=1, out="run")
    score("best.npy", first=2)
    text = words(
        score("best.npy", "--objective", "makespan", "--reference-time", 0, first=2).stdout
    )
    assert "best, travel: 2 of 2" in text
    assert "ga:generations=1 has no entry for 3 instances" in text
    assert "Unfinished" not in text


def test_files_in_a_shells_order_get_a_warning():
    command("sets", SET, "--export", "out", "--first", 12)
    np.save("twelve.npy", OPTIMAL[:12])
    result = command("score", *sorted(Path("out").glob("*.json")), "twelve.npy")
    assert "pip-50-medium-11 comes before pip-50-medium-2" in result.stderr


def test_a_sets_exported_references_score_as_optimal():
    command("sets", "paper", "--export", "out")
    assert "10 of 10 are optimal" in words(
        command("score", "set:paper", "out/references.csv").stdout
    )
