"""Prove the least duration: choose how to bound and to split each interval of departures."""

from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Proof
from baselines.dp.strategy import tuning
from baselines.dp.strategy.incumbent import Incumbent
from baselines.dp.strategy.portfolio import is_dense
from baselines.dp.subproblems import Departures, Solve


def _where_to_split(proof: Proof, departures: Departures) -> int:
    """Bound the current interval of departures, and return the time after which to split it."""
    before = departures.current.first
    soonest = departures.tighten("makespan")
    bound, first, last = departures.current
    waits = soonest.costs.travel + proof.service < soonest.cost
    steps = tuning.STEPS_WORTH_A_TRAVEL_PROOF * proof.switches.effort_scale
    if bound >= proof.cost:
        return last
    trimmed = first - before
    if waits or last - first <= trimmed * steps:
        return (first + last) // 2
    # A route that never waits may be as quick at any time, so trimming the interval gets nowhere.
    shortest = departures.tighten("travel").costs
    # That route leaves too early for the later half, and ends too late for the earlier.
    return first + shortest.makespan - (shortest.duration + proof.cost + 1) // 2


def prove_duration(proof: Proof, net: ProofNetwork, solve: Solve) -> None:
    """Branch on the time of departure until the proof is complete. `solve` solves subproblems."""
    departures = Departures(proof, net, solve)
    scale = proof.switches.effort_scale
    if len(net.earliest) > tuning.QUICK_DURATION_NODES * scale and is_dense(net):
        # If a good route hardly waits, travel is the easier question, and bounds every interval.
        Incumbent(proof).improve(1 + int(tuning.DURATION_ROUTE_WORK * scale))
        if proof.costs.travel + proof.service > tuning.BUSY_DURATION * proof.cost:
            departures.tighten("travel")
    while not proof.complete:
        departures.split(_where_to_split(proof, departures))
