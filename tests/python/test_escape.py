"""Pictures and exports of escape-time solids, against plain iterations."""
import numpy as np
import pytest
from fractal_checks import from_above, is_closed, scene_of, stl_triangles, volume_of

import filigree

BALL = {"system": "quaternion", "c": [0, 0, 0, 0]}
SQUARE = ["x' = x^2 - y^2 - z^2 + cx", "y' = 2x * y + cy", "z' = 2x * z + cz"]
RABBIT = -0.123 + 0.745j


def bulb(power, **keys):
    return {"system": "mandelbulb", "parameters": {"power": power}, **keys}


def plane_distance(places, power, constant=None):
    """Milnor's estimate of the distance to the set of z^power + c, or 0 for an orbit that stays."""
    z, slope, distance = places.copy(), np.ones_like(places), np.zeros(places.shape)
    c = places if constant is None else np.full_like(places, constant)
    for _ in range(500):
        on = distance == 0
        slope[on] = power * z[on] ** (power - 1) * slope[on] + (constant is None)
        z[on] = z[on] ** power + c[on]
        out = on & (abs(z) > 1e3)
        distance[out] = abs(z[out]) * np.log(abs(z[out])) / abs(slope[out])
    return distance


def slice_of(keys, middle, height):
    """The pixels that show the face of a cut at z = 0, and the place of each."""
    scene = scene_of("escape", color=[0, 0, 0], **keys)
    scene["cut"] = [{"normal": [0, 0, 1], "color": [1, 1, 1]}]
    image, places = from_above(scene, middle, height, side=72)
    return image.layers["albedo"][..., 0], places


@pytest.mark.parametrize(
    "keys, power, constant, middle, height",
    [
        (bulb(2), 2, None, -0.7, 3),
        (bulb(8), 8, None, 0, 2.5),
        (bulb(3.5), 3.5, None, 0, 3),
        (bulb(4, c=[0.5, 0.45, 0]), 4, 0.5 + 0.45j, 0, 2.6),
        ({"system": "quaternion", "c": [RABBIT.real, RABBIT.imag, 0, 0]}, 2, RABBIT, 0, 3),
        ({"equations": SQUARE, "c": [-1, 0, 0]}, 2, -1, 0, 3.4),
        # These are solids of revolution, so nothing off the plane is nearer than what is in it.
        ({"system": "quaternion"}, 2, None, -1.7864402, 3e-4),
        ({"equations": SQUARE}, 2, None, -1.7864402, 3e-4),
    ],
)
def test_a_cut_shows_the_set_of_the_plane(keys, power, constant, middle, height):
    face, places = slice_of(keys, middle, height)
    pixels = plane_distance(places, power, constant) / (height / len(face))
    assert (pixels == 0).sum() > 30 and (pixels > 2).sum() > 500
    assert face[pixels == 0].min() > 0.5
    assert pixels[face > 0.5].max() < 2


@pytest.mark.parametrize("keys", [bulb(8), {"system": "mandelbox", "parameters": {"scale": -1.5}}])
@pytest.mark.parametrize("material", ["diffuse", "metal", "glass"])
def test_a_white_solid_vanishes_in_a_white_furnace(keys, material):
    scene = scene_of("escape", material="white", **keys)
    scene["materials.white"] = {"type": material, "color": [1, 1, 1]}
    scene["light"] = [{"type": "environment"}]
    scene["image"] = {"size": (24, 24), "samples": 16, "bounces": 2000, "layers": ["albedo"]}
    with pytest.warns(filigree.SceneWarning, match="all white"):
        image = scene.render()
    share = image.layers["albedo"][..., 0].mean()
    assert share > 0.25 and abs(image.pixels[..., 1].mean() - 1) / share < 0.01


@pytest.mark.filterwarnings("ignore:the picture is blank")
@pytest.mark.parametrize("zoom", [1, 1e4])
@pytest.mark.parametrize("scale", [[1, 1, 1], [2, 1, 0.25]])
def test_a_smooth_solid_is_lit_by_the_cosine_and_does_not_shadow_itself(zoom, scale):
    scene = scene_of("escape", color=[1, 1, 1], scale=scale, **BALL)
    sun = np.array([0.8, 0, 0.6])
    scene["light"] = [{"type": "sun", "direction": sun, "angle": 0, "strength": np.pi}]
    _, places = from_above(scene, 0.1 + 0.2j, 0.6 / zoom, side=48)
    scene["image.integrator"], scene["image.shadows"] = "path", None
    x, y = places.real / scale[0], places.imag / scale[1]
    normals = np.stack([x, y, np.sqrt(1 - x**2 - y**2)], axis=-1) / scale
    cosines = normals @ sun / np.linalg.norm(normals, axis=-1)
    assert np.abs(scene.render().pixels[..., 1] - cosines).max() < 0.02


def test_each_of_many_copies_is_drawn_at_its_own_size():
    scene = filigree.Scene()
    copies = [(complex(k % 4 - 1.5, k // 4 - 1), 0.15 + 0.025 * k) for k in range(12)]
    for k, (centre, radius) in enumerate(copies):
        scene.add("escape", translate=[centre.real, centre.imag, 0], scale=radius, rotate=[9 * k, 0, k], **BALL)
    image, places = from_above(scene, 0, 4)
    pixels = np.min([abs(places - centre) - radius for centre, radius in copies], axis=0) * 24
    assert image.pixels[pixels < -1, 3].min() == 1 and image.pixels[pixels > 2, 3].max() == 0


def test_a_see_through_ball_covers_as_much_as_a_bead():
    bead = scene_of("points", data=[[0, 0, 0]], radius=1, opacity=0.4)
    scenes = scene_of("escape", opacity=0.4, **BALL), bead
    own, usual = (from_above(scene, 0, 1, side=12)[0].pixels[..., 3].mean() for scene in scenes)
    assert own == pytest.approx(usual, abs=0.05)


@pytest.mark.parametrize(
    "keys, cuts",
    [
        (bulb(2.5), []),
        (bulb(8), [{"normal": [0, 0, 1]}]),
        ({"system": "mandelbox"}, [{"normal": [1, -2, 3], "point": [0.1, 0, 0]}]),
    ],
)
def test_an_stl_file_is_closed(keys, cuts):
    scene = scene_of("escape", **keys)
    scene["cut"] = cuts
    scene.export("solid.stl", grid=32)
    triangles = stl_triangles("solid.stl")
    assert len(triangles) > 500 and is_closed(triangles) and volume_of(triangles) > 0


def test_half_of_a_ball_is_printed_at_its_size():
    scene = scene_of("escape", **BALL)
    scene["cut"] = [{"normal": [0, 0, -1]}]
    scene.export("half.stl", grid=64, mm=50)
    assert volume_of(stl_triangles("half.stl")) == pytest.approx(2 / 3 * np.pi * 25**3, rel=0.01)


@pytest.mark.parametrize("bailout", [4, 1000])
def test_a_greater_bailout_leaves_the_unit_ball_as_it_is(bailout):
    bounds = scene_of("escape", bailout=bailout, **BALL).info()["objects"][0]["bounds"]
    assert np.abs(bounds) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("scale", [1.1, 1.5, 3])
def test_a_mandelbox_has_the_size_of_its_cube(scale):
    bounds = scene_of("escape", system="mandelbox", parameters={"scale": scale}).info()["objects"][0]["bounds"]
    assert np.abs(bounds) == pytest.approx(2 * (scale + 1) / (scale - 1), rel=0.05)


def test_equations_under_which_everything_drifts_away_are_refused():
    with pytest.raises(filigree.InputError, match="escapes"):
        scene_of("escape", equations=["x' = x + cx", "y' = y + cy", "z' = z + cz"]).info()
