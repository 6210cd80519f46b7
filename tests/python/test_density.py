"""Densities, against closed forms and NumPy's histograms."""
import numpy as np
import pytest
from figure_files import command, output, png_pixels

import filigree

SIZE = (96, 72)
CLOUD = np.random.default_rng(1).uniform(-1, 1, (60000, 3)) ** 3


def density_of(kind, **keys):
    scene = filigree.Scene()
    scene.add(kind, draw="density", **keys)
    scene["image"] = {"size": SIZE, "samples": 2}
    return scene


def counts_of(scene):
    return scene.render().layers["density"]


def histogram(scene, points):
    x, y, _ = scene.project(points).T
    return np.histogram2d(y, x, [np.arange(side + 1) for side in scene["image.size"][::-1]])[0]


def column_edges(scene):
    """The values of x at the edges of the pixels, in a flat scene."""
    zero, one = scene.project([[0, 0], [1, 0]])[:, 0]
    return (np.arange(scene["image.size"][0] + 1) - zero) / (one - zero)


def worst_error(scene, cumulative, low, high):
    """Of the columns that lie wholly between `low` and `high`."""
    counts, edges = counts_of(scene).sum(axis=0, dtype=float), column_edges(scene)
    inner = (edges[:-1] > low) & (edges[1:] < high)
    assert inner.sum() > len(counts) / 2
    expected = np.diff(cumulative(np.clip(edges, low, high)))
    return np.abs(counts[inner] / counts.sum() / expected[inner] - 1).max()


def steps(counts):
    """Points that give three pixels these counts, and where those pixels are."""
    places = np.array([[0, 0], [1, 0.3], [2, 1]])
    scene = density_of("points", data=np.repeat(places, counts, axis=0), palette=["black", "white"])
    x, y, _ = scene.project(places).T.astype(int)
    return scene, (y, x)


@pytest.mark.parametrize("keys", [{}, {"show": ["x", "0"]}])
def test_the_logistic_maps_density_meets_its_closed_form(keys):
    scene = density_of("map", equations=["x' = 4x * (1 - x)"], **keys)
    scene["image.size"] = (320, 240)
    assert worst_error(scene, lambda x: 2 / np.pi * np.arcsin(np.sqrt(x)), 0, 1) < 0.03


@pytest.mark.parametrize("equation", ["x' = 2 * min(x, 1 - x)", "x' = mod(2x, 1)"])
def test_an_orbit_that_dies_in_floating_point_does_not_pile_up(equation):
    scene = density_of("map", equations=[equation])
    with pytest.warns(filigree.SceneWarning, match="dies"):
        assert worst_error(scene, lambda x: x, 0, 1) < 0.03
        columns = counts_of(scene).sum(axis=0)
        assert columns.max() < 1.03 * columns.sum() * np.diff(column_edges(scene))[0]


def test_a_flow_is_counted_by_the_time_that_it_spends():
    # Around the circle, the angle a has a' = 1 + cos(a) / 2, and so the mean of x is sqrt(3) - 2.
    pull = "(1 - x^2 - y^2)"
    equations = [f"x' = x * {pull} - y * (1 + x / 2)", f"y' = y * {pull} + x * (1 + x / 2)"]
    scene = density_of("flow", equations=equations, start=[1, 0])
    edges = column_edges(scene)
    mean = np.average((edges[1:] + edges[:-1]) / 2, weights=counts_of(scene).sum(axis=0))
    assert mean == pytest.approx(np.sqrt(3) - 2, abs=0.01)


@pytest.mark.parametrize("typed", [False, True])
def test_the_chaos_game_fills_a_square_evenly(typed):
    corners = [(x, y) for x in (0, 0.5) for y in (0, 0.5)]
    maps = [{"scale": 0.5, "translate": [x, y, 0]} for x, y in corners]
    formulas = [{"formula": [f"x / 2 + {x}", f"y / 2 + {y}"]} for x, y in corners]
    assert worst_error(density_of("ifs", maps=formulas if typed else maps), lambda x: x, 0, 1) < 0.03


def test_a_bifurcation_diagram_has_no_bands_and_lies_on_its_branches():
    scene = density_of("map", system="logistic", parameters={"r": "1.5..2.9"})
    scene["axes"], scene["image.size"] = True, (320, 240)
    assert worst_error(scene, lambda r: r / 1.4, 1.5, 2.9) < 0.03
    r = np.linspace(1.5, 2.9, 100000)
    counts, branch = counts_of(scene), histogram(scene, np.column_stack([r, 1 - 1 / r]))
    assert counts[branch > 0].sum() > 0.999 * counts.sum()


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"camera.type": "orthographic", "camera.zoom": 2},
        {"object.0.rotate": [20, 0, 50], "object.0.scale": [1, 2, 3], "object.0.translate": [9, 0, 0]},
        {"axes.aspect": [1, 2, 1], "image.size": (320, 240)},
    ],
)
def test_points_are_counted_as_numpy_counts_them(keys):
    scene = density_of("points", data=CLOUD)
    for key, value in keys.items():
        scene[key] = value
    assert np.array_equal(counts_of(scene), histogram(scene, CLOUD))


def test_cuts_and_limits_leave_points_out():
    scene = density_of("points", data=CLOUD)
    scene["cut"] = [{"normal": [1, 1, 0], "point": [0.1, 0, 0]}]
    assert np.array_equal(counts_of(scene), histogram(scene, CLOUD[CLOUD[:, 0] + CLOUD[:, 1] < 0.1]))
    reach = np.abs(CLOUD).max(axis=1)
    scene = density_of("points", data=CLOUD[np.abs(reach - 0.5) > 0.001])
    scene["axes.limits"], scene["image.size"] = [[-0.5, 0.5]] * 3, (320, 240)
    assert counts_of(scene).sum() == (reach < 0.499).sum()


def test_the_axes_hold_all_of_a_normal_cloud():
    scene = density_of("points", data=np.random.default_rng(1).normal(size=(400000, 2)) * [1, 3])
    scene["axes"], scene["image.size"] = True, (320, 240)
    counts = counts_of(scene)
    assert not counts[[0, -1]].any() and not counts[:, [0, -1]].any()


def behind_a_wall(**keys):
    scene = density_of("points", data=CLOUD)
    scene.add("mesh", data=[[-9, 0.1, -9], [9, 0.1, -9], [0, 0.1, 9]], faces=[[0, 1, 2]], **keys)
    scene["camera"] = {"type": "orthographic", "position": [0, 20, 0], "look_at": [0, 0, 0], "height": 3}
    return scene


def test_an_object_hides_the_points_behind_it():
    scene = behind_a_wall()
    counts = counts_of(scene)
    assert (counts >= histogram(scene, CLOUD[CLOUD[:, 1] > 0.1])).all()
    assert (counts <= histogram(scene, CLOUD[CLOUD[:, 1] > 0.1 - 1.01 * 3 / SIZE[1]])).all()


def test_points_show_through_a_faint_object():
    assert counts_of(behind_a_wall(opacity=0.05)).sum() > 0.9 * len(CLOUD)


@pytest.mark.parametrize("scale, counts", [("log", [10, 100, 1000]), ("linear", [10, 505, 1000])])
def test_the_count_halfway_along_the_scale_gets_the_middle_colour(scale, counts):
    scene, places = steps(counts)
    scene["object.0.color_scale"], scene["object.0.color_range"] = scale, [10, 1000]
    scene["object.0.palette"] = ["red", "lime", "blue"]
    assert scene.render().pixels[places][:, :3] == pytest.approx(np.eye(3), abs=0.02)


def test_ranks_do_not_depend_on_the_sizes_of_the_counts():
    tones = []
    for counts in ([10, 11, 5000], [10, 4000, 5000]):
        scene, places = steps(counts)
        scene["object.0.color_scale"] = "rank"
        tones.append(scene.render().pixels[places][:, 0])
    assert np.array_equal(*tones) and (np.diff(tones[0]) > 0.1).all()


def test_empty_pixels_show_what_is_behind():
    scene = density_of("map", system="henon")
    scene["image.background"] = "blue"
    image = scene.render()
    is_empty = image.layers["density"] == 0
    assert 0.5 < is_empty.mean() < 0.99 and (image.pixels[is_empty] == [0, 0, 1, 1]).all()
    scene["image.transparent"] = True
    assert np.array_equal(scene.render().pixels[..., 3], ~is_empty)


def test_a_cycle_can_be_seen():
    scene = density_of("map", equations=["x' = 3.2x * (1 - x)"])
    scene["image.layers"] = ["density"]
    with pytest.warns(filigree.SceneWarning, match="cycle of period 2"):
        image = scene.render()
    shown = image.pixels[image.layers["density"] > 0]
    assert len(shown) == 2 and (shown[:, 1] < 0.5).all()


def test_a_stable_cycle_after_a_chaotic_transient_is_reported():
    # Every orbit ends on two points, but wanders for some thousand steps first.
    scene = density_of("map", system="clifford", parameters={"a": -1.9})
    scene["image.size"] = (320, 240)
    with pytest.warns(filigree.SceneWarning, match="falls on a cycle"):
        scene.render()


def test_a_density_out_of_view_is_reported():
    scene = density_of("points", data=CLOUD)
    scene["camera"] = {"position": [0, 9, 0], "look_at": [0, 20, 0]}
    with pytest.warns(filigree.SceneWarning, match="empty"):
        scene.render()


def test_a_figure_has_its_width_its_axes_and_its_legend():
    figure = ["--set", "axes=true", "--set", "legend=true", "--set", "image.dpi=100", "--width", "4in"]
    figure += ["--set", "object.0.parameters.r=2.8..4"]
    command("render", "logistic", *figure, "-o", "a.pdf", "-o", "a.png")
    text = output("pdftotext", "a.pdf", "-")
    assert {"r", "x", "3.0", "4.0", "pixel"} <= set(text.split()) and png_pixels("a.png").shape[1] == 400
