"""The checker is one small folder that runs anywhere, and keeps its limits."""

import ast
import gzip
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pdptw_bench as pb
from pdptw_bench import checker
from pdptw_bench.checker import hinted, inputs, labelling
from pdptw_bench.checker.verdict import check

FOLDER = Path(checker.__file__).parent
CERTIFICATE = {
    "format": "pdptw-bench-certificate/1",
    "objective": "travel",
    "route": [1, 2],
    "bound": 12,
    "problem": {
        "travel": [[0, 3, 9], [4, 0, 4], [5, None, 0]],
        "earliest": [0, 0, 10],
        "latest": [None, 8, None],
        "service": [0, 1, 1],
        "load": [0, 2, -2],
        "pickup": [0, 0, 1],
        "delivery": [0, 2, 0],
        "capacity": 2,
        "scale": 1,
    },
}


def test_it_imports_nothing_of_ours():
    sources = [file.read_text() for file in FOLDER.glob("*.py")]
    imported = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level <= 1
            imported |= set() if node.level else {node.module}
    outside = {name for name in imported if name.split(".")[0] not in sys.stdlib_module_names}
    assert outside == {"numpy", "numpy.typing", "numba", "numba.extending"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "code", "said"),
    [
        ({}, 0, "verified: the route is optimal"),
        ({"bound": 13, "route": None}, 3, "but this one has 12: 1 2"),
        ({"objective": "cost"}, 2, "objective: expected"),
    ],
)
def test_a_copy_runs_under_any_name_without_the_package(tmp_path, changes, code, said, monkeypatch):
    """Uncompiled, which also shows that it is plain Python."""
    shutil.copytree(FOLDER, tmp_path / "my copy")
    (tmp_path / "pdptw_bench.py").write_text("raise SystemExit(99)")
    (tmp_path / "c.gz").write_bytes(gzip.compress(json.dumps(CERTIFICATE | changes).encode()))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    words = [sys.executable, "my copy", "c.gz"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == code
    assert said in done.stdout + done.stderr


def test_part_1_runs_without_the_files_of_part_2(tmp_path, monkeypatch):
    readme = (FOLDER / "README.md").read_text(encoding="utf-8")
    part_1 = readme[readme.index("## Part 1") : readme.index("## Part 2")]
    (tmp_path / "checker").mkdir()
    for name in {"__main__.py", *re.findall(r"`(\w+\.py)`", part_1)}:
        shutil.copy(FOLDER / name, tmp_path / "checker")
    assert not (tmp_path / "checker/hinted.py").exists()
    (tmp_path / "c.json").write_text(json.dumps(CERTIFICATE))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    words = [sys.executable, "checker", "c.json", "--no-bounds"]
    assert subprocess.check_output(words, cwd=tmp_path, text=True).startswith("verified: the route")
    assert all(f"`{file.name}`" in readme for file in FOLDER.glob("[a-z]*.py"))


@pytest.mark.parametrize(
    ("objective", "cost"), [("travel", 12), ("makespan", 16), ("duration", 14)]
)
def test_a_worked_example(objective, cost):
    """It waits 2 at the delivery, unless it leaves so much later."""
    verdict = pb.verify(CERTIFICATE | {"objective": objective, "bound": cost})
    assert (verdict.status, verdict.cost, verdict.bound, verdict.optimal) == (
        "verified",
        cost,
        cost,
        True,
    )
    verdict = pb.verify(CERTIFICATE | {"objective": objective, "bound": cost - 1})
    assert (verdict.status, verdict.bound, verdict.optimal) == ("verified", cost - 1, False)
    assert "not shown to be optimal" in verdict.reason


def test_no_deadline_is_none_however_late_the_day_begins():
    late = CERTIFICATE["problem"] | {"earliest": [10**30] * 3, "latest": [None] * 3}
    assert pb.verify(CERTIFICATE | {"problem": late}).optimal
    assert (
        pb.verify(CERTIFICATE | {"problem": late, "route": None, "bound": None}).status == "refuted"
    )


def test_at_a_limit_it_is_undecided_and_shows_no_bound(monkeypatch):
    certificate = pb.certify(pb.generate(8, None), "travel") | {"hints": None}
    pb.verify(CERTIFICATE)
    readings = iter(range(10**6))
    verdicts = {
        "time limit": check(certificate, inputs.Timer(8, lambda: next(readings)), hinted.search)
    }
    monkeypatch.setattr(labelling, "MOST_MEMORY", 10_000)
    verdicts["MB"] = pb.verify(certificate)
    for cause, verdict in verdicts.items():
        assert (verdict.status, verdict.bound, verdict.optimal) == ("undecided", None, False)
        assert cause in verdict.reason


WHOLE = json.dumps(CERTIFICATE).encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (WHOLE[:-20], "cut short"),
        (gzip.compress(WHOLE)[:-20], "damaged or cut short"),
        (gzip.compress(WHOLE)[:30] + bytes(200), "damaged or cut short"),
        (b"", "not plain JSON"),
        (b"[" * 2000, "not plain JSON"),
        (b"\xff\x00\xfe", "not plain JSON"),
        (b'{"bound": 99, ' + WHOLE[1:], "a key stands twice"),
        (gzip.compress(b" " * 10**5 + WHOLE), "too large"),
        (WHOLE.replace(b"certificate/1", b"certificate/3"), "format"),
        (WHOLE.replace(b'"scale"', b'"Before": [[2, 1]], "scale"'), "unknown key 'Before'"),
        (WHOLE.replace(b"[0, 3, 9]", b"[0, 3, %d]" % 2**61), "too large for sums"),
        (WHOLE.replace(b"[0, 3, 9]", b"[0, 3.5, 9]"), "problem.travel"),
    ],
    ids=range(12),
)
def test_a_bad_file_gets_one_message(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(inputs, "MOST_BYTES", 10**4)
    (path := tmp_path / "bad.cert.json").write_bytes(content)
    with pytest.raises(pb.InputError, match=f"bad.cert.json.*{cause}"):
        pb.verify(path)
