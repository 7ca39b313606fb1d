"""Describe the parts of an instance in the user's own ids and units."""

from collections.abc import Sequence

from pdptw_bench.problem.clock import decimal, duration, moment
from pdptw_bench.problem.errors import listed
from pdptw_bench.problem.instance import Instance, exact_of
from pdptw_bench.problem.units import to_units
from pdptw_bench.solving.why.variants import Job, nodes_of


class Words:
    """Puts the times, loads, stops and jobs of one instance into words."""

    def __init__(self, instance: Instance) -> None:
        self._exact = exact_of(instance)
        self._clock = instance.clock_times
        self._ends_elsewhere = instance.end_location is not None

    def time(self, ticks: int) -> str:
        """Format a moment in the user's units, or as a time of day if the instance uses those."""
        return moment(to_units(ticks, self._exact.time_scale), self._clock)

    def duration(self, ticks: int) -> str:
        """Format a length of time in the user's units."""
        return duration(to_units(ticks, self._exact.time_scale), self._clock)

    def load(self, ticks: int) -> str:
        """Format a load in the user's units."""
        return decimal(to_units(ticks, self._exact.load_scale))

    def stop(self, k: int) -> str:
        """Name node k, as in "the pickup of request 7", "visit 3" or "the depot"."""
        node = self._exact.nodes[k]
        if node.pickup or node.delivery:
            return f"the {'delivery' if node.pickup else 'pickup'} of request {node.name[:-1]}"
        return f"visit {node.name}" if k else "the depot"

    def destination(self, k: int) -> str:
        """Name node k as the place to which a road leads. Node 0 is then the route's end."""
        return "the end" if self._ends_elsewhere and not k else self.stop(k)

    def closing(self, ticks: int) -> str:
        """Say that the depot closes, or that the route must end, at this time."""
        deadline = "the route must end by" if self._ends_elsewhere else "the depot closes at"
        return f"{deadline} {self.time(ticks)}"

    def precedences(self, jobs: Sequence[Job], most: int) -> str:
        """List up to `most` of the pairs of `before` among these jobs, or return "" if none."""
        nodes = self._exact.nodes
        among = set(nodes_of(jobs))
        pairs = [pair for pair in self._exact.ticks.before.tolist() if among.issuperset(pair)]
        said = [f"{nodes[first].name} before {nodes[second].name}" for first, second in pairs]
        return listed(said, most) if said else ""

    def jobs(self, jobs: Sequence[Job], most: int | None = None) -> str:
        """Name jobs, as in "requests 1 and 2 and visit 5", with up to `most` ids of each kind."""
        nodes = [self._exact.nodes[job[0]] for job in sorted(jobs)]
        kinds = {
            "request": [node.name[:-1] for node in nodes if node.delivery],
            "visit": [node.name for node in nodes if not node.delivery],
        }
        phrases = []
        for kind, ids in kinds.items():
            if ids:
                noun = f"{kind}s" if len(ids) > 1 else kind
                phrases.append(f"{noun} {listed(ids, most)}")
        return " and ".join(phrases)
