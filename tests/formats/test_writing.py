import json
import os

import pytest

import pdptw_bench as pb
from pdptw_bench.formats.files import file_name, write_whole


@pytest.mark.parametrize(
    "changes, version",
    [
        ({}, 1),
        ({"visits": [pb.Visit(1, drop=0.0)], "coordinates": "plane"}, 1),
        ({"visits": [pb.Visit(1, drop=2)]}, 2),
        ({"visits": [pb.Visit(1, collect=2)]}, 2),
        ({"end_location": 0}, 2),
        ({"objective": "duration"}, 2),
        ({"coordinates": "degrees", "speed": 30}, 2),
    ],
)
def test_the_second_version_is_written_only_where_it_is_needed(tmp_path, changes, version):
    arguments = {"locations": [[0, 0], [1, 1]], "visits": [pb.Visit(1)]} | changes
    pb.write(pb.Instance(**arguments), tmp_path / "a.json")
    text = (tmp_path / "a.json").read_text()
    assert json.loads(text)["format"] == f"pdptw-bench/{version}"
    new = ("drop", "collect", "end_location", "duration", "coordinates", "speed")
    assert any(word in text for word in new) == (version == 2)


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(tmp_path, monkeypatch):
    def full_disk(source, target):
        raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(pb.InputError, match="No space left"):
        write_whole(tmp_path / "a", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_input_is_safe_under_another_name(tmp_path):
    (tmp_path / "input").write_text("old")
    (tmp_path / "link").symlink_to("input")
    with pytest.raises(pb.InputError, match="this is an input"):
        write_whole(tmp_path / "link", "new", [tmp_path / "input"])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        write_whole(tmp_path / "pipe", "new")
        assert pipe.read() == "new"


@pytest.mark.parametrize("name, safe", [("../../x", "x"), ("a/b", "a_b"), ("..", "unnamed")])
def test_a_name_becomes_one_harmless_path_component(name, safe):
    assert file_name(name) == safe
