"""Edges that the studio's looks must show, and what sets its two editions apart."""
import numpy as np
import pytest
from figure_files import png_pixels
from fractal_checks import scene_of

import filigree

CORNERS = [[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
FACES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
LOOKS = ["paper", "dark", "soft"]


def cube(look, material, edition=None):
    """It stands on the floor, and its front is at y = -1."""
    scene = scene_of("mesh", data=CORNERS, faces=FACES, material=material)
    scene["studio"] = {"look": look, "floor": True}
    scene["studio.edition"] = edition
    scene["image"] = {"size": (32, 32), "samples": 2}
    return scene


def contrast(scene, *bands):
    """The ratio of the luminances of two bands across the cube, each a range of y and one of z."""
    scene["image"] = {"size": (128, 128), "samples": 2}
    scene["camera.zoom"] = 0.8
    luminance = scene.render().pixels[..., :3] @ [0.2126, 0.7152, 0.0722]
    means = []
    for y, z in bands:
        points = np.random.default_rng(0).uniform([-0.8, y[0], z[0]], [0.8, y[1], z[1]], (2000, 3))
        columns, rows = scene.project(points)[:, :2].astype(int).T
        means.append(luminance[rows, columns].mean())
    return max(means) / min(means)


TOP = (-0.8, 0), (1, 1)
UPPER_FRONT = (-1, -1), (0.5, 0.9)
LOWER_FRONT = (-1, -1), (-0.9, -0.5)
FLOOR = (-1.6, -1.2), (-1, -1)


@pytest.mark.parametrize(
    "look, material, bands, least",
    [
        pytest.param("soft", "mirror", (LOWER_FRONT, FLOOR), 1.4, id="a mirror's lower outline"),
        pytest.param("soft", "silver", (LOWER_FRONT, FLOOR), 1.4, id="silver's lower outline"),
        pytest.param("dark", "gold", (LOWER_FRONT, FLOOR), 3, id="gold and its reflection"),
        pytest.param("paper", "clay", (TOP, UPPER_FRONT), 1.15, id="clay's top and front"),
        pytest.param("paper", "slate", (TOP, UPPER_FRONT), 1.15, id="slate's top and front"),
    ],
)
def test_an_edge_shows_by_default_but_not_in_the_first_edition(look, material, bands, least):
    assert contrast(cube(look, material), *bands) > least > contrast(cube(look, material, 1), *bands)


@pytest.mark.parametrize("floor", [False, True])
@pytest.mark.parametrize("material", "clay porcelain cobalt gold silver steel mirror glass".split())
def test_a_cubes_top_and_front_differ_on_paper(material, floor):
    scene = cube("paper", material)
    scene["studio.floor"] = floor
    assert contrast(scene, TOP, UPPER_FRONT) > 1.1


def test_a_matt_model_on_bare_paper_is_the_same_in_both_editions():
    first, second = (cube("paper", "clay", edition) for edition in (1, 2))
    first["studio.floor"] = second["studio.floor"] = False
    assert np.array_equal(first.render().pixels, second.render().pixels)


@pytest.mark.parametrize("look", LOOKS)
def test_the_default_is_the_second_edition(look):
    default, first, second = (cube(look, "silver", edition).render().pixels for edition in (None, 1, 2))
    assert np.array_equal(default, second)
    assert not np.array_equal(default, first)


@pytest.mark.parametrize("look", LOOKS)
def test_a_scene_with_its_own_lights_is_the_same_in_both_editions(look):
    pictures = []
    for edition in (1, 2):
        scene = cube(look, "silver", edition)
        scene["light"] = [{"type": "sun", "direction": [1, -2, 3]}, {"type": "environment", "strength": 0.3}]
        pictures.append(scene.render().pixels)
    assert np.array_equal(*pictures)
    assert np.ptp(pictures[0][..., :3]) > 0.1


@pytest.mark.parametrize("look", LOOKS)
def test_a_film_is_finished_in_the_edition_that_it_was_begun_in(look):
    cube(look, "silver", 1).turntable("whole/%d.png", frames=3)
    cube(look, "silver", 1).turntable("parts/%d.png", frames=3, range=(1, 1))
    cube(look, "silver").turntable("parts/%d.png", frames=3)
    assert np.array_equal(png_pixels("parts/%d.png", 32), png_pixels("whole/%d.png", 32))


@pytest.mark.parametrize("edition", [0, 3])
def test_an_unknown_edition_is_refused(edition):
    with pytest.raises(filigree.InputError, match="edition"):
        cube("paper", "clay", edition)
