"""Includes, data in a scene, arrows, control points, outlines, cameras, panels, shards and their errors."""
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from figure_files import Pdf, Svg, centroid, command, png_pixels, projected, unit

import filigree

BALL = '[[object]]\ntype = "points"\ndata = [[0, 0, 0]]\nradius = 1\n'
POINTS = [[0, 0, 0], [2, 0, 0.5], [2, 1.5, 0], [0, 1, 1]]
VALUES = [1, 4, 2, 8]
SMALL = ["--size", "160x120", "--samples", "1"]


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def ball(radius):
    return BALL.replace("radius = 1", f"radius = {radius}")


def pixels(scene):
    return scene.render(size=(48, 36), samples=2).pixels


def face_on(height, size):
    """A scene whose camera looks along Y at the origin."""
    scene = filigree.Scene()
    scene["camera"] = {"type": "orthographic", "position": [0, -20, 0], "look_at": [0, 0, 0], "height": height}
    scene["image"] = {"size": size, "samples": 8, "bounces": 0, "transparent": True, "filter": "box"}
    return scene


def test_included_tables_are_merged_key_by_key():
    metal = '[materials.m]\ntype = "metal"\nroughness = 0.5\n'
    write("a.toml", "[camera]\nazimuth = 10\nelevation = 11\nfov = 12\n" + metal)
    write("b.toml", "[camera]\nazimuth = 20\nelevation = 21\n[image]\nsamples = 7\n")
    own = 'material = "m"\n[camera]\nazimuth = 30\n[materials.m]\nroughness = 0.25\n'
    scene = filigree.load(write("scene.toml", 'include = ["a.toml", "b.toml"]\n' + BALL + own))
    keys = ["camera.azimuth", "camera.elevation", "camera.fov", "image.samples"]
    assert [scene[key] for key in keys] == [30, 21, 12, 7]
    assert (scene["materials.m.type"], scene["materials.m.roughness"]) == ("metal", 0.25)


def test_included_objects_come_after_a_files_own():
    write("a.toml", 'include = ["inner.toml"]\n' + ball(3))
    write("inner.toml", ball(4))
    write("b.toml", ball(5))
    scene = filigree.load(write("scene.toml", 'include = ["a.toml", "b.toml"]\n' + ball(1) + ball(2)))
    assert [item["radius"] for item in scene["object"]] == [1, 2, 3, 4, 5]


def test_an_included_files_paths_start_at_that_file():
    write("figures/parts/points.csv", "x,y,z\n1,2,3\n4,5,6\n")
    for decoy in ("points.csv", "figures/points.csv", "figures/style/points.csv"):
        write(decoy, "x,y,z\n0,0,0\n9,9,9\n")
    write("figures/parts/model.toml", '[[object]]\ntype = "points"\nfile = "points.csv"\n')
    write("figures/style/house.toml", 'include = ["../parts/model.toml"]\n')
    scene = filigree.load(write("figures/scene.toml", 'include = ["style/house.toml"]\n'))
    assert scene.geometry().points == pytest.approx(np.array([[1, 2, 3], [4, 5, 6]]))
    scene.save("elsewhere/saved.toml")
    assert np.array_equal(pixels(filigree.load("elsewhere/saved.toml")), pixels(scene))


@pytest.mark.parametrize(
    "included, pattern",
    [
        ('\n\ninclude = ["scene.toml"]\n', r"other\.toml:3\b.*cycle.*scene\.toml.*other\.toml"),
        ('\ninclude = ["other.toml"]\n', r"other\.toml:2\b.*cycle"),
        ('\n\n\ninclude = ["absent.toml"]\n', r"other\.toml:4\b.*absent\.toml"),
        ("[camera]\nazimut = 3\n", r"other\.toml:2\b.*azimuth"),
    ],
    ids=["cycle", "itself", "missing file", "unknown key"],
)
def test_an_error_in_an_included_file_has_that_files_line(included, pattern):
    write("other.toml", included)
    with pytest.raises(filigree.InputError, match=pattern):
        filigree.load(write("scene.toml", 'include = ["other.toml"]\n' + BALL))


TABLE = "x,y,z,v\n" + "".join(f"{x},{y},{z},{v}\n" for (x, y, z), v in zip(POINTS, VALUES))
VERTICES = "".join(f"v {x} {y} {z}\n" for x, y, z in POINTS)


@pytest.mark.parametrize(
    "kind, written, name, content, keys",
    [
        ("points", "", "a.obj", VERTICES, ""),
        ("points", f"values = {VALUES}", "a.csv", TABLE, 'field = "v"'),
        ("lines", f"values = {VALUES}", "a.csv", TABLE, 'field = "v"'),
        ("lines", "edges = [[0, 2], [1, 3]]", "a.obj", VERTICES + "l 1 3\nl 2 4\n", ""),
        ("mesh", "faces = [[0, 1, 2], [0, 2, 3]]", "a.obj", VERTICES + "f 1 2 3\nf 1 3 4\n", ""),
        ("mesh", "faces = [[0, 1, 2, 3]]", "a.obj", VERTICES + "f 1 2 3 4\n", ""),
    ],
    ids=["points", "values of points", "values of lines", "edges", "triangles", "polygon"],
)
def test_data_in_a_scene_is_drawn_as_from_a_file(kind, written, name, content, keys):
    head = f'[[object]]\ntype = "{kind}"\n'
    inside = filigree.load(write("inside.toml", f"{head}data = {POINTS}\n{written}\n"))
    outside = filigree.load(write("outside.toml", f'{head}file = "{write(name, content)}"\n{keys}\n'))
    assert np.array_equal(pixels(inside), pixels(outside))
    inside.save("saved.toml")
    assert np.array_equal(pixels(filigree.load("saved.toml")), pixels(outside))


@pytest.mark.parametrize("length", [1, 2.5])
@pytest.mark.parametrize("seed", range(3))
def test_an_arrow_runs_from_its_point_to_its_vectors_end(seed, length):
    tail, vector, shift = np.random.default_rng(seed).normal(size=(3, 3))
    scene = filigree.Scene()
    keys = {"scale": [2, 1, 0.5], "rotate": [0, 0, 90], "translate": shift}
    scene.add("arrows", [tail], vectors=[vector], length=length, radius=0.01, **keys)
    matrix = np.array([[0, -1, 0], [2, 0, 0], [0, 0, 0.5]])
    start, end = matrix @ tail + shift, matrix @ (tail + length * vector) + shift
    points = scene.geometry().points
    along = (points - start) @ unit(end - start)
    aside = np.linalg.norm(np.cross(points - start, unit(end - start)), axis=1)
    assert along.min() == pytest.approx(0, abs=1e-5)
    assert points[along.argmax()] == pytest.approx(end, abs=1e-5)
    assert aside[along < 1e-4].max() == pytest.approx(0.01, rel=0.01)
    assert aside.max() > 0.015 and along[aside.argmax()] > along.max() / 2


@pytest.mark.parametrize("header", ["x,y,u,v\n", "x,y,Bx,By\n", ""])
@pytest.mark.parametrize("keys", [{}, {"vectors": [2, 3]}])
def test_a_table_of_four_columns_is_a_field_in_the_plane(header, keys):
    scene = filigree.Scene()
    scene.add("arrows", file=write("a.csv", header + "1,2,3,4\n"), length=1, radius=0.01, **keys)
    points = scene.geometry().points
    assert points[points[:, 0].argmax()] == pytest.approx([4, 6, 0], abs=1e-5)
    assert np.abs(points[:, 2]).max() < 0.03


def test_a_line_is_about_half_a_point_wide_in_a_narrow_figure():
    # Its passes lie so close that the automatic radius would otherwise be a hairline.
    turns = np.linspace(0, 20 * np.pi, 2000)
    spiral = (1 + turns[:, None] * 1e-4) * np.c_[np.cos(turns), np.sin(turns)]
    scene = filigree.Scene()
    scene.add("lines", spiral)
    unprinted = scene.geometry().radii.max()
    scene["image.width"], scene["image.size"], scene["axes"] = "40mm", (4, 3), True
    radius = scene.geometry().radii.max()
    left, right = scene.project([[-radius, 0], [radius, 0]])[:, 0]
    assert radius > unprinted and 0.4 < (right - left) * 72 / 300 < 0.8


def test_an_arrow_is_rendered_with_its_head_at_the_tip():
    scene = face_on(2, [120, 40])
    write("a.csv", "x,y,z,p,q,r\n-2,0,0.25,2,0,0\n")
    scene.add("arrows", file="a.csv", vectors=["p", "q", "r"], length=2, radius=0.15)
    alpha = scene.render().pixels[:, :, 3]
    widths = alpha.sum(axis=0)
    assert np.flatnonzero(widths > 0.01)[[0, -1]] == pytest.approx([20, 99], abs=1)
    assert widths[22:60] == pytest.approx(6, abs=0.2)
    assert widths.max() > 9 and widths.argmax() > 60 and widths[98] < 2
    assert centroid(alpha)[1] == pytest.approx(15, abs=0.1)


@pytest.mark.parametrize("kind", ["patches", "subdivision"])
def test_control_points_are_beads_at_the_files_points(kind):
    if kind == "patches":
        points = [[i, j, (i * j) % 3] for i in range(4) for j in range(4)]
        name = write("a.bpt", "1\n3 3\n" + "".join(f"{x} {y} {z}\n" for x, y, z in points))
    else:
        points = [[x, y, z] for x in (0, 1) for y in (0, 2) for z in (0, 3)]
        faces = "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"
        name = write("a.obj", "".join(f"v {x} {y} {z}\n" for x, y, z in points) + faces)
    scene = filigree.Scene()
    scene.add(kind, file=name, draw="control-points", radius=0.1)
    beads = scene.geometry()
    assert sorted(beads.points.round(4).tolist()) == points
    assert beads.radii == pytest.approx(0.1) and len(beads.edges) == len(beads.faces) == 0


def outlined(scene, width, dpi):
    """The share of each pixel that a black outline covers, on a white model before a white background."""
    scene["materials.glow"] = {"type": "emissive"}
    scene["object.0.material"], scene["image.transparent"], scene["image.background"] = "glow", False, "white"
    scene["image.outline"], scene["image.dpi"], scene["image.outline_color"] = width, dpi, "black"
    return 1 - scene.render(samples=1).pixels[:, :, 1]


@pytest.mark.parametrize("width, dpi", [(1, 144), (0.5, 300), (3, 72), (2, 300)])
def test_an_outline_has_its_width_in_points(width, dpi):
    scene = face_on(3, [120, 120])
    scene.add("points", [[0, 0, 0]], radius=1)
    ink = outlined(scene, width, dpi)
    assert ink.sum() / (2 * np.pi * 40) == pytest.approx(width * dpi / 72, abs=0.3)
    radii = np.hypot(*(np.indices(ink.shape) - 59.5))
    assert np.average(radii, weights=ink) == pytest.approx(40, abs=0.5)


@pytest.mark.parametrize("depth, expected", [(1, 2), (0.1, 0)])
def test_an_outline_follows_a_sharp_edge_but_no_gentle_one(depth, expected):
    scene = face_on(3, [60, 60])
    roof = [[x, depth * abs(x), z] for x in (-1, 0, 1) for z in (-1, 1)]
    scene.add("mesh", roof, faces=[[0, 2, 3, 1], [2, 4, 5, 3]])
    assert outlined(scene, 2, 72)[20:40, 20:40].sum(axis=1) == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"camera.type": "orthographic"},
        {"axes": True, "camera.azimuth": 140, "camera.elevation": -20},
        {"axes.aspect": [1, 1, 2], "camera.type": "orthographic"},
        {"camera.elevation": 90},
        {"camera.zoom": 1.5, "camera.look_at": [1, 0, 0]},
        {"camera.zoom": 0.8, "camera.type": "orthographic"},
    ],
    ids=" ".join,
)
def test_the_camera_in_info_gives_the_same_view(keys):
    scene = filigree.Scene()
    scene.add("points", POINTS, radius=0.2)
    for key, value in {"image.size": [160, 120], "image.transparent": True, **keys}.items():
        scene[key] = value
    camera, other = scene.info()["camera"], scene.copy()
    assert {"position", "look_at", "up"} <= camera.keys() and ("fov" in camera) != ("height" in camera)
    for key, value in camera.items():
        other[f"camera.{key}"] = value
    assert other.project(POINTS) == pytest.approx(scene.project(POINTS), abs=1e-6)
    assert np.abs(other.render(samples=1).pixels - scene.render(samples=1).pixels)[:, :, 3].sum() < 1


def test_the_commands_camera_gives_the_same_view_of_a_bare_model():
    write("a.obj", VERTICES + "f 1 2 3\nf 1 3 4\n")
    flags = ["--set", "image.size=160x120", "--set", "object.0.iterations=3"]
    camera = json.loads(command("info", "a.obj", "--json", *flags))["camera"]
    scene = filigree.load("a.obj")
    scene["image.transparent"], scene["object.0.iterations"] = True, 3
    auto = scene.render(size=(160, 120), samples=1).pixels[:, :, 3]
    for key, value in camera.items():
        scene[f"camera.{key}"] = value
    given = scene.render(size=(160, 120), samples=1).pixels[:, :, 3]
    assert np.count_nonzero(auto) > 500 and np.count_nonzero(auto != given) < 3


@pytest.mark.parametrize("kind", ["perspective", "orthographic"])
def test_project_agrees_with_the_camera_in_info_and_with_the_depth_layer(kind):
    scene = filigree.Scene()
    scene["camera.type"], scene["image.size"] = kind, [160, 120]
    scene.add("points", POINTS, radius=0.1)
    places = scene.project(POINTS)
    assert places == pytest.approx(projected(scene.info()["camera"], (160, 120), POINTS), abs=1e-4)
    depths = scene.render(samples=1).layers["depth"][places[:, 1].astype(int), places[:, 0].astype(int)]
    assert depths == pytest.approx(places[:, 2] - 0.1, abs=0.01)


def panels():
    """Three scenes of very different sizes, which show one column in different ranges."""
    names = []
    for k, title in enumerate(["First", "Second", "Third"]):
        rows = "".join(f"{x * 100**k},{y * 100**k},{z * 100**k},{10 * k + x * 5}\n" for x, y, z in POINTS)
        write(f"{k}.csv", "x,y,z,speed\n" + rows)
        model = f'[[object]]\ntype = "lines"\nfile = "{k}.csv"\nfield = "speed"\n'
        label = f'[[label]]\ntext = "P{k}"\npoint = [{100**k}, 0, 0]\n'
        names.append(write(f"{k}.toml", f'title = "{title}"\nlegend = true\n[image]\ndpi = 72\n{model}{label}'))
    return names


def test_a_sheet_of_scenes_has_letters_titles_and_one_legend():
    command("sheet", *panels(), *SMALL, "--columns", "3", "--width", "183mm", "--title", "All", "-o", "a.pdf")
    pdf = Pdf("a.pdf")
    headings = [pdf.word(text) for text in ("(a)", "First", "(b)", "Second", "(c)", "Third")]
    assert all(left.high[0] < right.low[0] for left, right in zip(headings, headings[1:]))
    assert np.ptp([word.centre[1] for word in headings]) < 0.5
    assert pdf.word("All").high[1] < headings[0].low[1]
    assert pdf.texts.count("speed") == 1
    numbers = [int(text) for text in pdf.texts if text.isdigit()]
    assert (min(numbers), max(numbers)) == (0, 30)
    # Each camera frames its own model, so that a like point has a like place in each panel.
    steps = np.diff([pdf.word(f"P{k}").centre for k in range(3)], axis=0)
    pitch = headings[2].low[0] - headings[0].low[0]
    assert steps == pytest.approx(np.array([[pitch, 0]] * 2), abs=0.5)


def test_filigree_sheet_gives_the_commands_pixels():
    names = panels()
    command("sheet", *names, *SMALL, "--title", "All", "--set", "camera.azimuth=70", "-o", "command.svg")
    scenes = [filigree.load(name) for name in names]
    for scene in scenes:
        scene["camera.azimuth"] = 70
    filigree.sheet(scenes, "module.svg", title="All", size=(160, 120), samples=1)
    # SVG keeps the text out of the pixels. Conda's Python brings its own Cairo, which draws glyphs differently.
    ours, theirs = Svg("module.svg"), Svg("command.svg")
    assert np.array_equal(ours.pixels(), theirs.pixels())
    assert ours.texts == theirs.texts and np.array_equal(ours.origins, theirs.origins)


def test_panels_with_different_scales_keep_their_own_legends():
    scenes = [filigree.load(name) for name in panels()[:2]]
    scenes[1]["object.0.palette"] = "magma"
    filigree.sheet(scenes, "a.pdf", letters=False, size=(160, 120), samples=1)
    texts = Pdf("a.pdf").texts
    assert texts.count("speed") == 2 and "(a)" not in texts


@pytest.mark.parametrize("own_cameras, ratio", [(False, 4), (True, 1)])
def test_own_cameras_frame_each_variation(own_cameras, ratio):
    scene = filigree.load(write("a.toml", BALL + 'color = "red"\n'))
    vary = {"object.0.scale": [1, 2]}
    scene.sheet("a.png", vary, columns=2, own_cameras=own_cameras, size=(80, 80), samples=2)
    levels = png_pixels("a.png").astype(int)
    left, right = (half.sum() for half in np.hsplit(levels[:, :, 0] - levels[:, :, 2] > 60, 2))
    assert right / left == pytest.approx(ratio, rel=0.25)


WHOLE = f"""title = "Whole"
legend = true
scale_bar = true
[image]
width = "90mm"
dpi = 80
samples = 2
outline = 0.7
[text]
math = true
[axes]
labels = ["$x^2$", "y", "z"]
[[label]]
text = "$C^+$"
point = [2, 0, 0.5]
offset = [10, 10]
[[object]]
type = "lines"
data = {POINTS}
values = {VALUES}
radius = 0.15
opacity = 0.6
"""


def test_merged_shards_equal_one_render():
    write("a.toml", WHOLE)
    command("render", "a.toml", "-o", "whole.png", "-o", "whole.pdf")
    for k in range(2):
        command("render", "a.toml", "--shard", f"{k}/2", "-o", f"{k}.exr")
    command("merge", "0.exr", "1.exr", "-o", "merged.png", "-o", "merged.pdf")
    assert np.array_equal(png_pixels("whole.png"), png_pixels("merged.png"))
    assert "Whole" in Pdf("merged.pdf").texts
    assert Path("whole.pdf").read_bytes() == Path("merged.pdf").read_bytes()


def exr_blocks(name):
    """The bytes of an EXR file's pixels, without its header and its table of offsets."""
    data, at = Path(name).read_bytes(), 8
    while data[at]:
        at = data.index(0, data.index(0, at) + 1) + 1
        at += 4 + int.from_bytes(data[at : at + 4], "little")
    return data[int.from_bytes(data[at + 1 : at + 9], "little") :]


def test_an_exr_has_no_axes_labels_or_bars():
    camera = "[camera]\nposition = [6, -9, 5]\nlook_at = [0, 0, 0]\n[[light]]\ntype = 'environment'\n"
    marks = 'title = "T"\naxes = true\nscale_bar = true\n[[label]]\ntext = "P"\npoint = [0, 0, 0]\n'
    for name, text in [("bare", ""), ("marked", marks)]:
        image = filigree.load(write("a.toml", text + camera + BALL)).render(size=(160, 120), samples=1)
        image.save(f"{name}.exr")
        image.save(f"{name}.png")
    assert not np.array_equal(png_pixels("bare.png"), png_pixels("marked.png")[-120:])
    assert len(exr_blocks("bare.exr")) > 1000 and exr_blocks("marked.exr") == exr_blocks("bare.exr")


def test_limits_cut_away_what_lies_outside():
    scene = face_on(3, [150, 150])
    scene.add("points", [[0, 0, 0]], radius=1)
    scene["axes.limits"] = [[0, 1], [-1, 1], [-1, 1]]
    alpha = scene.render(samples=2).pixels[:, :, 3]
    assert alpha[:, :74].max() == 0 and alpha.sum() == pytest.approx(np.pi * 50**2 / 2, rel=0.01)


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("[axes]\ngrid = true\nlimits = [[5, 6], [5, 6], [5, 6]]", 3, "limits hold nothing"),
        ("[axes]\nlimits = [[1, 1], [0, 1], [0, 1]]", 2, "limits hold nothing"),
        ("[axes]\nlimits = [[0, 1], [1, -1], [0, 1]]", 2, "limits hold nothing"),
        ("\ntitle = '$\\frac{a}{b}$'\n[text]\nmath = true", 2, r"\\frac"),
        ("[text]\nmath = true\n[axes]\nlabels = ['x', '$\\foo$', 'z']", 4, r"\\foo"),
        ("[text]\nmath = true\n[[label]]\nat = [0.5, 0.5]\ntext = '$x^{2$'", 5, "TeX"),
        ("[image]\ndpi = 72\nwidth = 89", 3, "mm"),
        ("[image]\nwidth = '89'", 2, "mm"),
        ("axes = true\n[image]\nwidth = '12mm'", 3, "too small"),
        ("title = 'A title that is far too long'\n[image]\nwidth = '20mm'", 3, "too small"),
        ("[[label]]\ntext = 'Nowhere'", 1, "point"),
        ("[[object]]\ntype = 'points'\ndata = [\n[0, 0, 0],\n[1, 2],\n]", 5, "2 numbers"),
        ("[[object]]\ntype = 'mesh'\ndata = [[0, 0], [1, 0], [0, 1]]\nfaces = [[0, 1, 3]]", 4, "point 3"),
        ("[[object]]\ntype = 'points'\ndata = [[0, 0], [1, 0]]\nvalues = [1, 2, 3]", 4, "3 items"),
    ],
)
def test_bad_input_gets_an_error_with_its_line(text, line, cause):
    with pytest.raises(filigree.InputError, match=rf"bad\.toml:{line}\b.*{cause}"):
        filigree.load(write("bad.toml", f"{text}\n{BALL}")).render(samples=1).save("a.pdf")
    assert not Path("a.pdf").exists()


def test_the_width_flag_refuses_a_bare_number():
    words = ["filigree", "render", write("a.toml", BALL), "--width", "89", "-o", "a.pdf"]
    result = subprocess.run(words, capture_output=True, text=True)
    assert result.returncode == 2 and re.search("width.*mm.*89", result.stderr), result.stderr


@pytest.mark.parametrize("point", [[30, 0, 0], [0, -20, 0]], ids=["beside", "behind the camera"])
def test_a_label_outside_the_picture_gets_a_warning(point):
    labels = f'[[label]]\ntext = "In"\npoint = [0, 0, 0]\n[[label]]\ntext = "Out"\npoint = {point}\n'
    write("a.toml", labels + BALL + "[camera]\nposition = [0, -9, 0]\nlook_at = [0, 0, 0]\n")
    with pytest.warns(filigree.SceneWarning, match=r"a\.toml:[46]\b.*outside the picture") as warnings:
        filigree.load("a.toml").render(size=(160, 120), samples=1).save("a.pdf")
    assert len(warnings) == 1 and Pdf("a.pdf").texts == ["In"]
