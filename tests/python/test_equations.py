"""Flows, maps and formula maps, against closed forms and published values."""
import re
import subprocess
from math import log, pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from figure_files import output

import filigree

LORENZ = ["x' = sigma * (y - x)", "y' = x * (rho - z) - y", "z' = x * y - beta * z"]
USUAL = {"sigma": 10, "rho": 28, "beta": "8/3"}
CIRCLE = ["x' = y", "y' = -x"]
LOGISTIC = ["x' = r * x * (1 - x)"]


def scene_of(kind, equations=None, **keys):
    scene = filigree.Scene()
    scene.add(kind, **keys, **({"equations": equations} if equations else {}))
    return scene


def points_of(kind, equations=None, **keys):
    return scene_of(kind, equations, **keys).geometry().points


def facts(scene, **flags):
    return scene.info(**flags)["objects"][0]


def test_every_system_of_the_catalogue_gives_a_picture_and_no_warning():
    systems = re.findall(r"^(system:\S+) +.+ \(.*\d{4}\)$", output("filigree", "scenes"), re.MULTILINE)
    named = "lorenz rossler chen chua thomas halvorsen aizawa "
    named += "henon lozi ikeda clifford de-jong logistic standard"
    assert len(systems) >= 25 and {f"system:{name}" for name in named.split()} <= set(systems)
    for system in systems:
        scene = filigree.load(system)
        scene["axes"], scene["studio.floor"], scene["image.transparent"] = False, False, True
        rows, columns = np.nonzero(scene.render(size=(64, 48), samples=2).pixels[..., 3])
        assert len(rows) > 60 and max(np.ptp(rows) / 48, np.ptp(columns) / 64) > 0.6, system


@pytest.mark.parametrize(
    "equations, start, time, end",
    [
        (CIRCLE, [1, 0], 50, [np.cos(50), -np.sin(50)]),
        (["dx/dt = y", "dy/dt = -4x"], [1, 0], 5, [np.cos(10), -2 * np.sin(10)]),
        (["x'' = -x"], [0, 1], 5, [np.sin(5), np.cos(5)]),
        (["θ' = ω", "ω' = −θ"], [0, 1], 5, [np.sin(5), np.cos(5)]),
        (["X' = x", "x' = -X"], [0, 1], 5, [np.sin(5), np.cos(5)]),
        (["e' = COS(T)"], [0], 5, [np.sin(5)]),
        (["N' = N * (1 - N)"], [0.01], 5, [1 / (1 + 99 * np.exp(-5))]),
        (["x' = x^2"], [1], 0.9, [10]),
        (["x' = t < 1 ? 1 : -2"], [0], 3, [-3]),
        (["x' = -1e6 * (x - cos(t)) - sin(t)"], [1], 5, [np.cos(5)]),
    ],
)
def test_flows_meet_their_closed_forms(equations, start, time, end):
    scene = scene_of("flow", equations, start=start, skip=0, time=time)
    assert facts(scene)["end"] == pytest.approx(end, abs=1e-6)


def test_lorenzs_flow_meets_a_runge_kutta_integration():
    def slope(p):
        return np.array([10 * (p[1] - p[0]), p[0] * (28 - p[2]) - p[1], p[0] * p[1] - 8 / 3 * p[2]])

    p, h = np.ones(3), 5e-4
    for _ in range(2000):
        a = slope(p)
        b = slope(p + h / 2 * a)
        c = slope(p + h / 2 * b)
        p = p + h / 6 * (a + 2 * b + 2 * c + slope(p + h * c))
    for keys in [{"equations": LORENZ, "parameters": USUAL}, {"system": "lorenz"}]:
        scene = scene_of("flow", start=[1, 1, 1], skip=0.25, time=0.75, **keys)
        assert facts(scene)["end"] == pytest.approx(p, abs=1e-6)


@pytest.mark.parametrize("radius", [0.1, 0.001])
def test_chords_stay_within_a_tenth_of_the_radius(radius):
    points = points_of("flow", CIRCLE, start=[1, 0], skip=0, time=2 * pi, radius=radius)
    assert points[0] == pytest.approx([1, 0, 0], abs=1e-6)
    assert np.linalg.norm(points, axis=1) == pytest.approx(1, abs=1e-6)
    assert np.linalg.norm(points[1:] + points[:-1], axis=1).min() / 2 > 1 - radius / 10


def test_van_der_pols_stiff_cycle_has_its_known_period():
    equations = ["x' = y", "y' = mu * (1 - x^2) * y - x"]
    keys = {"parameters": {"mu": 1000}, "start": [2, 0], "skip": 0, "time": 6500}
    times = points_of("flow", equations, section="x = 0", show=["t", "x"], **keys)[:, 0]
    assert np.diff(times) == pytest.approx([1614.401] * 3, abs=0.01)


def test_a_map_takes_all_its_next_values_from_the_last_ones():
    expected = [(0.1, 0.2, 0)]
    for step in range(1, 20):
        x, y, _ = expected[-1]
        expected.append((1 - 1.4 * x * x + y, 0.3 * x, step))
    equations = ["x_next = 1 - 1.4x^2 + y", "y_next = 0.3x"]
    keys = {"start": [0.1, 0.2], "show": ["x", "y", "t"]}
    expected = np.array(expected)
    assert points_of("map", equations, skip=0, points=20, **keys) == pytest.approx(expected, abs=1e-5)
    assert points_of("map", equations, skip=5, points=15, **keys) == pytest.approx(expected[5:], abs=1e-5)


@pytest.mark.parametrize(
    "formula, function",
    [
        ("mod(x, 2)", lambda x: x % 2),
        ("sign(x)", np.sign),
        ("x >= 0 ? 2x : -x^2", lambda x: np.where(x >= 0, 2 * x, -x * x)),
        ("(x < 1) + (x == 2) + (x != 0)", lambda x: 1.0 * (x < 1) + (x == 2) + (x != 0)),
        ("exp(sin(x)) + tanh(x) * atan2(x, 2)", lambda x: np.exp(np.sin(x)) + np.tanh(x) * np.arctan2(x, 2)),
    ],
)
def test_formulas_meet_numpy(formula, function):
    points = points_of("map", ["x' = x + 0.5"], start=[-3], skip=0, points=13, show=["x", formula])
    assert points[:, 1] == pytest.approx(function(np.linspace(-3, 3, 13)), abs=1e-5)


def test_a_single_formula_is_shown_against_the_time_the_last_value_or_the_range():
    t, y, _ = points_of("flow", CIRCLE, start=[1, 0], skip=0, time=6, show="2y").T
    assert y == pytest.approx(-2 * np.sin(t), abs=1e-5) and np.ptp(t) == pytest.approx(6)
    x, following, _ = points_of("map", LOGISTIC, parameters={"r": 3.9}, points=100).T
    assert following == pytest.approx(3.9 * x * (1 - x), abs=1e-5)
    r, x, _ = points_of("map", LOGISTIC, parameters={"r": "3.1..3.4"}, orbits=4, points=8).T
    assert r == pytest.approx(np.repeat([3.1, 3.2, 3.3, 3.4], 2))
    assert np.abs(2 * r * x - r - 1) == pytest.approx(np.sqrt((r - 3) * (r + 1)), abs=1e-5)


def test_a_flows_bifurcation_diagram_holds_no_transient():
    scene = scene_of("flow", ["x' = r * x - x^3"], parameters={"r": "-1..1"}, draw="points")
    r, x, _ = scene.geometry().points.T
    apart = np.abs(r) > 0.05
    assert np.abs(np.abs(x) - np.sqrt(np.maximum(r, 0)))[apart].max() < 0.01


def test_a_section_has_the_rising_crossings_alone():
    points = points_of("flow", CIRCLE, start=[1, 0], skip=0, time=20, section="2x = 1", show=["t", "y"])
    expected = [[5 * pi / 3 + 2 * pi * turn, sqrt(3) / 2, 0] for turn in range(3)]
    assert points == pytest.approx(np.array(expected), abs=1e-5)


def test_a_section_of_an_orbit_that_comes_to_rest_is_drawn():
    scene = scene_of("flow", LORENZ, parameters={**USUAL, "rho": 22}, section="z = 21")
    with pytest.warns(filigree.SceneWarning, match="fixed point"):
        assert scene.geometry().points[:, 2] == pytest.approx(21)


def test_a_family_starts_within_its_spread():
    keys = {"start": [5, 0, 0], "skip": 0, "orbits": 300, "points": 300, "spread": 0.5}
    starts = points_of("map", ["x' = x + 1", "y' = y", "z' = z"], **keys)
    distances = np.linalg.norm(starts - [5, 0, 0], axis=1)
    assert len(set(distances)) > 290 and 0.45 < distances.max() <= 0.5 + 1e-6


@pytest.mark.parametrize("field, ends", [("speed", [2, 4]), ("t", [1, 9]), ("x^2 + 3", [3, 4])])
def test_a_field_has_its_own_values(field, ends):
    scene = scene_of("flow", ["x' = y", "y' = -4x"], start=[0, 2], skip=1, time=8, field=field, radius=1e-4)
    assert facts(scene)["color_range"] == pytest.approx(ends, abs=0.01)


@pytest.mark.parametrize("name, height", [("A", 0.5), ("a", 4)])
def test_parameters_keep_their_letter_case_when_they_are_set(name, height):
    scene = scene_of("flow", ["x' = A * y", "y' = -a * x"], parameters={"A": 1, "a": 4}, start=[1, 0], time=7)
    scene.save("scene.toml")
    output("filigree", "export", "scene.toml", "--set", f"object.0.parameters.{name}=16", "-o", "orbit.ply")
    scene[f"object.0.parameters.{name}"] = 16
    heights = [each.geometry().points[:, 1].max() for each in (filigree.load("orbit.ply", up="z"), scene)]
    assert heights == pytest.approx([height] * 2, rel=0.01)


@pytest.mark.parametrize(
    "kind, system, first, total, dimension",
    [
        ("flow", "lorenz", 0.9056, -41 / 3, 2.06215),
        ("map", "henon", 0.41922, log(0.3), 1.25827),
        ("map", "ikeda", 0.50752, log(0.81), 1.7066),
        ("map", "logistic", log(2), log(2), 1),
    ],
)
def test_published_exponents_are_met(kind, system, first, total, dimension):
    found = facts(scene_of(kind, system=system), measure=True)
    assert found["lyapunov"][0] == pytest.approx(first, rel=0.01)
    assert sum(found["lyapunov"]) == pytest.approx(total, rel=0.001)
    assert found["dimension"] == pytest.approx(dimension, abs=0.003)
    assert abs(found["lyapunov"][0] - first) < 4 * found["lyapunov_error"][0] < 0.02 * first


def test_exponents_hold_at_the_jumps_of_a_map():
    found = facts(scene_of("map", ["x' = mod(2x + y, 1)", "y' = mod(x + y, 1)"]), measure=True)
    assert found["lyapunov"] == pytest.approx(log((3 + sqrt(5)) / 2) * np.array([1, -1]), rel=1e-4)
    assert found["dimension"] == 2


def test_exponents_hold_at_the_jumps_of_a_flow():
    # A relay keeps a damped spring on a stable cycle, which has an exponent of 0 along it.
    scene = scene_of("flow", ["x' = y", "y' = -x - 0.5y + sign(y)"], start=[2, 0])
    found = facts(scene, measure=True)
    assert found["lyapunov"] == pytest.approx([0, -0.25], abs=0.0025) and found["dimension"] == 1


def test_morans_dimension_is_of_unequal_similarities():
    maps = [{"scale": 0.5}, {"scale": 0.25, "translate": [1, 0, 0], "rotate": [0, 0, 30]}]
    found = facts(scene_of("ifs", maps=maps), measure=True)
    assert found["dimension"] == pytest.approx(log(0.5 + sqrt(1.25), 2))


def test_formula_maps_are_chosen_by_their_weights():
    maps = [{"formula": ["x / 3", "x^2 / 9"]}, {"formula": ["(x + 2) / 3", "(x + 2)^2 / 9"], "weight": 3}]
    x, y, z = points_of("ifs", maps=maps, points=40000).T
    assert y == pytest.approx(x * x, abs=1e-6) and not z.any()
    assert not (np.abs(x - 0.5) < 0.166).any() and (x > 0.5).mean() == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize(
    "equation, mark, words",
    [
        ("x' = 1/2x", "x", "bracket"),
        ("x' = 1 + sigm * x", "sigm", "did you mean 'sigma'"),
        ("x' = 1 + Sigma", "Sigma", "did you mean 'sigma'"),
        ("x' = 2 * (x + 1", "(", "not closed"),
        ("x' = system(1)", "system", "no variable"),
        ("x_next = x", "x_next", 'type = "map"'),
    ],
)
def test_a_mistake_is_pointed_at(equation, mark, words):
    text = f'[[object]]\ntype = "flow"\nparameters = {{sigma = 1}}\nequations = ["{equation}"]\n'
    Path("scene.toml").write_text(text)
    result = subprocess.run(["filigree", "info", "scene.toml"], capture_output=True, text=True)
    message, line, caret = result.stderr.splitlines()
    assert result.returncode == 2 and "scene.toml:4" in message and words in message
    assert caret.index("^") == line.rindex(mark)


@pytest.mark.parametrize(
    "kind, equations, keys, words",
    [
        ("flow", ["x' = x^2"], {"start": [0.5]}, "blows up at t = 2;"),
        ("flow", ["x' = -1", "y' = sqrt(x)"], {"start": [3, 0], "time": 5}, "beyond t = 3,"),
        ("flow", CIRCLE, {"start": [0, 0]}, "fixed point from t = 0"),
        ("flow", CIRCLE, {"start": [1, 0], "section": "x = 2"}, "never meets the section 'x = 2' from t ="),
        ("flow", CIRCLE, {"start": [1, 0, 0]}, "a number for each of x, y"),
        ("flow", CIRCLE, {"time": 1e12}, "the limit is .*lower 'time'"),
        ("flow", CIRCLE, {"show": ["x", "log(-1 - y^2)"]}, "no finite value"),
        ("flow", [f"x{k}' = 1" for k in range(17)], {}, "at most 16 variables"),
        ("map", ["x' = x^2"], {"start": [2], "draw": "density"}, r"blows up at step \d"),
        ("map", ["x' = 4x * (1 - x)"], {"points": 10**11}, "the limit is .*density"),
    ],
)
def test_an_orbit_that_cannot_be_drawn_is_refused(kind, equations, keys, words):
    with pytest.raises(filigree.InputError, match=words):
        scene_of(kind, equations, **keys).render(size=(16, 12), samples=1)


def test_an_orbit_that_comes_to_rest_is_reported_and_its_way_is_drawn():
    with pytest.warns(filigree.SceneWarning, match=r"fixed point x = 2 at t = \d"):
        t, x, _ = points_of("flow", ["x' = 2 - x"], start=[0]).T
    assert x == pytest.approx(2 - 2 * np.exp(-t), abs=1e-5) and np.ptp(x) > 1.99


def test_the_part_of_an_orbit_that_show_has_no_value_for_is_reported():
    with pytest.warns(filigree.SceneWarning):
        points_of("flow", CIRCLE, start=[1, 0], time=7, show=["sqrt(x)", "y"])
