"""Windows on strands and clouds, and captions that show a key's value."""
from pathlib import Path

import numpy as np
import pytest
from figure_files import Svg, command, png_pixels
from fractal_checks import from_above, scene_of

import filigree

CIRCLE = {"equations": ["x' = -y", "y' = x", "z' = 0"], "start": [1, 0, 0], "skip": 0, "time": 6}


def points_of(kind, **keys):
    return scene_of(kind, **keys).geometry().points


def length_of(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def places_at(values, marks, points):
    return np.column_stack([np.interp(values, marks, axis) for axis in points.T])


def texts_of(scene):
    scene.render((240, 60), 1).save("figure.svg")
    return Svg("figure.svg").texts


def ball():
    scene = scene_of("points", data=[[0, 0, 0]], radius=0.125)
    scene["camera"] = {"azimuth": 40, "zoom": 1.5}
    return scene


@pytest.mark.parametrize("seed", range(8))
def test_a_window_is_a_share_of_each_strands_length(seed):
    random = np.random.default_rng(seed)
    strands, window = random.normal(size=(3, 9, 3)), np.sort(random.uniform(size=2))
    expected = []
    for strand in strands:
        along = np.array([length_of(strand[: i + 1]) for i in range(9)]) / length_of(strand)
        inner = along[(along > window[0]) & (along < window[1])]
        expected.append(places_at([window[0], *inner, window[1]], along, strand))
    assert points_of("lines", data=strands, reveal=window) == pytest.approx(np.vstack(expected), abs=1e-5)


@pytest.mark.parametrize("keys", [{}, {"round": 1}, {"weave": True}, {"weave": True, "round": 1}], ids=str)
def test_a_window_on_curves_is_a_piece_of_each_whole_order(keys):
    whole = scene_of("curves", orders=(1, 3), radius=0.01, **keys).geometry()
    shown = scene_of("curves", orders=(1, 3), radius=0.01, reveal=(0.2, 0.7), **keys).geometry()
    strands = [
        np.split(yarn.points, np.setdiff1d(np.arange(1, len(yarn.points)), yarn.edges[:, 1]))
        for yarn in (whole, shown)
    ]
    assert len(strands[1]) == 3
    for strand, piece in zip(*strands):
        along = np.append(0, np.linalg.norm(np.diff(strand, axis=0), axis=1).cumsum()) / length_of(strand)
        assert piece[[0, -1]] == pytest.approx(places_at([0.2, 0.7], along, strand), abs=1e-5)
        assert length_of(piece) == pytest.approx(length_of(strand) / 2, rel=1e-5)


def test_one_number_is_a_window_from_the_start(helix):
    assert np.array_equal(*(points_of("lines", data=helix, reveal=reveal) for reveal in (0.4, (0, 0.4))))


@pytest.mark.parametrize("reveal, rows", [(0.5, slice(5)), ((0.2, 0.7), slice(2, 7)), ((0.9, 1), slice(9, 10))])
def test_a_window_on_a_cloud_is_a_share_of_its_rows(helix, reveal, rows):
    assert points_of("points", data=helix[:10], reveal=reveal) == pytest.approx(helix[rows], abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_a_column_picks_points_and_they_keep_their_colours_and_radii(seed):
    random = np.random.default_rng(seed)
    table = dict(zip("xyzt", random.normal(size=(4, 60))))
    table["t"] = 100 + 30 * table["t"]
    table["t"][::7] = np.nan
    low, high = random.uniform(60, 95), random.uniform(105, 140)
    whole = scene_of("points", data=table, field="x").geometry()
    with pytest.warns(filigree.SceneWarning, match="9 of the rows have no value in 't'"):
        shown = scene_of("points", data=table, field="x", reveal_by="t", reveal=(low, high)).geometry()
    inside = (table["t"] >= low) & (table["t"] <= high)
    for name in ("points", "colors", "radii"):
        assert np.array_equal(getattr(shown, name), getattr(whole, name)[inside])


@pytest.mark.parametrize("offset", [0, 1700000000])
@pytest.mark.parametrize("first, last", [(1, 3), (3, 7), (1, 1), (0, 9)])
def test_a_window_holds_both_its_ends_as_they_are_typed(first, last, offset):
    Path("rows.csv").write_text("x,y,z,t\n" + "".join(f"{i},{i % 2},0,{offset}.{i}\n" for i in range(10)))
    window = [float(f"{offset}.{i}") for i in (first, last)]
    points = points_of("points", file="rows.csv", reveal_by="t", reveal=window)
    assert points[:, 0] == pytest.approx(np.arange(first, last + 1), abs=1e-6)


def test_a_window_holds_both_its_ends_in_single_precision():
    x = np.arange(10.0)
    table = {"x": x, "y": x % 2, "z": 0 * x, "t": (x / 10).astype("f4")}
    assert len(points_of("points", data=table, reveal_by="t", reveal=(0.1, 0.3))) == 3


def test_a_column_cuts_a_line_between_its_rows():
    x = np.arange(6.0)
    table = {"x": x, "y": x % 2, "z": 0 * x, "t": x**2}
    points = points_of("lines", data=table, reveal_by="t", reveal=(2.5, 10.75))
    assert points == pytest.approx(np.array([[1.5, 0.5, 0], [2, 0, 0], [3, 1, 0], [3.25, 0.75, 0]]), abs=1e-6)


@pytest.mark.parametrize("kind", ["points", "lines"])
def test_a_column_without_a_window_shows_all(kind, helix):
    table = {**dict(zip("xyz", helix.T)), "t": np.linspace(-50, 50, len(helix))}
    assert points_of(kind, data=table, reveal_by="t") == pytest.approx(helix, abs=1e-6)


@pytest.mark.parametrize("keys", [{"reveal_by": "t", "reveal": (1.5, 4.5)}, {"reveal": (0.25, 0.75)}], ids=str)
def test_a_window_on_a_flow_is_an_arc_of_its_circle(keys):
    points = points_of("flow", **CIRCLE, **keys)
    angles = np.unwrap(np.arctan2(points[:, 1], points[:, 0]))
    assert angles[[0, -1]] == pytest.approx([1.5, 4.5], abs=1e-3)
    assert (np.diff(angles) > 0).all()


def test_the_picture_shows_only_the_window():
    line = scene_of("lines", data=[[-1, 0, 0], [1, 0, 0]], radius=0.1, reveal=(0.25, 0.6))
    image, places = from_above(line, 0j, 2.4, side=48)
    distances = np.abs(places - np.clip(places.real, -0.5, 0.2))
    assert (image.pixels[distances < 0.06, 3] == 1).all()
    assert not image.pixels[distances > 0.14, 3].any()


@pytest.mark.parametrize("kind", ["points", "lines"])
def test_the_camera_goes_by_the_whole(kind, helix):
    whole, part = (scene_of(kind, data=helix, reveal=reveal).info() for reveal in (1, (0.4, 0.5)))
    assert part["camera"] == whole["camera"]


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"reveal": (0.7, 0.2)}, "may not be the greater"),
        ({"reveal": (2, 5)}, "set reveal_by"),
        ({"reveal": (0.1, 0.2, 0.3)}, r"\[from, to\]"),
        ({"reveal_by": "age"}, "age"),
    ],
)
def test_a_wrong_window_is_refused(helix, keys, message):
    with pytest.raises(filigree.InputError, match=message):
        points_of("lines", data=helix, **keys)


def test_a_comets_frames_are_stills_of_its_window_and_its_time():
    film = scene_of("flow", **CIRCLE, reveal_by="t", radius=0.1)
    film["image"] = {"size": (96, 72), "samples": 1}
    still = film.copy()
    film["title"] = "t = {object.0.reveal.1:.1f}"
    ends = [0, 1], [4, 5]
    film["keyframe"] = [{"at": at, "ease": "linear", "set": {"object.0.reveal": ends[at]}} for at in (0, 1)]
    film.animate("%d.png", frames=3)
    for frame in range(3):
        still["object.0.reveal"] = 2 * frame, 2 * frame + 1
        still["title"] = f"t = {2 * frame + 1}.0"
        still.render().save("still.png")
        assert np.array_equal(png_pixels(f"{frame}.png"), png_pixels("still.png"))


@pytest.mark.parametrize(
    "typed, shown",
    [
        ("r = {object.0.radius}", "r = 0.125"),
        ("{camera.azimuth}, {camera.zoom:.2f}", "40, 1.50"),
        ("{camera.fov} {object.0.type} {studio.floor}", "30 points false"),
        ("{object.0.scale}", "[1, 1, 1]"),
        ("{{camera.zoom}}", "{camera.zoom}"),
        ("{{{camera.zoom}}}", "{1.5}"),
        ("a {{ b", "a { b"),
        ("{a, b} {} { }}", "{a, b} {} { }}"),
        ("${camera.zoom}$", "$1.5$"),
    ],
)
def test_captions_in_titles_and_labels(typed, shown):
    scene = ball()
    scene["title"] = typed
    scene["label"] = [{"text": typed, "point": [0, 0, 0]}]
    assert set(texts_of(scene)) == {shown}
    assert scene["title"] == typed


@pytest.mark.parametrize("form", [".0f", ".3f", "+.1f", ".2e", ".3g", "08.2f", ".1%"])
def test_numbers_are_formatted_as_in_python(form):
    scene = ball()
    scene["camera.azimuth"] = azimuth = 123.4567
    scene["title"] = f"{{camera.azimuth:{form}}}"
    assert texts_of(scene) == [format(azimuth, form)]


def test_braces_in_mathematics_are_left_to_tex():
    scene = ball()
    scene["text.math"] = True
    scene["title"] = "$x_{at}$ {camera.zoom}"
    assert "".join(texts_of(scene)).replace(" ", "") == "xat1.5"


def test_a_caption_may_show_the_file_and_the_moment():
    Path("my {rows}.csv").write_text("0,0,0\n1,1,1\n")
    scene = scene_of("points", file="my {rows}.csv", radius=1)
    scene["title"] = "{file} {at:.2f} {camera.zoom}"
    scene["keyframe"] = [{"at": at, "ease": "linear", "set": {"camera.zoom": 1 + 15 * at}} for at in (0, 1)]
    assert texts_of(scene.at(0.25)) == ["my {rows}.csv 0.25 2"]


def test_each_panel_of_a_sheet_has_its_own_value():
    varied = ["--vary", "camera.zoom=1,2.5", "--set", "title=zoom:{camera.zoom:.1f}"]
    command("sheet", "torus", *varied, "--size", "96x48", "--samples", "1", "-o", "sheet.svg")
    assert [text for text in Svg("sheet.svg").texts if "zoom:" in text] == ["zoom:1.0", "zoom:2.5"]


def test_a_misspelt_key_is_drawn_as_typed_with_a_warning():
    scene = ball()
    scene["title"] = "{camera.zom}"
    with pytest.warns(filigree.SceneWarning, match="drawn as it is typed"):
        assert texts_of(scene) == ["{camera.zom}"]


@pytest.mark.parametrize("form", ["q", "999999f", ".2s"])
def test_a_wrong_format_is_refused(form):
    scene = ball()
    with pytest.raises(filigree.InputError, match="no format"):
        scene["title"] = f"{{camera.zoom:{form}}}"
        texts_of(scene)
