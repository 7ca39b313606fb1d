"""List the rules that a solver must declare. Every solver is expected to keep the others."""

from collections.abc import Iterable

from pdptw_bench.problem.errors import InputError, quoted, unknown

RULES = {"before": "one stop before another"}
"""Maps the argument of `Instance` that states a rule to what the rule asks for."""


def checked_rules(names: str | Iterable[str]) -> tuple[str, ...]:
    """Check the names of one rule or several, and return them sorted. Commas may part them."""
    if not isinstance(names, Iterable):
        raise InputError(f"expected the names of rules, not {quoted(names)}", "supports")
    found = set()
    for given in [names] if isinstance(names, str) else names:
        for name in map(str.strip, given.split(",")) if isinstance(given, str) else [given]:
            if not isinstance(name, str) or name not in RULES:
                raise InputError(unknown("rule", name, RULES), "supports")
            found.add(name)
    return tuple(sorted(found))
