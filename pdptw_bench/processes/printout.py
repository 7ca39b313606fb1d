"""Sort a program's output into the lines that we want and a log, and put a limit on both."""

import re
import threading

# The bytes that are kept from the end of the output. More would make each stored trial larger, and
# fewer could cut off an error message.
_KEPT = 2000
# Output beyond any of these limits is a flood, which stops the program. Lower limits could stop a
# sound program, and higher ones let a runaway one take more time and memory.
_MOST_LOG = 10 * 10**6  # bytes outside the wanted lines
_MOST_LINES = 100_000  # wanted lines
_MOST_WANTED = 200 * 10**6  # bytes in the wanted lines
_ESCAPE = re.compile(rb"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\)|[ -/]*[0-~])")
"""Matches the escape sequences for colours, cursor movements and titles. A program may print them
because it takes our pseudo-terminal for a real one."""


class Printout:
    """The output of one run of a program.

    `wanted` is a regular expression for the lines to keep. `flood` describes the limit that the
    output has broken, if any.
    """

    def __init__(self, wanted: bytes) -> None:
        self.flood: str | None = None
        self._wanted = re.compile(wanted, re.I | re.M)
        self._lock = threading.Lock()
        self._open_line = bytearray()
        self._last = b""  # the latest wanted line
        self._tail = b""  # the end of all the output
        self._size = 0  # bytes of all the output
        self._wanted_size = 0  # bytes of the wanted lines
        self._lines = 0  # the number of wanted lines

    def _new_lines(self, text: bytes) -> list[bytes]:
        """Return and count the wanted lines in a text. One that repeats the last counts as log."""
        lines = []
        for line in self._wanted.findall(_ESCAPE.sub(b"", text)):
            if line != self._last or not self._lines:
                lines.append(line)
                self._last = line
                self._lines += 1
                self._wanted_size += len(line)
        return lines

    def take(self, chunk: bytes, is_stdout: bool) -> list[bytes]:
        """Add a chunk of output, and return the wanted lines of stdout that it completes."""
        with self._lock:
            self._tail = (self._tail + chunk)[-_KEPT:]
            self._size += len(chunk)
            lines = []
            if is_stdout:
                whole, end, rest = chunk.replace(b"\r", b"\n").rpartition(b"\n")
                if end:
                    lines = self._new_lines(bytes(self._open_line) + whole)
                    self._open_line.clear()
                self._open_line += rest
            if self._size - self._wanted_size > _MOST_LOG:
                self.flood = f"more than {_MOST_LOG // 10**6} MB beside its routes"
            elif self._lines > _MOST_LINES or self._wanted_size > _MOST_WANTED:
                self.flood = f"more than {_MOST_LINES:,} routes or {_MOST_WANTED // 10**6} MB"
            return lines

    def unfinished_line(self) -> list[bytes]:
        """Return the last line in a list, if it lacks its line break and is a new wanted line."""
        return self._new_lines(bytes(self._open_line))

    def log(self) -> str:
        """Return the end of the output on both streams, without escape sequences."""
        return _ESCAPE.sub(b"", self._tail).decode(errors="replace")
