"""The instances of a plan: each with its key, a name of its own, and its shipped reference."""

from collections import Counter
from collections.abc import Callable, Sequence

from pdptw_bench.harness.identity import digest, instance_digest
from pdptw_bench.harness.plan import PlannedInstance
from pdptw_bench.harness.store.records import InstanceFacts, Shipped, storable
from pdptw_bench.harness.suites.instances import Found, built
from pdptw_bench.problem.instance import Instance
from pdptw_bench.problem.varied.kind import kind_in
from pdptw_bench.sets.shipped import look_up
from pdptw_bench.solving.claims import tolerance


class Roster:
    """The list of a plan's instances, built one at a time.

    An instance given twice is listed once, unless `repeats` is set. Instances of the same name and
    objective are numbered.
    """

    def __init__(self, repeats: bool = False) -> None:
        self.instances: list[PlannedInstance] = []
        self._repeats = repeats
        self._keys: Counter[str] = Counter()
        self._uses: Counter[tuple[str, str]] = Counter()

    def _own_name(self, name: str, objective: str) -> str:
        """Reserve and return the name, with a number added if it is taken under this objective."""
        while self._uses[name, objective]:
            self._uses[name, objective] += 1
            name = f"{name} ({self._uses[name, objective]})"
        self._uses[name, objective] = 1
        return name

    def add(self, found: Found, instance: Instance) -> None:
        """Add an instance, with its key, its facts and any shipped reference."""
        content = instance_digest(instance)
        name = storable(instance.name)
        key = digest(content, name, instance.objective)
        self._keys[key] += 1
        if self._keys[key] > 1:
            if not self._repeats:
                return
            key = digest(key, self._keys[key])
        set_name, entry = look_up(instance) or (None, None)
        kind = kind_in(entry.instance if entry else instance.name)
        facts = InstanceFacts(
            name=self._own_name(name, instance.objective),
            objective=instance.objective,
            digest=content,
            requests=len(instance.requests),
            visits=len(instance.visits),
            tolerance=tolerance(instance),
            generated=found.generated,
            set=found.set or set_name,
            shipped=Shipped(*entry.interval, entry.proved, entry.verified) if entry else None,
            most_trials=found.most_trials,
            kind=str(kind) if kind else None,
        )
        self.instances.append(PlannedInstance(key, facts, found.build))

    def to_prove(self, improve: bool) -> list[PlannedInstance]:
        """List the instances without a shipped reference; with `improve`, also unproved ones."""
        return [
            instance
            for instance in self.instances
            if not (known := instance.facts.shipped) or (improve and not known.proved)
        ]


def roster_of(found: Sequence[Found], checks: Sequence[Callable[[Instance], None]]) -> Roster:
    """Build each instance, pass it to each check, and return the roster of them all."""
    roster = Roster()
    for one, instance in zip(found, built(found), strict=True):
        for check in checks:
            check(instance)
        roster.add(one, instance)
    return roster
