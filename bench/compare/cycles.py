"""Gives a Filigree scene to Blender Cycles."""
import json
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .tools import ROOT, Array, Bench, Indices, read_ply, timed, write_image


@dataclass
class Scene:
    """A scene file of one subject over a floor, with its camera and lights spelt out."""

    name: str
    path: Path
    settings: dict[str, Any]
    flags: list[str]
    geometry: Path | None = None

    @property
    def arguments(self) -> list[object]:
        return [self.path, *self.flags]

    @property
    def diffuse(self) -> bool:
        return all(material["type"] == "diffuse" for material in self.settings["materials"].values())


def made_up_sky(bench: Bench) -> Path:
    """A blue sky over dark ground, with a small sun that gives most of the light."""
    latitude, longitude = np.meshgrid(
        np.linspace(math.pi / 2, -math.pi / 2, 512), np.linspace(math.pi, -math.pi, 1024), indexing="ij"
    )
    up = np.sin(latitude)[..., None]
    pixels: Array = np.where(up > 0, np.array([0.6, 0.6, 0.6]) - up * np.array([0.45, 0.3, 0]), 0.1)
    pixels[np.hypot(latitude - 0.6, (longitude + 2.2) * math.cos(0.6)) < 0.02] = [2400, 2100, 1700]
    write_image(bench.folder / "sky.exr", pixels)
    return bench.folder / "sky.exr"


def load_scene(bench: Bench, name: str, environment: Path | None = None) -> Scene:
    places = [
        Path(name),
        ROOT / "bench/scenes" / f"{name}.toml",
        ROOT / "tests/data/reference" / f"{name}.toml",
    ]
    path = next((place for place in places if place.is_file()), places[0])
    scene = Scene(path.stem, path, tomllib.loads(path.read_text()), [])
    if name == "environment":
        picture = (environment or (bench.maps[0] if bench.maps else made_up_sky(bench))).resolve()
        scene.settings["light"][0]["file"] = str(picture)
        scene.flags = ["--set", f"light.0.file={json.dumps(str(picture))}"]
    return scene


def tubes(points: Array, edges: Indices, sides: int, overlap: float) -> dict[str, Any]:
    """An open prism for each edge, as wide on average as the round tube, longer by `overlap` radii."""
    ends = points[edges, :3]
    axes = ends[:, 1] - ends[:, 0]
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    ends += overlap * points[0, 3] * np.stack([-axes, axes], axis=1)
    across = np.cross(axes, np.eye(3)[np.abs(axes).argmin(axis=1)])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    corners = np.arange(sides)
    angles = (2 * math.pi / sides * corners)[None, :, None]
    radius = points[0, 3] * math.pi / (sides * math.sin(math.pi / sides))
    spokes = radius * (np.cos(angles) * across[:, None] + np.sin(angles) * np.cross(axes, across)[:, None])
    following = (corners + 1) % sides
    quads = np.stack([corners, following, following + sides, corners + sides], axis=1)
    faces = 2 * sides * np.arange(len(edges))[:, None, None] + quads
    return {"vertices": (ends[:, :, None] + spokes[:, None]).reshape(-1, 3), "faces": faces.reshape(-1, 4)}


def export_geometry(bench: Bench, scene: Scene) -> Path:
    """Points are real spheres, and yarn is smooth-shaded prisms. Only shiny yarn needs round joints."""
    timed(bench.filigree, "export", scene.path, "-o", bench.folder / "geometry.ply")
    points, edges = read_ply(bench.folder / "geometry.ply")
    path = bench.folder / f"{scene.name}.npz"
    if len(edges) == 0:
        np.savez(path, points=points)
    elif scene.diffuse:
        np.savez(path, **tubes(points, edges, sides=8, overlap=0.3))
    else:
        np.savez(path, points=points, **tubes(points, edges, sides=12, overlap=0))
    return path


def render(bench: Bench, scene: Scene, output: str, **options: object) -> tuple[float, Path]:
    """Cycles' seconds in its render call, and its picture. Options: samples, seed, size, noise, threads."""
    scene.geometry = scene.geometry or export_geometry(bench, scene)
    job: dict[str, object] = {
        "settings": scene.settings,
        "geometry": str(scene.geometry),
        "output": str(bench.folder / output),
        **options,
    }
    (bench.folder / "cycles.json").write_text(json.dumps(job))
    _, printed = timed(
        "env",
        "PATH=/usr/bin:/bin",
        "blender",
        "--background",
        "--factory-startup",
        "--python-exit-code",
        1,
        "--python",
        Path(__file__).with_name("in_blender.py"),
        "--",
        bench.folder / "cycles.json",
    )
    return float(printed.split("render call:")[1].split()[0]), bench.folder / output


def version() -> str:
    return next(line for line in timed("blender", "--version")[1].splitlines() if line.startswith("Blender"))
