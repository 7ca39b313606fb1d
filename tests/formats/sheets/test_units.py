"""What a sheet's times count."""

import zipfile

import pytest

import pdptw_bench as pb
from tests.formats.sheets.written import book_of, read_book, read_sheet

SHEET = "depot,0,0\n{}\nstart,{}\nid,x,y,earliest,latest,service\na,3,4,{},{},{}\n"
MARCH = 1_772_409_600  # 2026-03-02 00:00 UTC


def times_of(instance):
    (visit,) = instance.visits
    return instance.depot.window[0], *visit.window, visit.service


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("setting", "cells"),
    [
        ("times,seconds", (28800, 30600, 32700, 300)),
        ("Time unit: sec", ("08:00", 30600, "32700.0", "0:05")),
        ("times,seconds", (MARCH + 28800, MARCH + 30600, MARCH + 32700, 300)),
        ("times,seconds", ("2026-03-02T08:00+01:00", MARCH + 27000, MARCH + 29100, 300)),
        ("times,HHMM", ("0800", 830, "0905", 5)),
        ("times,hhmm", ("8:00", "8.30", 905, 5)),
        ("times,minutes", ("08:00", 510, 545, 5)),
        ("", ("8h", "8h30", "09 h 05", "0h05")),
        ("", ("8 Uhr", "8.30 Uhr", "9:05 Uhr", 5)),
        ("", ("kl. 8.00", "8u30", "9時5分", 5)),
        ("", ("02/03/2026 8h00", "02/03/2026 8h30", "02/03/2026 9h05", 5)),
    ],
)
def test_each_spelling_gives_the_same_minutes(tmp_path, setting, cells):
    instance = read_sheet(tmp_path, SHEET.format(setting, *cells))
    assert instance.clock_times and times_of(instance) == (480, 510, 545, 5)


@pytest.mark.parametrize(
    ("cells", "unit"),
    [
        ((28800, 28800, 43201), "seconds"),
        ((0, 1800, 7200), "seconds"),
        ((MARCH, 0, MARCH + 77), "seconds"),
        ((1000 * MARCH, 0, 1000 * MARCH + 77), "seconds"),
        (("0845", 0, 1200), "hhmm"),
        ((800, 900, 1200), "hhmm"),
        ((845, 905, 1137), "hhmm"),
        (("8.00", "8.30", "12.00"), "hhmm"),
    ],
)
def test_numbers_that_look_like_another_unit_are_kept_with_a_warning(tmp_path, cells, unit):
    with pytest.warns(pb.InputWarning, match=f"looks like .* 'times,{unit}'"):
        instance = read_sheet(tmp_path, SHEET.format("", *cells, 5))
    assert times_of(instance) == (*map(float, cells), 5)
    stated = read_sheet(tmp_path, SHEET.format("", *cells, 5), times="minutes")
    assert times_of(stated) == times_of(instance) and not stated.clock_times


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "cells",
    [(480, 540, 1020), (540, 600, 720), (0, 10, 200), (0, 0, 1000), (0, 20, 99999), (0, 912, 967)],
)
def test_ordinary_minutes_raise_no_doubt(tmp_path, cells):
    assert times_of(read_sheet(tmp_path, SHEET.format("", *cells, 5))) == (*cells, 5)


@pytest.mark.parametrize(
    ("setting", "cells", "message"),
    [
        ("times,weeks", (8, 9, 10), "unknown unit of times 'weeks'"),
        ("times,hhmm", (800, 875, 900), "earliest: expected a clock time such as 0830, not '875'"),
        ("times,seconds", ("08:00", MARCH, MARCH), "start: expected seconds since 1970.*zone"),
        ("times,seconds", (1000 * MARCH,) * 3, "divide milliseconds"),
        ("", ("08:00", "0830", "0900"), "like the others.* the setting times"),
    ],
)
def test_a_time_that_fits_no_reading_is_refused(tmp_path, setting, cells, message):
    with pytest.raises(pb.InputError, match=message):
        read_sheet(tmp_path, SHEET.format(setting, *cells, 5))


@pytest.mark.parametrize("title", ["Time,14:32", "Times,2026", "Units,12"])
def test_a_title_is_no_setting(tmp_path, title):
    with pytest.warns(pb.InputWarning, match="skipped as a title"):
        assert times_of(read_sheet(tmp_path, SHEET.format(title, 0, 1, 9, 5))) == (0, 1, 9, 5)


@pytest.mark.parametrize(
    "matrix",
    [
        ",Yard,Mill\nYard,0,100\nMill,100,0",
        ",Yard,Mill\nYard,0,100\nMill,0:01:40,0",
        "from,to,duration_s\nYard,Mill,100\nMill,Yard,100",
        "from,to,minutes\nYard,Mill,1.666667\nMill,Yard,1.666667",
    ],
)
def test_seconds_cover_the_matrix_and_stay_exact(tmp_path, matrix):
    (tmp_path / "m.csv").write_text(matrix)
    text = "depot,Yard\nmatrix,m.csv\ntimes,seconds\nstart,60\nend,{}\nplace,service\nMill,40\n"
    assert pb.judge(read_sheet(tmp_path, text.format(300)), ["1"]).makespan == 4
    assert not pb.judge(read_sheet(tmp_path, text.format(299)), ["1"]).feasible


def book_with(values, style):
    book = book_of(
        s=[["depot", 0, 0], ["start", values[0]], ["x", "y", "latest"], [1, 1, values[1]]]
    )
    for cell in ("B2", "C4"):
        style(book["s"][cell])
    return book


@pytest.mark.parametrize("form", [r"00\:00", r"0\:00", '00":"00', r"#0\:00;@", '00"h"00'])
def test_a_format_that_only_draws_a_colon_shows_a_clock_time(tmp_path, form):
    instance = read_book(tmp_path, book_with((5, 830), lambda c: setattr(c, "number_format", form)))
    assert (instance.depot.window[0], instance.visits[0].window[1]) == (5, 510)


@pytest.mark.parametrize("day", [0, 46083])
def test_an_east_asian_time_format_is_a_time(tmp_path, day):
    def built_in(cell):
        cell.number_format = "0"
        cell._style.numFmtId = 32

    instance = read_book(tmp_path, book_with((day + 8 / 24, day + 8.5 / 24), built_in))
    assert (instance.depot.window[0], instance.visits[0].window[1]) == (480, 510)


def test_a_strict_workbook_opens(tmp_path):
    book_with(("08:00", "08:30"), id).save(tmp_path / "usual.xlsx")
    with zipfile.ZipFile(tmp_path / "usual.xlsx") as usual:
        parts = {name: usual.read(name).decode() for name in usual.namelist()}
    with zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as strict:
        for name, text in parts.items():
            for kind in ("spreadsheetml", "officeDocument"):
                old = f"schemas.openxmlformats.org/{kind}/2006"
                text = text.replace(old, f"purl.oclc.org/ooxml/{kind}")
            strict.writestr(name, text)
    assert pb.read(tmp_path / "strict.xlsx").visits[0].window == (0, 510)
