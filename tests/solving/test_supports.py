"""No solver is asked about a rule that it has not declared."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.running.recipe import pack, unpack
from pdptw_bench.harness.suites.planning import RunArguments, make_plan
from pdptw_bench.solving.finding.spec import parse_spec
from tests.harness.helpers import command, line, words
from tests.solvers import parameter

ORDERED = replace(line(), before=[("3", "1")])
posix = pytest.mark.skipif(os.name != "posix", reason="the program is a shell script")
PROGRAM = "sh -c 'grep -q before $0 && echo Route 1: 2 3 1' {json}"


def mine(instance, seed, budget):
    return [2, 3, 1]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pb.write(ORDERED, "line.json")
    Path("own.py").write_text("def mine(instance, seed, budget):\n    return [2, 3, 1]\n")


@pytest.mark.parametrize("solver", [mine, *map(parameter, ["routing", "pyvrp", "vroom"])])
def test_an_undeclared_rule_gives_unknown_and_is_named(solver):
    result = pb.solve(ORDERED, solver)
    assert (result.status, result.route, result.cpu_seconds) == ("unknown", None, 0)
    assert "does not support the rule 'before'" in result.reason


def test_a_declared_rule_is_passed_on_and_still_judged():
    keeps = pb.solver(supports=("before",))(lambda instance, seed, budget: [2, 3, 1])
    breaks = pb.solver(supports="before")(lambda *_: pb.Answer([1, 2, 3], proved=True))
    assert pb.solve(ORDERED, keeps).cost == pb.solve(ORDERED, partial(keeps)).cost == 5
    with pytest.raises(pb.FalseClaimError, match="1 comes before 3"):
        pb.solve(ORDERED, breaks)


def test_an_unknown_rule_is_refused():
    with pytest.raises(pb.InputError, match="unknown rule 'befor'; did you mean 'before'"):
        pb.solver(supports=["befor"])


@posix
@pytest.mark.parametrize("solver", [("--solver", "own.py:mine"), ("--program", PROGRAM)])
def test_the_option_declares_it(solver):
    refused = command("solve", "line.json", *solver)
    assert refused.exit_code == 4 and "--supports before" in refused.stdout
    assert "travel 5" in command("solve", "line.json", *solver, "--supports", "before").stdout


def test_the_option_adds_nothing_to_our_own_solvers():
    built_in = replace(parse_spec(mine), package="pdptw-bench")
    assert built_in.supporting("before").supports == []


@posix
@pytest.mark.parametrize("placeholder", ["{text}", "{vrplib}"])
def test_a_file_that_cannot_hold_the_rule_is_refused(placeholder):
    program = pb.program(f"cat {placeholder}", supports=("before",))
    for attempt in (
        partial(pb.solve, ORDERED, program),
        lambda: make_plan(RunArguments([ORDERED], [program])),
    ):
        with pytest.raises(pb.InputError, match=f"{placeholder}.* it has the rule 'before'"):
            attempt()
    assert make_plan(RunArguments([ORDERED], [pb.program(f"cat {placeholder}")])).instances


def test_a_declaration_reaches_the_workers_and_makes_another_solver():
    spec = parse_spec("own.py:mine")
    plain, declared = pack(spec, 1, None), pack(spec.supporting("before"), 1, None)
    assert plain.version != declared.version
    assert (unpack(plain).supports, unpack(declared).supports) == ([], ["before"])


@posix
def test_a_suite_declares_it_for_each_solver():
    Path("s.toml").write_text(
        'format = "pdptw-bench-suite/1"\n'
        '[[instances]]\nfiles = "line.json"\n[[solvers]]\nsolver = "own.py:mine"\n'
        f'[[solvers]]\nprogram = "{PROGRAM}"\nsupports = ["before"]\n'
    )
    assert [one.spec.supports for one in make_plan(RunArguments(["s.toml"])).solvers] == [
        [],
        ["before"],
    ]


def test_the_list_of_solvers_says_who_keeps_it():
    assert "Supports before" in words(command("solvers", "dp").stdout)
