"""Gives a Filigree scene to other path tracers: Cycles in this Debian, and Cycles and OSPRay in Debian 13."""
import json
import math
import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .tools import ROOT, Array, Bench, Indices, read_image, read_ply, read_stl, timed, write_image

CLOUD_POINTS = {"cloud": 200_000, "haze": 1_000_000}


@dataclass
class Scene:
    """A scene file of one subject over a floor, with its camera and lights spelt out.

    It may have several subjects if each has its `data` written in the file.
    """

    name: str
    path: Path
    settings: dict[str, Any]
    flags: list[str]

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


def made_up_cloud(bench: Bench, count: int) -> Path:
    """Points, scattered about a trefoil knot."""
    random = np.random.default_rng(0)
    t = random.uniform(0, 2 * math.pi, count)
    knot = np.column_stack([np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)])
    np.save(bench.folder / "cloud.npy", knot + random.normal(0, 0.16, knot.shape))
    return bench.folder / "cloud.npy"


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
    if name in CLOUD_POINTS:
        scene.flags = ["--set", f"object.0.file={json.dumps(str(made_up_cloud(bench, CLOUD_POINTS[name])))}"]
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


def geometry(bench: Bench, scene: Scene, has_curves: bool) -> dict[str, Any]:
    """Points are real spheres. Without curves, yarn is smooth prisms, with round joints only if it is shiny."""
    if "data" in scene.settings["object"][0]:
        return {}
    if "start" in scene.settings["object"][0]:
        timed(bench.filigree, "export", *scene.arguments, "-o", bench.folder / "geometry.stl")
        return dict(zip(("vertices", "triangles"), read_stl(bench.folder / "geometry.stl")))
    timed(bench.filigree, "export", *scene.arguments, "-o", bench.folder / "geometry.ply")
    points, edges = read_ply(bench.folder / "geometry.ply")
    if len(edges) == 0:
        return {"points": points}
    if has_curves:
        return {"points": points, "edges": edges}
    if scene.diffuse:
        return tubes(points, edges, sides=8, overlap=0.3)
    return {"points": points, **tubes(points, edges, sides=12, overlap=0)}


@dataclass
class Peer:
    script: str
    in_debian13: bool

    def can_draw(self, scene: Scene) -> bool:
        """Only matt, opaque scenes under plain lights have been put into OSPRay's terms."""
        has_map = any("file" in light for light in scene.settings["light"])
        is_opaque = not any("opacity" in table for table in scene.settings["object"])
        return self.script == "in_blender.py" or (scene.diffuse and is_opaque and not has_map)

    def render(self, bench: Bench, scene: Scene, **options: object) -> tuple[float, Array]:
        """Its seconds in its render call, and its picture. Options: samples, seed, size, noise, threads."""
        is_blender = self.script == "in_blender.py"
        folder = bench.debian13 / "tmp/peer" if self.in_debian13 else bench.folder / "peer"
        seen = Path("/tmp/peer") if self.in_debian13 else folder
        enter = debian13(bench) if self.in_debian13 else []
        folder.mkdir(parents=True, exist_ok=True)
        np.savez(folder / "geometry.npz", **geometry(bench, scene, has_curves=not is_blender))
        shutil.copy(Path(__file__).with_name(self.script), folder)
        settings = json.loads(json.dumps(scene.settings))
        for light in settings["light"]:
            if "file" in light:
                light["file"] = str(seen / Path(shutil.copy(light["file"], folder)).name)
        output = "picture.exr" if is_blender else "picture.npy"
        job = {
            "settings": settings,
            "geometry": str(seen / "geometry.npz"),
            "output": str(seen / output),
            **options,
        }
        (folder / "job.json").write_text(json.dumps(job))
        program = (
            "blender --background --factory-startup --python-exit-code 1 --python" if is_blender else "python3"
        )
        _, printed = timed(
            *enter, "env", "PATH=/usr/bin:/bin", *program.split(), seen / self.script, "--", seen / "job.json"
        )
        picture = read_image(folder / output) if is_blender else np.load(folder / output)
        return float(printed.split("render call:")[1].split()[0]), picture


def debian13(bench: Bench) -> list[object]:
    """The start of a command that runs there. It installs the peers first."""
    enter: list[object] = [ROOT / "scripts/in-debian", "trixie", bench.debian13]
    if not (bench.debian13 / "usr/include/ospray").exists():
        timed(*enter, "apt-get", "update")
        timed(
            *enter,
            "apt-get",
            "install",
            "-y",
            "--no-install-recommends",
            "blender",
            "python3-numpy",
            "libospray-dev",
        )
    return enter


CYCLES = Peer("in_blender.py", False)
PEERS = {"cycles": CYCLES, "cycles-4.3": Peer("in_blender.py", True), "ospray": Peer("in_ospray.py", True)}


def version() -> str:
    return next(line for line in timed("blender", "--version")[1].splitlines() if line.startswith("Blender"))
