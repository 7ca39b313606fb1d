"""Draw the factor "requests": where each request is picked up and delivered."""

from pdptw_bench.problem.stream import SplitMix64
from pdptw_bench.problem.varied.places import Area, Point, inside

_SHORT_REACH = 150  # from a pickup to its delivery, along each axis
_TASKS_PER_HUB = 8

Ends = list[tuple[Point, Point]]


def random(stream: SplitMix64, area: Area, tasks: int) -> Ends:
    """Draw both ends of each request anywhere in the area."""
    return [(area.draw(), area.draw()) for _ in range(tasks)]


def short(stream: SplitMix64, area: Area, tasks: int) -> Ends:
    """Draw each delivery near its pickup."""
    steps = _SHORT_REACH // area.spacing

    def near(coordinate: int) -> int:
        """Draw a coordinate within `_SHORT_REACH` of this one, and keep it inside the area."""
        return inside(coordinate + area.spacing * stream.between(-steps, steps))

    pickups = [area.draw() for _ in range(tasks)]
    return [((x, y), (near(x), near(y))) for x, y in pickups]


def hubs(stream: SplitMix64, area: Area, tasks: int) -> Ends:
    """Draw requests whose pickups share about one place for every eight tasks."""
    count = max(1, (tasks + _TASKS_PER_HUB // 2) // _TASKS_PER_HUB)
    places = [area.draw() for _ in range(count)]
    return [(stream.choice(places), area.draw()) for _ in range(tasks)]


LEVELS = {"random": random, "short": short, "hubs": hubs}
