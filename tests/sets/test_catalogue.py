"""The sets are what was published, and never change."""

import ast
import hashlib
from pathlib import Path

import pytest

import pdptw_bench as pb
from pdptw_bench.formats.writing import to_json
from pdptw_bench.sets.catalogue import SETS
from pdptw_bench.sets.seeded import pdp_arrays, pip_arrays
from tests.harness.helpers import command, words

ROOT = Path(__file__).parents[2]
SIZES = {
    "paper": 10, "frontier": 32, "ascheuer": 50, "dumas": 135, "gendreau": 130, "langevin": 70,
    "ohlmann-thomas": 25, "pesant": 27, "potvin-bengio": 30, "li-lim": 539, "sartori-buriol": 495,
    "sop": 41, "varied": 216, "varied-100": 72,
    "dumitrescu": 35, "grubhub": 140, "pip-50-easy": 10_000, "pip-50-medium": 10_000,
    "pip-100-easy": 10_000, "pip-100-medium": 10_000, "car-200-hard": 128, "car-500-hard": 128,
    "pdp-20": 10_000, "pdp-40": 10_000, "pdp-50": 10_000, "pdp-100": 10_000,
    "rl4co-pdp-20": 10_000, "rl4co-pdp-50": 10_000, "rifki": 720, "atsp": 19,
}  # fmt: skip


def test_each_set_has_its_size_without_a_download():
    assert {name: len(pb.load(name)) for name in SETS} == SIZES


@pytest.mark.parametrize(
    ("nodes", "level", "published"),
    [
        (50, "medium", "15529a2a08497685"),
        (100, "medium", "fe9edded435b9ccf"),
        (50, "easy", "5e274c96bc48c672"),
        (100, "easy", "6ce31959d15a29cd"),
    ],
)
def test_the_pip_sets_equal_the_published_files(nodes, level, published):
    content = b"".join(array.tobytes() for array in pip_arrays(nodes, level))
    assert hashlib.sha256(content).hexdigest().startswith(published)


@pytest.mark.parametrize(
    ("family", "stops", "published"),
    [
        ("pdp", 20, "a30c076903e25b69"),
        ("pdp", 40, "f2167dd4fc919a3d"),
        ("pdp", 50, "1921175932378437"),
        ("pdp", 100, "3a525fa41cbdf2e9"),
        ("rl4co-pdp", 20, "3a18e865792cd681"),
        ("rl4co-pdp", 50, "ff2b1e32b1fd79e5"),
    ],
)
def test_the_pdp_sets_have_their_authors_numbers_and_pairs(family, stops, published):
    depots, places = pdp_arrays(family, stops)
    assert hashlib.sha256(depots.tobytes() + places.tobytes()).hexdigest().startswith(published)
    instance = pb.load(f"{family}-{stops}")[7]
    assert instance.locations.tolist() == [depots[7].tolist(), *places[7].tolist()]
    assert instance.node_locations[:5] == (0, 1, 1 + stops // 2, 2, 2 + stops // 2)
    assert (instance.return_to_depot, instance.objective) == (True, "travel")


@pytest.mark.slow
def test_rifkis_instances_come_from_their_archive_in_the_order_of_their_names(data):
    instances = pb.load("rifki")
    names = [instances[k].name for k in (0, 1, 60, 719)]
    assert names == ["21_0_01_01", "21_0_01_02", "21_100_01_01", "41_50_30_02"]
    assert (instances[0].objective, len(instances[719].visits)) == ("makespan", 40)


def test_the_paper_set_is_the_ten_files():
    for instance in pb.load("paper"):
        assert to_json(instance) == (ROOT / "instances" / f"{instance.name}.json").read_text()


def test_a_set_can_be_indexed_and_sliced():
    instances = pb.load("set:pip-50-medium")
    assert instances[-1].name == "pip-50-medium-9999"
    assert [one.name[-2:] for one in instances[10:20][::-4]] == ["19", "15", "11"]
    with pytest.raises(IndexError):
        instances[10_000]


def test_an_unknown_set_gets_the_nearest_name():
    with pytest.raises(pb.InputError, match="did you mean 'dumas'"):
        pb.load("dumass")
    assert "write set:dumas" in command("run", "dumas").stderr


def test_the_list_fits_a_terminal_and_a_set_shows_its_credit():
    lines = command("sets").stdout.splitlines()
    assert set(SETS) <= {line.split()[0] for line in lines if line}
    assert max(map(len, lines)) <= 80
    assert "Cite: Ohlmann and Thomas" in words(command("sets", "ohlmann-thomas").stdout)


def test_an_export_reads_back_with_its_references(tmp_path):
    assert command("sets", "pip-50-medium", "--export", tmp_path, "--first", 2).exit_code == 0
    _, *rows = (line.split(",") for line in (tmp_path / "references.csv").read_text().splitlines())
    assert len(rows) == 2
    for _, file, _, cost, _, _, route, verified in rows:
        instance = pb.read(tmp_path / file)
        assert verified == str(pb.reference(instance).verified)
        assert pb.judge(instance, route.split()).cost == pb.reference(instance).cost == float(cost)


def test_an_export_replaces_no_file_of_the_users(tmp_path):
    (mine := tmp_path / "n10-w2-s0.json").write_text("mine")
    assert command("sets", "paper", "--export", tmp_path).exit_code == 2
    assert mine.read_text() == "mine"


def test_no_solver_reaches_the_references_through_the_public_names():
    """The import contract cannot see what `pdptw_bench` loads on first use."""
    for folder in ("baselines", "pdptw_bench/genetic", "pdptw_bench/solving"):
        for file in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text())):
                if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "pb":
                    assert node.attr not in ("reference", "load", "run", "score"), file
