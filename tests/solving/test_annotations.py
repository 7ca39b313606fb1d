"""A solver's annotations may name what only a type checker imports."""

import sys

import pytest

import pdptw_bench as pb
from tests.harness.helpers import command, line

SOLVER = """
from typing import TYPE_CHECKING, Annotated, Literal

import pdptw_bench as pb

if TYPE_CHECKING:
    from numpy import ndarray

    from pdptw_bench import Instance


def mine(
    instance: Instance,
    seed,
    budget,
    *,
    way: Literal["up", "down"] = "up",
    rate: Annotated[float, pb.About("of nothing", 0, 1)] = 0.5,
    unused: ndarray | None = None,
) -> ndarray:
    return [1, 2, 3] if way == "up" else [3, 2, 1]


def cross(arrays: ndarray, father: ndarray, mate: ndarray, rng) -> ndarray:
    return father
"""
LAZY = pytest.param("", marks=pytest.mark.skipif(sys.version_info < (3, 14), reason="needs 3.14"))


@pytest.fixture(params=["from __future__ import annotations", LAZY], ids=["text", "lazy"])
def source(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "typed.py").write_text(request.param + SOLVER)
    return request.param + SOLVER


def test_the_other_options_keep_their_choices_and_ranges(source):
    assert pb.solve(line(), "typed.py:mine:way=down").cost == 5
    assert "of nothing (0 to 1)" in command("solvers", "typed.py:mine").stdout
    for option in ("way=sideways", "rate=2"):
        with pytest.raises(pb.InputError):
            pb.solve(line(), f"typed.py:mine:{option}")


def test_an_operator_may_have_them_too(source):
    assert pb.solve(line(), "fcga:crossover=typed.py:cross,generations=3").route


def test_a_run_takes_it_from_a_file_and_as_a_function(source, warm_workers):
    names = {"__name__": "__main__"}
    exec(source, names)
    solvers = {"file": "typed.py:mine", "function": names["mine"]}
    records = pb.run(line(), solvers, trials=1, jobs=1)
    assert [record["cost"] for record in records] == [3, 3]
