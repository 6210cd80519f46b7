"""Escape-time solids, packings, graphs, kept iterations and plants with the rest of the program."""
import re
from pathlib import Path

import numpy as np
import pytest
from figure_files import command, output, png_pixels
from fractal_checks import from_above, scene_of

import filigree

SMALL = ["--size", "72x54", "--samples", "2"]
PLANT = """[[object]]
type = "curves"
orders = [4, 4]
taper = true
leaves = "jade"
[object.curve]
axiom = "A(1)"
seed = 5
parameters = {R = 0.7}
rules = ["A(s) -> (2) F(s) [+(30) A(R * s)] L", "L -> {f(0.2) +(120) f(0.2)}", "A(s) -> F(s) [-(40) A(s)] A(s)"]
"""
INPUTS = {
    "bulb": ["mandelbulb", "--set", "object.0.parameters.power=5", "--set", "cut.0.normal=[1,-1,1]"],
    "packing": ["gasket", "--set", "camera.zoom=300", "--set", "camera.look_at=[0.8,0.6,0]"],
    "graph": ["twindragon", "--set", "object.0.show=north,east", "--set", "object.0.iterations=limit"],
    "kept": ["pythagoras", "--set", "object.0.iterations=30"],
    "plant": ["plant.toml"],
}


def picture(*words):
    command(*words, "-o", "picture.png")
    return png_pixels("picture.png")


@pytest.mark.parametrize("name", INPUTS)
def test_threads_shards_and_the_record_give_one_picture(name):
    Path("plant.toml").write_text(PLANT)
    render = ["render", *INPUTS[name], *SMALL]
    whole = picture(*render, "--threads", "2")
    assert len(np.unique(whole.reshape(-1, 4), axis=0)) > 20
    record = re.search(rb"(.{4})tEXtFiligreeSettings\0(.*)", Path("picture.png").read_bytes(), re.DOTALL)
    Path("record.toml").write_bytes(record[2][: int.from_bytes(record[1], "big") - len("FiligreeSettings\0")])
    assert np.array_equal(picture("render", "record.toml", "--threads", "1"), whole)
    for shard in (0, 1):
        command(*render, "--shard", f"{shard}/2", "-o", f"{shard}.exr")
    assert np.array_equal(picture("merge", "0.exr", "1.exr"), whole)


def test_a_frame_of_a_film_is_the_still_of_its_constant():
    film = scene_of("escape", system="quaternion")
    film["camera"] = {"position": [2, -6, 3], "look_at": [0, 0, 0]}
    film["image"] = {"size": (48, 48), "samples": 1, "integrator": "preview"}
    still = film.copy()
    ends = [-1, 0, 0, 0], [0, 0.5, 0, 0.25]
    film["keyframe"] = [{"at": at, "set": {"object.0.c": c}} for at, c in enumerate(ends)]
    film.animate("%d.png", frames=3)
    still["object.0.c"] = [-0.5, 0.25, 0, 0.125]
    still.render().save("still.png")
    assert np.array_equal(png_pixels("1.png"), png_pixels("still.png"))
    assert not np.array_equal(png_pixels("1.png"), png_pixels("0.png"))


def test_exported_maps_keep_their_sets():
    command("export", "twindragon", "-o", "maps.json")
    scenes = [filigree.load("twindragon"), filigree.load("maps.json")]
    assert scenes[1].info(measure=True)["objects"][0]["dimension"] == pytest.approx(1.523627, abs=1e-6)
    for scene in scenes:
        scene["object.0.show"] = ["north"]
    first, second = (from_above(scene, 0, 3)[0].pixels[..., 3] for scene in scenes)
    assert first.sum() > 50 and np.abs(first - second).sum() < 0.02 * first.sum()


def test_a_legend_names_the_sets_that_are_shown():
    sets = ["--set", "object.0.show=north,east", "--set", "legend=true", "--set", "text.size=3"]
    command("render", "twindragon", *sets, "--size", "240x180", "--samples", "1", "-o", "a.pdf")
    assert sorted(output("pdftotext", "a.pdf", "-").split()) == ["east", "north", "set"]


def test_the_limit_of_kept_iterations_holds_the_early_ones():
    shallow, limit = filigree.load("sphereflake"), filigree.load("sphereflake")
    shallow["object.0.iterations"], limit["object.0.iterations"] = 2, "limit"
    few, every = (from_above(scene, 0, 4.4)[0].pixels[..., 3] for scene in (shallow, limit))
    assert (every >= few).all() and 1.05 * few.sum() < every.sum() < 1.6 * few.sum()


def test_a_row_of_trees_from_the_book_has_its_lengths():
    rule = "F(x) -> F(x * p) + F(x * h) - - F(x * h) + F(x * q)"
    constants = {"p": 0.3, "q": 0.7, "h": "sqrt(0.21)"}
    curve = {"axiom": "F(1)", "rules": [rule], "parameters": constants, "angle": 90}
    length = scene_of("curves", curve=curve, orders=[3, 3]).info()["objects"][0]["length"]
    assert length == pytest.approx(2 * (1 + 2 * 0.21**0.5) ** 3, rel=1e-4)


def test_the_geometry_of_a_plant_has_the_tapered_branches_and_the_leaf():
    curve = {"axiom": "F(2) [&(90) F] [^(90) F] [+(90) F] [-(90) F] [-(180) {f(1) +(90) f(1) +(90) f(1)}]"}
    plant = scene_of("curves", curve=curve, orders=[0, 0], radius=0.1, taper=True, leaves="jade")
    geometry = plant.geometry()
    assert np.unique(geometry.radii[geometry.edges].round(6)) == pytest.approx([0.05, 0.1])
    plant.export("plant.ply")
    geometry = scene_of("mesh", file="plant.ply").geometry()
    a, b, c = geometry.points[geometry.faces].transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(1)


def test_a_plant_that_is_too_young_for_leaves_is_drawn():
    tree = filigree.load("tree")
    tree["object.0.orders"] = [3, 3]
    with pytest.warns(filigree.SceneWarning, match="leaves"):
        assert from_above(tree, 0, 2)[0].pixels[..., 3].sum() > 10


def test_leaves_are_revealed_with_their_branches():
    curve = {"axiom": "F(4) {f +(90) f +(90) f}"}
    scene = scene_of("curves", curve=curve, orders=[0, 0], radius=0.05, leaves="jade", reveal=0.25)
    image, places = from_above(scene, 0, 2.4)
    alpha = image.pixels[..., 3]
    assert alpha[places.real < -0.6].sum() > 30 and alpha[places.real > 0].sum() == 0
