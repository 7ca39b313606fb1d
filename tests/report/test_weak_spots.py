"""The results by level, on made-up trials whose weak spots are known beforehand."""

import csv
import random
from dataclasses import replace

import pytest

from pdptw_bench.harness.measures.metrics import measure_all
from pdptw_bench.harness.statistics.levels import Level, weak_levels
from pdptw_bench.harness.store.stored_run import open_run
from tests.harness.helpers import command, found, words
from tests.report.stores import OPTIMUM, made_up_suite


def planted(instance, solver, number):
    """GA has no route for a vehicle of one load, and is 10% off on streets. FCGA is optimal."""
    if solver.name == "fcga":
        return found(OPTIMUM)
    places, _, loads, _ = instance.kind.split("-", 3)
    return found(None if loads == "one" else OPTIMUM + 100 * (places == "streets"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return made_up_suite(tmp_path_factory.mktemp("run"), "set:varied", planted, trials=1)


@pytest.mark.slow
def test_the_terminal_and_the_report_name_the_planted_levels_and_no_others(folder):
    shown = command("report", folder, "--set", "varied").stdout
    assert max(map(len, shown.splitlines())) <= 80
    page = (folder / "report/report.md").read_text("utf-8")
    for text in (words(shown), page):
        assert "ga is weakest on loads=one and places=streets." in text
        assert "No level is worse by more than noise for fcga." in text
        assert "fcga reached the optimum on 216 of 216 instances under 50 tasks" in text
    assert "streets 75/10 100/0" in words(shown) and "one 0/- 100/0" in words(shown)
    assert "| tight | 100/3.3 | 100/0 |" in page
    assert "separate most are places=streets, loads=one" in page
    assert "No two solvers differ on 108 instances" in page
    assert "Trials without a route" in (folder / "report/figures/levels-travel.svg").read_text()
    with open(folder / "report/trials.csv", encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["kind"] == "uniform-random-loose-narrow"


@pytest.mark.slow
@pytest.mark.parametrize("share_off", [1, 0.02])
def test_noise_alone_seldom_names_a_level(folder, share_off):
    with open_run(folder) as run:
        rows = [row for row in measure_all(run) if row.solver.name == "fcga"]
    rng = random.Random(0)

    def noisy():
        return [replace(row, mean_gap=rng.random() * (rng.random() < share_off)) for row in rows]

    assert sum(bool(weak_levels(noisy(), 0.05)) for _ in range(40)) <= 4
    few = Level("windows", "few")
    worse = [replace(row, mean_gap=row.mean_gap + few.holds(row.instance)) for row in noisy()]
    assert weak_levels(worse, 0.05) == [few]


def test_a_run_without_kinds_has_no_such_table(tmp_path, blank_figures):
    made_up_suite(tmp_path, "quick", lambda *_: found(OPTIMUM))
    assert "By level" not in command("report", tmp_path).stdout
