"""The files that the manual takes its reader to have. Each is made if a page names it."""

import pickle
import shutil
from pathlib import Path

import numpy as np

import pdptw_bench as pb
from tests.manual.pages import ROOT


def _by_deadline(instances):
    return [1 + instance.arrays.latest[1:].argsort() for instance in instances]


def _routes(path):
    np.save(path, _by_deadline(pb.load("pip-50-medium")[:100]))


def _pickled_routes(path):
    routes = [route.tolist() for route in _by_deadline(pb.load("pip-50-medium")[:100])]
    path.write_bytes(pickle.dumps(routes))


def _instances_and_tours(path):
    places = np.random.default_rng(0).random((2, 7, 2))
    np.savez(path, depot=places[:, 0], locs=places[:, 1:])
    Path("tours").mkdir()
    for k in range(2):
        Path(f"tours/{path.stem}-{k}.sol").write_text("Route #1: 1 2 3 4 5 6\n")


def _fleet(path):
    shutil.copy(ROOT / "tests/formats/samples/fleet.txt", path)
    shutil.copy(ROOT / "tests/formats/samples/fleet.sol", path.with_suffix(".sol"))


def _copy_of(name):
    return lambda path: shutil.copy(ROOT / name, path)


def _fleets_in_a_folder(_):
    Path("li_lim").mkdir()
    _fleet(Path("li_lim/lr205.txt"))


def _solver(path):
    source = (ROOT / "examples/my_solver.py").read_text()
    path.with_name("mine.py").write_text(source.replace("def jitter", "def anneal"))


MAKERS = {
    "my.json": lambda path: pb.write(pb.generate(8), path),
    "a.json": lambda path: pb.write(pb.generate(5), path),
    "b.json": lambda path: pb.write(pb.generate(6), path),
    "routes.npy": _routes,
    "other.pkl": _pickled_routes,
    "my_instances.npz": _instances_and_tours,
    "lr205.txt": _fleet,
    "li_lim/lr2*.txt": _fleets_in_a_folder,
    'solver = "mine.py:anneal"': _solver,
    "my_router": lambda _: shutil.copy(ROOT / "examples/my_project/my_router.py", "."),
    "two-pickups-clash.json": _copy_of("tests/cases/two-pickups-clash.json"),
}


def make_those_named_in(text):
    for name, make in MAKERS.items():
        if name in text:
            make(Path(name))
