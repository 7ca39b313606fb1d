"""The manual's examples give the right answers, which were worked out by hand."""

import json
import shutil
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.manual.pages import PAGES, ROOT, blocks_of
from tests.naive import random_day


def block_with(words):
    (text,) = [block.text for page in PAGES for block in blocks_of(page) if words in block.text]
    return text


def names_after(*blocks):
    names = {}
    exec("\n".join(map(block_with, blocks)), names)
    return names


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))


def test_the_certificate_proves_its_optimum():
    assert pb.verify(json.loads(block_with('"route": [1, 2], "bound": 12'))).optimal


def test_the_short_spreadsheet_is_solved():
    Path("short.csv").write_text(block_with("bread,4,Bakery"))
    assert pb.solve(pb.read("short.csv")).cost == 65  # from 08:00 to 09:05


def test_the_plain_list_is_a_drop_on_the_way_to_another_end():
    Path("list.csv").write_text(block_with("kiosk,52.53"))
    instance = pb.read("list.csv")
    assert instance.load_at_start == 2
    assert [row.stop for row in pb.judge(instance, ["kiosk"]).rows] == ["kiosk", "end"]


def test_the_rows_of_one_order_are_a_request():
    Path("orders.csv").write_text(block_with("s1,sofa,pickup"))
    assert pb.solve(pb.read("orders.csv")).route == ["sofa+", "sofa-"]


def test_the_instances_built_in_python_are_solved():
    names = names_after('load=4, id="sofa"', "pb.Instance.from_arrays(")
    assert names["result"].route == ["sofa+", "sofa-"]
    assert pb.solve(names["instance"]).cost == 5 + 2 + 4 + 2


@pytest.mark.slow
def test_the_labels_are_the_optima():
    names = names_after("pb.solve_many(instances")
    optima = [pb.reference(instance).cost for instance in names["instances"]]
    assert [result.cost for result in names["results"]] == optima


def test_the_json_example_is_solved():
    Path("tiny.json").write_text(block_with('"format": "pdptw-bench/1"'))
    assert pb.solve(pb.read("tiny.json")).status == "optimal"


def test_the_depth_first_solver_finds_a_route_and_keeps_the_rules_of_a_day():
    depth_first = names_after("def depth_first")["depth_first"]
    assert pb.solve(pb.generate(10), depth_first).status == "feasible"
    for day in (random_day(seed, stops=5) for seed in range(60)):
        route = depth_first(day, 0, pb.Budget(day, 10, None))
        assert route is None or pb.judge(day, route).feasible, day


def test_the_watcher_of_the_operators_example_ends_the_search():
    result = names_after("def one_point")["result"]
    last = result.samples[-1]
    assert result.cost == last.best == last.mean and last.generation < 1000
