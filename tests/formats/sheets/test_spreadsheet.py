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
        ("Monday\nOrder,From,To,Due\n1,A,B,9:00\n", "Line 2 has 'Order', 'From', 'To', 'Due'"),
        ("id,pickup_lat,pickup_lon\n1,52.1,4.3\n", "need a speed.*--speed.*--matrix"),
        ("from,to,minutes\nA,B,4\n", "this is a matrix"),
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


@pytest.mark.parametrize(
    "row", ["vehicle capacity;1", "Max load;1 kg", "Shift end;08:10", "End time: 08:10"]
)
def test_a_limit_under_another_name_is_refused(tmp_path, row):
    with pytest.raises(pb.InputError, match="line 1: unknown setting"):
        read_as(tmp_path, "s.csv", f"{row}\n{BARE.format(2)}", depot="0,0")


@pytest.mark.parametrize("row", ["Week;12", "Start date;2026-03-01", "Round trip", "Return"])
def test_a_row_that_sets_nothing_is_read_with_a_warning(tmp_path, row):
    with pytest.warns(pb.InputWarning, match="line 1"):
        (instance,) = read_as(tmp_path, "s.csv", f"{row}\n{BARE.format(2)}", depot="0,0")
    assert not instance.return_to_depot


WITH_IDS = "id,pickup x,pickup y,delivery x,delivery y,pickup earliest\n{},1,1,2,2,{}\n#7,1,1,2,2,"


def test_a_request_that_looks_commented_out_is_kept_with_a_warning(tmp_path):
    with pytest.warns(pb.InputWarning, match="line 3: this row begins with #"):
        (instance,) = read_as(tmp_path, "s.csv", WITH_IDS.format("A", ""), depot="0,0")
    assert len(instance.requests) == 2


def test_a_time_past_midnight_gets_a_hint(tmp_path):
    with pytest.warns(pb.InputWarning, match="line 2: 00:30 is before the start.* write 24:30"):
        read_as(tmp_path, "s.csv", WITH_IDS.format("#6", "00:30"), depot="0,0", start="22:00")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("opens", ["00:00", "18:00"])
def test_order_numbers_and_windows_already_open_need_no_warning(tmp_path, opens):
    text = WITH_IDS.format("#6", opens)
    (instance,) = read_as(tmp_path, "s.csv", text, depot="0,0", start="22:00")
    assert [request.id for request in instance.requests] == ["#6", "#7"]
