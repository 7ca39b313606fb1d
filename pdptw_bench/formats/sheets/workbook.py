"""Read an .xlsx workbook, each sheet as the CSV that it would be saved as, a line to a row."""

import csv
import io
import os
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

from pdptw_bench.formats.binary import decoding_faults
from pdptw_bench.formats.text.source import FilePath, Source, read_bytes
from pdptw_bench.problem.clock import clock_time
from pdptw_bench.problem.errors import InputError

# A workbook beyond these limits is refused. Larger limits let a small file take more memory.
MAX_UNPACKED = 100 * 10**6  # bytes after unpacking, and also characters in all cells
MAX_ELEMENTS = 2_500_000  # XML elements, two to a cell; each takes some hundred bytes when parsed
MAX_CELLS = 5_000_000  # cells, including the empty ones between the others

_MAIN = "xl/workbook.xml"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_STALE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_COLONS = re.compile(r'[#0]*0(?:(?:\\[:h]|"[:h]"|:)00){1,2}')  # `00\:00` shows 830 as 08:30
# The built-in formats of East Asian and Thai dates and times, which openpyxl takes for numbers.
_LOCAL_MOMENTS = {*range(27, 37), *range(50, 59), *range(71, 82)}
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_AS_CSV = "save the sheets that you need as CSV"


class Workbook(NamedTuple):
    """The sheets of a workbook, each as CSV text."""

    sheets: list[Source]  # those that hold anything: the open one first, the hidden ones last
    unsaved: dict[str | None, str]  # by sheet: a cell whose formula has no value

    def use(self, sheet: Source) -> Source:
        """Return the sheet, or refuse it if a formula without a value would be read as empty."""
        if cell := self.unsaved.get(sheet.sheet):
            cause = "the formula has no saved value; save the workbook in a spreadsheet program"
            raise sheet.error(cause, column=f"cell {cell}")
        return sheet


def recognise(path: FilePath) -> bool:
    """Whether a file is a workbook, by its content, or by its name if the archive is damaged.

    A pipe is left unread, and does not count as a workbook.
    """
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as file:
            if file.read(4) != b"PK\x03\x04":
                return False
            with suppress(Exception), zipfile.ZipFile(file) as archive:
                return _MAIN in archive.namelist()
            return Path(path).suffix.lower() == ".xlsx"
    return False


def _unpacked(content: bytes) -> zipfile.ZipFile:
    """Return an uncompressed copy of the archive, in which no part is larger than it declares.

    Pictures are left out, and the namespaces of Strict Open XML are replaced by the usual ones.
    """
    copy = io.BytesIO()
    size = 0
    elements = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(copy, "w") as plain:
        for part in archive.infolist():
            if part.filename.startswith("xl/media/"):
                continue
            size += part.file_size
            if size > MAX_UNPACKED:
                limit = f"the limit of {MAX_UNPACKED // 10**6} MB"
                raise InputError(f"the workbook unpacks to more than {limit}; {_AS_CSV}")
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as file:
                data = file.read(part.file_size)
            elements += data.count(b"<") - data.count(b"</")
            if elements > MAX_ELEMENTS:
                raise InputError(f"more cells than the limit of {MAX_ELEMENTS // 2:,}; {_AS_CSV}")
            usual = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", data)
            plain.writestr(part.filename, usual)
    return zipfile.ZipFile(copy)


def _moment(value: datetime, form: str, epoch: datetime) -> str:
    """Format a cell's date and time as they would be typed. `form` is its number format."""
    from openpyxl.utils.datetime import to_excel

    if 0 <= (days := to_excel(value, epoch)) < 40:  # 25:00 is kept as the calendar's first day
        return clock_time(days * 24 * 60)
    if value.time() == time() and "h" not in form.lower():
        return value.date().isoformat()
    minutes = (value - datetime.combine(value, time())) / timedelta(minutes=1)
    return f"{value.date().isoformat()} {clock_time(minutes)}"


def _with_colons(number: int, form: str) -> str:
    """Split a number's digits into pairs from the right, with a colon for each mark in `form`."""
    marks = len(re.findall("[:h]", form))
    digits = str(number).zfill(2 + 2 * marks)
    return ":".join([digits[: -2 * marks], *re.findall("..", digits[-2 * marks :])])


def _text(cell: Any, epoch: datetime) -> str:
    """Return a cell's value as it would be typed, on one line."""
    match value := cell.value:
        case None:
            return ""
        case datetime():
            return _moment(value, cell.number_format, epoch)
        case time():
            since = datetime.combine(date.min, value) - datetime.min
            return clock_time(since / timedelta(minutes=1))
        case timedelta():
            sign = "-" if value.days < 0 else ""
            return sign + clock_time(abs(value) / timedelta(minutes=1))
        case bool():
            return str(value)
        case int() | float() if cell.style_array.numFmtId in _LOCAL_MOMENTS and 0 <= value < 10**6:
            return (
                _moment(epoch + timedelta(value), "", epoch)
                if value > 60
                else clock_time(value * 24 * 60)
            )
        case int() if value >= 0 and (colons := _COLONS.match(cell.number_format)):
            return _with_colons(value, colons[0])
        case int():
            form = cell.number_format
            # A format such as 00000 keeps the leading zeros of a postcode.
            return str(value).zfill(0 if form.strip("0") else len(form))
        case float():
            return f"{value:.15g}"
    return re.sub(r"(?:_x000D_|[\r\n])+", " ", str(value)).strip()


class _Reader:
    """Reads the sheets within limits that hold for all of them together."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._cells = 0
        self._characters = 0
        self.book = self._open(values=True)
        self._formulas: Any = None
        self._stale = bool(_STALE.search(archive.read(_MAIN)))
        self.unsaved: dict[str | None, str] = {}

    def _open(self, values: bool) -> Any:
        """Open the workbook with the saved values of its formulas, or else with the formulas."""
        from openpyxl import load_workbook

        assert self._archive.fp is not None
        book = load_workbook(self._archive.fp, read_only=True, data_only=values, keep_links=False)
        sheets: list[Any] = book.worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs declare them wrongly
        return book

    def _spend(self, cells: int, characters: int = 0) -> None:
        """Count cells and characters against the limits, and refuse the workbook beyond them."""
        self._cells += cells
        self._characters += characters
        if self._cells > MAX_CELLS:
            cause = f"the sheets span more cells than the limit of {MAX_CELLS:,}, empty ones too"
            raise InputError(f"{cause}; {_AS_CSV}")
        if self._characters > MAX_UNPACKED:
            raise InputError(f"more text than the limit of {MAX_UNPACKED // 10**6} MB; {_AS_CSV}")

    def _rows(self, sheet: Any, xml: bytes) -> Iterator[list[str]]:
        """Yield the texts of each row, and note in `unsaved` the first formula without a value."""
        written: Iterator[tuple[Any, ...]] = repeat(())
        if _FORMULA.search(xml):
            self._formulas = self._formulas or self._open(values=False)
            written = self._formulas[sheet.title].iter_rows()
        for row, formulas in zip(sheet.iter_rows(), written, strict=False):
            self._spend(len(row) + 1)
            for cell, formula in zip(row, formulas, strict=False):
                # A library that cannot calculate saves no value, or 0 and a request to calculate.
                blank = cell.value is None or (self._stale and cell.value in (0, time()))
                if formula.data_type == "f" and cell.data_type != "str" and blank:
                    self.unsaved.setdefault(sheet.title, formula.coordinate)
            yield [_text(cell, self.book.epoch) for cell in row]

    def _filled_rows(self, sheet: Any) -> dict[int, list[str]]:
        """Return the rows that hold anything, by their numbers from 1.

        The text of a cell that is merged downwards stands in each of its rows.
        """
        from openpyxl.utils import column_index_from_string

        xml = self._archive.read(sheet._worksheet_path)  # read-only sheets do not list merged cells
        merges = defaultdict(list)
        for letters, top, bottom in _MERGED.findall(xml):
            merges[int(top)].append((column_index_from_string(letters.decode()) - 1, int(bottom)))
        found: dict[int, list[str]] = {}
        above: dict[int, tuple[int, str]] = {}  # by column: a merged cell's last row and its text
        for number, texts in enumerate(self._rows(sheet, xml), 1):
            if not any(texts):
                continue
            above = {column: merge for column, merge in above.items() if merge[0] >= number}
            for column, (_, text) in above.items():
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
            for column, last in merges.get(number, ()):
                above[column] = last, "".join(texts[column : column + 1])
            while texts and not texts[-1]:
                texts.pop()
            self._spend(len(above), sum(map(len, texts)) + len(texts))
            found[number] = texts
        return found

    def as_csv(self, sheet: Any) -> str:
        """Return a sheet as CSV text, in which each line has the number of its row."""
        found = self._filled_rows(sheet)
        width = max(map(len, found.values()), default=0)
        last = 0
        self._spend(sum(width - len(texts) for texts in found.values()))
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        for number, texts in found.items():
            text.write("\n" * (number - last - 1))
            writer.writerow(texts + [""] * (width - len(texts)))
            last = number
        return text.getvalue()


def load(path: FilePath) -> Workbook:
    """Read a workbook's sheets, leaving out the empty ones."""
    path = Path(path)
    content = read_bytes(path)
    with decoding_faults(path, "workbook"):
        reader = _Reader(_unpacked(content))
        book = reader.book
        in_order = sorted(
            book.worksheets, key=lambda one: (one.sheet_state != "visible", one is not book.active)
        )
        sheets = [Source(path, reader.as_csv(one), sheet=one.title) for one in in_order]
    if not (sheets := [sheet for sheet in sheets if sheet.text]):
        raise InputError("the workbook is empty", str(path))
    return Workbook(sheets, reader.unsaved)
