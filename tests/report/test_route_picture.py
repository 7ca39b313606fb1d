import pdptw_bench as pb
from pdptw_bench.report.route.picture import draw
from tests.formats.files import FILES


def panels(name, route):
    instance = pb.read(FILES[name])
    figure = draw(instance, pb.judge(instance, route))
    return {axes.get_title("left"): axes for axes in figure.axes}


def test_the_route_the_windows_and_the_load_are_drawn_from_the_timetable():
    drawn = panels("tiny.json", ["café+", "fuel", "café-"])
    assert drawn["Route"].lines[0].get_xydata().tolist() == [
        [0, 0],
        [10, 0],
        [4, 3.5],
        [4, 3.5],
        [0, 0],
    ]
    assert [bar.get_x() for bar in drawn["Windows"].patches] == [0, 0, 20, 0]
    load, capacity = drawn["Load"].lines
    assert (list(load.get_ydata()), capacity.get_ydata()[0]) == ([0, 5, 5, 0, 0], 20)


def test_without_coordinates_only_the_plane_is_left_out():
    assert set(panels("tour.txt", ["1", "2", "3"])) == {"Windows", "Load"}
