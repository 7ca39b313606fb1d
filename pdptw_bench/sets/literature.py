"""The best costs that others have published, for the instances that we have not proved.

They are shown beside our references, and never take their place: we have no route for them.
"""

from pdptw_bench.sets.tables import Entry

SOURCE = "the table of best known values in Fontan's treesearchsolver (about 2021)"

_BEST_KNOWN = {  # all of the set `sop`, under `travel`
    "ft70.2": 40419,
    "kro124p.1": 39420,
    "kro124p.2": 41336,
    "kro124p.3": 49499,
    "kro124p.4": 76103,
    "prob.100": 1163,
    "rbg323a": 3140,
    "rbg341a": 2568,
    "rbg358a": 2545,
    "rbg378a": 2816,
}


def better_published_cost(entry: Entry) -> int | None:
    """Return the published cost of a row's instance, if that is below the cost of our route."""
    published = _BEST_KNOWN.get(entry.instance)
    return published if published is not None and published < entry.cost else None
