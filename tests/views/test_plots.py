from xml.etree import ElementTree

import numpy as np
import pytest
from answer_samples import fleet, hostile, street, town, two_vehicles
from matplotlib import image, pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from minlat import InputError, Problem, evaluate
from minlat.io.write import write
from minlat.views.comparison import compare
from minlat.views.route_plot import plot_route
from minlat.views.served_plot import plot_served


@pytest.fixture
def ax():
    return Figure().add_subplot()


def figures(result):
    return [plan.figures and plan.figures[1:5] for plan in compare(result)]


def test_figures_against_arithmetic_by_hand():
    result = street("circuit", service=[0, 2, 2, 2], weights=[0, 1, 1, 2])
    # Mean, weighted mean, longest, driving. The waits are 4 12 25, then 1 8 16, then 10 23 30.
    expected = [(41 / 3, 45 / 4, 25, 22), (25 / 3, 33 / 4, 16, 22), (21, 93 / 4, 30, 30)]
    assert np.array(figures(result)) == pytest.approx(np.array(expected))


def test_the_comparisons_keep_a_fixed_end_last():
    waits = [plan.figures.starts.tolist() for plan in compare(street(end="Near"))]
    assert waits == [[4, 10, 21], [4, 10, 21], [10, 16, 21]]


def test_an_order_that_needs_a_missing_leg_has_no_figures_and_no_curve(ax):
    result = evaluate(Problem.from_matrix([[0, 1, 5], [1, 0, None], [5, 2, 0]]), [[2, 1]])
    assert figures(result) == [(6, 6, 7, 7), None, None]
    assert [line.get_label() for line in plot_served(result, ax).lines] == ["This plan"]


def test_the_served_curve_steps_up_at_each_arrival(ax):
    curve = plot_served(street(), ax).lines[0].get_xydata()
    assert curve[:4] == pytest.approx(np.array([(0, 0), (4, 100 / 3), (10, 200 / 3), (21, 100)]))


def test_the_map_follows_the_route_and_names_its_stops(ax):
    assert plot_route(street(), ax) is ax
    assert [leg[:, 0].tolist() for leg in ax.collections[0].get_segments()] == [[0, 4], [4, 10], [10, -1]]
    assert (np.diff(ax.collections[0].get_colors()[:, :3].sum(axis=1)) > 0).all()
    places = {text.get_text(): text.xy[0] for text in ax.texts}
    assert places == {"Start: Depot": 0, "1": 4, "Mid": 4, "2": 10, "Far": 10, "3": -1, "Near": -1}


def test_a_stop_hidden_under_another_keeps_its_number(ax):
    problem = Problem.from_coordinates([(0, 0), (1, 1), (1, 1)], ids=["Depot", "A", "B"])
    assert "(2) B" in [text.get_text() for text in plot_route(evaluate(problem, [["A", "B"]]), ax).texts]


def test_maps_side_by_side_may_share_their_axes():
    axes = Figure().subplots(1, 2, sharex=True, sharey=True)
    assert [plot_route(street(), ax).get_aspect() for ax in axes] == [1, 1]


def test_each_vehicle_has_its_colour_its_tag_and_its_line_in_the_legend(ax):
    legs, legend = plot_route(two_vehicles(), ax).collections[0], ax.get_legend()
    assert [len(line) for line in legs.get_segments()] == [3, 2]
    assert [text.get_text() for text in legend.texts] == [
        "V1: 2 stops, load 7 of 7, done at 0:02:00",
        "V2: 1 stop, load 5 of 7, done at 0:01:30",
    ]
    colours = [to_hex(colour) for colour in legs.get_colors()]
    assert len(set(colours)) == 2
    assert colours == [line.get_color() for line in legend.legend_handles]
    assert colours == [text.get_color() for text in ax.texts if text.get_text() in ("V1", "V2")]


def test_a_legend_says_how_many_vehicles_it_has_no_room_for(ax):
    *shown, last = plot_route(fleet(50, 8), ax).get_legend().texts
    assert last.get_text() == f"and {50 - len(shown)} more"


def test_a_thousand_vehicles_take_a_handful_of_artists(ax):
    plot_route(fleet(1000, 2, objective="circuit"), ax)
    assert len(ax.get_children()) < 20


def test_a_fleets_baselines_use_the_fleet_and_own_up_to_an_overload(ax):
    # Nearest first sends one vehicle to B and A, and one to C. The file's order gives A and B, then C.
    plans = compare(two_vehicles())
    assert [plan.figures.starts.tolist() for plan in plans[1:]] == [[60, 90, 120], [90, 100, 160]]
    assert not any(plan.overloaded for plan in plans)
    problem = Problem.from_coordinates([(0, 0), (1, 0), (2, 0), (3, 0)], vehicles=2, capacity=2, demands=[0, 1, 2, 1])
    labels = [line.get_label() for line in plot_served(evaluate(problem, [[1, 3], [2]]), ax).lines]
    assert labels == ["This plan", "Nearest first", "Order in the file (overloaded)"]


def test_stops_across_the_antimeridian_stay_together(ax):
    problem = Problem.from_coordinates([(-16, 179.5), (-16.5, -179.5)], metric="great_circle")
    assert np.ptp(plot_route(evaluate(problem, [[1]]), ax).get_xlim()) < 2


@pytest.mark.parametrize("plot", [plot_route, plot_served])
def test_without_axes_a_plot_opens_a_figure(plot):
    pyplot.switch_backend("agg")
    assert plot(street()).figure is pyplot.gcf()
    pyplot.close()


def test_a_map_needs_coordinates_and_a_result(ax):
    problem = Problem.from_matrix([[0, 1], [1, 0]])
    with pytest.raises(InputError, match="no coordinates"):
        plot_route(evaluate(problem, [[1]]), ax)
    with pytest.raises(InputError, match="expected a Result"):
        plot_served(problem, ax)


@pytest.mark.filterwarnings("error")
def test_hostile_names_stay_text_in_pictures(tmp_path):
    for name in ("plan.png", "plan.svg"):
        write(hostile(), tmp_path / name)
    assert image.imread(tmp_path / "plan.png").std() > 0.02
    tags = {element.tag.split("}")[1] for element in ElementTree.parse(tmp_path / "plan.svg").iter()}
    assert not tags & {"script", "img", "b"}


@pytest.mark.parametrize(("stops", "rasterised"), [(200, False), (3000, True)])
def test_only_a_long_route_becomes_an_image_in_svg(tmp_path, stops, rasterised):
    write(town(range(stops)), tmp_path / "plan.svg")
    assert ((tmp_path / "plan.svg").read_text().count("<image") > 1) == rasterised  # the colour bar is always one
