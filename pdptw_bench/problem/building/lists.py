"""Check the lists that an instance is given, and give each request and visit its id."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from pdptw_bench.problem.errors import InputError, quoted


def checked_list(items: Any, kind: type, where: str) -> tuple[Any, ...]:
    """Return the items as a tuple, or refuse them unless each is of the type `kind`."""
    if not isinstance(items, Iterable) or isinstance(items, str | dict):
        raise InputError(f"expected a list, not {quoted(items)}", where)
    listed = tuple(items)
    for k, item in enumerate(listed):
        if not isinstance(item, kind):
            raise InputError(f"expected a {kind.__name__}, not {quoted(item)}", f"{where}[{k}]")
    return listed


def with_ids(parts: Sequence[Any], first: int, where: str) -> tuple[Any, ...]:
    """Return the parts with their ids as text. The default id is the position, from `first`."""
    if all(type(part.id) is str for part in parts):
        return tuple(parts)
    for k, part in enumerate(parts):
        if isinstance(part.id, bool) or not isinstance(part.id, str | Integral | None):
            cause = f"expected text or a whole number, not {quoted(part.id)}"
            raise InputError(cause, f"{where}[{k}].id")
    return tuple(
        replace(part, id=str(number if part.id is None else part.id))
        for number, part in enumerate(parts, first)
    )
