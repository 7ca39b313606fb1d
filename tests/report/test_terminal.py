import pytest

from pdptw_bench.harness.store.records import Outcome
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.report.terminal.tables import print_run
from tests.harness.helpers import found, line, made_up_run, proved, words


@pytest.fixture
def shown(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def show(*arguments):
        with open_run(made_up_run(tmp_path, *arguments)) as run:
            assert not print_run(run)
        return capsys.readouterr().out

    return show


def test_a_row_answers_yes_or_no_and_marks_a_partial_mean(shown):
    trials = {"ga": [found(110), found(None)], "fcga": [found(100), found(104)]}
    text = words(shown(proved(100), trials))
    assert "line, travel: optimum 100 (proved)" in text
    assert "ga 110 10.00 10.00* 1/2 1 0 1.00 no fcga 100 0 2.00 2/2 1 1 1.00 yes" in text
    assert "The proved optimum was reached in 1 of 2 rows." in text


def test_an_unproved_reference_is_an_interval_and_never_a_yes(shown):
    text = words(shown(Outcome("feasible", 130, 90), {"ga": [found(120)]}))
    assert "best known 120 (not proved), optimum in [90, 120]" in text
    assert "yes" not in text


def test_an_unfinished_run_says_so(shown):
    assert "Unfinished: 1 of 2 trials" in shown(proved(100), {"ga": [found(100)], "fcga": []})


def test_odd_names_and_long_labels_stay_text_within_80_columns(shown):
    label = "fcga:crossover=uox,rate=0.75,mutation=two-opt"
    text = shown(proved(10**8), {label: [found(10**9)]}, line(name="[red]:smile:\x1b[2J"))
    assert "[red]:smile:\\x1b[2J" in text
    assert f"{label} 1000000000 900.00" in words(text)
    assert max(map(len, text.splitlines())) <= 80


def test_a_solver_without_any_route_gets_its_reason_and_no_footnote(tmp_path, capsys):
    late = found(None)._replace(reason="2 is reached 5 too late")
    with open_run(made_up_run(tmp_path, proved(100), {"ga": [late]})) as run:
        print_run(run)
    printed = capsys.readouterr().out
    assert "On line, travel: 2 is reached 5 too late" in printed
    assert "*" not in printed


def test_the_papers_measures_are_named_and_every_mark_fits_in_80_columns(shown):
    hung = Outcome("hung", wall_seconds=99, reason="no answer")
    text = shown(proved(100), {"memetic": [found(123_456), hung]})
    assert "hit ratio" in words(text) and "appearance count" in words(text)
    assert "memetic [late, fault] 123456 123356.00 123356.00* 1/2 1 0 1.00* no" in words(text)
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize(
    ("status", "cost", "marked"),
    [("feasible", 140, True), ("feasible", 139, False), ("optimal", 140, False)],
)
def test_our_own_start_route_is_not_passed_off_as_a_librarys(shown, status, cost, marked):
    trial = Outcome(status, cost, cpu_seconds=1, stats='{"start_cost": 140}')
    text = words(shown(proved(cost), {"cpsat": [trial]}))
    assert ("cpsat [start]" in text) == ("our own start route" in text) == marked
