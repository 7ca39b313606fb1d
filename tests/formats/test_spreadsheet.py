import pytest

import pdptw_bench as pb
from tests.formats.files import FILES, as_json, read_as, read_edited, text_of

BARE = "Load;Pickup X;Pickup Y;Delivery X;Delivery Y\n{};3;4;3;0\n"


def test_the_dispatchers_example_has_clock_times_and_named_places():
    instance = pb.read(FILES["deliveries.csv"])
    assert (instance.depot.window, instance.capacity) == ((480, 780), 12)
    assert instance.clock_times and instance.return_to_depot
    assert pb.judge(instance, ["bread+", "rolls+", "bread-"]).rows[:3] == [
        ("bread+", 489, 489, 494, 4),
        ("rolls+", 494, 495, 500, 7),
        ("bread-", 508, 508, 513, 3),
    ]
    assert instance.location_names[instance.requests[0].delivery.location] == "Café Central"


def test_coordinates_give_straight_line_times():
    instance = pb.read(FILES["parcels.csv"])
    assert not (instance.clock_times or instance.return_to_depot)
    assert pb.judge(instance, ["A+"]).rows == [("A+", 5, 5, 5, 4)]


def test_settings_may_come_from_the_caller_instead(tmp_path):
    bare = text_of("deliveries.csv").split("\n", 8)[8]
    settings = {"depot": "yard", "start": "8:00", "end": "1:00 PM", "capacity": 12}
    given = read_as(
        tmp_path, "deliveries.csv", bare, matrix=FILES["deliveries-minutes.csv"], **settings
    )
    assert as_json(given) == as_json([pb.read(FILES["deliveries.csv"])])


def test_the_caller_overrides_the_sheet():
    instance = pb.read(FILES["parcels.csv"], depot=(3, 3.125), capacity=7, return_to_depot=True)
    assert (instance.arrays.travel[0, 1], instance.capacity) == (0.875, 7)
    assert instance.return_to_depot


def test_the_matrix_is_matched_by_name_and_read_from_row_to_column(tmp_path):
    (tmp_path / "m.csv").write_text("Minutes\n,3,1,2\n1,-,,5\n2,0:07,6,0\n3,,1,2\n")
    (instance,) = read_as(tmp_path, "s.csv", "depot: 1\nmatrix: m.csv\npickup,delivery\n2,3")
    assert instance.arrays.travel[:, 1:].tolist() == [[5, float("inf")], [0, 7], [2, 0]]


@pytest.mark.parametrize(
    "cell, load",
    [("2,5", 2.5), ("2.5", 2.5), ("1,250", 1.25), ("1.234,5", 1234.5), ("1 200", 1200), ("", 0)],
)
def test_numbers_are_read_as_their_sheet_writes_them(tmp_path, cell, load):
    (instance,) = read_as(tmp_path, "s.csv", BARE.format(cell), depot="0,0")
    assert instance.requests[0].load == load


def test_a_mark_that_may_group_thousands_is_refused(tmp_path):
    with pytest.raises(pb.InputError, match=r"line 2, load: 1\.200 is ambiguous"):
        read_as(tmp_path, "s.csv", BARE.format("1.200"), depot="0,0")


def test_clock_times_without_a_start_are_read_with_a_warning(tmp_path):
    with pytest.warns(pb.InputWarning, match="leaves at 00:00"):
        read_edited(tmp_path, "deliveries.csv", "start,08:00", "")


def test_a_row_that_may_be_a_setting_is_never_skipped_in_silence(tmp_path):
    with pytest.warns(pb.InputWarning, match="line 2: 'payload' is no setting"):
        read_edited(tmp_path, "parcels.csv", "capacity", "payload")


def test_spreadsheet_settings_are_refused_for_other_formats():
    with pytest.raises(pb.InputError, match="--capacity is for spreadsheets"):
        pb.read(FILES["tiny.json"], capacity=1)


def test_an_end_without_a_return_is_never_ignored_in_silence():
    with pytest.warns(pb.InputWarning, match="line 4, end: the vehicle does not return"):
        pb.read(FILES["deliveries.csv"], return_to_depot=False)


@pytest.mark.parametrize(
    "text, said",
    [
        ("Order,From,To,Due\n1,A,B,9:00\n", "no header row; the columns are id, load"),
        (text_of("deliveries-minutes.csv"), "this is a matrix"),
        ('format = "pdptw-bench-suite/1"', "this is a suite"),
    ],
)
def test_a_file_that_holds_no_requests_is_told_what_it_lacks(tmp_path, text, said):
    with pytest.raises(pb.InputError, match=said):
        read_as(tmp_path, "s.csv", text)


@pytest.mark.parametrize(
    "deadline, status",
    [("08:21:20", "optimal"), ("08:21:19", "infeasible")],
)
def test_seconds_add_up_exactly(tmp_path, deadline, status):
    (tmp_path / "m.csv").write_text(",D,P,Q\nD,0,0:10:40,60\nP,60,0,0:10:40\nQ,60,60,0\n")
    text = f"depot,D\nstart,08:00\nmatrix,m.csv\npickup,delivery,delivery latest\nP,Q,{deadline}"
    (instance,) = read_as(tmp_path, "s.csv", text)
    pb.write(instance, tmp_path / "s.json")
    assert pb.solve(instance).status == pb.solve(pb.read(tmp_path / "s.json")).status == status


def test_seconds_in_the_matrix_are_exact_beside_windows_in_numbers(tmp_path):
    (tmp_path / "m.csv").write_text(",D,P,Q\nD,0,0:10:40,60\nP,60,0,0:10:40\nQ,0:10:40,60,0\n")
    (instance,) = read_as(tmp_path, "s.csv", "depot,D\nend,32\nmatrix,m.csv\npickup,delivery\nP,Q")
    assert pb.judge(instance, ["1+", "1-"]).cost == 32
