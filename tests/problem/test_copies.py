"""`dataclasses.replace` and `asdict` change nothing that they were not told to change."""

from dataclasses import asdict, replace

import pytest

import pdptw_bench as pb
from tests.harness.helpers import command, words

POINTS = [[x, 0] for x in range(5)]


def ordered():
    """Its ids are numbers, and are not its nodes."""
    visits = [pb.Visit(place, id=str(5 - place)) for place in range(1, 5)]
    return pb.Instance(locations=POINTS, visits=visits, before=[("4", "3")])


def test_a_pair_can_be_added_to_the_old_ones():
    instance = ordered()
    more = replace(instance, before=[*instance.before, ("2", "1")])
    assert [[more.names[node] for node in pair] for pair in more.before] == [["4", "3"], ["2", "1"]]


def test_old_pairs_that_have_become_bare_numbers_are_refused():
    instance = ordered()
    with pytest.raises(
        pb.InputError, match=r"before\[0\]: these numbers may be the nodes of 4 and"
    ):
        replace(instance, before=[*instance.before.tolist(), ("2", "1")])


def test_a_copy_keeps_the_judges_warnings():
    copy = replace(pb.Instance.from_arrays(locations=POINTS, pairs=[(3, 1)]), name="copy")
    with pytest.warns(pb.InputWarning, match="read as nodes"):
        pb.judge(copy, [1, 2, 3, 4])
    with pytest.warns(pb.InputWarning, match="open by default"):
        pb.judge(copy, [0, 3, 1, 2, 4, 0], "location")
    assert copy.return_to_depot is False and asdict(copy)["return_to_depot"] is False


@pytest.mark.filterwarnings("error")
def test_a_copy_that_is_said_to_be_open_is_not_warned_of():
    copy = replace(pb.Instance.from_arrays(locations=POINTS), return_to_depot=False)
    assert pb.judge(copy, [0, 1, 2, 3, 4, 0], "location").feasible


def test_a_broken_order_is_put_into_words_after_asdict_and_by_score(tmp_path):
    (violation,) = asdict(pb.judge(ordered(), ["3", "4", "2", "1"]))["violations"]
    assert str(violation) == "3 comes before a stop that it must follow"
    pb.write(ordered(), tmp_path / "a.json")
    (tmp_path / "r.txt").write_text("2 1 3 4")
    result = command("score", tmp_path / "a.json", tmp_path / "r.txt", "--out", tmp_path / "run")
    assert "breaks: an order that `before` asks for in 1" in words(result.stdout)
