import re
import subprocess
import sys

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.identity import first_seed, trial_seed
from pdptw_bench.harness.suites.planning import RunArguments, make_plan
from pdptw_bench.harness.suites.suite_file import built_in
from pdptw_bench.solving.finding.spec import parse_spec
from tests.harness.helpers import line

HEAD = 'format = "pdptw-bench-suite/1"\n'
ONE = "[[instances]]\ngenerate = { tasks = 2 }\n"


def plan_of(folder, text, **request):
    (folder / "suite.toml").write_text(text)
    return make_plan(RunArguments([folder / "suite.toml"], **request))


def key_of(solver="ga", **request):
    return make_plan(RunArguments([line()], [solver], **request)).solvers[0].key


@pytest.mark.parametrize("name", built_in())
def test_built_in_suites_need_no_files(name):
    if name in ("heuristics", "varied"):
        pytest.importorskip("pyvrp")
        pytest.importorskip("vroom")
    plan = make_plan(RunArguments([name]))
    assert plan.description
    assert all(each.facts.generated or each.facts.set == "varied" for each in plan.instances)


def test_grids_give_every_combination(tmp_path):
    plan = plan_of(
        tmp_path,
        HEAD + 'objectives = ["makespan", "travel"]\ntrials = 7\n'
        "[[instances]]\ngenerate = { tasks = [2, 3], width = [2, 2.5], seed = 4 }\n"
        '[[solvers]]\nsolver = "ga"\noptions = { crossover = ["ox", "uox"] }\n'
        "evaluations = [10, 20]\n"
        '[[solvers]]\nsolver = "fcga:rate=0.5"\nlabel = "f {family} {rate}"\ntrials = 2\n'
        '[[solvers]]\nsolver = "psaraftis"\n',
    )
    assert len(plan.instances) == 8
    assert plan.instances[3].facts.name == "n2-w2.5-s4"
    assert [(s.facts.label, s.facts.trials) for s in plan.solvers] == [
        ("ga:crossover=ox evaluations=10", 7),
        ("ga:crossover=ox evaluations=20", 7),
        ("ga:crossover=uox evaluations=10", 7),
        ("ga:crossover=uox evaluations=20", 7),
        ("f 4 0.5", 2),
        ("psaraftis", 1),
    ]


def test_arguments_win_over_the_suite(tmp_path):
    text = HEAD + ONE + '[[solvers]]\nsolver = "ga"\ntrials = 2\ntime_limit = [1, 2]\n'
    plan = plan_of(tmp_path, text, trials=3, time_limit=5, objective="travel")
    assert [(s.facts.trials, s.facts.time_limit) for s in plan.solvers] == [(3, 5)]
    assert plan.instances[0].facts.objective == "travel"
    assert [s.facts.name for s in plan_of(tmp_path, text, solvers=["dp"]).solvers] == ["dp"]


def test_globs_start_at_the_suite_file(tmp_path):
    folder = tmp_path / "odd [1]"
    for stops in (2, 3):
        pb.write(line(stops), folder / "data" / f"{stops}.json")
    plan = plan_of(folder, HEAD + '[[instances]]\nfiles = ["data/*.json", "data/2.json"]\n')
    assert [i.facts.name for i in plan.instances] == ["line", "line (2)"]


def test_each_route_of_a_fleet_is_an_instance(tmp_path):
    rows = ["0 0 0 0 0 99 0 0 0", "1 1 0 5 0 99 0 0 2", "2 2 0 -5 0 99 0 1 0"]
    rows += ["3 3 0 5 0 99 0 0 4", "4 4 0 -5 0 99 0 3 0"]
    (tmp_path / "fleet.txt").write_text("\n".join(["2 10 1", *rows]))
    (tmp_path / "fleet.sol").write_text("Route 1 : 1 2\nRoute 2 : 3 4\n")
    table = '[[instances]]\nfiles = "*.txt"\nroutes = "{stem}.sol"\nread = { format = "li-lim" }\n'
    assert [i.facts.requests for i in plan_of(tmp_path, HEAD + table).instances] == [1, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ONE, "begins with format"),
        ('format = "pdptw-bench-suite/2"\n' + ONE, "not 'pdptw-bench-suite/2'"),
        (HEAD + "trials = \n", "line 2"),
        (HEAD, "no [[instances]]"),
        (HEAD + "trails = 3\n" + ONE, "did you mean 'trials'"),
        (HEAD + "trials = 0\n" + ONE, "trials: expected int >= 1"),
        (HEAD + ONE + 'file = "a"', "instances[0]: unknown key 'file'; did you mean 'files'"),
        (HEAD + ONE + 'files = "a"', "either files or generate"),
        (HEAD + ONE + 'objectives = "time"', "instances[0]: unknown objective"),
        (HEAD + "[[instances]]\ngenerate = { tasks = [] }", "leaves no instance"),
        (HEAD + "[[instances]]\ngenerate = { width = 2 }", "tasks is missing"),
        (HEAD + '[[instances]]\nfiles = "*.json"', "no file matches"),
        (HEAD + '[[instances]]\nfiles = "a"\nread = { path = 1 }', "unknown key 'path'"),
        (HEAD + ONE + '[[solvers]]\nsolver = "fgca"', "solvers[0]: unknown solver"),
        (HEAD + ONE + '[[solvers]]\nsolver = "ga"\noptions = { rate = [2] }', "rate must be"),
        (HEAD + ONE + '[[solvers]]\nsolver = "ga"\noptions = { rate = [] }', "list is empty"),
        (HEAD + ONE + '[[solvers]]\nsolver = "ga"\nlabel = "{rat}"', "did you mean 'rate'"),
    ],
)
def test_a_bad_suite_names_the_cause_and_the_place(tmp_path, text, message):
    with pytest.raises(pb.InputError, match=r"suite\.toml.*" + re.escape(message)):
        plan_of(tmp_path, text)


@pytest.mark.filterwarnings("ignore:.*guessed cp1252")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_suite_is_read_as_windows_saves_it(tmp_path, encoding):
    text = HEAD + 'name = "tournées"\n' + ONE
    (tmp_path / "suite.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert make_plan(RunArguments([tmp_path / "suite.toml"])).name == "tournées"


def test_only_a_change_that_bears_on_results_makes_another_solver():
    assert key_of() == key_of("ga:rate=0.3") == key_of(trials=3)
    changes = [{"solver": "ga:rate=0.5"}, {"seed": 1}, {"time_limit": 5}, {"evaluations": 5}]
    assert len({key_of(), *(key_of(**change) for change in changes)}) == 5


@pytest.mark.slow
@pytest.mark.parametrize("edited", ["common.py", "tabu/moves/swap.py"])
def test_a_solver_in_a_package_changes_with_any_file_of_it(tmp_path, edited):
    code = "def search(instance, seed, budget): ..."
    for name in ("common.py", "tabu/solver.py", "tabu/moves/swap.py"):
        (tmp_path / "lab" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "lab" / name).write_text(code)
    script = (
        "from lab.tabu.solver import search\n"
        "from pdptw_bench.harness.versions import solver_version\n"
        "from pdptw_bench.solving.finding.spec import parse_spec\n"
        "print(solver_version(parse_spec(search)))"
    )

    def version():
        return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)

    before = version()
    assert version() == before
    (tmp_path / "lab" / edited).write_text(code + "\nTENURE = 7")
    assert version() != before


@pytest.mark.slow
@pytest.mark.parametrize(
    "solver",
    [
        "import moves\nsolver = lambda instance, seed, budget: moves.best()",
        "from moves import best\nsolver = lambda instance, seed, budget: best()",
        "def solver(instance, seed, budget):\n    import moves",
        "from moves import best as solver",
        "solver = 'elsewhere/mine.py:search'",
    ],
)
def test_a_solver_changes_with_the_user_s_modules_that_it_reaches(tmp_path, solver):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "mine.py").write_text("from moves import best as search")
    (tmp_path / "moves.py").write_text("import tuning\ndef best(*given): return tuning.ROUTE")
    script = (
        "from pdptw_bench.harness.running.recipe import pack\n"
        "from pdptw_bench.solving.finding.spec import parse_spec\n"
        "def version(module, code):\n"
        "    with open(module, 'w') as file: file.write(code)\n"
        "    print(pack(parse_spec(solver), 1, None).version)\n"
        "version('plots.py', 'DPI = 300')\n"
        "version('plots.py', 'DPI = 600')\n"
        "version('tuning.py', 'ROUTE = [2, 1]')\n"
    )
    (tmp_path / "tuning.py").write_text("ROUTE = [1, 2]")
    said = subprocess.check_output([sys.executable, "-c", f"{solver}\n{script}"], cwd=tmp_path)
    first, unrelated, edited = said.splitlines()
    assert first == unrelated != edited


def test_a_function_changes_with_what_it_closes_over():
    def returning(route):
        return lambda instance, seed, budget: route

    assert key_of(returning([1])) == key_of(returning([1])) != key_of(returning([2]))


def test_a_function_without_a_module_has_a_version():
    names = {}
    exec("def solver(instance, seed, budget): return [1, 2, 3]", names)
    assert key_of(names["solver"]) == key_of(names["solver"]) != key_of("ga")


def test_seeds_differ_by_run_instance_solver_and_trial():
    firsts = [
        first_seed(seed, instance, "travel", parse_spec(solver))
        for seed in (0, 1)
        for instance in "ab"
        for solver in ("ga", "fcga", "ga:rate=0.1")
    ]
    seeds = {trial_seed(first, number) for first in firsts for number in range(100)}
    assert len(seeds) == 1200
    assert max(seeds) < 2**31
