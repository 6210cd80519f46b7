"""Pictures and exports of packings, against Descartes' theorem and inversions."""
import json

import numpy as np
import pytest
from figure_files import output
from fractal_checks import from_above, is_closed, scene_of, stl_triangles, volume_of

GASKET = [-1, 2, 2, 3]


def balls_of(**keys):
    geometry = scene_of("packing", **keys).geometry()
    return geometry.points.astype(float), geometry.radii.astype(float)


def first_circles():
    """Rows of curvature, and curvature times centre, of the gasket as the renderer places it."""
    centres, radii = balls_of(curvatures=GASKET, smallest=0.3)
    rows = np.round(np.column_stack([np.ones(4), centres[:, :2]]) / radii[:, None])
    return np.vstack([[-1, 0, 0], rows[np.argsort(rows[:, 0])][:3]])


def circles_near(middle, reach, least):
    """Centres and radii of the gasket's circles that come so near to a place."""
    first = first_circles()
    found = list(first[1:])
    gaps = [(np.delete(first, k, axis=0), first[k]) for k in range(4)]
    while gaps:
        three, old = gaps.pop()
        new = 2 * three.sum(axis=0) - old
        # A gap lies in the circle through the points where its three sides touch.
        touches = [complex(*(a + b)[1:]) / (a + b)[0] for a, b in zip(three, np.roll(three, 1, axis=0))]
        width = max(abs(a - b) for a in touches for b in touches)
        if new[0] > 1 / least or abs(touches[0] - middle) > reach + 2 * width:
            continue
        found.append(new)
        gaps += [(np.vstack([np.delete(three, k, axis=0), new]), three[k]) for k in range(3)]
    k, x, y = np.array(found).T
    return (x + 1j * y) / k, 1 / k


def limit_point():
    """The place at which a spiral of ever smaller circles ends."""
    rows = list(first_circles()[[0, 1, 3, 2]])
    for _ in range(40):
        rows = [*rows[1:], 2 * sum(rows[1:]) - rows[0]]
    return complex(*rows[-1][1:]) / rows[-1][0]


@pytest.mark.parametrize("zoom", [1, 1e3, 1e6, 1e8])
def test_a_zoom_shows_the_circles_of_descartes(zoom):
    middle, height = limit_point(), 2 / zoom
    image, places = from_above(scene_of("packing", curvatures=GASKET), middle, height, side=64)
    pixel = height / 64
    centres, radii = circles_near(middle, height, pixel / 8)
    outside = (abs(places[..., None] - centres) - radii) / pixel
    alpha, nearest = image.pixels[..., 3], outside.min(axis=-1)
    assert (nearest < -0.75).sum() > 1000 and alpha[nearest < -0.75].min() == 1
    assert alpha.mean() == pytest.approx((nearest < 0).mean(), abs=0.03)
    within = nearest < -2
    tops = np.sqrt(np.maximum(radii**2 - abs(places[..., None] - centres) ** 2, 0)).max(axis=-1)
    # A pixel's depth is that of some place in it, and single precision holds the camera's distance.
    if zoom < 1e4:
        assert np.median(abs(9 - image.layers["depth"] - tops)[within] / tops[within]) < 0.05


@pytest.mark.parametrize("curvatures", [[-6, 11, 14, 15], [-2, 3, 6, 7], [-11, 21, 25, 27, 28]])
def test_an_integral_packing_is_exported_with_whole_curvatures_and_no_overlap(curvatures):
    outer = -1 / curvatures[0]
    centres, radii = balls_of(curvatures=curvatures, smallest=outer / (100 if len(curvatures) == 4 else 15))
    assert len(radii) > 100 and np.abs(1 / radii - np.round(1 / radii)).max() < 1e-3
    assert set(curvatures[1:]) <= set(np.round(1 / radii))
    gaps = np.linalg.norm(centres[:, None] - centres, axis=-1) - radii - radii[:, None]
    np.fill_diagonal(gaps, 1)
    assert np.abs(gaps.min(axis=1)).max() < 1e-6
    assert (np.linalg.norm(centres, axis=1) + radii).max() == pytest.approx(outer)


def test_the_images_in_mirrors_in_space_are_closed_under_inversion():
    mirrors = [[*(sign * axis), 0.7] for axis in np.eye(3) for sign in (1, -1)]
    centres, radii = balls_of(balls=[[0.02, 0.01, 0, 0.25]], mirrors=mirrors, smallest=0.002)
    assert len(radii) > 30
    for *middle, radius in mirrors:
        factors = radius**2 / (((centres - middle) ** 2).sum(axis=1) - radii**2)
        images = np.column_stack([middle + factors[:, None] * (centres - middle), factors * radii])
        misses = np.abs(images[images[:, 3] > 0.00201, None] - np.column_stack([centres, radii])).max(axis=-1)
        assert misses.min(axis=1).max() < 1e-5


def test_a_cut_through_the_spheres_shows_the_circles_that_lie_in_its_plane():
    keys = {"curvatures": [-1, 2, 2, 3, 3], "color": [0, 0, 0]}
    centres, radii = balls_of(smallest=0.03, **keys)
    scene = scene_of("packing", **keys)
    scene["cut"] = [{"normal": [0, 0, 1], "point": [0, 0, 0.21], "color": [1, 1, 1]}]
    image, places = from_above(scene, 0, 2)
    crossed = abs(centres[:, 2] - 0.21) < radii
    discs = np.sqrt(radii[crossed] ** 2 - (centres[crossed, 2] - 0.21) ** 2)
    within = (abs(places[..., None] - centres[crossed, :2] @ [1, 1j]) - discs).min(axis=-1) < -0.016
    face = image.layers["albedo"][..., 0]
    assert within.sum() > 3000 and face[within].min() > 0.99 and face[abs(places) > 1].max() == 0


def test_an_stl_file_has_a_closed_shell_for_each_ball():
    scene_of("packing", curvatures=GASKET, smallest=1 / 6.5, scale=3).export("balls.stl", sides=47)
    triangles = stl_triangles("balls.stl")
    assert is_closed(triangles)
    assert volume_of(triangles) == pytest.approx(36 * np.pi * (2 / 2**3 + 2 / 3**3 + 4 / 6**3), rel=0.02)


def test_the_gap_between_five_spheres_is_filled():
    curvatures = "object.0.curvatures=[1, 1, 1, 1, 4.449489742783178]"
    # The limit only ends a run that hangs.
    facts = output("timeout", "-s", "KILL", "10", "filigree", "info", "gasket", "--json", "--set", curvatures)
    assert json.loads(facts)["objects"][0]["points"] > 100
