"""The files in instances/ are what the generator makes, and their optima hold."""

import csv
from pathlib import Path

import pytest

import pdptw_bench as pb

FOLDER = Path(__file__).parents[1] / "instances"
SIZES = range(10, 101, 10)
FORMAT, *LINES = (FOLDER / "optima.tsv").read_text().splitlines()
OPTIMA = {row["file"]: row for row in csv.DictReader(LINES, delimiter="\t")}


def test_the_table_lists_the_paper_size_set_and_nothing_else_is_there():
    assert FORMAT == "# format: pdptw-bench-optima/1"
    files = {file.name for file in FOLDER.glob("*.json")}
    assert files == set(OPTIMA) == {f"n{tasks}-w2-s0.json" for tasks in SIZES}


@pytest.mark.parametrize("tasks", SIZES)
def test_a_file_is_regenerated_exactly(tasks, tmp_path):
    file = f"n{tasks}-w2-s0.json"
    pb.write(pb.generate(tasks, width=2, seed=0), tmp_path / file)
    assert (tmp_path / file).read_text() == (FOLDER / file).read_text()


@pytest.mark.parametrize("objective", ["makespan", "travel"])
@pytest.mark.parametrize("file", OPTIMA)
def test_dp_proves_the_listed_optimum(file, objective):
    result = pb.solve(pb.read(FOLDER / file), "dp", objective=objective)
    assert (result.status, result.cost) == ("optimal", int(OPTIMA[file][objective]))
