"""Hold many instances in a sequence, so that only those in use take memory."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar, overload

from pdptw_bench.problem.errors import InputError, unknown

_Item = TypeVar("_Item")
# A search by name makes at most this many items. With more, an unknown name takes longer to refuse,
# and with fewer, later items are missed. Larger sets end each name with its index, which is tried
# first.
_MOST_SEARCHED = 2000


class Lazy(Sequence[_Item]):
    """A sequence that makes an item each time that it is asked for one, by position or `name`.

    `expect` is told which items a loop is about to ask for, so that it can prefetch them. `names`
    gives the indices of some names, which saves making items in order to find them.
    """

    def __init__(
        self,
        count: int | range,
        make: Callable[[int], _Item],
        expect: Callable[[range], object] | None = None,
        names: Callable[[], Mapping[str, int]] = dict,
    ) -> None:
        self._indices = range(count) if isinstance(count, int) else count
        self._make = make
        self._expect = expect
        self._names = names

    def with_names(self, names: Callable[[], Mapping[str, int]]) -> "Lazy[_Item]":
        """Return the same items, with a quicker way to find their names."""
        return Lazy(self._indices, self._make, self._expect, names)

    def _name_at(self, index: int) -> str:
        """Make the item at this index, and return its name."""
        item: Any = self._make(index)
        return str(item.name)

    def position_of(self, name: str) -> int:
        """Return the position of the first item of this name, or raise InputError."""
        known = {key: index for key, index in self._names().items() if index in self._indices}
        numbered = re.search(r"-(\d{1,9})$", name)
        if name not in known and numbered and int(numbered[1]) in self._indices:
            known.setdefault(self._name_at(int(numbered[1])), int(numbered[1]))
        listed = set(known.values())
        for index in self._indices[:_MOST_SEARCHED]:
            if name not in known and index not in listed:
                known.setdefault(self._name_at(index), index)
        if name not in known:
            raise InputError(unknown("instance", name, known))
        return self._indices.index(known[name])

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int | str) -> _Item: ...
    @overload
    def __getitem__(self, index: slice) -> "Lazy[_Item]": ...
    def __getitem__(self, index: int | str | slice) -> "_Item | Lazy[_Item]":
        if isinstance(index, slice):
            return Lazy(self._indices[index], self._make, self._expect, self._names)
        if isinstance(index, str):
            index = self.position_of(index)
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no instance {index} among {len(self)}")
        return self._make(self._indices[index])

    def get_ready(self) -> None:
        """Tell `expect` that all of these items are about to be asked for."""
        if self._expect:
            self._expect(self._indices)

    def __iter__(self) -> Iterator[_Item]:
        self.get_ready()
        return map(self._make, self._indices)

    def __reduce__(self) -> tuple[type[list[_Item]], tuple[list[_Item]]]:
        """Pickle the sequence as a list, so that another process gets the items themselves."""
        return list, (list(self),)

    def __repr__(self) -> str:
        return f"<{len(self):,} instances, each built when it is asked for>"
