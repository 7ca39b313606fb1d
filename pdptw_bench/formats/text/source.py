"""Loads an input file as text, whatever its encoding and line endings."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pdptw_bench.problem.errors import InputError, quoted, warn

FilePath = str | os.PathLike[str]

MAX_BYTES = 200 * 10**6

_AS_CP1252 = "pdptw-bench-cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "this is a workbook or a zip archive; save the sheet as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "this is an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "this is a gzip archive; unpack it first",
}


@dataclass(frozen=True)
class Source:
    """A decoded file whose lines all end in a line feed."""

    path: Path
    text: str
    encoding: str | None = None  # as the user gave it; also used for files that this one names
    settings: dict[str, str] = field(default_factory=dict)  # the caller's spreadsheet settings
    companions: list[Path] = field(default_factory=list)  # the other files that its reader opened
    sheet: str | None = None  # the sheet's title, if the text is a workbook's sheet as CSV

    @property
    def name(self) -> str:
        """The file's name without its extension. Digits, as in `rc202.1`, are not an extension."""
        return self.path.name if self.path.suffix[1:].isdigit() else self.path.stem

    def line_name(self, line: int) -> str:
        """Return how messages refer to a line: "row 3" in a workbook, and otherwise "line 3"."""
        return f"{'row' if self.sheet else 'line'} {line}"

    def place(self, line: int | None = None, column: str = "") -> str:
        """Describe a position for a message: the path, then the sheet, line and column if any."""
        sheet = self.sheet and f"sheet {quoted(self.sheet)}"
        places = [str(self.path), sheet, self.line_name(line) if line else "", column]
        return ", ".join(filter(None, places))

    def error(self, cause: str, line: int | None = None, column: str = "") -> InputError:
        """Return an `InputError` that points at this file, and at the line and column if given."""
        return InputError(cause, self.place(line, column))

    def warn(self, cause: str, line: int | None = None) -> None:
        """Issue a warning that points at this file, and at the line if given."""
        warn(cause, self.place(line))

    @contextmanager
    def naming(self, places: dict[str, str] | None = None) -> Iterator[None]:
        """Make the errors raised in the block, as by building an `Instance`, point at this file.

        `places` translates the positions in such errors into the file's own terms, for example
        "requests[0]" into "line 7".
        """
        try:
            yield
        except InputError as error:
            known = places or {}
            key = error.where
            # Shorten a position such as "requests[0].pickup" from the right until it is known.
            while key and key not in known:
                key = key[: max(key.rfind("."), key.rfind("["), 0)]
            cause = re.sub(
                r"\w+\[\d+\](?= has it too$)", lambda m: known.get(m[0], m[0]), error.cause
            )
            raise self.error(cause, column=known.get(key, error.where)) from None


def load(
    path: FilePath, encoding: str | None = None, *, quiet: bool = False, fallback: str | None = None
) -> Source:
    """Read and decode a text file. Refuse one that is empty or is not text.

    A byte-order mark overrides `encoding`. `fallback` is used only if no encoding is declared and
    the file is not valid UTF-8. `quiet` suppresses the warning that an encoding was guessed.
    """
    path = Path(path)
    content = read_bytes(path)
    for magic, cause in _NOT_TEXT.items():
        if content.startswith(magic):
            raise InputError(cause, str(path))
    text = _decode(content, encoding, str(path), quiet, fallback).lstrip("\ufeff").rstrip("\x1a")
    del content
    if "\0" in text:
        raise InputError("this is not a text file, or its --encoding is another", str(path))
    if not text or text.isspace():
        raise InputError("the file is empty", str(path))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Source(path, text, encoding)


def read_bytes(path: Path) -> bytes:
    """Return the content of a file or a pipe. Refuse one that is larger than `MAX_BYTES`."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe
            content = file.read(size or MAX_BYTES + 1) if size <= MAX_BYTES else b""
    except FileNotFoundError:
        raise InputError("no such file", str(path)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot be read: {reason}", str(path)) from None
    if max(size, len(content)) > MAX_BYTES:
        raise InputError(f"larger than the limit of {MAX_BYTES // 10**6} MB", str(path))
    return content


def _unmarked_utf16(content: bytes) -> str | None:
    """Detect UTF-16 without a byte-order mark by its zero bytes. Return the encoding, or None."""
    even, odd = content[:1000:2], content[1:1000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 > 4 * low.count(0):
            return encoding
    return None


def _decode(
    content: bytes, encoding: str | None, where: str, quiet: bool, fallback: str | None
) -> str:
    """Decode by the byte-order mark, the given encoding or UTF-8, or else a fallback or a guess."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    declared = marked or encoding or _unmarked_utf16(content)
    try:
        return content.decode(declared or "utf-8")
    except LookupError:
        raise InputError(f"unknown text encoding {encoding!r}", "--encoding") from None
    except ValueError as error:
        if declared:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            hint = "it is cut short or mixes encodings" if marked else "try another --encoding"
            cause = f"not valid {declared}; {hint}"
            raise InputError(cause, f"{where}, line {line}") from None
    if fallback:
        return _decode(content, fallback, where, quiet, None)
    guess = _guess_code_page(content)
    if not quiet:
        warn(f"not valid UTF-8; guessed {guess}, so give --encoding if names look wrong", where)
    return content.decode(guess, errors=_AS_CP1252 if guess == "utf-8" else "replace")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Handle a decoding error by reading the offending bytes as Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_CP1252, _as_cp1252)


def _guess_code_page(content: bytes) -> str:
    """Guess the encoding of text that is not valid UTF-8.

    Text whose accented letters stand among plain ones is taken for Windows-1252, because a table
    holds too little prose for a detector to tell the Latin code pages apart. Text that is mostly
    UTF-8 is taken for that, and anything else is left to the detector.
    """
    sample = content[:200_000]
    as_utf8 = sample.decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", as_utf8))
    non_ascii = len(re.findall("[^\0-\x7f]", as_utf8))
    if non_ascii > 0 and 2 * strays <= non_ascii:
        return "utf-8"  # The stray bytes are a few letters that were pasted in from Windows.
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x40-\x7e]{0,20}[\x80-\xff][\x40-\xff]*", sample))
    common = ["cp1252", "cp1250", "cp1251", "cp1253", "cp850", "mac_roman", "cp932", "gbk", "cp949"]
    best = from_bytes(words, cp_isolation=common).best()
    return best.encoding if best else "cp1252"
