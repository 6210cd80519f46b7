"""Opacity against its closed forms, to 1%."""
import itertools

import numpy as np
import pytest

import filigree

CORNERS = np.array(list(itertools.product([-1.0, 1.0], repeat=3)))
CUBE = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
SQUARE = np.array([[-1, 0, -1], [1, 0, -1], [1, 0, 1], [-1, 0, 1]], float)
# Eight half-size copies fill the cube from -1 to 1.
EIGHTHS = [{"scale": 0.5, "translate": corner / 2} for corner in CORNERS]

# Most views lie wholly within one surface, so that every pixel measures the same thing.
pytestmark = pytest.mark.filterwarnings("ignore:the picture is (blank|black|empty)")


def close_to(expected):
    return pytest.approx(expected, rel=0.01)


def view(height=0.4, position=(0.03, -50, 0.02)):
    """A scene whose camera looks along Y at a small square about the origin."""
    scene = filigree.Scene()
    scene["camera"] = {"type": "orthographic", "position": position, "look_at": [0, 0, 0], "height": height}
    scene["image"] = {"size": [16, 16], "samples": 256, "bounces": 0, "transparent": True, "filter": "box"}
    scene["light"] = [{"type": "environment"}]
    return scene


def alpha(scene, **arguments):
    return scene.render(**arguments).pixels[:, :, 3].mean(dtype=float)


def in_a_row(count, step=3):
    return [[0, step * k, 0] for k in range(count)]


def with_crowd(points, count=3000):
    """The points, and then many more that lie outside the view."""
    return np.concatenate([points, np.random.default_rng(1).uniform(5, 30, (count, 3))])


@pytest.mark.parametrize(
    "count, opacity, expected", [(1, 0.4, 0.4), (2, 0.4, 0.64), (1, 0.1, 0.1), (1, 0.95, 0.95), (3, 0, 0)]
)
def test_balls_in_a_row(count, opacity, expected):
    scene = view()
    scene.add("points", in_a_row(count) + [[9, 0, 0]], radius=1, opacity=opacity)
    scene.add("points", [[-9, 0, 0]], radius=1)
    assert alpha(scene) == close_to(expected)


def test_separate_objects_stop_rays_independently():
    scene = view()
    for y, opacity in [(0, 0.4), (0, 0.4), (3, 0.2), (6, 0.3)]:
        scene.add("points", [[0, 0, 0]], radius=1, opacity=opacity, translate=[0, y, 0])
    assert alpha(scene) == close_to(1 - 0.6 * 0.6 * 0.8 * 0.7)


@pytest.mark.parametrize("crowd", [0, 3000])
@pytest.mark.parametrize("shape", ["sphere", "disc"])
@pytest.mark.parametrize("count, step, opacity", [(3, 0, 0.3), (5, 0.2, 0.2), (60, 0, 0.02)])
def test_each_bead_counts_even_where_they_coincide(count, step, opacity, shape, crowd):
    scene = view()
    scene.add("points", with_crowd(in_a_row(count, step), crowd), radius=1, opacity=opacity, shape=shape)
    assert alpha(scene) == close_to(1 - (1 - opacity) ** count)


@pytest.mark.parametrize("opacity", [0.02, 0.2])
def test_a_cloud_follows_the_count_of_beads_on_each_ray(opacity):
    points = np.random.default_rng(2).uniform(-1, 1, (4000, 3))
    scene = view(1.6, (0, -50, 0))
    scene.add("points", points, radius=0.06, opacity=opacity)
    grid = (np.arange(256) + 0.5) / 160 - 0.8
    counts = np.zeros((256, 256))
    for x, _, z in points:
        rows, columns = np.abs(grid + z) < 0.06, np.abs(grid - x) < 0.06
        counts[np.ix_(rows, columns)] += np.hypot((grid[rows] + z)[:, None], grid[columns] - x) < 0.06
    expected = (1 - (1 - opacity) ** counts).reshape(16, 16, 16, 16).mean(axis=(1, 3))
    found = scene.render(samples=2048 if opacity < 0.1 else 256).pixels[:, :, 3]
    assert found.mean() == close_to(expected.mean())
    assert np.corrcoef(found.ravel(), expected.ravel())[0, 1] > 0.7


@pytest.mark.parametrize("steps", [1, 7, 1500])
def test_the_joints_of_a_bent_strand_do_not_show(steps):
    corners = np.array([[-1, 0, -0.6], [-0.3, 0, 0.5], [0.2, 0, -0.4], [1, 0, 0.3]])
    path = np.concatenate([np.linspace(a, b, steps, endpoint=False) for a, b in zip(corners, corners[1:])])
    scene = view(2, (0, -50, 0))
    scene.add("lines", np.concatenate([path, corners[-1:]]), radius=0.25)
    inside = scene.render(samples=32).pixels[:, :, 3] == 1
    scene["object.0.opacity"] = 0.4
    found = scene.render(samples=512 if steps < 100 else 64).pixels[:, :, 3][inside]
    assert len(found) > 40 and found.mean() == close_to(0.4) and found.max() < 0.5


def test_a_strand_counts_each_time_that_a_ray_enters_it():
    scene = view()
    scene.add("lines", [[-5, 0, 0], [5, 0, 0], [5, 4, 0], [-5, 4, 0]], radius=1, opacity=0.4)
    assert alpha(scene) == close_to(0.64)


def test_a_strand_that_is_seen_along_its_length_counts_once():
    scene = view()
    scene.add("lines", in_a_row(12, 0.7), radius=1, opacity=0.4)
    assert alpha(scene) == close_to(0.4)


def test_strands_that_cross_count_each():
    scene = view()
    scene.add("lines", [[[-5, 0, 0], [5, 0, 0]], [[0, 0, -5], [0, 0, 5]]], radius=1, opacity=0.4)
    assert alpha(scene) == close_to(0.64)


@pytest.mark.parametrize("winding", [1, -1])
@pytest.mark.parametrize("scale", [[1, 1, 1], [-1, 2, 1]])
def test_a_closed_mesh_counts_once(winding, scale):
    scene = view()
    scene.add("mesh", CORNERS, faces=[face[::winding] for face in CUBE], opacity=0.4, scale=scale)
    assert alpha(scene) == close_to(0.4)


@pytest.mark.parametrize("storage", ["stored", "descended"])
@pytest.mark.parametrize("start", ["box", "hull"])
def test_the_touching_pieces_of_a_solid_count_once(start, storage):
    scene = view()
    scene.add("ifs", maps=EIGHTHS, start=start, iterations=2, storage=storage, opacity=0.4)
    assert alpha(scene) == close_to(0.4)


@pytest.mark.parametrize("storage", ["stored", "descended"])
def test_the_separate_pieces_of_a_solid_count_each(storage):
    scene = view(0.2)
    maps = [{"scale": 1 / 3, "translate": corner * 2 / 3} for corner in CORNERS]
    scene.add("ifs", maps=maps, start="box", iterations=1, storage=storage, opacity=0.4)
    scene["object.0.translate"] = [2 / 3, 0, 2 / 3]
    assert alpha(scene) == close_to(0.64)


@pytest.mark.parametrize("crossings", [1, 2, 3])
def test_an_open_sheet_counts_each_crossing(crossings):
    # The sheet is folded to and fro, so that rays meet its two sides in turn.
    folds = [[(-1) ** k, k, z] for k in range(crossings + 1) for z in (-1, 1)]
    faces = [[2 * k, 2 * k + 1, 2 * k + 3, 2 * k + 2] for k in range(crossings)]
    scene = view()
    scene.add("mesh", folds, faces=faces, opacity=0.4)
    assert alpha(scene) == close_to(1 - 0.6**crossings)


def test_an_arrow_counts_once():
    scene = view()
    scene.add("arrows", [[0, 0, 0]], vectors=[[0, 20, 0]], length=1, radius=1, opacity=0.4)
    assert alpha(scene) == close_to(0.4)


def test_a_floor_counts_once():
    scene = view(position=(0, -30, 40))
    scene.add("points", [[9, 0, 1]], radius=1)
    scene.add("floor", height=0, opacity=0.4)
    assert alpha(scene) == close_to(0.4)


SOLIDS = {
    "ball": ("points", {"data": [[0, 0, 0]], "radius": 1}),
    "crowd": ("points", {"data": with_crowd([[0, 0, 0]]), "radius": 1}),
    "strand": ("lines", {"data": [[-2, 0, 0], [0, 0, 0], [2, 0, 0.3]], "radius": 1}),
    "mesh": ("mesh", {"data": CORNERS, "faces": CUBE}),
    "ifs": ("ifs", {"maps": EIGHTHS, "start": "box", "iterations": 1}),
}


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("name", SOLIDS)
def test_a_cut_object_counts_once_from_either_side(name, side):
    scene = view()
    scene.add(SOLIDS[name][0], **SOLIDS[name][1], opacity=0.4)
    scene["cut"] = [{"normal": [0, side, 0], "point": [0, 0.1, 0]}]
    assert alpha(scene) == close_to(0.4)


@pytest.mark.parametrize("crowd", [0, 3000])
def test_beads_that_are_cut_away_do_not_count(crowd):
    scene = view()
    scene.add("points", with_crowd(in_a_row(4), crowd), radius=1, opacity=0.4)
    scene["cut"] = [{"normal": [0, -1, 0], "point": [0, 4.5, 0]}]
    assert alpha(scene) == close_to(0.64)


@pytest.mark.parametrize("crowd", [0, 3000])
@pytest.mark.parametrize("opacity", [1, 0.5])
def test_opacity_by_multiplies_each_beads_opacity(opacity, crowd):
    scene = view()
    factors = np.array([0.2, 0, 0.7] + [1] * crowd)
    scene.add("points", with_crowd(in_a_row(3), crowd), radius=1, opacity=opacity, opacity_by=factors)
    assert alpha(scene) == close_to(1 - (1 - 0.2 * opacity) * (1 - 0.7 * opacity))


@pytest.mark.parametrize("kind, keys", [("lines", {"radius": 1}), ("mesh", {"faces": [[0, 1, 2, 3]]})])
def test_opacity_by_names_a_column(kind, keys):
    points = SQUARE if kind == "mesh" else np.array([[-5, 0, 0], [5, 0, 0]])
    scene = view()
    columns = {**dict(zip("xyz", points.T)), "weight": [0.5] * len(points)}
    scene.add(kind, columns, opacity=0.8, opacity_by="weight", **keys)
    assert alpha(scene) == close_to(0.4)


@pytest.mark.parametrize("integrator", ["path", "preview"])
@pytest.mark.parametrize("name", SOLIDS)
def test_a_shadow_lets_the_rest_of_the_light_through(name, integrator):
    def brightness(opacity, x):
        scene = view(0.2, (0, -40, 30))
        scene["image.integrator"], scene["light"] = integrator, [{"type": "sun", "angle": 0}]
        scene.add(SOLIDS[name][0], **SOLIDS[name][1], opacity=opacity, translate=[x, 0, 6])
        scene.add("floor", height=0)
        return scene.render(samples=256 if opacity < 1 else 4).pixels[:, :, 1].mean(dtype=float)

    lit, dark = brightness(1, 4), brightness(1, 0)
    assert lit > dark + 0.1
    assert (brightness(0.4, 0) - dark) / (lit - dark) == close_to(0.6)


def red_before_blue():
    scene = view()
    scene.add("mesh", SQUARE, faces=[[0, 1, 2, 3]], color=[0.8, 0, 0], opacity=0.4)
    scene.add("mesh", SQUARE + [0, 3, 0], faces=[[0, 1, 2, 3]], color=[0, 0, 0.8])
    return scene


def test_colours_mix_by_opacity_in_the_picture_and_the_albedo():
    scene = red_before_blue()
    assert scene.render().layers["albedo"].mean(axis=(0, 1)) == close_to([0.32, 0, 0.48])
    scene["materials.glow"] = {"type": "emissive"}
    scene["object.0.material"] = scene["object.1.material"] = "glow"
    assert scene.render().pixels.mean(axis=(0, 1)) == close_to([0.32, 0, 0.48, 1])


@pytest.mark.parametrize("near, far, shown", [(0.4, 1, 1), (0.6, 1, 0), (0.4, 0.4, 0), (0.1, 0.4, 1)])
def test_depth_and_id_are_of_the_surface_by_which_half_of_the_stopped_rays_have_stopped(near, far, shown):
    scene = red_before_blue()
    scene["image.layers"], scene["object.0.opacity"], scene["object.1.opacity"] = ["depth", "id"], near, far
    layers = scene.render(samples=1).layers
    assert layers["depth"] == pytest.approx(50 + 3 * shown, abs=0.01)
    scene["object.0.opacity"], scene["object.1.opacity"] = 1 - shown, shown
    assert np.array_equal(layers["id"], scene.render(samples=1).layers["id"])
    scene["object.0.opacity"], scene["object.1.opacity"] = shown, 1 - shown
    assert not (layers["id"] == scene.render(samples=1).layers["id"]).any()


def test_light_is_not_bent():
    scene = view(2)
    scene["materials.glow"] = {"type": "emissive"}
    scene.add("mesh", 0.5 * SQUARE + [0, 3, 0], faces=[[0, 1, 2, 3]], material="glow")
    bare = scene.render().pixels[:, :, 1]
    scene.add("points", [[0, 0, 0]], radius=1.5, color=0, opacity=0.4)
    veiled = scene.render().pixels[:, :, 1]
    assert veiled[bare == 0].max() == 0 and veiled.sum() == close_to(0.6 * bare.sum())


def everything(**keys):
    scene = filigree.Scene()
    scene["image"] = {"size": [72, 54], "samples": 4, "layers": ["depth", "albedo"]}
    scene.add("points", np.random.default_rng(3).uniform(-1, 1, (2500, 3)), radius=0.05, **keys)
    for k, name in enumerate(["ball", "strand", "mesh", "ifs"]):
        scene.add(SOLIDS[name][0], **SOLIDS[name][1], translate=[2 * k - 3, 2.5, 0], **keys)
    scene.add("floor")
    return scene


def bits(image):
    return [array.tobytes() for array in (image.pixels, image.layers["depth"], image.layers["albedo"])]


def test_threads_do_not_change_the_bits():
    scene = everything(opacity=0.4)
    assert bits(scene.render(threads=1)) == bits(scene.render(threads=2)) != bits(everything().render())


def test_an_opacity_of_one_gives_the_bits_of_none():
    assert bits(everything(opacity=1).render()) == bits(everything().render())


@pytest.mark.parametrize("opacity", [-0.1, 1.5])
def test_an_opacity_outside_its_range_is_refused(opacity):
    with pytest.raises(filigree.InputError, match="opacity"):
        view().add("points", [[0, 0, 0]], opacity=opacity)
