"""Draw the factor "windows". Each window holds the time when the planted route serves its stop.

Each level gets those times and the length of the day. The times are by stop: all the pickups, and
then their deliveries in the same order. A stop that gets None has no window.
"""

from collections.abc import Sequence

from pdptw_bench.problem.stream import SplitMix64

Window = tuple[int, int]
Windows = Sequence[Window | None]


def _around(stream: SplitMix64, time: int, day: int, percent: int) -> Window:
    """Draw a window that is `percent` percent of the day wide, with `time` anywhere in it."""
    width = day * percent // 100
    opens = max(0, time - stream.between(0, width))
    return opens, opens + width


def narrow(stream: SplitMix64, times: list[int], day: int) -> Windows:
    """Give every stop a window of 8% of the day."""
    return [_around(stream, time, day, 8) for time in times]


def wide(stream: SplitMix64, times: list[int], day: int) -> Windows:
    """Give every stop a window of 35% of the day."""
    return [_around(stream, time, day, 35) for time in times]


def slots(stream: SplitMix64, times: list[int], day: int) -> Windows:
    """Give every stop one of the day's quarters as its window."""
    quarter = (day + 3) // 4
    openings = [time // quarter * quarter for time in times]
    return [(opens, opens + quarter) for opens in openings]


def one_end(stream: SplitMix64, times: list[int], day: int) -> Windows:
    """Give either the pickup or the delivery of each request a window of 12% of the day."""
    tasks = len(times) // 2
    windows: list[Window | None] = [None] * len(times)
    for task in range(tasks):
        stop = stream.choice([task, tasks + task])
        windows[stop] = _around(stream, times[stop], day, 12)
    return windows


def deadlines(stream: SplitMix64, times: list[int], day: int) -> Windows:
    """Give each delivery a deadline within the day, up to a quarter of the day after its time."""
    tasks = len(times) // 2
    latest = [min(day, time + stream.between(0, day // 4)) for time in times[tasks:]]
    return [None] * tasks + [(0, deadline) for deadline in latest]


def few(stream: SplitMix64, times: list[int], day: int) -> Windows:
    """Give a quarter of the stops a window of 15% of the day."""
    windows: list[Window | None] = [None] * len(times)
    without = list(range(len(times)))
    for _ in range((len(times) + 2) // 4):
        stop = without.pop(stream.below(len(without)))
        windows[stop] = _around(stream, times[stop], day, 15)
    return windows


LEVELS = {
    "narrow": narrow,
    "wide": wide,
    "slots": slots,
    "one-end": one_end,
    "deadlines": deadlines,
    "few": few,
}
