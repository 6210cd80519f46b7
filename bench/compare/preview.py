"""`preview` beside Tachyon and POV-Ray: the reference teapot with hard shadows, as whole processes."""
import math
import re
import statistics
from pathlib import Path
from typing import Any

import numpy as np

from . import peers
from .tools import Array, Bench, heading, read_image, read_ply, row, timed

WIDTH, HEIGHT = 1920, 1080


class Setting:
    """The scene's numbers, for renderers in which a matt surface is colour x (ambient + light x cosine)."""

    def __init__(self, settings: dict[str, Any]) -> None:
        sky, sun = settings["light"]
        self.eye = np.array(settings["camera"]["position"], dtype=float)
        self.target = np.array(settings["camera"]["look_at"], dtype=float)
        self.slope = math.tan(math.radians(settings["camera"]["fov"]) / 2)
        self.ambient = float(sky["strength"])
        self.sunlight = sun["strength"] / math.pi
        self.sun = np.array(sun["direction"], dtype=float)
        self.subject, self.ground = (settings["materials"][t["material"]]["color"] for t in settings["object"])
        self.floor = settings["object"][1]["height"]


def spaced(vector: Any) -> str:
    """Both peers are left-handed, so Y and Z change places."""
    return f"{vector[0]:.6g} {vector[2]:.6g} {vector[1]:.6g}"


def write_tachyon(path: Path, scene: Setting, points: Array) -> None:
    def texture(color: list[float]) -> str:
        return (
            f"ambient {scene.ambient} diffuse {scene.sunlight} specular 0 opacity 1 "
            f"color {color[0]} {color[1]} {color[2]} texfunc 0"
        )

    view = scene.target - scene.eye
    path.write_text(
        f"begin_scene\nresolution {WIDTH} {HEIGHT}\n"
        f"camera zoom {0.5 / scene.slope} aspectratio 1 antialiasing 0 "
        f"raydepth 2 center {spaced(scene.eye)} "
        f"viewdir {spaced(view / np.linalg.norm(view))} updir 0 1 0 end_camera\n"
        f"light center {spaced(1e5 * scene.sun)} rad 0.01 color 1 1 1\ntexdef s {texture(scene.subject)}\n"
        f"plane center 0 {scene.floor} 0 normal 0 1 0 texture {texture(scene.ground)}\n"
        + "".join(f"sphere center {spaced(p)} rad {p[3]:.6g} s\n" for p in points)
        + "end_scene\n"
    )


def write_povray(path: Path, scene: Setting, points: Array) -> None:
    def vector(v: Any) -> str:
        return "<" + spaced(v).replace(" ", ",") + ">"

    def texture(color: list[float]) -> str:
        return (
            f"pigment {{ rgb <{color[0]},{color[1]},{color[2]}> }} "
            f"finish {{ ambient {scene.ambient} diffuse {scene.sunlight} }}"
        )

    path.write_text(
        f"#version 3.7;\nglobal_settings {{ assumed_gamma 1 }}\ncamera {{ location {vector(scene.eye)} up y "
        f"right x*{WIDTH / HEIGHT} direction z*{0.5 / scene.slope} look_at {vector(scene.target)} }}\n"
        f"light_source {{ {vector(1e5 * scene.sun)} rgb 1 }}\n"
        f"plane {{ y, {scene.floor} {texture(scene.ground)} }}\n"
        "union {\n"
        + "".join(f"sphere{{{vector(p)},{p[3]:.6g}}}\n" for p in points)
        + texture(scene.subject)
        + "}\n"
    )


def linear(encoded: Array) -> Array:
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def preview(bench: Bench) -> None:
    """`preview` of the reference teapot at 1920x1080, one sample, hard shadows: whole processes, to a file."""
    scene = peers.load_scene(bench, "teapot-points")
    folder = bench.folder
    timed(bench.filigree, "export", scene.path, "-o", folder / "points.ply")
    points = read_ply(folder / "points.ply")[0]
    write_tachyon(folder / "teapot.dat", Setting(scene.settings), points)
    write_povray(folder / "teapot.pov", Setting(scene.settings), points)
    # The peers' ambient light has no colour of its own, so all three get white lights.
    commands: dict[str, list[object]] = {
        "Filigree": [
            bench.filigree,
            "render",
            scene.path,
            "-q",
            "--size",
            f"{WIDTH}x{HEIGHT}",
            "--samples",
            1,
            "--set",
            "image.integrator=preview",
            "--set",
            "light.0.color=[1,1,1]",
            "--set",
            "light.1.color=[1,1,1]",
            "-o",
            folder / "Filigree.png",
        ],
        "Tachyon": ["tachyon-nox", folder / "teapot.dat", "-format", "PNG", "-o", folder / "Tachyon.png"],
        "POV-Ray": [
            "env",
            "-C",
            folder,
            "povray",
            "teapot.pov",
            f"+W{WIDTH}",
            f"+H{HEIGHT}",
            "-A",
            "-D",
            "File_Gamma=1",
            "+OPOV-Ray.png",
        ],
    }
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    versions = {"Filigree": timed(bench.filigree, "--version")[1].split()[1]}
    for _ in range(7):
        for name, command in commands.items():
            taken, printed = timed(*command)
            seconds[name].append(taken)
            found = re.search(r"Version ([\d.]+\d)", printed)
            versions.setdefault(name, found[1] if found else "")
    ours = linear(read_image(folder / "Filigree.png"))
    heading("Renderer", "Median, s", "Over Filigree's", "Mean brightness over ours", "Pixels within 0.1")
    for name, times in seconds.items():
        picture = ours if name == "Filigree" else read_image(folder / f"{name}.png")
        row(
            f"{name} {versions[name]}",
            f"{statistics.median(times):.2f}",
            f"{statistics.median(times) / statistics.median(seconds['Filigree']):.2f}",
            f"{picture.mean() / ours.mean():.3f}",
            f"{(np.abs(picture - ours).max(axis=2) < 0.1).mean():.1%}",
        )
