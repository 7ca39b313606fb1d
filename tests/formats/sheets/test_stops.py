"""Drops, collections, another end and degrees."""

import pytest

import pdptw_bench as pb
from tests.formats.files import as_json, read_as, text_of
from tests.formats.sheets.written import read_sheet
from tests.harness.helpers import command

pytestmark = pytest.mark.filterwarnings("error")

LIST = "depot,0,0\n{}\nid,x,y\na,3,4\n"
BERLIN = "depot,52.52,13.405\n{}\nid,lat,lon\na,53.52,13.405\n"


def test_a_row_is_a_request_a_drop_or_a_collection(tmp_path):
    text = "load,pickup x,pickup y,pickup service,delivery x,delivery y\n"
    instance = read_sheet(tmp_path, text + "5,,,0,1,0\n2,2,0,,3,0\n4,4,0,7,,\n", depot="0,0")
    assert instance.visits == (pb.Visit(1, id="1", drop=5), pb.Visit(4, None, 7, "3", collect=4))
    assert instance.requests == (pb.Request(pb.Stop(2), pb.Stop(3), 2, "2"),)


def test_a_pickup_at_the_depot_stays_a_request(tmp_path):
    text = "depot,0,0\npickup x,pickup y,delivery x,delivery y\n0,0,3,4\n"
    assert read_sheet(tmp_path, text).names == ("depot", "1+", "1-")


def test_a_plain_list_is_a_list_of_drops(tmp_path):
    instance = read_sheet(tmp_path, "depot,0,0\nx,y,earliest,latest,service,load\n3,4,1,9,2,6\n")
    assert instance.visits == (pb.Visit(1, (1, 9), 2, "1", drop=6),)


def test_a_list_may_be_nothing_but_places(tmp_path):
    (tmp_path / "m.csv").write_text("place,Yard,Mill\nYard,0,4\nMill,5,0\n")
    instance = read_sheet(tmp_path, "depot,Yard\nmatrix,m.csv\nplace\nMill\n")
    assert pb.judge(instance, ["1"]).cost == 4
    with pytest.raises(pb.InputError, match="this is a matrix"):
        pb.read(tmp_path / "m.csv")


def test_a_list_may_have_as_many_rows_as_an_instance_has_stops(tmp_path):
    assert len(read_sheet(tmp_path, "depot,0,0\nx,y\n" + "1,1\n" * 2501).visits) == 2501
    with pytest.raises(pb.InputError, match="line 5003: more stops than the limit of 5,000"):
        read_sheet(tmp_path, "depot,0,0\nx,y\n" + "1,1\n" * 5001)


def test_a_number_for_a_title_does_not_make_a_list_a_tsptw_file(tmp_path):
    assert read_sheet(tmp_path, LIST.format("2026")).names == ("depot", "a")


@pytest.mark.parametrize("titles", ["# earliest, latest", "earliest;latest"])
def test_column_titles_do_not_make_a_tsptw_file_a_list(tmp_path, titles):
    clean = as_json(read_as(tmp_path, "tour.txt", text_of("tour.txt")))
    assert as_json(read_as(tmp_path, "tour.txt", f"{titles}\n{text_of('tour.txt')}")) == clean


@pytest.mark.parametrize(
    "rows, options, cost",
    [
        ("end place,3,10", {}, 11),
        ("end place,3,10\nend,11", {}, 11),
        ("end place,3,10\nend,10", {}, None),
        ("end place,3,10\nreturn,no", {}, 11),
        ("end place,3,10", {"return_to_depot": True}, 10),
        ("return,yes", {"end_place": (3, 10)}, 11),
        ("end place,9,9", {"end_place": "3,10"}, 11),
    ],
)
def test_the_route_ends_at_the_end_place_by_the_end(tmp_path, rows, options, cost):
    assert pb.judge(read_sheet(tmp_path, LIST.format(rows), **options), ["a"]).cost == cost


@pytest.mark.parametrize(
    "text",
    [
        BERLIN.format("speed,60"),
        BERLIN.format("speed,60,km/h"),
        BERLIN.format("Speed (km/h),60 km/h"),
        "depot;52.520;13.405\nspeed;60\nid;Longitude;Latitude\na;13.405;53,520\n",
    ],
)
def test_a_degree_of_latitude_is_111_km(tmp_path, text):
    assert pb.judge(read_sheet(tmp_path, text), ["a"]).cost == pytest.approx(111.195, abs=0.001)


def test_a_depot_with_its_longitude_first_is_warned_of(tmp_path):
    with pytest.warns(pb.InputWarning, match="--depot: .* the latitude comes first"):
        read_sheet(tmp_path, BERLIN.format("speed,60"), depot="13.4,52.5")


def test_degrees_under_the_names_x_and_y_are_warned_of(tmp_path):
    text = "depot,52.52,13.405\nstart,08:00\nx,y\n52.53,13.45\n"
    with pytest.warns(pb.InputWarning, match="x and y look like degrees"):
        pb.write(read_sheet(tmp_path, text), tmp_path / "a.json")
    with pytest.warns(pb.InputWarning, match="x and y look like degrees"):
        pb.read(tmp_path / "a.json")


@pytest.mark.parametrize("start, stop", [("0", "2.5,31.5"), ("08:00", "40.5,30.5")])
def test_other_coordinates_are_not_taken_for_degrees(tmp_path, start, stop):
    instance = read_sheet(tmp_path, f"depot,52.52,13.405\nstart,{start}\nx,y\n{stop}\n")
    assert instance.coordinates == "plane"


@pytest.mark.parametrize(
    "text, said",
    [
        (LIST.format("end place,1,1\nreturn,yes"), "line 3, return_to_depot: .* not both"),
        (LIST.format("end place,Home"), "line 2, end_place: expected x and y"),
        (LIST.format("speed,30"), "line 2, speed: a speed goes only with lat and lon"),
        (LIST.format("") + "b,,\n", "line 5: the row has no place"),
        (BERLIN.format(""), "lat and lon need a speed"),
        (BERLIN.format("speed,8 m/s"), "line 2, speed: expected a speed in km/h or mph"),
        (BERLIN.format("speed,0"), "speed: expected km/h above 0"),
        (BERLIN.format("speed,9") + "b,95,13\n", "line 5: a latitude lies between -90 and 90"),
        ("depot,0,0\nx,y,lat,lon\n1,1,1,1\n", "keep one pair"),
        ("depot,0,0\npickup x,pickup y,latest\n1,1,9\n", "pickup_latest or delivery_latest"),
        ("depot,0,0\nplace,x,y\nA,1,1\nTotal,1,1\n", "line 4: this looks like a row of totals"),
    ],
)
def test_a_fault_of_a_working_day_is_named(tmp_path, text, said):
    with pytest.raises(pb.InputError, match=said):
        read_sheet(tmp_path, text)


def test_run_and_suites_pass_on_the_end_place_and_the_speed(tmp_path):
    (tmp_path / "s.csv").write_text(BERLIN.format(""))
    (tmp_path / "suite.toml").write_text(
        'format = "pdptw-bench-suite/1"\n'
        '[[instances]]\nfiles = "s.csv"\nread = { speed = 60, end_place = "95,13" }\n'
        '[[solvers]]\nsolver = "ga"\n'
    )
    for given in (["suite.toml"], ["s.csv", "--speed", 60, "--end-place", "95,13"]):
        result = command("run", tmp_path / given[0], *given[1:], "--dry-run")
        assert "--end-place: a latitude lies between" in result.stderr


@pytest.mark.parametrize(
    "row",
    ["speed,30", "Speed,30,km/h", "average speed,30", "seed,4", "Place,Bonn", "Location,Bonn"],
)
def test_a_row_that_the_first_release_skipped_is_still_skipped(tmp_path, row):
    sheet = f"depot,0,0\n{row}\npickup x,pickup y,delivery x,delivery y\n3,4,6,8\n"
    with pytest.warns(pb.InputWarning, match="line 2"):
        assert pb.judge(read_sheet(tmp_path, sheet), [1, 2]).cost == 10


def test_a_misspelt_end_place_is_refused(tmp_path):
    with pytest.raises(pb.InputError, match="did you mean 'end_place'"):
        read_sheet(tmp_path, LIST.format("end plase,1,1"))


def test_an_end_place_below_the_header_is_not_served_as_a_stop(tmp_path):
    with pytest.raises(pb.InputError, match="line 4: settings go above the header"):
        read_sheet(tmp_path, "depot,0,0\nid,x,y\na,3,4\nend place,6,8\n")


def test_a_stop_may_be_called_speed(tmp_path):
    (tmp_path / "m.csv").write_text(",Yard,Speed\nYard,0,4\nSpeed,5,0\n")
    instance = read_sheet(tmp_path, "depot,Yard\nmatrix,m.csv\nplace,load\nSpeed,3\n")
    assert instance.visits == (pb.Visit(1, id="1", drop=3),)


@pytest.mark.parametrize("row", ["speed,30", "end place,1,1"])
def test_a_setting_below_the_header_is_no_stop(tmp_path, row):
    with pytest.raises(pb.InputError, match="line 4: settings go above the header"):
        read_sheet(tmp_path, f"depot,0,0\nplace,x,y\nMill,3,4\n{row}\n")


@pytest.mark.parametrize("row", ["speed,30 mph", "speed,30MPH", "speed,30,m.p.h."])
def test_a_speed_may_be_in_miles_an_hour(tmp_path, row):
    assert read_sheet(tmp_path, BERLIN.format(row)).speed == 48.28032
