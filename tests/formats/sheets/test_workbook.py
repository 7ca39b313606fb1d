import csv
import re
import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import pdptw_bench as pb
from pdptw_bench.formats.sheets import workbook
from tests.formats.files import FILES, text_of
from tests.formats.sheets.written import book_of, read_book

pytestmark = pytest.mark.filterwarnings("error")

HEAD = [["depot", 0, 0], ["id", "x", "y", "latest"]]
STOPS = [["depot", "Yard"], ["id", "place"], ["a", "Mill"]]
SQUARE = [[None, "Yard", "Mill"], ["Yard", 0, 4.125], ["Mill", 5, 0]]
ROWS = [["from", "to", "minutes"], ["Yard", "Mill", 4.125], ["Mill", "Yard", 5]]
SHEET = "xl/worksheets/sheet1.xml"


def typed(name):
    def value(cell):
        if re.fullmatch(r"\d\d:\d\d", cell):
            return time.fromisoformat(cell)
        return int(cell) if cell.isdigit() else cell or None

    return [[*map(value, row)] for row in csv.reader(text_of(name).splitlines())]


def edited(folder, book, old, new):
    """The workbook with other XML in its first sheet, as openpyxl would not write it."""
    book.save(folder / "draft.xlsx")
    with (
        zipfile.ZipFile(folder / "draft.xlsx") as draft,
        zipfile.ZipFile(folder / "s.xlsx", "w", zipfile.ZIP_DEFLATED) as final,
    ):
        for name in draft.namelist():
            content, count = draft.read(name), 1
            if name == SHEET:
                content, count = re.subn(old, new, content, count=1)
            assert count
            final.writestr(name, content)
    return folder / "s.xlsx"


def test_a_workbook_gives_the_instance_of_its_csv_files(tmp_path):
    sheets = {"deliveries-minutes": typed("deliveries-minutes.csv"), "Day": typed("deliveries.csv")}
    instance, plain = read_book(tmp_path, book_of(**sheets)), pb.read(FILES["deliveries.csv"])
    assert (instance.requests, instance.depot) == (plain.requests, plain.depot)
    assert instance.travel_times.tolist() == plain.travel_times.tolist()


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize(
    "start, latest, form",
    [
        (time(23, 30), timedelta(hours=25, seconds=30), None),
        (time(23, 30), 1500.5 / 1440, "h:mm"),
        (datetime(2026, 3, 2, 23, 30), datetime(2026, 3, 3, 1, 0, 30), "dd/mm/yyyy hh:mm"),
        (datetime(2026, 3, 2, 23, 29, 59, 900_000), "2026-03-03 01:00:30", None),
    ],
)
def test_time_and_date_cells_are_read_to_the_second(tmp_path, epoch, start, latest, form):
    book = book_of(Day=[["start", start], *HEAD, ["a", 9, 0, latest]])
    book.epoch = epoch
    if form:
        book["Day"]["D4"].number_format = form
    instance = read_book(tmp_path, book)
    assert (instance.depot.window[0], instance.visits[0].window[1]) == (1410, 1500.5)


def test_midnight_is_a_deadline_and_a_bare_date_is_not(tmp_path):
    rows = [["start", datetime(2026, 3, 2, 8)], *HEAD]
    instance = read_book(tmp_path, book_of(Day=[*rows, ["a", 9, 0, datetime(2026, 3, 3)]]))
    assert instance.visits[0].window == (0, 1440)
    with pytest.raises(pb.InputError, match=r"sheet 'Day', row 4, latest: .* a time of day"):
        read_book(tmp_path, book_of(Day=[*rows, ["a", 9, 0, date(2026, 3, 3)]]))


@pytest.mark.parametrize("matrix", [SQUARE, ROWS])
@pytest.mark.parametrize("named", [None, "minutes"])
def test_the_matrix_is_found_on_another_sheet(tmp_path, matrix, named):
    book = book_of(About=[["Week 12"]], Minutes=matrix, Day=STOPS)
    assert pb.judge(read_book(tmp_path, book, matrix=named), ["a"]).cost == 4.125


def test_the_matrix_may_be_a_workbook_of_its_own(tmp_path):
    book_of(About=[["Week 12"]], Minutes=SQUARE).save(tmp_path / "m.xlsx")
    instance = read_book(tmp_path, book_of(Day=[["matrix", "m.xlsx"], *STOPS]))
    assert pb.judge(instance, ["a"]).cost == 4.125


@pytest.mark.parametrize(
    "sheets, said",
    [
        ({"Day": STOPS, "Car": SQUARE, "Bike": ROWS}, "no matrix is named; .* 'Car', 'Bike'"),
        ({"Day": STOPS, "km": SQUARE}, "no matrix is named"),
        ({"Day": [["matrix", "Minuets"], *STOPS], "Minutes": SQUARE}, "did you mean 'Minutes'"),
        ({"Minutes": SQUARE}, "this is a matrix"),
        ({"Day": []}, "the workbook is empty"),
        ({"Day": [*HEAD, ["a\nb", 1, 1], [], ["c", "#N/A", 1]]}, "row 5, x: .* not '#N/A'"),
        ({"Day": [*HEAD, ["a", 1, 1, None, None, "ask"]]}, "row 3: 'ask' is in a column with no"),
        ({"Day": [*HEAD, ["a", 1, 1, "=4+5"]]}, "cell D3: the formula has no saved value"),
    ],
)
def test_a_fault_in_a_workbook_is_named(tmp_path, sheets, said):
    with pytest.raises(pb.InputError, match=said):
        read_book(tmp_path, book_of(**sheets))


def test_of_several_days_the_open_one_is_read_with_a_warning(tmp_path):
    book = book_of(Monday=[*HEAD, ["a", 1, 1]], Tuesday=[*HEAD, ["b", 1, 1]])
    book.active = 1
    with pytest.warns(pb.InputWarning, match="'Tuesday': this sheet is read, and not 'Monday'"):
        assert read_book(tmp_path, book).names == ("depot", "b")


@pytest.mark.parametrize(
    "cell, window",
    [(b'<c r="D3"><f>4+5</f><v>9</v></c>', (0, 9)), (b'<c r="D3" t="str"><f>""</f><v/></c>', None)],
)
def test_a_formula_gives_its_saved_value(tmp_path, cell, window):
    book = book_of(Day=[*HEAD, ["a", 1, 1, 5]], Scratch=[["=1+1"]])
    path = edited(tmp_path, book, rb'<c r="D3".*?</c>', cell)
    assert pb.read(path).visits[0].window == window


def test_the_zero_that_a_library_saves_for_a_formula_is_no_value(tmp_path):
    book = book_of(Day=[*HEAD, ["a", 1, 1, 5]])
    with pytest.raises(pb.InputError, match="no saved value"):
        pb.read(edited(tmp_path, book, rb"<v>5</v>", b"<f>4+5</f><v>0</v>"))


def test_a_cell_merged_downwards_holds_for_each_row(tmp_path):
    book = book_of(Day=[*HEAD, ["a", 1, 1, 9], ["b", 2, 2], ["c", 3, 3]])
    book["Day"].merge_cells("D3:D4")
    assert [visit.window for visit in read_book(tmp_path, book).visits] == [(0, 9), (0, 9), None]


def test_a_wrong_declared_size_loses_no_row(tmp_path):
    path = edited(tmp_path, book_of(Day=[*HEAD, ["a", 1, 1]]), b"A1:D3", b"A1:A1")
    assert pb.read(path).names == ("depot", "a")


@pytest.mark.parametrize(
    "rows, said",
    [
        (lambda: b" " * workbook.MAX_UNPACKED, "unpacks to more than the limit of 100 MB"),
        (lambda: b"<row>" + b"<c/>" * 3_000_000 + b"</row>", "more cells than the limit"),
        (lambda: b'<row><c r="XFD9"/></row>' * 1000, "span more cells than the limit"),
    ],
)
def test_a_small_workbook_that_holds_something_huge_is_refused(tmp_path, rows, said):
    path = edited(tmp_path, book_of(Day=HEAD), b"(?=</sheetData>)", rows())
    assert path.stat().st_size < 10**6
    with pytest.raises(pb.InputError, match=said):
        pb.read(path)


def test_xml_entities_are_never_expanded(tmp_path):
    declared = b'<!DOCTYPE worksheet [<!ENTITY a "a">]><worksheet'
    path = edited(tmp_path, book_of(Day=[*HEAD, ["a", 1, 1]]), b"<worksheet", declared)
    with pytest.raises(pb.InputError, match="this workbook is damaged"):
        pb.read(path)


def test_a_truncated_workbook_is_called_damaged(tmp_path):
    book_of(Day=HEAD).save(path := tmp_path / "s.xlsx")
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(pb.InputError, match="this workbook is damaged"):
        pb.read(path)


def test_reading_csv_does_not_import_openpyxl():
    code = (
        "import sys, pdptw_bench as pb, pdptw_bench.cli.app, pdptw_bench.cli.solve_files;"
        "pb.read(sys.argv[1]); print('openpyxl' in sys.modules)"
    )
    words = [sys.executable, "-c", code, FILES["deliveries.csv"]]
    assert subprocess.check_output(words, text=True) == "False\n"
