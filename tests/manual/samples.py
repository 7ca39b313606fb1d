"""Hold a sample of output against the real one, times aside."""

import re

_TIME_COLUMNS = re.compile(r"CPU s|integral")
_NUMBER = re.compile(r"\d[\d.,]*")
_SECONDS = re.compile(r"\d[\d.,e-]*(?= (CPU )?(s|ms|seconds)\b)")
_ANY_TIME = "\0"


def _without_times(sample):
    """Yield each line with a sign in place of each time: a number of seconds, or one that ends
    where the title of a column of times ends."""
    edges = set()
    for line in sample.splitlines():
        edges = {found.end() for found in _TIME_COLUMNS.finditer(line)} or edges
        for found in reversed(list(_NUMBER.finditer(line))):
            if found.end() in edges:
                line = line[: found.start()] + _ANY_TIME + line[found.end() :]
        yield _SECONDS.sub(_ANY_TIME, line)


def _words(text):
    """The length of a rule depends on the widths of the times beneath it."""
    return " ".join(re.sub("─+", "─", text).split())


def is_excerpt(sample, output):
    """Whether the sample stands in the output. A line of three dots skips any text."""
    parts = "\n".join(_without_times(sample)).split("\n...\n")
    patterns = [re.escape(_words(part)).replace(_ANY_TIME, r"\S+") for part in parts]
    return bool(re.search(rf"(?<!\S){r' (.* )?'.join(patterns)}(?!\S)", _words(output)))
