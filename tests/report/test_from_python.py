"""What goes into a notebook or a paper: `open_run`, `compare`, `plot`, and the report's lead."""

import csv
import json
import os
from pathlib import Path

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.sets.tables import table_hash
from tests.harness.helpers import command, found, line, made_up_run, proved, words

LINES = [line(stops, f"line-{stops}") for stops in range(3, 11)]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def swapping(instance, seed, budget, *, swaps: int = 0, shared: int = 0):
    """The optimum of a line, with its first stops reversed."""
    route = list(range(1, len(instance.names)))
    return route[: swaps + 1][::-1] + route[swaps + 1 :]


@pytest.fixture(scope="module")
def eight_wins(tmp_path_factory):
    """Five solvers on eight lines. The first wins on each, against every other."""
    folder = tmp_path_factory.mktemp("wins")
    solvers = [f"{__file__}:swapping:shared=1,swaps={swaps}" for swaps in (0, 1, 2, 3, 4)]
    return folder, pb.run(LINES, solvers, trials=2, out=folder, jobs=1)


def content_of(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


@pytest.mark.slow
def test_records_are_those_of_run_with_every_column_and_no_byte_changes(eight_wins, blank_figures):
    folder, records = eight_wins
    before = content_of(folder)
    run = pb.open_run(folder)
    assert run.records == records
    with (run.report("out") / "trials.csv").open() as file:
        columns = next(csv.reader(file))
    assert records[0].keys() - set(columns) == {"stats", "improvements", "samples", "output"}
    assert set(columns) <= records[0].keys()
    assert content_of(folder) == before


@pytest.mark.parametrize("release", ["0.1.0", "29df344", "d17b2e3"])
def test_the_folders_of_the_releases_open_unchanged(release):
    stores = list((Path(__file__).parents[1] / "release" / release).rglob("run.sqlite"))
    assert stores
    for store in stores:
        before = content_of(store.parent)
        run = pb.open_run(store.parent)
        assert run.records and run.summary()
        assert content_of(store.parent) == before


def test_the_summary_weighs_instances_alike_and_can_be_split(eight_wins):
    made_up_run(Path("run"), proved(100), {"ga": [found(110), found(None), found(130)]})
    (row,) = pb.open_run("run").summary()
    assert (row["solver"], row["instances"], row["mean_gap"]) == ("ga", 1, 20)
    assert row["hit_ratio"] == pytest.approx(200 / 3)
    rows = pb.open_run(eight_wins[0]).summary(by="visits")
    assert [row["visits"] for row in rows[::5]] == list(range(3, 11))
    with pytest.raises(pb.InputError, match="did you mean 'requests'"):
        pb.open_run("run").summary(by="request")


def test_compare_gives_what_the_command_prints(eight_wins):
    folder = eight_wins[0]
    printed = json.loads(command("compare", folder, folder, "--json").stdout)
    assert pb.compare(folder, pb.open_run(folder)) == printed


def test_a_baseline_has_fewer_tests_to_correct_for_and_the_lead_says_so(eight_wins, blank_figures):
    """Eight wins of eight have p = 2/256, which is multiplied by 10 pairs, or by 4."""
    folder, best = eight_wins[0], "swapping:shared=1,swaps=0"
    every_pair = command("report", folder, "--out", "out")
    assert "swapping:swaps=0 comes first" in words(every_pair.stdout)
    assert "won 8, tied 0 and lost 0 of 8 instances, which are too few" in words(every_pair.stdout)
    assert "8-0-0 1.00 0.078" in words(every_pair.stdout)
    against_one = command("report", folder, "--out", "out", "--baseline", best).stdout
    assert "more than chance explains (p = 0.031)" in words(against_one)
    assert "Every solver has shared=1" in against_one and "Best trials" not in against_one
    assert max(map(len, against_one.splitlines())) <= 80
    page = Path("out/report.md").read_text()
    assert page.index("## In short") < page.index("figures/gaps.svg") < page.index("| solver |")
    assert "did you mean" in command("report", folder, "--baseline", best + "x").stderr


def test_the_table_for_a_paper_has_best_mean_deviation_and_time(blank_figures):
    made_up_run(Path("run"), proved(100), {"ga": [found(110, 1), found(130, 3), found(120, 2)]})
    page = (pb.open_run("run").report() / "report.md").read_text()
    assert "| line | 100 | 110 | 120 | 10 | 2.00 |" in page


@pytest.mark.usefixtures("warm_workers")
def test_a_report_says_what_it_rests_on_and_the_folder_repeats(blank_figures):
    Path("my.toml").write_text(
        'format = "pdptw-bench-suite/1"\n[[instances]]\nset = "paper/n10-w2-s0"\n'
    )
    options = "--trials", 2, "--evaluations", 5000, "--out", "run"
    assert command("run", "my.toml", "--solver", "ga", *options).exit_code == 0
    said = "pdptw-bench run my.toml --solver ga --trials 2 --evaluations 5000"
    assert Path("run/run.command.txt").read_text() == f"{said}\n"
    assert Path("run/run.suite.toml").read_text() == Path("my.toml").read_text()
    page = (pb.open_run("run").report() / "report.md").read_text()
    assert said in page and table_hash("paper") in page and "Jih and Hsu, A Family" in page
    assert "figures/evaluations-makespan.svg" in page

    command("run", "my.toml", "--solver", "ga:rate=0.9", "--solver", "ga", *options, "--seed", 1)
    assert "Not shown: 2 trials" in command("report", "run").stderr
    assert "ga (earlier 1)" in command("report", "run", "--all").stdout
    assert len(pb.open_run("run", hidden=True).records) == 6


def test_one_instance_by_its_name():
    assert pb.load("paper")["n20-w2-s0"].name == pb.load("set:paper/n20-w2-s0")[0].name
    assert pb.load("pdp-100")[5:]["pdp-100-9000"].name == "pdp-100-9000"
    pb.write(line(), "line.json")
    assert pb.load("line.json")["line"].name == "line"
    with pytest.raises(pb.InputError, match="did you mean 'n20-w2-s0'"):
        pb.load("paper")["n20-w2-s"]
    assert command("solve", "set:paper/n10-w2-s0").stdout.startswith("n10-w2-s0: optimal")
    assert "set:paper: unknown instance 'n1-w2-s0'" in command("solve", "set:paper/n1-w2-s0").stderr


def test_a_picture_shows_where_a_route_leaves_another():
    figure = pb.plot(line(4), [1, 3, 2, 4], against=pb.solve(line(4), "psaraftis"))
    arcs = {
        lines.get_label(): [segment[:, 0].tolist() for segment in lines.get_segments()]
        for lines in figure.axes[0].collections
        if lines.get_label().startswith("only")
    }
    assert arcs == {
        "only this route": [[1, 3], [2, 4], [3, 2]],
        "only the other": [[1, 2], [2, 3], [3, 4]],
    }
    with pytest.raises(pb.InputError, match="9 is not a stop"):
        pb.plot(line(4), [9])
    pb.write(line(4), "line.json")
    assert command("check", "line.json", "1 3 2 4", "--plot", "route.svg").exit_code == 0
    assert "differs in 3 arcs" in Path("route.svg").read_text()


def test_samples_in_the_other_order_are_noticed_and_rewards_are_costs(recwarn):
    instances = pb.load("pdp-20")[:4]
    best = [pb.reference(instance) for instance in instances]
    routes = [
        [instance.node_locations[instance.names.index(stop)] for stop in known.route]
        for instance, known in zip(instances, best, strict=True)
    ]
    given = {"actions": np.array(routes * 2), "rewards": -np.array([one.cost for one in best] * 2)}
    records = pb.score(instances, given, samples=2, sample_major=True)
    assert all(record["gap"] == 0 and record["stats"]["cost_agrees"] for record in records)
    assert not recwarn.list
    with pytest.warns(pb.InputWarning, match="far better in the other order.*add --sample-major"):
        pb.score(instances, given, samples=2)


def whoami(instance, seed, budget):
    return pb.Answer([1, 2, 3], stats={"process": os.getpid()})


@pytest.mark.slow
def test_a_second_run_has_the_first_ones_worker_unless_something_has_changed(monkeypatch):
    def worker():
        (record,) = pb.run(line(), solver, trials=1, jobs=1, reference_time=60)
        return record["stats"]["process"]

    monkeypatch.setattr("pdptw_bench.harness.running.spares._SECONDS", 600)
    solver = f"{__file__}:whoami"
    first = worker()
    assert worker() == first
    monkeypatch.setenv("MY_SETTING", "changed")
    assert worker() != first


@pytest.mark.slow
def test_an_edited_module_is_never_run_in_its_old_form(monkeypatch):
    def from_module(instance, seed, budget):
        import edited_between_runs

        return edited_between_runs.ROUTE

    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    for route, cost in (([1, 2, 3], 3), ([3, 2, 1], 5)):
        Path("edited_between_runs.py").write_text(f"ROUTE = {route}")
        assert pb.run(line(), from_module, trials=1, jobs=1)[0]["cost"] == cost
