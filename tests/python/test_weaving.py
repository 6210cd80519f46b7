"""Woven and rounded yarn, measured from its exported segments."""
import re

import numpy as np
import pytest
from fractal_checks import is_closed, scene_of, stl_triangles, volume_of

import filigree

CURVES = ["hilbert", "sierpinski"]
FIGURES = [(curve, *place) for curve in CURVES for place in [("plane", 0.01), ("torus", 0.02)]]


def dot(a, b):
    return (a * b).sum(axis=-1)


def cross(a, b):
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def pieces_of(count, edges):
    """For each point, the number of its connected piece."""
    roots = np.arange(count)
    while (roots[edges[:, 0]] != roots[edges[:, 1]]).any():
        np.minimum.at(roots, roots[edges].max(axis=1), roots[edges].min(axis=1))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return np.unique(roots, return_inverse=True)[1]


def point_distances(points, starts, steps):
    shares = np.clip(dot(points - starts, steps) / np.maximum(dot(steps, steps), 1e-30), 0, 1)
    return np.linalg.norm(starts + shares[:, None] * steps - points, axis=1)


def segment_distances(p, u, q, v):
    """Between p + s u and q + t v. The least is at an end of one, or on their common perpendicular."""
    ends = [point_distances(*three) for three in [(p, q, v), (p + u, q, v), (q, p, u), (q + v, p, u)]]
    normal = np.cross(u, v)
    with np.errstate(all="ignore"):
        s, t = (dot(np.cross(q - p, other), normal) / dot(normal, normal) for other in (v, u))
        between = np.linalg.norm(p + s[:, None] * u - q - t[:, None] * v, axis=1)
        return np.min([*ends, np.where((s > 0) & (s < 1) & (t > 0) & (t < 1), between, np.inf)], axis=0)


class Yarn:
    """The segments of an object. `along` is the length of all the segments before each."""

    def __init__(self, scene):
        geometry = scene.geometry()
        edges = geometry.edges.astype(int)
        self.points = geometry.points
        self.starts, self.steps = self.points[edges[:, 0]], np.diff(self.points[edges], axis=1)[:, 0]
        self.lengths = np.linalg.norm(self.steps, axis=1)
        self.radii = geometry.radii[edges].max(axis=1)
        self.strands = pieces_of(len(self.points), edges)[edges[:, 0]]
        self.totals = np.bincount(self.strands, self.lengths)
        self.along = np.cumsum(self.lengths) - self.lengths
        self.is_ring = np.bincount(edges.ravel()).min() == 2

    def near_pairs(self):
        """Pairs i < j, among which are all that come within 4 radii."""
        ends, margin = [self.starts, self.starts + self.steps], 2 * self.radii.max()
        low, high = np.min(ends, axis=0) - margin, np.max(ends, axis=0) + margin
        pairs = []
        for block in np.array_split(np.arange(len(low)), len(low) // 100 + 1):
            near = np.flatnonzero(((low <= high[block].max(0)) & (high >= low[block].min(0))).all(axis=1))
            overlap = ((low[near] <= high[block, None]) & (high[near] >= low[block, None])).all(axis=2)
            i, j = np.nonzero(overlap & (block[:, None] < near))
            pairs.append([block[i], near[j]])
        return np.hstack(pairs)

    def clearance(self):
        """The least distance over the sum of the radii. A strand counts against itself from 4 radii on."""
        i, j = self.near_pairs()
        between = self.along[j] - self.along[i] - self.lengths[i]
        if self.is_ring:
            between = np.minimum(between, self.totals[self.strands[i]] - between - self.lengths[[i, j]].sum(0))
        apart = (self.strands[i] != self.strands[j]) | (between > 4 * self.radii[i])
        i, j = i[apart], j[apart]
        distances = segment_distances(self.starts[i], self.steps[i], self.starts[j], self.steps[j])
        return (distances / (self.radii[i] + self.radii[j])).min()

    def crossings(self):
        """For each strand of a flat figure, its heights over the strands that it crosses, in order."""
        i, j = self.near_pairs()
        i, j = (side[self.strands[i] != self.strands[j]] for side in (i, j))
        # A shift keeps the crossings off the segments' ends.
        offset, u, v = self.starts[j] - self.starts[i], self.steps[i], self.steps[j]
        offset = offset + [1.3e-6, 0.7e-6, 0]
        with np.errstate(all="ignore"):
            s, t = cross(offset, v) / cross(u, v), cross(offset, u) / cross(u, v)
        met = (s >= 0) & (s < 1) & (t >= 0) & (t < 1)
        over = (s[met] * u[met, 2] - t[met] * v[met, 2]) - offset[met, 2]
        places = np.concatenate([i[met] + s[met], j[met] + t[met]])
        order = np.argsort(places)
        heights, strands = np.concatenate([over, -over])[order], self.strands[places[order].astype(int)]
        return [heights[strands == strand] for strand in range(len(self.totals))]


def woven(curve="hilbert", surface="plane", radius=0.01, orders=(1, 4), **keys):
    return scene_of("curves", curve=curve, surface=surface, radius=radius, orders=orders, weave=True, **keys)


def facts(scene):
    return scene.info()["objects"][0]


def test_the_distance_between_segments_agrees_with_sampling():
    p, u, q, v = np.random.default_rng(1).normal(size=(4, 30, 3))
    v[:5] = 2 * u[:5]
    shares = np.linspace(0, 1, 201)[:, None, None]
    sampled = np.linalg.norm((p + shares * u)[:, None] - (q + shares * v), axis=-1).min(axis=(0, 1))
    assert segment_distances(p, u, q, v) == pytest.approx(sampled, abs=2e-3)


@pytest.mark.parametrize("rounding", [0, 1])
@pytest.mark.parametrize("curve, surface, radius", FIGURES)
def test_woven_strands_keep_their_radius_and_never_meet(curve, surface, radius, rounding):
    scene = woven(curve, surface, radius, round=rounding)
    yarn = Yarn(scene)
    assert len(yarn.totals) == 4
    assert scene.geometry().radii == pytest.approx(radius)
    assert yarn.clearance() >= 1


@pytest.mark.parametrize("curve, surface, radius", FIGURES)
def test_strands_that_are_not_woven_do_meet(curve, surface, radius):
    assert Yarn(scene_of("curves", curve=curve, surface=surface, radius=radius)).clearance() < 0.5


@pytest.mark.parametrize("seed", range(12))
def test_strands_never_meet_at_any_rounding_and_radii(seed):
    random = np.random.default_rng(seed)
    surface = ["plane", "cylinder", "torus"][seed % 3]
    radii = random.uniform(0.004, 0.014, 3)
    scene = woven(CURVES[seed % 2], surface, radii, (1, 3), round=random.uniform())
    assert Yarn(scene).clearance() >= 1


@pytest.mark.parametrize("curve, rounding", [("hilbert", 0), ("hilbert", 0.25), ("sierpinski", 0.25)])
@pytest.mark.parametrize("orders", [(1, 2), (2, 3), (1, 4)])
def test_strands_pass_over_and_under_in_turn(orders, curve, rounding):
    scene = woven(curve, orders=orders, round=rounding)
    strands = Yarn(scene).crossings()
    assert sum(map(len, strands)) == 2 * facts(scene)["crossings"] > 0
    for heights in strands:
        assert np.abs(heights).min() >= 0.02
        assert (heights[1:] * heights[:-1] < 0).all()


@pytest.mark.parametrize("curve", CURVES)
def test_weaving_moves_yarn_only_along_the_normal(curve):
    yarn, flat = Yarn(woven(curve)), Yarn(scene_of("curves", curve=curve, radius=0.01))
    seen_from_above = np.bincount(yarn.strands, np.linalg.norm(yarn.steps[:, :2], axis=1))
    assert seen_from_above == pytest.approx(flat.totals, rel=1e-6)
    for point in yarn.points[::10] * [1, 1, 0]:
        assert point_distances(point, flat.starts, flat.steps).min() < 1e-6


@pytest.mark.filterwarnings("ignore:.*made thinner than its radius")  # On the inside of the torus.
@pytest.mark.parametrize("radius", [0.5, [0.4, 0.3, 0.2, 0.1]])
@pytest.mark.parametrize("surface", ["plane", "torus"])
@pytest.mark.parametrize("curve", CURVES)
def test_thick_yarn_is_refused_with_the_largest_radius_that_works(curve, surface, radius):
    with pytest.raises(filigree.InputError, match="too thick to weave") as refusal:
        woven(curve, surface, radius).geometry()
    offered = np.array(re.findall(r"[\d.]+", str(refusal.value).split("would do is")[1]), float)
    assert len(offered) == np.size(radius)
    assert Yarn(woven(curve, surface, offered)).clearance() >= 1
    with pytest.raises(filigree.InputError, match="too thick to weave"):
        woven(curve, surface, 1.02 * offered).geometry()


@pytest.mark.parametrize("curve, surface, radius", FIGURES)
def test_info_gives_the_length_with_its_rises_and_falls(curve, surface, radius):
    scene = woven(curve, surface, radius)
    told, length = facts(scene), Yarn(scene).lengths.sum()
    assert told["length"] == pytest.approx(length, rel=1e-6)
    assert told["fill_rate"] == pytest.approx(2 * radius * length / told["area"], rel=1e-6)
    assert length > facts(scene_of("curves", curve=curve, surface=surface, radius=radius))["length"]


@pytest.mark.parametrize("curve, surface, radius", FIGURES)
def test_the_mesh_to_print_is_a_closed_tube_for_each_strand(curve, surface, radius):
    scene = woven(curve, surface, radius, (1, 3), round=1)
    scene.export("yarn.stl", sides=8)
    triangles = stl_triangles("yarn.stl")
    assert is_closed(triangles)
    points, corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    corners = corners.reshape(-1, 3)
    assert pieces_of(len(points), np.vstack([corners[:, :2], corners[:, 1:]])).max() + 1 == 3
    octagon = 2 * np.sqrt(2) * radius**2
    assert volume_of(triangles) == pytest.approx(octagon * Yarn(scene).lengths.sum(), rel=0.02)


@pytest.mark.parametrize("share", [0.25, 0.6, 1])
def test_a_rounded_right_angle_is_a_quarter_circle(share):
    corner = [[2, 0, 1], [0, 0, 1], [0, 2, 1]]
    points = scene_of("lines", data=corner, radius=0.02, round=share).geometry().points
    assert points[[0, -1]] == pytest.approx(np.array(corner)[[0, -1]], abs=1e-6)
    assert len(points) > 6
    assert np.linalg.norm(points[1:-1] - [share, share, 1], axis=1) == pytest.approx(share, abs=1e-5)


@pytest.mark.parametrize("share", [0.3, 1])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_rounding_shortens_hilberts_curve_by_its_arcs(order, share):
    sharp = Yarn(scene_of("curves", orders=order, radius=0.01))
    corners = np.count_nonzero(cross(sharp.steps[1:], sharp.steps[:-1]))
    saved = corners * share * 2 / 2**order * (1 - np.pi / 4)
    scene = scene_of("curves", orders=order, radius=0.01, round=share)
    length = Yarn(scene).lengths.sum()
    assert sharp.lengths.sum() - length == pytest.approx(saved, rel=0.05)
    assert facts(scene)["length"] == pytest.approx(length, rel=1e-6)


def test_a_closed_square_rounds_to_its_inscribed_circle():
    square = [[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]]
    yarn = Yarn(scene_of("lines", data=square, closed=True, radius=0.02, round=1))
    assert np.linalg.norm(yarn.points, axis=1) == pytest.approx(1, abs=1e-5)
    assert yarn.lengths.sum() == pytest.approx(2 * np.pi, rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_rounded_lines_keep_their_ends_and_turn_gently(seed):
    # The drift rules out hairpins, whose bends are tighter than the yarn is thick.
    points = np.random.default_rng(seed).uniform([0.5, -1, -1], 1, (12, 3)).cumsum(axis=0)
    sharp, yarn = (Yarn(scene_of("lines", data=points, radius=0.01, round=share)) for share in (0, 0.8))
    assert yarn.points[[0, -1]] == pytest.approx(points[[0, -1]], abs=1e-5)
    assert yarn.lengths.sum() < sharp.lengths.sum()
    headings = yarn.steps / yarn.lengths[:, None]
    assert dot(headings[1:], headings[:-1]).min() > np.cos(np.radians(45))


@pytest.mark.parametrize("weave", [False, True])
def test_each_order_has_its_own_radius(weave):
    radii = np.array([0.02, 0.005, 0.01])
    scene = scene_of("curves", orders=(1, 3), radius=radii, weave=weave)
    yarn = Yarn(scene)
    assert yarn.radii == pytest.approx(radii[yarn.strands])
    assert facts(scene)["fill_rate"] == pytest.approx(2 * radii @ yarn.totals / 4, rel=1e-6)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"radius": [0.01, 0.02]}, "one for each order, so 4"),
        ({"radius": [0.01, 0.01, 0, 0.01]}, "radius"),
        ({"round": 1.5}, "round"),
        ({"round": -0.1}, "round"),
    ],
)
def test_wrong_keys_are_refused(keys, message):
    with pytest.raises(filigree.InputError, match=message):
        scene_of("curves", **keys).geometry()


def test_cloth_on_the_plane_is_seen_face_on():
    camera = woven().info()["camera"]
    assert camera["position"][:2] == pytest.approx(camera["look_at"][:2], abs=1e-6)


def test_by_default_yarn_is_sharp_and_flat():
    scene = scene_of("curves", radius=0.01)
    yarn = Yarn(scene)
    assert yarn.totals == pytest.approx([(4**order - 1) * 2 / 2**order for order in range(1, 5)])
    assert not yarn.points[:, 2].any()
    assert facts(scene)["fill_rate"] == pytest.approx(0.02 * yarn.totals.sum() / 4)
    spelt_out = scene_of("curves", radius=[0.01] * 4, round=0, weave=False)
    assert np.array_equal(spelt_out.render((48, 48), 1).pixels, scene.render((48, 48), 1).pixels)
