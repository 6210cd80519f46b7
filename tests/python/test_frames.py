"""Data as people hold it: frames, dicts, structured arrays, archives and colour maps."""
import datetime
import json
import pathlib
import pickle
import re
import shutil
import subprocess
import sys
import zipfile

import matplotlib
import numpy as np
import pandas
import pytest

import filigree

try:
    import polars
except ImportError:
    polars = None

STORED = pathlib.Path(__file__).parents[1] / "data" / "arrays-1.1.0"
COLUMNS = {
    "z": [7.0, 8.0, 9.0, 6.0],
    "Tree kind": ["oak", "birch", None, "oak"],
    "y": [4, 5, 6, 1],
    "felled": [True, False, False, True],
    "x": [1.0, 2.0, 4.0, 0.0],
    "seen": [datetime.datetime(2024, 1, day) for day in (1, 2, 11)] + [None],
    "age": [10, None, 30, 20],
}
XYZ = np.array([COLUMNS[name] for name in "xyz"]).T
GREY = [127, 127, 127]


def structured(columns):
    types = ["f4", "U8", "i2", "?", ">f8", "M8[s]", "f8"]
    filled = {**columns, "Tree kind": [text or "" for text in columns["Tree kind"]]}
    return np.rec.fromarrays(
        [np.array(filled[name], kind) for name, kind in zip(filled, types)], names=list(filled)
    )


def polars_frame(columns):
    if polars is None:
        pytest.skip("Polars is not installed")
    return polars.DataFrame(columns)


HOLDERS = {
    "dict": dict,
    "structured": structured,
    "pandas": pandas.DataFrame,
    "nullable": lambda columns: pandas.DataFrame(columns).convert_dtypes(),
    "categorical": lambda columns: pandas.DataFrame(columns).astype({"Tree kind": "category"}),
    "zoned": lambda columns: pandas.DataFrame(columns).assign(
        seen=lambda frame: frame.seen.dt.tz_localize("UTC").dt.tz_convert(
            datetime.timezone(datetime.timedelta(hours=2))
        )
    ),
    "polars": polars_frame,
}


@pytest.fixture(params=HOLDERS)
def frame(request):
    return HOLDERS[request.param](COLUMNS)


def scene_of(kind, *arrays, **keys):
    scene = filigree.Scene()
    scene.add(kind, *arrays, **keys)
    return scene


def facts_of(kind, *arrays, **keys):
    return scene_of(kind, *arrays, **keys).info()["objects"][0]


def colors_of(kind, *arrays, **keys):
    return scene_of(kind, *arrays, **keys).geometry().colors.tolist()


def test_columns_go_by_name_whatever_they_hold(frame):
    assert np.allclose(scene_of("points", frame).geometry().points, XYZ)
    assert facts_of("points", frame)["fields"] == list(COLUMNS)
    assert facts_of("points", frame, field="tree kind")["categories"] == ["birch", "oak"]
    red, blue = [255, 0, 0], [0, 0, 255]
    assert colors_of("points", frame, field="Tree kind", palette=["red", "blue"]) == [blue, red, GREY, blue]
    assert facts_of("points", frame, field="felled")["categories"] == ["false", "true"]
    assert facts_of("points", frame, field="felled", color_by="data")["color_range"] == [0, 1]
    assert facts_of("points", frame, field="seen")["color_range"] == [1704067200, 1704067200 + 864000]
    assert colors_of("points", frame, field="column6", palette=["red", "blue"])[:3] == [red, GREY, blue]
    assert facts_of("lines", frame, strand_by="felled")["strands"] == 2


@pytest.mark.parametrize("field", ["Tree kind", "felled", "seen", "column6"])
def test_a_saved_frame_keeps_every_column(frame, field):
    scene = scene_of("points", frame, field=field, radii=[1, 2, 1, 2], radius=0.3)
    scene["legend"] = True
    scene.save("trees.toml")
    assert len(list(pathlib.Path().glob("trees-*.ply"))) == 1
    for name, each in [("before.svg", scene), ("after.svg", filigree.load("trees.toml"))]:
        assert each.info()["objects"][0]["fields"] == [*COLUMNS, "radius"]
        each.render(size=(120, 240), samples=1).save(name)
    before, after = (
        re.findall(r">([^<]+)</text>", pathlib.Path(name).read_text()) for name in ("before.svg", "after.svg")
    )
    assert before == after
    assert {"Tree kind": "birch", "felled": "true", "seen": "2024-01-", "column6": "30"}[field] in " ".join(
        after
    )
    assert np.array_equal(filigree.load("trees.toml").geometry().colors, scene.geometry().colors)


def test_a_frame_without_x_y_and_z_is_read_by_position():
    frame = pandas.DataFrame({"t": [1, 2, 3, 4], "u": XYZ[:, 1], "v": XYZ[:, 2]})
    assert np.allclose(scene_of("points", frame).geometry().points, frame.to_numpy())
    assert facts_of("points", frame, field="z")["color_range"] == [6, 9]
    assert np.allclose(
        scene_of("points", frame, columns=["z", "x", "u"]).geometry().points, frame[["v", "t", "u"]]
    )
    wide = pandas.DataFrame(np.hstack([XYZ, 2 * XYZ]))
    assert facts_of("points", wide, columns=[0, 1, 2], field="column3")["color_range"] == [0, 8]
    flat = scene_of("points", {"x": XYZ[:, 0], "y": XYZ[:, 1]}, values=XYZ[:, 2]).geometry().points
    assert not flat[:, 2].any()


def test_vectors_grids_and_arguments_beside_a_frame(helix):
    assert np.allclose(
        scene_of("points", {"speed": helix[:, 0], "position": helix}).geometry().points, helix, atol=1e-6
    )
    grids = dict(zip("zyx", helix.reshape(4, 50, 3).transpose(2, 0, 1)))
    assert facts_of("lines", grids)["strands"] == 4
    frame = {"x": [0, 1], "y": [0, 1], "z": [0, 1], "values": [5, 6]}
    assert facts_of("points", frame, values=[1, 2])["color_range"] == [1, 2]
    assert facts_of("points", frame, values=[1, 2], field="column3")["color_range"] == [5, 6]
    ordered = pandas.Series(pandas.Categorical(["low", "high"], ["low", "high"], ordered=True))
    assert facts_of("points", frame, values=ordered)["categories"] == ["low", "high"]
    stars = {"x": [0, 1, 2, 3], "y": [0, 1, 0, 1], "z": [0] * 4, "id": 2**60 + np.array([0, 1, 0, 1])}
    assert facts_of("lines", stars, strand_by="id")["strands"] == 2


@pytest.mark.parametrize(
    "data, keys, cause",
    [
        ({"x": [1, 2], "y": [1, 2, 3]}, {}, "the column 'y' of data has 3 values, but 'x' has 2"),
        ({"x": [1, 2], "y": 3}, {}, "the column 'y' of data needs a value for each row"),
        ({"x": [1, 2], "y": [1, 2], "z": ["a", "b"]}, {}, r"^\(data\): the column 'z' holds text"),
        ({"x": [1, 2], "who": ["a", "b"]}, {}, "two or three columns of numbers"),
        (pandas.DataFrame({"x": [1, 2], "y": [1, 2], "more": [[1], [2, 3]]}), {}, "the column 'more' .* lists"),
        (pandas.DataFrame({"x": [], "y": []}), {}, "empty"),
        ({}, {}, "empty"),
        (COLUMNS, {"radius_by": "Tree kind"}, "radius_by: the column 'Tree kind' holds text"),
        (COLUMNS, {"field": "aeg"}, "did you mean 'age'"),
    ],
)
def test_errors_name_the_argument_the_column_and_the_cause(data, keys, cause):
    with pytest.raises(filigree.InputError, match=cause):
        facts_of("points", data, **keys)


STRIP = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 0], [2, 1, 0]]


def area_of(scene):
    geometry = scene.geometry()
    a, b, c = geometry.points[geometry.faces].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def test_faces_may_be_ragged_or_counted():
    for faces in (
        [4, 0, 1, 2, 3, 4, 1, 4, 5, 2],
        np.array([4, 0, 1, 2, 3, 3, 1, 4, 5, 3, 1, 5, 2]),
        [[0, 1, 2, 3], (1, 4, 5), np.array([1, 5, 2])],
    ):
        assert area_of(scene_of("mesh", STRIP, faces=faces)) == pytest.approx(2)
    with pytest.warns(filigree.SceneWarning, match="as in VTK"):
        assert facts_of("mesh", STRIP, faces=[[4, 0, 1, 2, 3]])["triangles"] == 3
    with pytest.raises(filigree.InputError, match="item 5 would count 4, and 3 follow"):
        scene_of("mesh", STRIP, faces=[4, 0, 1, 2, 3, 4, 1, 4, 5])


@pytest.mark.parametrize("values", [[3.5, 9], [False, True], ["a", "b"]])
def test_values_on_faces(values):
    scene = scene_of("mesh", STRIP, faces=[[0, 1, 2, 3], [1, 4, 5, 2]], values=values, palette=["red", "blue"])
    scene.save("strip.toml")
    for geometry in (scene.geometry(), filigree.load("strip.toml").geometry()):
        is_right = geometry.points[geometry.faces][:, :, 0].mean(axis=1) > 1
        assert (geometry.colors[geometry.faces[is_right]] == [0, 0, 255]).all()
        assert (geometry.colors[geometry.faces[~is_right]] == [255, 0, 0]).all()


def test_values_are_by_vertex_if_the_counts_are_equal():
    faces = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]
    assert facts_of("mesh", XYZ, faces=faces, values=[1, 2, 3, 4])["fields"][-1] == "values"


@pytest.mark.parametrize(
    "ours, theirs",
    [
        ("coolwarm", "coolwarm"),
        ("RdBu_r", "RdBu_r"),
        ("twilight", "twilight"),
        ("grays", "gray"),
        (None, "turbo"),
    ],
)
def test_palettes_are_those_of_matplotlib(helix, ours, theirs):
    colormap = matplotlib.colormaps[theirs]
    shares = np.linspace(0, 1, len(helix))
    colors = colors_of("points", helix, values=shares, palette=ours or colormap)
    # Matplotlib takes the nearest of 256 colours, which in turbo lie up to 6 levels apart.
    assert np.abs(colors - 255 * colormap(shares)[:, :3]).max() < 7


def test_colour_maps_serve_categories_and_are_saved():
    tab10 = matplotlib.colormaps["tab10"]
    assert (
        colors_of("points", XYZ, values=list("abcd"), palette=tab10)
        == np.rint(255 * np.array(tab10.colors[:4])).tolist()
    )
    scene = scene_of("points", XYZ, values=list("abcd"), palette=matplotlib.colormaps["gray"])
    scene.save("gray.toml")
    assert np.allclose(filigree.load("gray.toml").geometry().colors[:, 0], [0, 85, 170, 255], atol=1)


def test_the_centre_is_at_the_middle_of_the_palette():
    keys = {"values": [-1, 0, 2, 4], "palette": ["red", "white", "blue"], "color_center": 0}
    assert facts_of("points", XYZ, **keys)["color_range"] == [-4, 4]
    assert colors_of("points", XYZ, **keys)[1::2] == [[255, 255, 255], [0, 0, 255]]
    assert colors_of("points", XYZ, **keys, color_range=(-1, 4))[:2] == [[255, 0, 0], [255, 255, 255]]


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_archives(helix, save):
    save("one.npz", helix)
    assert np.allclose(filigree.load("one.npz").geometry().points, helix, atol=1e-6)
    save("two.npz", orbit=helix, trees=structured(COLUMNS))
    assert filigree.load("two.npz", entry="orbit").info()["objects"][0]["points"] == 200
    assert facts_of("points", file="two.npz", entry="trees", field="Tree kind")["categories"] == [
        "birch",
        "oak",
    ]
    for entry, cause in [(None, "several arrays"), ("orbits", "no array 'orbits'")]:
        with pytest.raises(filigree.InputError, match=f"two.npz: the archive has {cause}.* 'orbit', 'trees'"):
            facts_of("points", file="two.npz", entry=entry)
    save("columns.npz", z=XYZ[:, 2], y=XYZ[:, 1], x=XYZ[:, 0], step=0.1, name=["a", "b", "é", "a"])
    assert np.allclose(filigree.load("columns.npz").geometry().points, XYZ)
    assert facts_of("points", file="columns.npz", field="name")["categories"] == ["a", "b", "é"]

    whole = pathlib.Path("one.npz").read_bytes()
    for damaged in (whole[:-30], whole[:900] + b"?" + whole[901:]):
        pathlib.Path("damaged.npz").write_bytes(damaged)
        with pytest.raises(filigree.InputError, match="cut short or damaged"):
            facts_of("points", file="damaged.npz")
    save("objects.npz", orbit=helix, notes=np.array([{}], dtype=object))
    with zipfile.ZipFile("one.npz", "a") as archive:
        archive.writestr("notes", pickle.dumps({}))
    for name, entry in [("objects.npz", "orbit"), ("one.npz", "arr_0")]:
        with pytest.raises(filigree.InputError, match="'notes' .* pickle"):
            facts_of("points", file=name, entry=entry)


def test_what_is_unpacked_counts_against_the_memory():
    with zipfile.ZipFile("large.npz", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("a.npy", "w") as member:
            np.lib.format.write_array_header_1_0(
                member, {"descr": "<f8", "fortran_order": False, "shape": (2**24, 3)}
            )
            for _ in range(24):
                member.write(bytes(2**24))
    subprocess.run("head -c 400000000 /dev/zero | gzip -1 >large.csv.gz", shell=True, check=True)
    for name in ("large.npz", "large.csv.gz"):
        limited = ["bash", "-c", 'ulimit -v 1800000; exec filigree info "$0" --threads 1', name]
        result = subprocess.run(limited, capture_output=True, text=True)
        assert result.returncode == 2 and "as far as it is unpacked" in result.stderr


def test_frames_that_release_1_1_stored_are_recognised():
    for script in ("same", "changed"):
        shutil.copytree(STORED, script)
        result = subprocess.run(
            [sys.executable, "-W", "always", "film.py", script], cwd=script, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        kept = {
            path.stem: path.read_bytes() == pathlib.Path(script, path.name).read_bytes()
            for path in STORED.glob("*.png")
        }
        names = ["strands-0", "mesh-0", "frame-0", "wide-0"]
        assert kept == {**dict.fromkeys(names, script == "same"), "swapped-0": False, "heights-0": False}
        assert "heights-0.png is not taken as done" in result.stderr


def test_no_library_of_frames_is_needed():
    script = """if True:
        import json, sys
        sys.modules.update(pandas=None, polars=None, pyarrow=None, matplotlib=None)
        import filigree
        scene = filigree.Scene()
        scene.add("points", {"x": [0, 1], "y": [2, 3], "who": ["a", "b"]}, field="who")
        print(json.dumps(scene.info()["objects"][0]["categories"]))"""
    assert json.loads(
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    ) == ["a", "b"]
