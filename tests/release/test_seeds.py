"""A seed gives what it gave in 0.1.0, so that published results can be repeated."""

import json

import pytest

import pdptw_bench as pb
from tests.release.helpers import RELEASED, command, json_lines


def test_the_generator_makes_the_same_instance():
    new = command("generate", "--tasks", 12, "--width", 8, "--seed", 3).stdout
    assert json.loads(new) == json.loads((RELEASED / "generated.json").read_bytes())


@pytest.mark.parametrize("old", json_lines("routes.jsonl"), ids=lambda old: old["call"]["solver"])
def test_a_seeded_solver_finds_the_same_route_by_the_same_steps(old):
    result = pb.solve(pb.read(RELEASED / "generated.json"), **old["call"])
    assert result.route == old["route"]
    assert [[step.evaluations, step.cost] for step in result.improvements] == old["found"]
