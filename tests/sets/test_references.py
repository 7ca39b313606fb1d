"""The shipped references hold, and are found by an instance's numbers alone."""

import csv
import gzip
import pickle
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.formats.binary import load_pickle
from pdptw_bench.sets import tables
from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.downloads import files_of
from pdptw_bench.sets.fingerprint import fingerprint
from pdptw_bench.sets.seeded import pdp_arrays, pip_arrays
from pdptw_bench.sets.shipped import known_from
from pdptw_bench.sets.tables import read_table
from tests.published_values import TOLERANCE, rows

PARTIAL = {
    "pip-100-medium": 2000, "pip-50-easy": 1000, "pip-100-easy": 100,
    "pdp-40": 200, "pdp-50": 50, "pdp-100": 20, "rl4co-pdp-50": 20,
}  # fmt: skip


@pytest.mark.parametrize("name", SETS)
def test_a_table_covers_its_set(name):
    entries, objectives = read_table(name), sorted(SETS[name].objectives)
    count = entries[-1].position + 1
    assert count >= PARTIAL.get(name, len(pb.load(name)))
    expected = [(position, objective) for position in range(count) for objective in objectives]
    assert [(entry.position, entry.objective) for entry in entries] == expected
    for entry in entries:
        assert entry.bound <= entry.cost


@pytest.mark.slow
@pytest.mark.parametrize("name", SETS)
def test_the_judge_gives_each_shipped_route_its_cost(name, request):
    if files_of(name):
        request.getfixturevalue("data")
    instances, entries = pb.load(name), read_table(name)
    for entry in entries[:: 1 + len(entries) // 1000]:
        instance = instances[entry.position].with_objective(entry.objective)
        assert (fingerprint(instance), instance.name) == (entry.fingerprint, entry.instance)
        known = known_from(instance, name, entry)
        assert known.cost == (known.route and pb.judge(instance, known.route).cost)


@pytest.mark.slow
def test_none_contradicts_a_published_value(data):
    pattern = "^(tsptw|li_lim|sartori_buriol|dumitrescu|tsppdlib)/.* (travel|makespan|duration)"
    for row in sorted(rows(data, pattern)):  # by file, so that each is read once
        known = pb.reference(row.instance())
        assert known.bound <= row.value + TOLERANCE, row
        assert known.cost >= row.value - TOLERANCE or not row.optimal, row


@pytest.mark.parametrize("name", [name for name in SETS if name.startswith(("pip-", "car-"))])
@pytest.mark.slow
def test_none_contradicts_a_route_of_lkh(data, name):
    _, nodes, level = name.split("-")
    published, instances = load_pickle(data / f"neural/lkh_tsptw{nodes}_{level}.pkl"), pb.load(name)
    for entry in read_table(name):
        stated, tour = published[entry.position]
        if stated < entry.bound * (1 - 1e-5):  # then it must be one of the late ones
            assert not pb.judge(instances[entry.position], tour, "location").feasible


@pytest.mark.slow
def test_none_contradicts_a_published_value_of_rifki_or_atsp(data):
    known = {(e.instance, e.objective): e for name in ("rifki", "atsp") for e in read_table(name)}
    table = csv.DictReader((data / "references-3.tsv").read_text().splitlines(), delimiter="\t")
    published = [row for row in table if row["file"].startswith(("rifki/", "atsp/"))]
    assert len(published) > 250
    for row in published:
        entry = known[Path(row["file"]).stem, row["objective"]]
        assert entry.bound <= float(row["value"]) <= entry.cost, row


@pytest.mark.parametrize("name", ["pdp-20", "rl4co-pdp-20"])
def test_the_sets_of_ten_pairs_are_proved_throughout(name):
    assert sum(entry.proved for entry in read_table(name)) == 10_000


def test_the_optima_of_pdp_20_average_what_papers_give_for_lkh():
    assert round(np.mean([entry.cost for entry in read_table("pdp-20")[:2000]]), 3) == 4.563


@pytest.mark.filterwarnings("ignore:.*read as pickups")
def test_the_authors_own_files_get_the_references(tmp_path):
    depots, places = (array[:3] for array in pdp_arrays("pdp", 20))
    records = list(zip(depots.tolist(), places.tolist(), strict=True))
    (tmp_path / "pdp.pkl").write_bytes(pickle.dumps(records))
    depots, places = (array[:3] for array in pdp_arrays("rl4co-pdp", 20))
    np.savez(tmp_path / "pdp.npz", depot=depots, locs=places)
    for file, name in (("pdp.pkl", "pdp-20"), ("pdp.npz", "rl4co-pdp-20")):
        assert [pb.reference(one).set for one in pb.load(tmp_path / file)] == [name] * 3


def test_a_users_own_arrays_get_the_reference_in_any_order_of_the_stops():
    points, opens, closes = (array[7] for array in pip_arrays(50, "medium"))
    order = [0, *random.Random(1).sample(range(1, 50), 49)]
    mine = pb.Instance.from_arrays(
        locations=points[order], windows=np.c_[opens, closes][order], return_to_depot=True
    )
    known = pb.reference(mine, objective="travel")
    assert known.proved
    assert known.cost == known.bound == pb.reference(pb.load("pip-50-medium")[7]).cost
    assert pb.judge(mine.with_objective("travel"), known.route).cost == known.cost
    assert pb.reference(mine) is None  # under makespan


def test_any_change_of_a_rule_loses_the_reference():
    instance = pb.generate(10)
    first, second, *rest = instance.requests
    swapped = [replace(first, delivery=second.delivery), replace(second, delivery=first.delivery)]
    moved = instance.locations.copy()
    moved[3] += 5
    changes = [
        {"capacity": instance.capacity - 1},
        {"return_to_depot": True},
        {"locations": moved},
        {"depot": pb.Depot(0, (1, None))},
        {"requests": [*swapped, *rest]},
        {"requests": [replace(first, load=first.load + 1), second, *rest]},
        {"requests": [replace(first, pickup=replace(first.pickup, service=1)), second, *rest]},
        {"requests": [replace(first, pickup=replace(first.pickup, window=None)), second, *rest]},
    ]
    assert [pb.reference(replace(instance, **change)) for change in changes] == [None] * 8
    renamed = [replace(request, id=f"x{request.id}") for request in instance.requests[::-1]]
    assert pb.reference(replace(instance, name="mine", requests=renamed)).set == "paper"


def test_a_table_of_the_first_format_still_reads_and_verifies_nothing(tmp_path, monkeypatch):
    row = "00ff\ttravel\t0\tone\t7\t7\t10\treversed\t2 1"
    text = f"# format: pdptw-bench-references/1\nheader\n{row}\n"
    (tmp_path / "old.tsv.gz").write_bytes(gzip.compress(text.encode()))
    monkeypatch.setattr(tables, "FOLDER", tmp_path)
    (entry,) = read_table("old")
    assert (entry.cost, entry.proved, entry.verified, entry.route) == (7, True, False, "2 1")
