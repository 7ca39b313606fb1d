"""Programs in a run: their labels, their versions, and their place in suites."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.running.recipe import pack, unpack
from pdptw_bench.harness.suites.planning import RunArguments, make_plan
from pdptw_bench.solving.finding import registry
from pdptw_bench.solving.finding.spec import parse_spec
from tests.harness.helpers import command, line, wait_for, words
from tests.solving.programs.helpers import is_running

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")


def build(path, body="echo 'Route #1: 1 2 3'"):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(f"#!/bin/sh\n{body}\n")
    Path(path).chmod(0o755)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pb.write(line(), "line.json")
    build("mine")


def planned(*commands):
    return [
        one.facts for one in make_plan(RunArguments([line()], [*map(pb.program, commands)])).solvers
    ]


def test_a_label_has_the_arguments_that_tell_programs_apart():
    build("old/mine", "exit")
    assert [one.label for one in planned("./mine -k 1 {json}", "sh mine")] == ["mine", "sh"]
    labels = [one.label for one in planned("./mine -v -k 1 {json}", "./mine -v -k 2 {json}")]
    assert labels == ["mine -k 1", "mine -k 2"]
    assert [one.label for one in planned("./mine", "old/mine")] == ["./mine", "old/mine"]


def test_a_version_is_the_content_of_the_executable_and_of_its_files():
    Path("model").write_text("1")
    versions = [planned("./mine --model=model")[0].version]
    for change in (Path("mine").touch, lambda: build("mine", "exit"), lambda: build("model")):
        change()
        versions.append(planned("./mine --model=model")[0].version)
    assert [versions.index(version) for version in versions] == [0, 0, 2, 3]


def test_a_python_solver_can_name_files_too():
    build("own/s.py", "import pdptw_bench as pb\n@pb.solver(files='tool')\ndef f(a, b, c): pass")
    with pytest.raises(pb.InputError, match="tool cannot be read"):
        pack(parse_spec("own/s.py:f"), 1, None)
    build("own/tool")
    recipe = pack(parse_spec("own/s.py:f"), 1, None)
    build("own/tool", "exit")
    assert pack(parse_spec("own/s.py:f"), 1, None).version != recipe.version
    with pytest.raises(pb.InputError, match=r"a worker has \(tool"):
        unpack(recipe)


def test_a_worker_with_another_version_of_a_required_package_is_refused(monkeypatch):
    build("s.py", "import pdptw_bench as pb\n@pb.solver(requires=('scipy',))\ndef f(a, b, c): pass")
    recipe = pack(parse_spec("s.py:f"), 1, None)
    monkeypatch.setattr(registry, "version_of", lambda _: "0.1")
    with pytest.raises(pb.InputError, match=r"a worker has \(scipy 0.1\)"):
        unpack(recipe)


@pytest.mark.usefixtures("warm_workers")
def test_a_rebuild_in_the_middle_of_a_run_stops_it():
    build("mine", "echo '#' >> mine")
    with pytest.raises(pb.InputError, match=r"a worker has \(mine"):
        pb.run(line(), pb.program("./mine"), trials=2, jobs=1)


def test_a_missing_program_is_an_error_before_the_run_starts():
    result = command("run", "line.json", "--program", "./absent {json}")
    assert (result.exit_code, result.stderr) == (2, "error: program ./absent: no such file\n")
    assert not Path("runs").exists()


@pytest.mark.slow
@pytest.mark.usefixtures("warm_workers")
def test_the_table_shows_why_a_program_failed_and_a_suite_starts_in_its_own_folder():
    build("suite/bad", "cat data; echo out of cheese >&2; exit 3")
    Path("suite/data").write_text("Route #1: 1 2 3\n")
    Path("suite/s.toml").write_text("""format = "pdptw-bench-suite/1"
        instances = [{ files = "../line.json" }]
        solvers = [{ program = "./bad {text}" }, { program = "../mine", label = "good" }]""")
    shown = words(command("run", "suite/s.toml", "--trials", 2).stdout)
    assert "bad [fault] 3 0 0 2/2" in shown
    assert "good 3 0 0 2/2" in shown
    assert "the program exited with code 3" in shown
    assert "| out of cheese" in shown


@pytest.mark.slow
def test_a_program_gets_the_users_own_pythonpath(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "/mine")
    build("mine", 'echo "[$PYTHONPATH]"')
    assert pb.run(line(), pb.program("./mine"), trials=1)[0]["output"] == "[/mine]\n"


def test_the_programs_in_a_pipeline_are_part_of_the_version_and_its_output_is_not():
    Path("log").touch()
    version = planned("sh -c './mine {json}|cat > log'")[0].version
    assert "mine" in version
    assert "log" not in version


@pytest.mark.slow
@pytest.mark.parametrize("solver", [("--program", "./mine"), ("--solver", "s.py:f")])
def test_no_process_outlives_a_command_that_is_killed(solver):
    build("mine", "trap '' TERM; echo $$ > pid.part; mv pid.part pid; exec sleep 100")
    build("s.py", "import subprocess\ndef f(*_): subprocess.run('./mine', start_new_session=True)")
    arguments = ["run", "set:paper", "--first", "1", "--trials", "1", "--jobs", "1", *solver]
    with subprocess.Popen([sys.executable, "-m", "pdptw_bench", *arguments]) as run:
        wait_for(Path("pid").exists)
        run.kill()
    wait_for(lambda: not is_running(int(Path("pid").read_text())), 20)
