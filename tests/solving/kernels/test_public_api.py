"""Kernels still run, through numba's public API, where its insides are not as we expect."""

import inspect
import subprocess
import sys
from importlib import import_module
from pkgutil import walk_packages

import pytest

from pdptw_bench.solving.kernels import jit

WITH_KERNELS = ["baselines.dp", "baselines.psaraftis", "pdptw_bench.genetic"]
TOY = """
from pdptw_bench.solving.kernels.jit import inline, kernel, routine
from pdptw_bench.solving.kernels.primitives import trailing_zeros

@inline
def lowest_bit(word): return trailing_zeros(word)

@routine
def total(words): return lowest_bit(words[0]) + lowest_bit(words[1])

@kernel
def add_up(words):
    words[2] += total(words)
    if words[2] > 100: raise ValueError
    return words[2]

@kernel
def nonsense(words): return words.nonsense
"""
USE = """
import numba, numpy as np, toy
from contextlib import suppress
from pdptw_bench.solving.kernels import compiler

def parts(): return __import__("importlib").import_module("pdptw_bench.solving.kernels.parts")
{change}
words = np.array([8, -2**63, 0])
first = toy.add_up(words)
with suppress(ValueError): toy.add_up(words)
with suppress(numba.NumbaError): print(toy.nonsense(words))
print(first, words[2], compiler.fell_back)
"""
CHANGES = {
    "names are gone": "del numba.core.codegen.JITCodeLibrary; numba.core.event = None",
    "a part cannot be typed": "parts().cpu_target = None",
    "a kernel cannot be linked": "parts()._KernelLibrary.get_pointer_to_function = None",
}


@pytest.fixture
def run_toy(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "toy.py").write_text(TOY)

    def run(change):
        command = [sys.executable, "-c", USE.format(change=change)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES)
def test_a_kernel_gives_its_result_and_says_once_that_it_is_slower(run_toy, tmp_path, change):
    done = run_toy(CHANGES[change])
    assert done.stdout == "66 132 True\n", done.stderr  # 3 + 63, added in each of two calls
    assert done.stderr.count("only by its public API") == 1
    assert list(tmp_path.glob("cache/*/add_up.public/**/*.nbc"))


def test_a_kernels_own_faults_are_not_blamed_on_numba_and_nothing_runs_twice(run_toy):
    done = run_toy("")
    assert done.stdout == "66 132 False\n", done.stderr
    assert "public API" not in done.stderr


def test_no_kernel_reaches_a_part_through_its_module():
    """`bits.has(...)` instead of `has(...)` would compile, but not through the public API."""
    functions = set()
    for package in map(import_module, WITH_KERNELS):
        for found in walk_packages(package.__path__, f"{package.__name__}."):
            members = inspect.getmembers(import_module(found.name), inspect.isfunction)
            functions |= {inspect.unwrap(f) for _, f in members if f.__globals__ is vars(jit)}
    assert functions
    for function in functions | jit.parts.keys():
        names = function.__code__.co_names
        for module in filter(inspect.ismodule, map(function.__globals__.get, names)):
            reached = filter(inspect.isfunction, map(vars(module).get, names))
            assert not jit.parts.keys() & reached, function
