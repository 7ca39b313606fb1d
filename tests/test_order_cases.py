"""One stop before another, from a file to an answer or a reason."""

import csv
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.sets.tables import read_table
from tests.formats.files import read_as
from tests.formats.test_as_saved import ANY_FORMAT, TABLES
from tests.harness.helpers import command, line, words
from tests.naive import brute_force, ordered_day
from tests.solvers import EXACT

ORDER = Path(__file__).parent / "cases" / "order"
ROWS = csv.DictReader((ORDER / "expected.tsv").read_text().splitlines(), delimiter="\t")
EXPECTED = {row["file"]: row["travel"] for row in ROWS if row["travel"] != "error"}
HEURISTICS = ["memetic", "ga", "fcga"]
SOP = (ORDER / "order.sop").read_text()


@pytest.mark.parametrize("solver", [*EXACT, *HEURISTICS])
def test_a_solver_reaches_every_expected_cost(solver):
    for file, expected in EXPECTED.items():
        result = pb.solve(pb.read(ORDER / file), solver, objective="travel", evaluations=500)
        assert result.cost == (None if expected == "infeasible" else float(expected)), file
        if expected == "infeasible":
            assert result.status == ("unknown" if solver in HEURISTICS else "infeasible")
            assert "circle: box+ before box- before gate before box+" in result.reason


@pytest.mark.parametrize("solver", HEURISTICS)
def test_a_heuristic_finds_the_optimum_of_a_small_day(solver):
    for instance in (ordered_day(seed, 5) for seed in range(16)):
        for objective, best in brute_force(instance).items():
            effort = 60 if solver == "memetic" else 2000
            assert pb.solve(instance, solver, objective=objective, evaluations=effort).cost == best


@pytest.mark.parametrize("solver", ["dp", *HEURISTICS])
def test_a_chain_across_several_words_leaves_one_route(solver):
    route = [str(stop) for stop in np.random.default_rng(0).permutation(200) + 1]
    instance = replace(line(200), before=[*pairwise(route)])
    assert pb.solve(instance, solver, evaluations=20).route == route


def test_a_long_circle_is_certified():
    chain = [(str(k), str(k % 30 + 1)) for k in range(1, 31)]
    verdict = pb.verify(pb.certify(replace(line(70), before=chain)), time_limit=60)
    assert (verdict.status, verdict.reason) == ("verified", "no route exists")


def test_the_checker_holds_a_certificate_to_its_pairs():
    instance = pb.read(ORDER / "key-first.json")
    certificate, free = pb.certify(instance), pb.certify(replace(instance, before=()))
    assert pb.verify(certificate, instance).optimal
    assert "differ in `before`" in pb.verify(free, instance).reason
    assert "does not come before" in pb.verify(free | {"problem": certificate["problem"]}).reason
    assert pb.verify(certificate | {"problem": free["problem"]}).status == "refuted"
    for bad in (None, [3, 4], [[3]], [[0, 1]], [[1, 5]], [[1.0, 2]]):
        with pytest.raises(pb.InputError, match=r"problem\.before"):
            pb.verify(certificate | {"problem": certificate["problem"] | {"before": bad}})


def test_a_conflict_names_the_orders_in_it():
    visits = [pb.Visit(1, (0, 5), id="flat"), pb.Visit(2, id="shop"), pb.Visit(3, id="key")]
    given = {"locations": [[0, 0], [1, 0], [2, 0], [9, 0]], "before": [("key", "flat")]}
    reason = pb.solve(pb.Instance(visits=visits, **given)).reason
    assert reason.startswith("Visits flat and key cannot be served together with key before flat")
    assert "every deadline by 12 " in reason


def test_check_names_both_stops():
    arguments = "check", ORDER / "key-first.json", "flat key sofa+ sofa-"
    result = command(*arguments)
    assert result.exit_code == 1 and "flat comes before key" in result.stdout
    assert '"awaited":["key"]' in command(*arguments, "--json").stdout.replace(" ", "")


def test_an_unknown_name_gets_a_suggestion():
    result = command("solve", ORDER / "unknown-name.json")
    assert result.exit_code == 2 and "did you mean 'gate'" in words(result.stderr)


def test_a_sop_file_is_a_path_from_its_first_node_to_its_last():
    instance = pb.read(ORDER / "order.sop")
    assert (instance.names[1:], instance.end_location) == (("2", "3", "4", "5"), 5)
    assert instance.before.tolist() == [[1, 2], [1, 4], [4, 3]]
    assert pb.judge(instance, [0, 1, 4, 3, 2, 5], "location").cost == 16
    for route in ("1 2 5 4 3 6", "2 5 4 3"):
        assert "feasible, travel 16" in command("check", ORDER / "order.sop", route).stdout


@pytest.mark.filterwarnings("error")
def test_a_sop_file_saved_another_way_reads_the_same(tmp_path):
    texts = [save(SOP) for save in (ANY_FORMAT | TABLES).values()]
    for text in (*texts, SOP.replace("\n6\n", "\n"), SOP.replace("\n6\n0", "\n6 0")):
        assert pb.judge(read_as(tmp_path, "a", text)[0], ["2", "5", "4", "3"]).cost == 16


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0 4 9", "0 -1 9", "puts node 2 before node 1"),
        ("8 5 0", "8 5 -1", "puts node 6 before node 2"),
        ("0 4 9", "0 -2 9", "line 8, column 2: the travel time -2 is negative"),
        ("0 4 9", "0 9", "has 35 of the 36 entries"),
        ("0 4 9", "0 4 4 9", "more than the 36 entries"),
        ("FULL_MATRIX", "UPPER_ROW", "UPPER_ROW is not supported"),
    ],
)
def test_a_fault_in_a_sop_file_is_named(tmp_path, old, new, message):
    with pytest.raises(pb.InputError, match=message):
        read_as(tmp_path, "a", SOP.replace(old, new))


@pytest.mark.slow
def test_no_reference_of_sop_contradicts_another_solvers_value(data):
    with open(data / "references-3.tsv") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["file"][:4] == "sop/"]
    known = {entry.instance: entry for entry in read_table("sop")}
    assert len(rows) == len(known) == 41
    for row in rows:
        entry, value = known[Path(row["file"]).stem], float(row["value"])
        assert entry.bound <= value and (entry.cost >= value or row["kind"] != "optimal"), row
