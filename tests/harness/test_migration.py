"""A store of format 1 is read as it is, and becomes format 2 once it is written to."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.harness.helpers import command, line

RELEASED = Path(__file__).parents[1] / "release/0.1.0/run/run.sqlite"


def content(path):
    with closing(sqlite3.connect(path)) as database:
        trials = database.execute("SELECT * FROM trials")
        names = [column[0] for column in trials.description]
        rows = [dict(zip(names, row, strict=True)) for row in trials]
        return database.execute("PRAGMA user_version").fetchone()[0], rows


@pytest.mark.slow
def test_reading_changes_nothing_and_writing_keeps_every_trial(tmp_path):
    path = Path(shutil.copy(RELEASED, tmp_path))
    version, before = content(path)
    assert version == 1
    assert command("report", tmp_path).exit_code == 0
    assert path.read_bytes() == RELEASED.read_bytes()

    records = pb.score(line(), [[1, 2, 3]], name="new", reference_time=0, out=tmp_path)
    version, after = content(path)
    assert (version, len(after)) == (2, len(before) + 1)
    assert all(old.items() <= new.items() for old, new in zip(before, after, strict=False))
    assert len(records) > 1
