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
        (f"from,to,km\n{ROADS}", "line 1: expected travel times .* not 'km'"),
        (f"from,to,seconds\n{ROADS}", "line 1: expected travel times .* not 'seconds'"),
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
