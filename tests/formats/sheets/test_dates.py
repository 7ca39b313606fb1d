import pytest

import pdptw_bench as pb
from tests.formats.sheets.written import read_sheet

pytestmark = pytest.mark.filterwarnings("error")


def read_times(folder, start, earliest, latest):
    return read_sheet(
        folder, f'depot,0,0\nstart,"{start}"\nx,y,earliest,latest\n9,0,"{earliest}","{latest}"'
    )


@pytest.mark.parametrize(
    "times",
    [
        ("2026-12-31 23:30", "2027-01-01 00:15", "2027-01-01 01:00"),
        ("2026-03-02T23:30:00", "2026-03-03T00:15:00.000", "2026/3/3 1:00"),
        ("02.03.2026 23:30", "03.03.2026 00:15", "3.3.26 1:00"),
        ("13/03/2026 23:30", "14/03/2026 00:15", "14/03/2026 01:00"),
        ("3/12/2026 11:30 PM", "3/13/2026 12:15 AM", "3/13/2026, 1:00 AM"),
        ("2 Mar 2026 23:30", "March 3, 2026 00:15", "03-Mar-26 01:00"),
        ("2026-03-02T23:30+01:00", "2026-03-02T23:15Z", "2026-03-02 19:00:00-0500"),
        ("02/03/2026 23:30", "02/03/2026 24:15", "25:00"),
        ("2026-03-02 11.30pm", "3 Mar 2026 12.15 a.m.", "2026-03-03 1 AM"),
    ],
)
def test_dates_count_from_the_day_of_the_start(tmp_path, times):
    instance = read_times(tmp_path, *times)
    assert instance.clock_times
    assert (instance.depot.window[0], instance.visits[0].window) == (1410, (1455, 1500))


def test_a_window_that_opened_on_an_earlier_day_is_open(tmp_path):
    instance = read_times(tmp_path, "2026-03-02 08:00", "2026-02-27", "2026-03-02 09:00")
    assert instance.visits[0].window == (0, 540)


def test_a_start_without_a_date_that_misses_the_night_gets_a_hint(tmp_path):
    with pytest.warns(pb.InputWarning, match="give the start a date"):
        read_times(tmp_path, "23:30", "2026-03-03 00:15", "2026-03-03 01:00")


@pytest.mark.parametrize(
    "times, said",
    [
        (
            ("02/03/2026 23:30", "", "03/03/2026 01:00"),
            "line 2, start: '02/03/2026 23:30' is ambig",
        ),
        (("13/03/2026 23:30", "", "03/14/2026 01:00"), "latest: .* has the month first"),
        (("2026-02-28 23:30", "", "2026-02-29 01:00"), "latest: there is no such date"),
        (("23:30", "2026-03-02 23:45", "2026-03-03 01:00"), "start: 23:30 needs a date"),
        (("2026-03-02 08:00", "", "2026-03-03"), "latest: .* needs a time of day"),
        (("2026-03-02 08:00", "", "2026-03-01 09:00"), "before the day of the start"),
        (("2026-03-02 08:00", "2026-03-02 08:00-10:00", ""), "earliest: expected a clock time"),
        (("2026-03-02 8:00Z", "2026-03-02 9:00+01:00", "2026-03-02 9:00"), "needs a time zone"),
        (("8am", "", "13pm"), "latest: expected a clock time"),
        (("8am", "8am-10am", ""), "earliest: expected a clock time"),
        (("2026-03-02 8am", "2026-03-02 8am-10:00", ""), "earliest: expected a clock time"),
        (("46083.97917", "46084.01042", "46084.04167"), "looks like a date"),
    ],
)
def test_a_doubtful_date_is_refused(tmp_path, times, said):
    with pytest.raises(pb.InputError, match=said):
        read_times(tmp_path, *times)


@pytest.mark.parametrize(
    "text, minutes",
    [("8am", 480), ("8 AM", 480), ("5 p.m.", 1020), ("12pm", 720), ("12am", 0), ("8.30am", 510)],
)
def test_a_time_with_am_or_pm_needs_no_colon(tmp_path, text, minutes):
    instance = read_times(tmp_path, "12am", text, "11pm")
    assert instance.clock_times
    assert instance.visits[0].window == (minutes, 1380)
