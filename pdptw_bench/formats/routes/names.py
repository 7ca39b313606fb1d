"""The words that stand for an instance's stops."""

import re
import unicodedata

from pdptw_bench.formats.instances.sites import Network
from pdptw_bench.problem.instance import MAX_STOPS, Instance

MOST_STOPS = 2 * MAX_STOPS

_BETWEEN = re.compile(r"[,;\t]|\s-+>\s|\u2192")
_ESCAPE = re.compile(r"\\(?:[tnr]|x[0-9a-f]{2}|u[0-9a-f]{4}|U000[0-9a-f]{5})")


def unescaped(word: str) -> str:
    """A saved timetable spells out the control characters in a name."""
    return _ESCAPE.sub(lambda escape: escape[0].encode().decode("unicode_escape"), word)


class Names:
    """The stops' names, and what else people call them."""

    def __init__(self, content: Instance | Network) -> None:
        self._depots = {"depot"}
        self._ends: set[str] = set()
        if isinstance(content, Instance):
            self._ends = set() if content.end_location is None else {"end"}
            self.by_number = content.names
            self._meanings = {unicodedata.normalize("NFC", n): n for n in content.names[1:]}
            self._meanings |= {name: name for name in content.names[1:]}
        else:
            ends = [node for node in (content.depot, content.end) if node is not None]
            self._depots |= {str(node + content.first_id) for node in ends}
            self.by_number = tuple(
                "depot" if node in ends else content.stop_name(node)
                for node in range(len(content.sites))
            )
            self._meanings = {str(k + content.first_id): self.by_number[k] for k in content.stops}
            self._meanings |= {name: name for name in self._meanings.values()}
            if content.labels:
                self._meanings |= {content.labels[k]: self.by_number[k] for k in content.stops}
                self._depots |= {content.labels[k] for k in ends}

    def meaning(self, word: str) -> str | None:
        known = self._meanings.get
        return known(word) or known(unicodedata.normalize("NFC", word)) or known(unescaped(word))

    def numbered(self, number: int) -> str:
        return self.by_number[number] if 0 <= number < len(self.by_number) else f"node {number}"

    def route(self, words: list[str]) -> list[str]:
        """The stops by their own names, without the depot at either end, or the route's end."""
        for end, others in ((0, self._depots), (-1, self._depots | self._ends)):
            if words and words[end].lower() in others:
                spare = words.count(words[end]) > 1  # a visit may be called "depot" too
                if spare or not self.meaning(words[end]):
                    words = words[1:] if end == 0 else words[:-1]
        return [self.meaning(word) or word for word in words]

    def words(self, text: str) -> list[str]:
        """Split at lines, then at commas and arrows, then at spaces, but never inside a name."""
        words: list[str] = []
        for line in map(str.strip, text.split("\n", 2 * MOST_STOPS)):
            for piece in [line] if self.meaning(line) else _BETWEEN.split(line, MOST_STOPS):
                piece = piece.strip() if self.meaning(piece.strip()) else piece.strip(" \"'[]")
                words += [piece] if self.meaning(piece) else piece.split(maxsplit=MOST_STOPS)
            if len(words) > MOST_STOPS:
                break
        return words


def no_stop(text: str, instance: Instance) -> str:
    """What to call a number that is no stop, such that it is no stop's name either."""
    while text in instance.names:
        text += "?"
    return text
