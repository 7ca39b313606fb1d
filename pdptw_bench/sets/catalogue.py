"""The catalogue of the standard sets: what each is, who made it, and how to get its instances.

Once a set is released, its instances and their order never change.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pdptw_bench.problem.errors import InputError, unknown
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.lazy import Lazy
from pdptw_bench.sets import published, seeded, varied

PREFIX = "set:"


class InstanceSet(NamedTuple):
    """A standard set: its description, its credit, and a function that gives its instances."""

    name: str
    about: str
    credit: str
    cite: str
    instances: Callable[[], Lazy[Instance]]
    objectives: tuple[str, ...] = ("travel",)  # those with references; the set's own comes first


def _published(name: str, about: str, credit: str, cite: str, *objectives: str) -> InstanceSet:
    """Describe a set that is read from published files. Its objective is travel by default."""
    instances = partial(published.instances, name)
    return InstanceSet(name, about, credit, cite, instances, objectives or ("travel",))


def _classic(name: str, about: str, makers: str, cite: str) -> InstanceSet:
    """Describe one of the classic TSPTW sets, which have references under all three objectives."""
    credit = f"{makers}; from the collection of López-Ibáñez and Blum"
    return _published(name, f"TSPTW: {about}", credit, cite, "travel", "makespan", "duration")


def _pip(nodes: int, level: str, windows: str) -> InstanceSet:
    """Describe one of the test sets of the learned solver PIP."""
    return InstanceSet(
        f"pip-{nodes}-{level}",
        f"TSPTW for learned solvers: {windows} windows",
        "Jieyi Bi and co-authors, in the PIP repository (MIT licence)",
        "Bi et al., Learning to Handle Complex Constraints for Vehicle Routing Problems, "
        "NeurIPS 2024",
        partial(seeded.pip, nodes, level),
    )


def _car(nodes: int) -> InstanceSet:
    """Describe one of the test sets of the learned solver CaR."""
    return _published(
        f"car-{nodes}-hard",
        "for learned solvers: tight-window TSPTW",
        "Jieyi Bi and co-authors, in the CaR repository (MIT licence)",
        "Bi et al., Towards Efficient Constraint Handling in Neural Solvers for Routing Problems, "
        "ICLR 2026",
    )


def _pdp(stops: int) -> InstanceSet:
    """Describe one of the pickup-and-delivery test sets of Heterogeneous Attention and N2S."""
    return InstanceSet(
        f"pdp-{stops}",
        f"for learned solvers: {stops // 2} pairs, no windows",
        "Li, Xin, Cao, Lim, Song and Zhang; Ma and co-authors test N2S on the same instances",
        "Li et al., Heterogeneous Attentions for Solving Pickup and Delivery Problem via Deep "
        "Reinforcement Learning, IEEE Transactions on Intelligent Transportation Systems 23(3), "
        "2022",
        partial(seeded.pdp, "pdp", stops),
    )


def _rl4co(stops: int) -> InstanceSet:
    """Describe one of RL4CO's pickup-and-delivery test sets."""
    return InstanceSet(
        f"rl4co-pdp-{stops}",
        f"RL4CO's test set: {stops // 2} pairs, no windows",
        "Berto and co-authors, with RL4CO's generator and its test seed",
        "Berto et al., RL4CO: an Extensive Reinforcement Learning for Combinatorial Optimization "
        "Benchmark, KDD 2025",
        partial(seeded.pdp, "rl4co-pdp", stops),
    )


_OURS = "pdptw-bench, with Jih and Hsu's Algorithm 2"
_JIH_HSU = (
    "Jih and Hsu, A Family Competition Genetic Algorithm for the Pickup and Delivery Problems "
    "with Time Window"
)

_KINDS = "pdptw-bench, with its generator of kinds"
_PDPTW_BENCH = "The pdptw-bench contributors, pdptw-bench, with the version that you used"

_SETS = (
    InstanceSet(
        "varied",
        "PDPTW: 216 kinds of day, 10 to 49 tasks",
        _KINDS,
        _PDPTW_BENCH,
        varied.varied,
        ("travel", "makespan"),
    ),
    InstanceSet(
        "varied-100",
        "PDPTW: 72 kinds of day, 100 tasks",
        _KINDS,
        _PDPTW_BENCH,
        varied.varied_100,
        ("travel", "makespan"),
    ),
    InstanceSet(
        "paper",
        "PDPTW: the sizes of Jih and Hsu's study",
        _OURS,
        _JIH_HSU,
        seeded.paper,
        ("makespan", "travel"),
    ),
    InstanceSet("frontier", "PDPTW: wide windows or none", _OURS, _JIH_HSU, seeded.frontier),
    _classic(
        "ascheuer",
        "a stacker crane, asymmetric",
        "Ascheuer, Fischetti and Grötschel",
        "Ascheuer, Fischetti and Grötschel, Mathematical Programming 90, 2001",
    ),
    _classic(
        "dumas",
        "narrow windows",
        "Dumas, Desrosiers, Gélinas and Solomon",
        "Dumas, Desrosiers, Gélinas and Solomon, Operations Research 43(2), 1995",
    ),
    _classic(
        "gendreau",
        "Dumas's, with wider windows",
        "Gendreau, Hertz, Laporte and Stan",
        "Gendreau, Hertz, Laporte and Stan, Operations Research 46(3), 1998",
    ),
    _classic(
        "langevin",
        "small, with narrow windows",
        "Langevin, Desrochers, Desrosiers, Gélinas and Soumis",
        "Langevin, Desrochers, Desrosiers, Gélinas and Soumis, Networks 23(7), 1993",
    ),
    _classic(
        "ohlmann-thomas",
        "large, with wide windows",
        "Ohlmann and Thomas",
        "Ohlmann and Thomas, INFORMS Journal on Computing 19(1), 2007",
    ),
    _classic(
        "pesant",
        "routes of Solomon's RC2",
        "Pesant, Gendreau, Potvin and Rousseau",
        "Pesant, Gendreau, Potvin and Rousseau, Transportation Science 32(1), 1998",
    ),
    _classic(
        "potvin-bengio",
        "routes of Solomon's RC2",
        "Potvin and Bengio",
        "Potvin and Bengio, INFORMS Journal on Computing 8(2), 1996",
    ),
    _published(
        "li-lim",
        "PDPTW: routes of best known fleets",
        "Li and Lim; solutions from SINTEF TOP, by the authors that each file names",
        "Li and Lim, A Metaheuristic for the Pickup and Delivery Problem with Time Windows, "
        "ICTAI 2001",
    ),
    _published(
        "sartori-buriol",
        "PDPTW: the same on city roads",
        "Sartori and Buriol; road times from OpenStreetMap contributors",
        "Sartori and Buriol, Computers & Operations Research 124, 2020",
    ),
    _published(
        "dumitrescu",
        "pairs without windows",
        "Dumitrescu, Ropke, Cordeau and Laporte; files from Pacheco and Vidal's PDTSP repository",
        "Dumitrescu, Ropke, Cordeau and Laporte, Mathematical Programming 121, 2010",
    ),
    _published(
        "grubhub",
        "pairs without windows: couriers",
        "Grubhub's TSPPDLIB, by Ryan O'Neil",
        "O'Neil and Hoffman, Exact Methods for Solving Traveling Salesman Problems with Pickup "
        "and Delivery in Real Time",
    ),
    _published(
        "sop",
        "sequential ordering: before, no windows",
        "Ascheuer, Escudero, Jünger and Reinelt, in TSPLIB",
        "Reinelt, TSPLIB: A Traveling Salesman Problem Library, ORSA Journal on Computing 3(4), "
        "1991",
    ),
    _pip(50, "easy", "wide"),
    _pip(50, "medium", "medium"),
    _pip(100, "easy", "wide"),
    _pip(100, "medium", "medium"),
    _car(200),
    _car(500),
    *map(_pdp, (20, 40, 50, 100)),
    *map(_rl4co, (20, 50)),
    InstanceSet(
        "rifki",
        "TSPTW: city roads, mixed window widths",
        "Rifki, Chiabaut and Solnon; these files with constant travel times are from Fontaine, "
        "Dibangoye and Solnon's repository",
        "Rifki, Chiabaut and Solnon, Transportation Research Part E 142, 2020",
        partial(published.archived, "rifki", "makespan"),
        ("makespan", "travel"),
    ),
    _published(
        "atsp",
        "asymmetric TSP, without windows",
        "Reinelt, in TSPLIB",
        "Reinelt, TSPLIB: A Traveling Salesman Problem Library, ORSA Journal on Computing 3(4), "
        "1991",
    ),
)

SETS = {each.name: each for each in _SETS}


def find_set(name: str) -> InstanceSet:
    """Return the set of this name, with or without the prefix `set:`, or raise InputError."""
    bare = name.removeprefix(PREFIX)
    found = SETS.get(bare)
    if found is None:
        raise InputError(unknown("set", bare, SETS))
    return found
