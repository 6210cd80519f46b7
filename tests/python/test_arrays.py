"""Arrays in, and arrays out."""
import random

import numpy as np
import pytest

import filigree


def scene_of(kind, *arrays, **keys):
    scene = filigree.Scene()
    assert scene.add(kind, *arrays, **keys) == 0
    return scene


@pytest.mark.parametrize("dtype", ["i1", "u2", ">i4", "i8", "u8", "f2", "f4", ">f8", np.longdouble, object])
def test_any_real_type_and_layout(dtype):
    points = np.arange(24).reshape(8, 3) ** 2 % 31
    typed = points.astype(dtype)
    for data in (typed, np.asfortranarray(typed), np.repeat(typed[::-1], 2, 1)[::-1, ::2], points.tolist()):
        assert np.allclose(scene_of("points", data).geometry(0).points, points, atol=1e-5)


def test_arrays_are_copied_and_come_back(helix):
    colors = np.random.default_rng(1).integers(0, 256, (200, 3))
    data = helix + [665171, 5648340, 0]
    scene = scene_of("lines", data, colors=colors, radii=helix[:, 2] + 1, radius=0.01)
    expected = data.copy()
    data[:] = 0
    geometry = scene.geometry()
    assert np.abs(geometry.points - expected).max() < 1e-6
    assert np.allclose(geometry.radii, 0.01 * (helix[:, 2] + 1))
    assert np.array_equal(geometry.colors, colors)
    assert geometry.edges.tolist() == [[k, k + 1] for k in range(199)]
    assert geometry.faces.shape == (0, 3)
    assert np.array_equal(scene_of("points", helix, colors=colors / 255).geometry().colors, colors)
    assert np.allclose(scene_of("points", helix, radii=np.full(200, 0.3)).geometry().radii, 0.3)


def test_values_run_through_the_palette(helix):
    colors = scene_of("points", helix, values=helix[:, 2], palette=["red", "blue"]).geometry().colors
    assert colors[0].tolist() == [255, 0, 0] and colors[-1].tolist() == [0, 0, 255]


def test_strands_edges_and_faces(helix):
    strands = helix.reshape(4, 50, 3)
    facts = scene_of("lines", strands, values=strands[..., 2], colors=np.abs(strands) / 2).info()["objects"][0]
    assert (facts["strands"], facts["segments"], facts["points"]) == (4, 196, 200)
    assert facts["length"] == pytest.approx(np.linalg.norm(np.diff(strands, axis=1), axis=2).sum())
    assert scene_of("points", strands).info()["objects"][0]["points"] == 200
    masked = np.ma.masked_array(helix, np.repeat(np.arange(200) == 70, 3))
    assert scene_of("lines", masked).info()["objects"][0]["strands"] == 2
    assert scene_of("lines", helix, edges=[[0, 5], [9, 5], [5, 7]]).info()["objects"][0]["segments"] == 3
    square = scene_of("mesh", [[0, 0], [1, 0], [1, 1], [0, 1]], faces=[[0, 1, 2, 3]], colors=[[9, 8, 7]])
    assert square.geometry().faces.shape == (2, 3) and (square.geometry().colors == [9, 8, 7]).all()


@pytest.mark.parametrize(
    "kind, keys, cause",
    [
        ("points", {"data": np.zeros((3, 50))}, "transpose"),
        ("points", {"data": np.zeros((0, 3))}, "empty"),
        ("points", {"data": np.zeros((5, 4))}, "columns"),
        ("points", {"data": [[1, 2, 3], [4, 5]]}, "rows of one length"),
        ("points", {"data": np.eye(3) * 1j}, "complex"),
        ("points", {"data": "abc"}, "real numbers"),
        ("points", {"data": np.eye(3), "values": [1, 2]}, "each of the 3 points"),
        ("points", {"data": np.eye(3), "colors": np.eye(3) * 300}, "0 to 1 or to 255"),
        ("points", {"data": np.eye(3), "file": "a.csv"}, "not both"),
        ("points", {"data": np.eye(3), "raduis": 1}, "did you mean 'radius'"),
        ("points", {"data": np.eye(3), "radius": -1}, "above 0"),
        ("points", {"file": "missing.csv"}, "cannot read missing.csv"),
        ("mesh", {"data": np.eye(3), "faces": [[0, 1, 3]]}, "the point 3"),
        ("mesh", {"data": np.eye(3)}, "needs faces"),
        ("curves", {"data": np.eye(3)}, "data is for"),
        ("pionts", {}, "did you mean 'points'"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(kind, keys, cause):
    scene = filigree.Scene()
    with pytest.raises(filigree.InputError, match=cause):
        scene.add(kind, **keys)
    assert scene["object"] == []


@pytest.mark.filterwarnings("ignore::filigree.SceneWarning")
def test_no_value_does_worse_than_an_input_error(helix):
    loop = []
    loop.append(loop)
    odd = [None, True, -1, 0, 3, 2**70, 10**400, 1e-300, 1e300, np.nan, np.inf, "", "\ud800", "\udcff"]
    odd += ["a\0", b"\xff", [], [1], [1, 2], [[1, 2, 3]], {}, {1: 2}, {"x": 1}, loop, object(), np.eye(3), 1j]
    odd += [np.full((4, 3), np.nan), np.full((4, 3), 1e300), np.zeros((4, 3)), np.array(2.0)]
    odd += [helix, helix[:, 0]]
    arrays = ["data", "values", "colors", "radii", "faces", "edges", "normals"]
    chance = random.Random(7)
    outcomes = set()
    for _ in range(1500):
        try:
            scene = scene_of(chance.choice(["points", "lines"]), helix)
            table = chance.choice(["image", "camera", "object.0", "studio"])
            key, value = chance.choice([*scene[table], *arrays, "0", ""]), chance.choice(odd)
            if key in arrays:
                scene.add(chance.choice(["points", "lines", "mesh"]), **{"data": helix, key: value})
            else:
                scene[f"{table}.{key}"] = value
            assert np.isfinite(scene.render(size=(4, 3), samples=1).pixels).all()
            outcomes.add("drawn")
        except filigree.InputError:
            outcomes.add("refused")
    assert outcomes == {"drawn", "refused"}


def test_a_mesh_of_arrays_is_fitted_and_knitted():
    corners = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]
    scene = filigree.Scene()
    scene.add("curves", data=corners, faces=[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]], fit=48, join=True)
    with pytest.warns(Warning, match="turned over"):
        facts = scene.info()["objects"][0]
    assert facts["strands"] == 1
    assert facts["area"] == pytest.approx(8 * 3**0.5, rel=0.01)
