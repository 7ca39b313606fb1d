"""Certificates with dp's hints on instances small enough for brute force."""

from dataclasses import replace
from functools import cache

from baselines.dp.switches import Switches
from pdptw_bench.certificates.making import start_certificate
from pdptw_bench.problem.instance import exact_of
from pdptw_bench.solving.finding.spec import parse_spec
from pdptw_bench.solving.trial import run_trial
from tests.naive import brute_force, crowded_instance, ordered_day, random_day, waiting_day

OBJECTIVES = ("travel", "makespan", "duration")
KINDS = (random_day, waiting_day, crowded_instance, ordered_day)


def certify(instance, **switches):
    """With so little effort at first that even a tiny instance needs the bounds."""
    certificate = {}
    chosen = Switches(**{"effort_scale": 0.001, "local_search": False} | switches)
    spec = replace(parse_spec("dp"), options={"_switches": chosen})
    dp = start_certificate(spec, instance, certificate)
    run_trial(instance, dp, time_limit=600, evaluations=None, seed=0)
    return certificate


def rules_for(seed):
    """Each bound alone, on each of its clocks, and all together."""
    alone = [{"ng_routes": False, "clock": clock} for clock in range(3)]
    alone += [{"potentials": False, "by_position": each} for each in (False, True)]
    return [*({"cuts": False} | switches for switches in alone), {}][seed % 6]


@cache
def small(make, seed):
    """An instance, and its optimum under each objective in ticks, or None."""
    instance = make(seed, 5 + seed % 2)
    scale, optima = exact_of(instance).time_scale, brute_force(instance)
    return instance, {key: cost and round(cost * scale) for key, cost in optima.items()}
