"""Sheets that release 0.1.0 opened. The expected values are those that it read."""

import pytest

import pdptw_bench as pb
from tests.formats.sheets.written import read_sheet

HEADER = "pickup x,pickup y,delivery x,delivery y"
TIMES = [[0, 2, 3], [4, 0, 6], [7, 8, 0]]


def read_named(folder, places=("Yard", "Farm", "Mill"), *, above="", title="", corner=""):
    """One request from the second place to the third."""
    rows = [[corner, *places], *([name, *row] for name, row in zip(places, TIMES, strict=True))]
    (folder / "m.csv").write_text("\n".join([title, *(",".join(map(str, row)) for row in rows)]))
    depot, pickup, delivery = places
    text = f"{above}\ndepot,{depot}\nmatrix,m.csv\npickup,delivery\n{pickup},{delivery}\n"
    return read_sheet(folder, text)


@pytest.mark.parametrize(
    "title",
    [
        *("Lunch round,2026", "Fleet,7", "Acme Trucks,2026", "Lunch,2026-03-02", "Skip hire,12"),
        *("Prize draw,2026", "Event place,Bonn", "Earliest,Latest", "Place,Service,Notes"),
        "speed,30\nspeed,40",
    ],
)
def test_a_title_is_skipped_with_a_warning(tmp_path, title):
    with pytest.warns(pb.InputWarning, match="skipped as a title|is ignored"):
        assert read_named(tmp_path, above=title).travel_times.tolist() == TIMES


def test_an_ignored_speed_does_not_set_the_decimal_mark(tmp_path):
    with pytest.warns(pb.InputWarning, match="line 1: a speed goes only with lat and lon"):
        instance = read_sheet(tmp_path, f'speed,"2,5"\ndepot,0,0\n{HEADER}\n3.125,0,4,0\n')
    assert instance.locations[1].tolist() == [3.125, 0]


@pytest.mark.parametrize("setting", ["return,yes", "end,99"])
def test_a_return_may_name_the_depot_as_its_end(tmp_path, setting):
    instance = read_named(tmp_path, above=f"End location,yard\n{setting}")
    assert instance.return_to_depot
    assert pb.judge(instance, ["1+", "1-"]).cost == 2 + 6 + 7


def test_fractional_times_near_40000_are_numbers(tmp_path):
    text = f"depot,0,0\n{HEADER},pickup earliest,pickup latest\n3,4,6,8,40000.5,40003.25\n"
    with pytest.warns(pb.InputWarning, match="line 3, pickup_earliest: .* is read as a number"):
        assert read_sheet(tmp_path, text).requests[0].pickup.window == (40000.5, 40003.25)


@pytest.mark.parametrize(
    "places", [("Yard", "Speed", "Mill"), ("Yard", "End place", "Mill"), ("Yard", "Total", "7")]
)
def test_a_place_may_be_called_as_a_setting_or_a_sum_is(tmp_path, places):
    instance = read_named(tmp_path, places)
    assert (tuple(instance.location_names), instance.travel_times.tolist()) == (places, TIMES)


@pytest.mark.parametrize("corner", ["", "from", "minutes"])
@pytest.mark.parametrize(
    "places",
    [("Yard", "from", "to"), ("from", "to", "time"), ("1", "Origin", "Target"), ("A", "B", "to")],
)
def test_a_square_matrix_may_have_places_called_from_and_to(tmp_path, places, corner):
    assert read_named(tmp_path, places, corner=corner).travel_times.tolist() == TIMES


@pytest.mark.parametrize("title", ["From,To,Minutes", "From,To,Minutes,", "from to minutes"])
def test_a_square_matrix_may_have_from_and_to_in_its_title(tmp_path, title):
    assert read_named(tmp_path, title=title).travel_times.tolist() == TIMES
