"""The least duration: which question to ask of an interval of departures, and where to split it."""

from baselines.dp.network.network import ProofNetwork
from baselines.dp.proof import Proof
from baselines.dp.strategy import tuning
from baselines.dp.strategy.incumbent import Incumbent
from baselines.dp.strategy.portfolio import is_dense
from baselines.dp.subproblems import Departures, Solve


def _where_to_split(proof: Proof, departures: Departures) -> int:
    before = departures.current.first
    soonest = departures.ask("makespan")
    bound, first, last = departures.current
    waits = soonest.costs.travel + proof.service < soonest.cost
    steps = tuning.STEPS_WORTH_A_TRAVEL_PROOF * proof.switches.effort_scale
    if bound >= proof.cost or waits or last - first <= (first - before) * steps:
        return last if bound >= proof.cost else (first + last) // 2
    # It could be as quick at any time, and then trimming the interval gets nowhere.
    shortest = departures.ask("travel").costs
    # That route leaves too early for the later half, and ends too late for the earlier.
    return first + shortest.makespan - (shortest.duration + proof.cost + 1) // 2


def prove_duration(proof: Proof, net: ProofNetwork, solve: Solve) -> None:
    departures, scale = Departures(proof, net, solve), proof.switches.effort_scale
    if len(net.earliest) > tuning.QUICK_DURATION_NODES * scale and is_dense(net):
        # If a good route hardly waits, travel is the easier question, and bounds every interval.
        Incumbent(proof).improve(1 + int(tuning.DURATION_ROUTE_WORK * scale))
        if proof.costs.travel + proof.service > tuning.BUSY_DURATION * proof.cost:
            departures.ask("travel")
    while not proof.complete:
        departures.split(_where_to_split(proof, departures))
