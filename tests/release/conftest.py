import shutil

import pytest

pytest.register_assert_rewrite("tests.release.helpers")


@pytest.fixture
def released_files(tmp_path, monkeypatch):
    """Work in a copy of the files that the release wrote."""
    from tests.release.helpers import RELEASED

    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "released"))
