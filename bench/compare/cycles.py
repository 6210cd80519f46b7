"""Gives a Filigree scene to Blender Cycles."""
import json
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .tools import ROOT, Array, Bench, read_points, timed, write_image

# With 8 sides, the picture no longer matches.
TUBE_SIDES = 16


@dataclass
class Scene:
    """A scene file of one subject over a floor, with its camera and lights spelt out."""
    name: str
    path: Path
    settings: dict[str, Any]
    flags: list[str]

    @property
    def diffuse(self) -> bool:
        return all(material["type"] == "diffuse" for material in self.settings["materials"].values())


def made_up_sky(bench: Bench) -> Path:
    """A blue sky over dark ground, with a small sun that gives most of the light."""
    latitude, longitude = np.meshgrid(np.linspace(math.pi / 2, -math.pi / 2, 512),
                                      np.linspace(math.pi, -math.pi, 1024), indexing="ij")
    up = np.sin(latitude)[..., None]
    pixels: Array = np.where(up > 0, np.array([0.6, 0.6, 0.6]) - up * np.array([0.45, 0.3, 0]), 0.1)
    pixels[np.hypot(latitude - 0.6, (longitude + 2.2) * math.cos(0.6)) < 0.02] = [2400, 2100, 1700]
    write_image(bench.folder / "sky.exr", pixels)
    return bench.folder / "sky.exr"


def load_scene(bench: Bench, name: str, environment: Path | None = None) -> Scene:
    places = [Path(name), ROOT / "bench/scenes" / f"{name}.toml", ROOT / "tests/data/reference" / f"{name}.toml"]
    path = next((place for place in places if place.is_file()), places[0])
    scene = Scene(path.stem, path, tomllib.loads(path.read_text()), [])
    if name == "environment":
        picture = (environment or (bench.maps[0] if bench.maps else made_up_sky(bench))).resolve()
        scene.settings["light"][0]["file"] = str(picture)
        scene.flags = ["--set", f"light.0.file={json.dumps(str(picture))}"]
    return scene


def export_geometry(bench: Bench, scene: Scene) -> Path:
    """Points stay real spheres. Yarn becomes smooth tubes, as wide on average as the round ones."""
    subject = scene.settings["object"][0]
    arrays = bench.folder / f"{scene.name}.npz"
    if subject["type"] != "curves":
        timed(bench.filigree, "export", scene.path, "-o", bench.folder / "points.ply")
        np.savez(arrays, points=read_points(bench.folder / "points.ply"))
        return arrays
    radius = subject["radius"] * math.pi / (TUBE_SIDES * math.sin(math.pi / TUBE_SIDES))
    stl = bench.folder / "tubes.stl"
    timed(bench.filigree, "export", scene.path, "--set", f"object.0.radius={radius}", "--sides", TUBE_SIDES, "-o", stl)
    facets = np.frombuffer(stl.read_bytes(), dtype=[("vectors", "<f4", (4, 3)), ("spare", "<u2")], offset=84)
    vertices, corners = np.unique(facets["vectors"][:, 1:].reshape(-1, 3), axis=0, return_inverse=True)
    np.savez(arrays, vertices=vertices, triangles=corners.reshape(-1, 3))
    return arrays


def render(bench: Bench, scene: Scene, geometry: Path, output: str, **options: object) -> tuple[float, Path]:
    """The seconds of Cycles' render call alone, and its picture. Options: samples, seed, size, noise."""
    job = {"settings": scene.settings, "geometry": str(geometry), "output": str(bench.folder / output), **options}
    (bench.folder / "cycles.json").write_text(json.dumps(job))
    _, printed = timed("env", "PATH=/usr/bin:/bin", "blender", "--background", "--factory-startup",
                       "--python-exit-code", 1, "--python", Path(__file__).with_name("in_blender.py"),
                       "--", bench.folder / "cycles.json")
    return float(printed.split("render call:")[1].split()[0]), bench.folder / output


def version() -> str:
    return next(line for line in timed("blender", "--version")[1].splitlines() if line.startswith("Blender"))
