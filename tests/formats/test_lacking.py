"""A file that asks for a rule that we lack is told so."""

import pytest

import pdptw_bench as pb
from tests.formats.files import read_edited

WINDOWS, RIDE, VEHICLES = "several windows at a stop", "a longest ride", "several vehicles"
ASKED = {
    "tiny.json": [
        ('"window": [0, 50]', '"window": [[0, 5], [9, 12], [20, 50]]', WINDOWS),
        ('"window": [0, 50]', '"time_windows": [[0, 5], [9, 50]]', WINDOWS),
        ('"load": 5', '"maxRideTime": 5', RIDE),
        ('"load": 5', '"optional": true', "optional stops"),
        ('"load": 5', '"load": [5, 2]', "several kinds of load"),
        ('"capacity": 20', '"breaks": [[10, 20]]', "breaks"),
        ('"capacity": 20', '"num_vehicles": 3', VEHICLES),
        ('"capacity": 20', '"capacity": [20, 20]', VEHICLES),
    ],
    "deliveries.csv": [
        ("09:15", "09:15; 14:00", WINDOWS),
        ("08:15", "08:15-09:00 / 14:00-15:00", WINDOWS),
        ("pickup service", "pickup latest 2", WINDOWS),
        ("pickup service", "pickup latest", WINDOWS),
        ("pickup service", "max ride time", RIDE),
        ("pickup service", "penalty", "optional stops"),
        ("pickup service", "vehicle", VEHICLES),
        ("return,yes", "lunch break,12:00", "breaks"),
        ("return,yes", "vehicles,2", VEHICLES),
    ],
    "tour.txt": [("0 1200", "0 50 100 1200", WINDOWS)],
    "tour.tsptw": [
        ("3 0 25", "3 0 25 40 50", WINDOWS),
        ("DIMENSION", "MAX_RIDE_TIME : 30\nDIMENSION", RIDE),
        ("DEPOT_SECTION", "BREAK_SECTION", "breaks"),
    ],
}


@pytest.mark.parametrize("name, old, new, rule", [(n, *edit) for n in ASKED for edit in ASKED[n]])
def test_the_rule_is_named_as_not_supported(tmp_path, name, old, new, rule):
    with pytest.raises(pb.InputError, match="not supported") as caught:
        read_edited(tmp_path, name, old, new)
    assert rule in caught.value.cause


@pytest.mark.filterwarnings("error")
def test_a_sheet_may_say_that_there_is_one_vehicle(tmp_path):
    (instance,) = read_edited(tmp_path, "deliveries.csv", "return,yes", "vehicles,1")
    assert len(instance.requests) == 5
