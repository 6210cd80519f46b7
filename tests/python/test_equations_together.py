"""Flows, maps and densities with films, sheets, shards, checkpoints, records and threads."""
import json
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from figure_files import command, output, png_pixels

import filigree

SMALL = ["--size", "160x120", "--samples", "2"]
FLOW = """[[object]]
type = "flow"
equations = ["X' = 10 * (y - X)", "y' = X * (R - z) - y + sin(t)", "z' = X * y - b * z"]
parameters = {R = 28, b = "8/3"}
"""
SCENES = {
    "lines": FLOW + 'time = 10\norbits = 3\nspread = 1\nfield = "speed"\n',
    "section": FLOW + 'section = "z = 27"\npoints = 300\nshow = ["X", "y"]\n',
    "diagram": '[[object]]\ntype = "map"\nequations = ["x\' = exp(-6.2x^2) + B"]\nparameters = {B = "-1..1"}\n'
    'draw = "density"\npoints = 1000000\norbits = 1000\n[legend]\n[axes]\n[text]\nsize = 2\n',
    "formulas": '[[object]]\ntype = "ifs"\ndraw = "density"\npoints = 1000000\ncolor_scale = "rank"\n'
    'maps = [{formula = ["sin(x) / 2", "y / 2"]}, {formula = ["y / 2 + 1", "cos(x)"], weight = 2}]\n'
    "[[inset]]\nat = [0.5, 0.5]\nzoom = 2\n",
}


def picture(*words):
    command(*words, "-o", "picture.png")
    return png_pixels("picture.png")


def keyed(scene, key, first, last):
    scene["keyframe"] = [{"at": 0, "set": {key: first}}, {"at": 1, "set": {key: last}}]
    return scene


def circles(**keys):
    """A cycle of radius R, which grows from 1 to 2."""
    scene = filigree.Scene()
    pull = "(R^2 - x^2 - y^2)"
    equations = [f"x' = x * {pull} - y", f"y' = y * {pull} + x"]
    scene.add("flow", equations=equations, parameters={"R": 1}, start=[1, 0], skip=2, time=7, **keys)
    scene["image"] = {"size": (96, 96), "samples": 4, "transparent": True}
    return keyed(scene, "object.0.parameters.R", 1, 2)


@pytest.mark.parametrize("name", SCENES)
def test_threads_shards_instruction_sets_and_the_record_give_one_picture(name, monkeypatch):
    Path("scene.toml").write_text(SCENES[name])
    render = ["render", "scene.toml", *SMALL]
    whole = picture(*render, "--threads", "2")
    assert len(np.unique(whole.reshape(-1, 4), axis=0)) > 20
    record = re.search(rb"(.{4})tEXtFiligreeSettings\0(.*)", Path("picture.png").read_bytes(), re.DOTALL)
    Path("record.toml").write_bytes(record[2][: int.from_bytes(record[1], "big") - len("FiligreeSettings\0")])
    assert np.array_equal(picture("render", "record.toml", "--threads", "1"), whole)
    command(*render, "--shard", "0/2", "-o", "0.exr")
    monkeypatch.setenv("FILIGREE_SIMD", "plain")
    command(*render, "--shard", "1/2", "-o", "1.exr")
    assert np.array_equal(picture("merge", "0.exr", "1.exr"), whole)


def test_a_density_is_resumed_from_a_checkpoint():
    ball = 'object.1={type="points", data=[[0, 0, 0]], radius=0.3}'
    words = ["render", "henon", "--set", ball, "--size", "64x48", "--samples", "1500"]
    with subprocess.Popen(["filigree", *words, "-q", "-o", "a.png", "--checkpoint-every", "0.01"]) as child:
        while child.poll() is None and not list(Path().glob("a*.checkpoint.exr")):
            pass
        child.send_signal(signal.SIGINT)
    assert child.returncode == 130
    command(*words, "-o", "a.png", "--stats", "resumed.json")
    assert np.array_equal(picture(*words, "--stats", "whole.json"), png_pixels("a.png"))
    resumed, whole = (json.loads(Path(f"{name}.json").read_text())["rays"] for name in ("resumed", "whole"))
    assert resumed < whole


@pytest.mark.parametrize(
    "words", [["clifford", "--set", "object.0.points=1e12"], ["rossler", "--set", "object.0.skip=5e7"]]
)
def test_long_work_shows_its_progress_and_ctrl_c_stops_it(words):
    # The limit only ends a run that stays silent.
    words = ["timeout", "--foreground", "10", "filigree", "render", *words, *SMALL, "-o", "a.png"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as child:
        first = child.stderr.readline()
        child.send_signal(signal.SIGINT)
        child.stderr.read()
    assert re.match(r"(counting points|integrating): \d%", first)
    assert child.returncode == 130 and not Path("a.png").exists()


def test_a_film_of_a_parameter_keeps_its_framing():
    circles(radius=0.05).animate("%d.png", frames=2)
    widths = [np.ptp(np.nonzero(png_pixels(f"{frame}.png")[..., 3] > 127)[1]) + 1 for frame in (0, 1)]
    assert widths[0] == pytest.approx(widths[1] * 1.05 / 2.05, abs=1.5) and 70 < widths[1] < 96


def test_a_film_of_a_parameter_keeps_its_colours():
    free, fixed = circles(radius=0.05, field="x"), circles(radius=0.05, field="x", color_range=[-2, 2])
    for moment in (0, 1):
        assert np.abs(free.render(at=moment).pixels - fixed.render(at=moment).pixels).max() < 0.01


def test_a_film_of_a_parameter_keeps_its_radius():
    first, last = (circles().render(at=moment).pixels[..., 3].sum() for moment in (0, 1))
    assert last / first == pytest.approx(2, rel=0.1)


def test_a_film_of_a_density_keeps_its_colours():
    scene = filigree.Scene()
    scene.add("map", system="clifford", draw="density")
    keyed(scene, "object.0.parameters.d", 0.7, 0.9)
    images = [scene.render(size=(96, 72), samples=1, at=moment) for moment in (0, 1)]
    colours = [dict(zip(image.layers["density"].flat, image.pixels.reshape(-1, 4))) for image in images]
    shared = colours[0].keys() & colours[1].keys()
    assert len(shared) > 100
    assert max(np.abs(colours[0][count] - colours[1][count]).max() for count in shared) < 0.01


def test_a_turntable_turns_a_density():
    points = np.random.default_rng(1).uniform(-1, 1, (20000, 3)) ** 3
    scene = filigree.Scene()
    scene.add("points", data=np.vstack([points + [1, 0, 0], points[:50] - [1, 0, 0]]), draw="density")
    scene["camera"] = {"type": "orthographic", "position": [0, -20, 0], "look_at": [0, 0, 0], "height": 6}
    scene["image.transparent"] = True
    scene.turntable("%d.png", frames=2, size=(48, 48), samples=1)
    front, back = (png_pixels(f"{frame}.png")[..., 3] > 0 for frame in (0, 1))
    assert front[:, 24:].sum() > 3 * front[:, :24].sum() and back[:, :24].sum() > 3 * back[:, 24:].sum()


def test_a_sheet_varies_a_parameter():
    vary = ["--vary", "object.0.parameters.a=1.2,1.4", "--size", "320x240"]
    command("sheet", "henon", *vary, "-o", "a.pdf", "-o", "a.png")
    assert re.findall(r"a = \S+", output("pdftotext", "a.pdf", "-")) == ["a = 1.2", "a = 1.4"]
    pixels = png_pixels("a.png").astype(int)
    left, right = (half.sum() for half in np.array_split(pixels[..., 0] - pixels[..., 1] > 20, 2, axis=1))
    assert 200 < left < right


def test_the_export_of_a_density_has_points_of_the_attractor():
    command("export", "henon", "--set", "object.0.points=500", "-o", "henon.ply")
    x, y, _ = filigree.load("henon.ply", up="z").geometry().points.T
    assert len(x) == 500 and x[1:] == pytest.approx(1 - 1.4 * x[:-1] ** 2 + y[:-1], abs=1e-5)
