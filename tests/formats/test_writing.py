import os

import pytest

import pdptw_bench as pb
from pdptw_bench.formats.files import file_name, write_whole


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
