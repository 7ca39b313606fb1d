"""The names, flags, options and sets of each release that recorded a `surface.json`."""

import json
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.release import surface

SURFACES = {
    path.parent.name: json.loads(path.read_bytes())
    for path in sorted(Path(__file__).parent.glob("*/surface.json"))
}

LIBRARIES = {
    "cpsat": "ortools",
    "didp": "didppy",
    "pyvrp": "pyvrp",
    "routing": "ortools",
    "vroom": "vroom",
}
"""The library that a solver needs. Without it, `pdptw-bench solvers` lists none of its options."""


def each(part):
    """Run a test with each name of this part of each release, and what was recorded of it."""
    cases = [
        pytest.param(name, old, id=f"{release}-{name}")
        for release, recorded in SURFACES.items()
        for name, old in recorded[part].items()
    ]
    return pytest.mark.parametrize(("name", "old"), cases)


@each("signatures")
def test_a_signature_only_gains_optional_parameters(name, old):
    new = surface.signatures()[name]
    positional = [parameter for parameter in old if parameter[1] == "POSITIONAL_OR_KEYWORD"]
    assert new[: len(positional)] == positional
    assert [parameter for parameter in old if parameter not in new] == []
    assert [added for added in new if added not in old and added[2] is None] == []


@pytest.mark.parametrize("release", SURFACES)
def test_what_the_functions_return_keeps_its_attributes(release):
    old, new = SURFACES[release]["attributes"], surface.attributes()
    assert all(set(old[kind]) <= set(new[kind]) for kind in old)
    assert new["reference fields"][: len(old["reference fields"])] == old["reference fields"]


@each("flags")
def test_a_command_keeps_its_flags_and_their_defaults_and_requires_no_new_one(name, old):
    new = surface.flags()[name]
    assert {flag: new[flag] for flag in old} == old
    assert [flag for flag in new if flag not in old and new[flag][2]] == []


@each("options")
def test_a_solver_keeps_its_options(name, old):
    if name in LIBRARIES:
        pytest.importorskip(LIBRARIES[name])
    new = surface.options()[name]
    for key, (default, choices) in old.items():
        new_default, new_choices = new[key]
        assert new_default == default
        assert set(choices) <= set(new_choices)


@each("sets")
def test_a_set_keeps_its_instances_and_their_references(name, old, request):
    if name not in surface.SEEDED_SETS and "pdp-" not in name:
        request.getfixturevalue("data")
    instances = pb.load(name)
    assert [len(instances), surface.set_digest(instances)] == old
    assert pb.reference(instances[0]).cost is not None
