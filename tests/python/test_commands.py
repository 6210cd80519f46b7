"""The module beside the command."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from figure_files import command

import filigree

SMALL = ["--size", "48x36", "--samples", "4"]
ROOT = Path(__file__).parents[2]


def decoded(path):
    """The pixels of an image file, without its notes."""
    words = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-"]
    return subprocess.run(words, check=True, capture_output=True).stdout


def content(data):
    """A file's bytes. A PNG's chunks are sorted, since their order depends on the libpng that Python loads."""
    if not data.startswith(b"\x89PNG"):
        return data
    chunks, at = [], 8
    while at < len(data):
        chunks.append(data[at : at + 12 + int.from_bytes(data[at : at + 4], "big")])
        at += len(chunks[-1])
    return sorted(chunks, key=lambda chunk: chunk[4:8])


def test_keys_read_back_with_their_defaults():
    scene = filigree.load("torus")
    assert (scene["camera.fov"], scene["image.size"], scene["camera.position"]) == (30, [1200, 900], None)
    other = scene.copy()
    scene["Camera.Azimuth"] = "90/2"
    scene["image.size"] = np.array([80, 60])
    assert (scene["camera.azimuth"], scene["image.size.1"], other["image.size.1"]) == (45, 60, 900)
    del scene["image.size"]
    assert scene["image.size"] == [1200, 900]
    assert scene.add("points", np.eye(3)) == len(other["object"])
    assert scene["object"][-1]["color_scale"] == "linear"
    with pytest.raises(ValueError, match="did you mean 'azimuth'"):
        scene["camera.azimut"] = 1
    assert "lorenz" in filigree.scenes()


def test_files_are_those_of_the_command():
    scene = filigree.load("torus")
    image = scene.render(size=(48, 36), samples=4, seed=2)
    assert image.pixels.dtype == np.float32 and image.pixels.shape == (36, 48, 4)
    for name in ("a.png", "a.exr"):
        image.save(Path("py") / name)
        command("render", "torus", *SMALL, "--seed", "2", "-o", name)
    assert content(image._repr_png_()) == content(Path("a.png").read_bytes())
    scene.export(["py/a.ply", "py/a.stl"], sides=5, mm=80)
    command("export", "torus", "-o", "a.ply", "-o", "a.stl", "--sides", "5", "--mm", "80")
    scene.sheet("py/sheet.png", {"object.0.radius": [0.02, 0.05]}, labels=["a", "b"], size="48x36", samples=4)
    labels = ["--label=a", "--label=b"]
    command("sheet", "torus", *SMALL, "--vary", "object.0.radius=0.02,0.05", *labels, "-o", "sheet.png")
    zooming = {"camera.zoom": (1, 2)}
    scene.turntable("py/%d.png", frames=2, vary=zooming, video="a.gif", size=(48, 36), samples=4)
    command("turntable", "torus", *SMALL, "--frames", "2", "--vary", "camera.zoom=1..2", "-o", "%d.png")
    assert len(os.listdir("py")) == 7 and Path("a.gif").exists()
    # Another Python brings its own font libraries, which set the labels a little otherwise than the command's.
    panels = slice(2 * 48 * 36 * 3)
    assert decoded("py/sheet.png")[panels] == decoded("sheet.png")[panels]
    for name in set(os.listdir("py")) - ({"sheet.png"} if "FILIGREE_PYTHON" in os.environ else set()):
        assert content((Path("py") / name).read_bytes()) == content(Path(name).read_bytes()), name
    assert scene.info() == json.loads(command("info", "torus", "--json"))


def test_layers_have_closed_forms_whether_asked_for_or_not():
    scene = filigree.Scene()
    scene.add("points", [[0, 0, 0]], radius=2, color=[0.1, 0.2, 0.3])
    scene["camera.position"] = (0, -20, 0)
    scene["image.layers"] = ["normal"]
    layers = scene.render(size=(65, 65), samples=4).layers
    assert list(layers) == ["normal"]
    assert layers["normal"][32, 32] == pytest.approx([0, -1, 0], abs=0.05)
    assert layers["albedo"][32, 32] == pytest.approx([0.1, 0.2, 0.3])
    assert (layers["depth"][32, 32], layers["id"][32, 32], layers["id"][0, 0]) == pytest.approx((18, 1, 0))


def test_a_saved_scene_gives_the_same_pixels_whole_and_in_shards(helix):
    scene = filigree.Scene()
    scene.add("lines", data=helix, values=helix[:, 2], palette="magma", material="glaze")
    scene.add("points", data=helix[::20] * 1.3, radii=np.linspace(0.05, 0.2, 10), material="gold")
    Path("own.csv").write_text("0,0,0\n0,0,1\n")
    scene.add("lines", file="own.csv")
    Path("own.csv").write_text("spoilt")
    scene["materials.glaze"] = {"type": "plastic", "roughness": 1 / 3}
    scene["materials.gold.roughness"] = 0.5
    scene["camera.position"] = (9, 9, 9)
    scene["camera.azimuth"] = 40
    scene["camera.type"] = "perspective"
    scene["camera.height"] = 4
    scene["image.background"] = False
    scene["image.png_bits"] = 16
    scene.render(size=(48, 36), samples=4).save("python.png")
    scene.save("first/my scene.toml")
    shutil.move("first", "moved")
    command("render", "moved/my scene.toml", *SMALL, "-o", "whole.png")
    for shard in "012":
        command("render", "moved/my scene.toml", *SMALL, "--shard", f"{shard}/3", "-o", f"{shard}.exr")
    command("merge", "0.exr", "1.exr", "2.exr", "-o", "merged.png")
    assert decoded("python.png") == decoded("whole.png") == decoded("merged.png")


@pytest.mark.parametrize("name", [*filigree.scenes(), str(ROOT / "scenes/models/ring.obj")])
def test_any_scene_is_saved_whole(name):
    scene = filigree.load(name)
    scene.save("saved.toml")
    again = filigree.load("saved.toml")
    for table in ("image", "camera", "studio", "light", "materials", "object", "cut"):
        without_folders = [re.sub(r"'file': '[^']*/", "", repr(each[table])) for each in (scene, again)]
        assert without_folders[0] == without_folders[1]


def test_errors_and_warnings_are_those_of_the_command():
    Path("cut.csv").write_text("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 7\n")
    with pytest.raises(filigree.InputError) as caught:
        filigree.load("cut.csv").render()
    with pytest.raises(subprocess.CalledProcessError) as failed:
        command("render", "cut.csv")
    assert failed.value.stderr == f"filigree: error: {caught.value}\n"
    scene = filigree.load("torus")
    scene["camera.focus"] = 3
    with pytest.warns(filigree.SceneWarning, match="camera.focus has no effect") as warned:
        scene.render(size=(8, 6), samples=1)
    assert [each.filename for each in warned] == [__file__]


def test_the_examples_of_the_manual_run():
    pages = (ROOT / "docs/python.md").read_text() + (ROOT / "README.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    assert len(examples) >= 4
    names = {}
    for example in examples:
        exec(example, names)
    assert {"lorenz.png", "lorenz.toml"} <= set(os.listdir())


def test_all_that_is_public_has_a_docstring():
    for name in filigree.__all__:
        assert getattr(filigree, name).__doc__, name
    for owner in (filigree.Scene, filigree.Image):
        assert all(item.__doc__ for name, item in vars(owner).items() if not name.startswith("_"))


def test_keyframes_play_as_they_do_for_the_command(helix):
    scene = filigree.Scene()
    scene["keyframe"] = [
        {"at": 0, "set": {"object.0.reveal": 0, "object.0.color": "red"}},
        {"at": 1, "ease": "linear", "set": {"object.0.reveal": 1, "object.0.color": (0, 0, 1)}},
    ]
    scene.add("lines", data=helix)
    scene["image.size"], scene["image.samples"] = (48, 36), 2
    assert scene["keyframe.1.ease"] == "linear"
    lengths = [scene.at(moment).info()["objects"][0]["length"] for moment in (0.25, 1)]
    assert lengths[0] == pytest.approx(lengths[1] / 4)
    scene.animate("ours/%d.png", frames=3, vary={"camera.zoom": (1, 2, "log")})
    scene.animate(video="film.gif", frames=3)
    scene.save("scene.toml")
    words = "filigree animate scene.toml -q --frames 3 --vary camera.zoom=1..2:log -o theirs/%d.png"
    subprocess.run(words.split(), check=True)
    subprocess.run("filigree render scene.toml -q --at 0.5 -o theirs/still.png".split(), check=True)
    scene.render(at=0.5).save("ours/still.png")
    assert Path("film.gif").read_bytes().startswith(b"GIF")
    for name in ["1.png", "still.png"]:
        ours, theirs = (Path(side, name).read_bytes().split(b"IDAT", 1)[1] for side in ("ours", "theirs"))
        assert ours == theirs
    with pytest.raises(filigree.InputError, match="from 0 to 1"):
        scene["keyframe.2"] = {"at": 2}
