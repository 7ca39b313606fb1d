"""Columns that we do not know."""

import pytest

import pdptw_bench as pb
from tests.formats.sheets.written import read_sheet

LIST = "depot,0,0\nid,x,y,{}\na,1,1,{}\nb,2,2,{}\n"
PAIRS = "depot,0,0\npickup x,pickup y,delivery x,delivery y,{}\n1,1,2,2,{}\n1,1,2,2,{}\n"


@pytest.mark.parametrize("sheet", [LIST, PAIRS])
@pytest.mark.parametrize(
    "title",
    [
        *("customer", "Phone", "remarks", "name", "address", "city", "postcode", "road", "zone"),
        *("delivery address", "delivery phone", "Delivery Notes", "order no", "price", "paid"),
        *("customer service phone", "load description", "order date", "email", "Straße", "客户"),
        *("flat", "delivery flat"),
    ],
)
def test_a_harmless_column_is_ignored_with_a_warning(tmp_path, sheet, title):
    with pytest.warns(pb.InputWarning, match=f"line 2: the column '{title}' is ignored"):
        instance = read_sheet(tmp_path, sheet.format(title, "1", "2"))
    assert set(instance.arrays.load) == {0}


@pytest.mark.parametrize(
    "title, cells",
    [
        *(("date", ["2026-03-02"] * 2), ("driver", ["Ann"] * 2), ("priority", ["", ""])),
        *(("created", ["2026-03-01 17:02"] * 2), ("zone", "CD"), ("type", ["drop"] * 2)),
        ("gate", ["-", "n/a"]),
    ],
)
def test_a_column_whose_values_ask_for_nothing_is_ignored(tmp_path, title, cells):
    with pytest.warns(pb.InputWarning, match="is ignored"):
        assert len(read_sheet(tmp_path, LIST.format(title, *cells)).visits) == 2


@pytest.mark.filterwarnings("error")
def test_a_note_may_be_about_anything(tmp_path):
    assert len(read_sheet(tmp_path, LIST.format("note: priority", 1, 2)).visits) == 2


@pytest.mark.parametrize(
    "sheet, title, meant",
    [
        (LIST, "lastest", "latest"),
        (LIST, "laod", "load"),
        (LIST, "Servce", "service"),
        (LIST, "earlist", "earliest"),
        (PAIRS, "pikup latest", "pickup_latest"),
        (PAIRS, "delivry_sevice", "delivery_service"),
    ],
)
def test_a_misspelt_column_is_refused(tmp_path, sheet, title, meant):
    with pytest.raises(pb.InputError, match=f"line 2: .*'{title}'; did you mean '{meant}'"):
        read_sheet(tmp_path, sheet.format(title, 1, 2))


@pytest.mark.parametrize(
    "title, cells",
    [
        *((title, "12") for title in ("deadline", "Weight (kg)", "priority", "demand", "dueBy")),
        *((title, "12") for title in ("time window", "skills", "stop duration", "pickup address")),
        ("bis", ["09:00", "10:30"]),
        ("by", ["2026-03-02 08:10", "02.03.2026 09:00"]),
        ("by", ["08:10", "-"]),
        ("when", ["08:00 to 10:00", "any time"]),
        ("when", ["8am-10am", "9-11 AM"]),
        ("when", ["before 12:00", "after 2 pm"]),
        ("date", ["2026-03-02", "2026-03-03"]),
    ],
)
def test_a_column_that_looks_like_a_rule_is_refused(tmp_path, title, cells):
    with pytest.raises(pb.InputError, match=r"line 2: .* looks like a rule"):
        read_sheet(tmp_path, LIST.format(title, *cells))


def test_under_hhmm_an_unknown_column_of_such_times_is_refused(tmp_path):
    sheet = "depot,0,0\ntimes,hhmm\nid,x,y,{}\na,3,4,{}\nb,5,5,{}\n"
    with pytest.raises(pb.InputError, match="'fermeture' looks like a rule; it holds clock times"):
        read_sheet(tmp_path, sheet.format("fermeture", "0803", "915"))
    with pytest.warns(UserWarning, match="'room' is ignored"):
        read_sheet(tmp_path, sheet.format("room", "101", "915"))


def test_a_column_called_before_is_pointed_to_the_rule(tmp_path):
    with pytest.raises(pb.InputError, match=r"'before' looks like a rule.*comes after"):
        read_sheet(tmp_path, "depot,0,0\nid,x,y,before\na,3,4,b\nb,1,1,\n")


def test_deliveries_under_another_name_do_not_turn_requests_into_collections(tmp_path):
    with pytest.raises(pb.InputError, match="'destination' looks like a rule; a delivery goes in"):
        read_sheet(tmp_path, "depot,A\nid,pickup,destination\n1,A,B\n")


def test_a_pickup_on_one_day_and_its_delivery_on_the_next_are_not_put_on_one(tmp_path):
    sheet = PAIRS.format("pickup date,delivery date", *["2026-03-02,2026-03-03"] * 2)
    with pytest.raises(pb.InputError, match=r"line 2: .* name different days"):
        read_sheet(tmp_path, sheet)
    with pytest.warns(pb.InputWarning, match="are ignored"):
        read_sheet(tmp_path, sheet.replace("03-03", "03-02"))


def test_a_title_that_only_resembles_ours_is_told_how_to_stay(tmp_path):
    with pytest.raises(pb.InputError, match=r"did you mean 'place'\? .* with 'note'"):
        read_sheet(tmp_path, LIST.format("plate", 1, 2))


def test_a_capacity_is_not_silently_idle_beside_loads_under_another_name(tmp_path):
    with pytest.warns(pb.InputWarning) as caught:
        read_sheet(tmp_path, "capacity,5\n" + LIST.format("crates", 4, 4))
    assert any("line 1, capacity: no column is called load" in str(w.message) for w in caught)
