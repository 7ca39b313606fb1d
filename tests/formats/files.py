"""A small file in each format, and the means to read altered copies of it."""

import shutil
from pathlib import Path

import pdptw_bench as pb
from pdptw_bench.formats.writing import to_json

SAMPLES = Path(__file__).parent / "samples"
EXAMPLES = Path(__file__).parents[2] / "examples"
CASES = Path(__file__).parents[1] / "cases" / "published"
FILES = {path.name: path for path in sorted([*SAMPLES.iterdir(), *EXAMPLES.glob("*.csv")])}
FLEETS = ("fleet.txt", "fleet.pdptw", "roads.txt")


def text_of(name):
    return FILES[name].read_text(encoding="utf-8")


def read_as(folder, name, content, **options):
    """The instances that come of `content` standing in for the file `name`."""
    for companion in ("fleet.sol", "fleet.txt", "deliveries.csv", "deliveries-minutes.csv"):
        if not (folder / companion).exists():
            shutil.copy(FILES[companion], folder)
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    main = {"fleet.sol": "fleet.txt", "deliveries-minutes.csv": "deliveries.csv"}.get(name, name)
    if main in FLEETS:
        return pb.read_routes(folder / main, folder / "fleet.sol", **options)
    return [pb.read(folder / main, **options)]


def read_edited(folder, name, old, new, **options):
    assert old in text_of(name)
    return read_as(folder, name, text_of(name).replace(old, new, 1), **options)


def as_json(instances):
    return [to_json(instance) for instance in instances]
