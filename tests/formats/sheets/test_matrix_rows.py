import pytest

import pdptw_bench as pb
from tests.formats.sheets.written import read_sheet

ROADS = "Yard,X,1\nYard,Y,2\nX,Y,3\ny,x,0:04\n"


def read_with(folder, matrix, **settings):
    (folder / "m.csv").write_text(matrix)
    return read_sheet(folder, "depot,Yard\nmatrix,m.csv\nid,place\na,X\nb,Y\n", **settings)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "matrix",
    [
        f"from,to,time\n{ROADS}",
        f"Minutes from Yard\n\nOrigin,Destination,Travel time (min)\n{ROADS}Yard,Yard,\nX,Y,3\n",
        "km;minutes;to;from\n9;1,0;X;Yard\n9;2;Y;Yard\n9;3;Y;X\n9;4;X;Y\n9;5;Far;Y\n",
    ],
)
def test_rows_need_only_the_roads_that_the_round_could_take(tmp_path, matrix):
    assert read_with(tmp_path, matrix).arrays.travel[:, 1:].tolist() == [[1, 2], [0, 3], [4, 0]]


def test_roads_given_one_way_only_count_both_ways_with_a_warning(tmp_path):
    with pytest.warns(pb.InputWarning, match="no road is given in both directions"):
        instance = read_with(tmp_path, "from,to,time\nYard,X,1\nYard,Y,2\nX,Y,3", end=99)
    assert pb.judge(instance, ["b", "a"]).cost == 2 + 3 + 1


@pytest.mark.parametrize(
    "matrix, said",
    [
        (f"from,to,time\n{ROADS}", "m.csv: no row gives the time from 'X' to 'Yard'"),
        (f"from,to,time\n{ROADS}X,Y,5", "line 6: an earlier row gives another time"),
        (f"from,to,time\n{ROADS}X,Yard,-5", "line 6: the travel time -5 is negative"),
        (f"from,to,time\n{ROADS},Yard,5", "line 6: the place's name is missing"),
        (f"from,to,distance\n{ROADS}", "line 1: expected travel times .* not 'distance'"),
        ("from,to,time\n", "no travel times below the header"),
    ],
)
def test_a_fault_in_the_rows_is_named(tmp_path, matrix, said):
    with pytest.raises(pb.InputError, match=said):
        read_with(tmp_path, matrix, return_to_depot=True)


@pytest.mark.filterwarnings("ignore:.*both directions")
@pytest.mark.parametrize("a, b, c", ["123", ("Yard", "from", "to")])
def test_a_few_roads_are_not_taken_for_a_square_table(tmp_path, a, b, c):
    (tmp_path / "m.csv").write_text(f"from,to,time\n{a},{b},3\n{b},{c},5\n{c},{a},4\n")
    instance = read_sheet(tmp_path, f"depot,{a}\nmatrix,m.csv\npickup,delivery\n{b},{c}\n")
    assert instance.travel_times.tolist() == [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


def read_titled(folder, title, **settings):
    roads = ROADS.replace("0:04", "4").replace("\n", ",9" * title.count(",") + "\n")
    return read_with(folder, f"from,to,{title}\n{roads}", **settings)


@pytest.mark.parametrize("title", ["Hour", "TRAVELTIMESECONDS", "time_ms", "time (mm:ss)"])
def test_a_unit_that_is_not_sure_is_refused(tmp_path, title):
    with pytest.raises(pb.InputError, match="line 1: expected travel times in the unit"):
        read_titled(tmp_path, title)


@pytest.mark.parametrize(
    "title, minutes",
    [
        *((title, 60) for title in ("time (h)", "hr", "durationhours", "Stunden")),
        *((title, 1 / 60) for title in ("duration_s", "timeSec", "second", "seconds,km")),
        ("time_s,time_h", 1 / 60),
    ],
)
def test_seconds_and_hours_are_never_read_as_minutes(tmp_path, title, minutes):
    for settings in ({"start": "08:00"}, {"times": "minutes"}):
        instance = read_titled(tmp_path, title, **settings)
        assert instance.travel_times[2, 1] == pytest.approx(4 * minutes, abs=1e-6)
    with pytest.warns(pb.InputWarning, match="line 1: the times are in (hours|seconds)"):
        assert read_titled(tmp_path, title).travel_times[2, 1] == 4


@pytest.mark.parametrize("title", ["times", "Durations", "time (h:mm)", "time [h]:mm:ss", "mins"])
def test_a_plural_or_the_form_of_a_clock_is_no_other_unit(tmp_path, title):
    assert read_with(tmp_path, f"from,to,{title}\n{ROADS}").travel_times[2, 1] == 4


LONG_ROADS = "Yard,X,300\nYard,Y,420\nX,Y,240\nY,X,240\nX,Yard,300\nY,Yard,420\n"


@pytest.mark.parametrize("start, end", [("08:00", "12:00"), (0, 240)])
def test_times_that_fit_the_day_only_as_seconds_are_warned_of(tmp_path, start, end):
    with pytest.warns(pb.InputWarning, match=r"m\.csv: .* such as 300 .* if they are seconds"):
        read_with(tmp_path, f"from,to,duration\n{LONG_ROADS}", start=start, end=end)


def test_a_stops_deadline_shows_seconds_too(tmp_path):
    (tmp_path / "m.csv").write_text(f"from,to,time\n{LONG_ROADS}")
    with pytest.warns(pb.InputWarning, match="if they are seconds"):
        read_sheet(tmp_path, "depot,Yard\nstart,8:00\nmatrix,m.csv\nplace,latest\nX,9:00\nY,\n")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "matrix, end",
    [
        (f"from,to,minutes\n{LONG_ROADS}", 240),
        (f"from,to,time\n{LONG_ROADS}", 960),
        (f"from,to,time\n{LONG_ROADS}", None),
        ("from,to,time\nYard,X,9\nYard,Y,9\nX,Y,9\nY,X,9\nX,Yard,9\nY,Yard,9\n", 10),
    ],
)
def test_times_that_fit_or_are_short_or_say_minutes_are_not_doubted(tmp_path, matrix, end):
    assert len(read_with(tmp_path, matrix, end=end).visits) == 2
