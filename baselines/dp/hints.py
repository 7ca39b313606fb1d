"""Turn a proof's grounds into the hints of a certificate. A mistake here only slows the checker."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from baselines.dp.bounds.cuts.branch import BranchTree
from baselines.dp.bounds.cuts.cut import AnyCut, Inequality
from baselines.dp.bounds.ng_routes.bound import NgDuals
from baselines.dp.bounds.potentials.duals import by_served_node
from baselines.dp.bounds.potentials.inheriting import PotentialDuals
from baselines.dp.labelling.goal import WHOLE
from baselines.dp.network.bits import Ints
from baselines.dp.network.scale import unscaled
from baselines.dp.proof import Grounds, Proof
from baselines.dp.subproblems import DepartureBound

Hints = dict[str, Any]


def _numbers(original: Ints) -> tuple[Ints, Ints]:
    """Return each network node's number in a certificate, and the node of each such number.

    In a certificate the stops keep the instance's numbers, and the sink comes last.
    """
    number = np.append(original[:-1], len(original) - 1)
    return number, number.argsort()


def _ng_routes(duals: NgDuals) -> Hints:
    """Return the hints for a bound from ng-routes: its clock, multipliers and neighbours."""
    number, node = _numbers(duals.original)
    spare_bits = int(np.abs(duals.multiplier).max()).bit_length() - 20
    coarser = min(max(0, spare_bits), duals.scale.up)  # for a smaller file
    return {
        "clock": "position" if duals.clock.by_position else "time",
        "shift": duals.scale.up - duals.scale.down - coarser,
        "multipliers": (duals.multiplier[node] >> coarser).tolist(),
        "neighbours": number[duals.neighbours.nodes[node]].ravel().tolist(),
    }


def _potentials(duals: PotentialDuals) -> Hints:
    """Return the hints for a bound from potentials: its states, and the potential of each."""
    number, node = _numbers(duals.original)
    states = duals.states
    spans = duals.states.spans
    base, weights = by_served_node(duals.jobs, duals.potentials)
    # A node never follows itself, so as the previous node it stands for "any other".
    previous = spans.node[states.span]
    span, before = np.nonzero(states.state > states.first[:-1, None])
    previous[states.state[span, before]] = before
    order = number[spans.node[states.span]].argsort(kind="stable")
    opening = spans.opens[spans.first[:-1]][node]
    return {
        "clock": ("time", "position", "opening")[spans.clock],
        "shift": duals.scale.up - duals.scale.down,
        "bits": spans.shift,
        "opening": opening.tolist(),
        "spans": np.diff(spans.first)[node].tolist(),
        "states": np.diff(states.first)[number[spans.node].argsort(kind="stable")].tolist(),
        "previous": number[previous[order]].tolist(),
        "base": base[order].tolist(),
        "slope": duals.potentials.slope[order].tolist(),
        "weights": weights[order][:, node].ravel().tolist(),
    }


def _cuts(tree: BranchTree) -> Hints:
    """Return the hints for a tree of branch and cut.

    The branches are in preorder, and name their cuts by their places in one list.
    """
    number, node = _numbers(tree.original)
    places: dict[int, int] = {}  # by a cut's `id`: its index in `cuts`
    cuts: list[list[Any]] = []

    def written(cut: AnyCut) -> list[Any]:
        """Return a cut in the certificate's form: its kind, and then what defines it."""
        if isinstance(cut, Inequality):
            return [cut.kind, *number[[*cut.nodes]].tolist()]
        ends = (number[each > 0].tolist() for each in (cut.entered, cut.left))
        return ["zero-half", *ends, [*map(place_of, cut.parts)]]

    def place_of(cut: AnyCut) -> int:
        """Return a cut's index in `cuts`, and append the cut first if it is new."""
        if id(cut) not in places:
            cuts.append(written(cut))
            places[id(cut)] = len(cuts) - 1
        return places[id(cut)]

    branches = []
    due = [tree.root]
    while due:
        branch = due.pop()
        of_nodes, used, of_cuts = branch.duals or (0 * node, [], node[:0])
        hints: Hints = {"cuts": [*map(place_of, used)]}
        hints["duals"] = [*of_nodes[node].tolist(), *of_cuts.tolist()]
        if branch.children and unscaled(tree.scale, branch.value) < tree.bound:
            hints["split"] = place_of(branch.children[1].required[-1])
            due += reversed(branch.children)
        branches.append(hints)
    return {"shift": tree.scale.up - tree.scale.down, "cuts": cuts, "branches": branches}


_BOUNDS: dict[str, Callable[[Any], Hints]] = {"ng-routes": _ng_routes, "potentials": _potentials}


def _case(grounds: Grounds, by_time: bool) -> Hints:
    """Return the hints with which the checker can repeat the argument of these grounds."""
    case: Hints = {"backward": by_time, "by_time": by_time}
    if grounds.rule == "labelling":
        case = grounds.details._asdict()
        if case["share"] == WHOLE:
            del case["share"]
    for each in grounds.uses or (grounds,):
        if each.rule in _BOUNDS and each.details:
            case[each.rule.replace("-", "_")] = _BOUNDS[each.rule](each.details)
    cuts = grounds if grounds.rule == "cuts" else grounds.given
    if cuts:
        case["cuts"] = _cuts(cuts.details)
    return case | {"thorough": grounds.rule != "labelling" or bool(grounds.uses or cuts)}


def _cover(findings: list[DepartureBound], bound: int) -> Iterator[Hints]:
    """Yield the hints for the fewest intervals of departure that together show the bound."""
    covered = -1
    while True:
        begun = (each for each in findings if each.first <= covered + 1)
        best = max(begun, key=lambda each: each.last_ruled_out(bound), default=None)
        if best is None or best.last_ruled_out(bound) <= covered:
            return
        covered = best.last_ruled_out(bound)
        yield {"first": best.first, "last": covered, **_case(best.grounds, best.by_time)}


def hints_of(proof: Proof) -> list[Hints]:
    """Return the hints for a proof's bound: one case, or one for each interval of departures."""
    if proof.grounds.rule == "departures":
        return list(_cover(proof.grounds.details, proof.bound))
    return [_case(proof.grounds, proof.by_time and bool(proof.ticks.earliest.any()))]
