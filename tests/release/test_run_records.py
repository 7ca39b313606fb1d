"""A suite of 0.1.0, run afresh."""

import pytest

import pdptw_bench as pb
from tests.release.helpers import RELEASED, stored_trials

KEYS = """instance objective requests visits solver trial seed status cost bound reference
    reference_kind reference_bound gap feasible at_reference cpu_seconds wall_seconds reason output
    route settings stats improvements"""


@pytest.fixture(scope="module")
def records():
    return pb.run(RELEASED / "suite.toml", jobs=1)


def as_text(trials, *keys):
    return [["" if trial[key] is None else str(trial[key]) for key in keys] for trial in trials]


def test_a_record_keeps_its_keys_and_new_ones_follow(records):
    old = KEYS.split()
    assert all(list(record)[: len(old)] == old for record in records)


def test_a_record_s_improvements_keep_exactly_their_fields(records):
    fields = {step._fields for record in records for step in record["improvements"]}
    assert fields == {("cpu_seconds", "evaluations", "cost")}


def test_a_suite_plans_the_same_trials_with_the_same_seeds(records):
    keys = "instance", "objective", "solver", "trial", "seed"
    assert as_text(records, *keys) == as_text(stored_trials(), *keys)


def test_a_suite_gives_the_same_results(records):
    keys = "status", "cost", "reference", "reference_kind"
    assert as_text(records, *keys) == as_text(stored_trials(), *keys)
