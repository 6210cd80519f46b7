"""A Mandelbulb beside Mandelbulber, a quaternion Julia set beside POV-Ray, and a packing's memory."""
import json
import math
import resource
import statistics
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Iterable

import numpy as np
import OpenImageIO as oiio

from .equations import in_turns, ratio_cells
from .figures import facts_of, table_text
from .preview import linear
from .tools import Array, Bench, heading, row, squared_error, timed

EYE, FOV = (1.9, -4.1, 2.0), 30
SLOPE = math.tan(math.radians(FOV) / 2)
SUN = (-2, -3, 4)
# A white surface shows these values under the whole sky, and when it faces the sun.
SKYLIGHT, SUNLIGHT = 0.15, 0.6
# Filigree stops a ray where the estimated distance is this many pixels.
BULB_DETAIL, JULIA_DETAIL = 0.125, 0.25

BULB_SIZE, SAMPLES, BOUNCES = (320, 240), 16, 3
BULB_REACH = 1.2

JULIA_SIZE = (1920, 1080)
CONSTANT, ITERATIONS = (-0.2, 0.68, 0.1, 0.2), 12
USUAL_PRECISION = 20

PACKING_SIZE = (320, 240)
FEW_SPHERES_RADIUS, MANY_SPHERES_RADIUS = 0.05, 0.00081

Size = tuple[int, int]


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    printed: str


def run(*command: object) -> Run:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    seconds, printed = timed(*command)
    return Run(seconds, used() - before, printed)


def read_with_alpha(path: Path) -> tuple[Array, Array]:
    """The colours as they are stored, and the alpha."""
    hints = oiio.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)
    source = oiio.ImageInput.open(str(path), hints)
    pixels = np.array(source.read_image(oiio.FLOAT), dtype=np.float64)
    source.close()
    return pixels[:, :, :3], pixels[:, :, 3]


def overlap(a: Array, b: Array) -> float:
    """The area that two silhouettes share, over the area that either covers."""
    return float(np.minimum(a, b).sum() / np.maximum(a, b).sum())


def likeness_cells(pictures: list[Array], alphas: list[Array]) -> list[str]:
    """The silhouettes' overlap, the second picture's brightness within them over the first's, and a verdict."""
    inside = np.minimum(*alphas) > 0.99
    shared, brightness = overlap(*alphas), pictures[1][inside].mean() / pictures[0][inside].mean()
    agree = shared >= 0.98 and abs(brightness - 1) <= 0.05
    return [f"{shared:.1%}", f"{brightness:.3f}", "yes" if agree else "no"]


def write_solid(path: Path, image: dict[str, Any], solid: dict[str, Any]) -> Path:
    # Mandelbulber dims a path by its last surface's colour alone, which is right only if that is white.
    path.write_text(
        table_text("[image]", {"filter": "box", "transparent": True, **image})
        + table_text("[camera]", {"position": EYE, "look_at": [0, 0, 0], "fov": FOV})
        + table_text("[[light]]", {"type": "environment", "strength": SKYLIGHT})
        + table_text("[[light]]", {"type": "sun", "direction": SUN, "angle": 0, "strength": math.pi * SUNLIGHT})
        + table_text("[materials.white]", {"type": "diffuse", "color": [1, 1, 1]})
        + table_text("[[object]]", {"type": "escape", "material": "white", **solid})
    )
    return path


def joined(numbers: Iterable[float], separator: str) -> str:
    return separator.join(f"{number:.9g}" for number in numbers)


def write_mandelbulber(path: Path, size: Size, samples: int) -> Path:
    eye = np.array(EYE)
    right = np.cross(-eye, [0, 0, 1])
    right /= np.linalg.norm(right)
    top = np.cross(eye, right) / np.linalg.norm(eye)
    # Mandelbulber centres its pixels on whole coordinates, so its view is turned by half a pixel.
    target = (right - top) * np.linalg.norm(eye) * SLOPE / size[1]
    white = "ffff ffff ffff"
    keys = {
        "image_width": size[0],
        "image_height": size[1],
        "formula_1": 2,
        "camera": joined(eye, " "),
        "target": joined(target, " "),
        "camera_top": joined(top, " "),
        "fov": 2 * SLOPE,
        "detail_level": 1 / BULB_DETAIL,
        # A ray is given up as soon as it cannot meet the solid, and the marching is bounded by a box.
        "view_distance_max": np.linalg.norm(eye) + BULB_REACH,
        "limits_enabled": "true",
        "limit_min": joined([-BULB_REACH] * 3, " "),
        "limit_max": joined([BULB_REACH] * 3, " "),
        "DOF_monte_carlo": "true",
        "DOF_MC_global_illumination": "true",
        "MC_global_illumination_volumetric": "false",
        "DOF_samples": samples,
        "DOF_min_samples": samples,
        "reflections_max": BOUNCES,
        "raytraced_reflections": "false",
        "ambient_occlusion_enabled": "false",
        "glow_enabled": "false",
        "background_3_colors_enable": "false",
        "background_color_1": " ".join([f"{round(SKYLIGHT * 65535):04x}"] * 3),
        "main_light_position_relative": "false",
        "main_light_alpha": math.degrees(math.atan2(SUN[0], -SUN[1])),
        "main_light_beta": math.degrees(math.atan2(SUN[2], math.hypot(*SUN[:2]))),
        # The intensity is applied twice.
        "main_light_intensity": math.sqrt(SUNLIGHT),
        "main_light_colour": white,
        "main_light_visibility": 0,
        "penetrating_lights": "false",
        "shadows_cone_angle": 0,
        "mat1_is_defined": "true",
        "mat1_use_colors_from_palette": "false",
        "mat1_surface_color": white,
        "mat1_specular": 0,
        "mat1_specular_plastic_enable": "false",
        "mat1_metallic": "false",
    }
    lines = "".join(f"{key} {value};\n" for key, value in keys.items())
    path.write_text(
        "# Mandelbulber settings file\n# version 2.20\n# only modified parameters\n"
        f"[main_parameters]\n{lines}[fractal_1]\npower 8;\n"
    )
    return path


def mandelbulber(bench: Bench, *arguments: object) -> Run:
    # It fills its home folder with settings.
    home = bench.folder / "mandelbulber"
    home.mkdir(exist_ok=True)
    return run("env", f"HOME={home}", "QT_QPA_PLATFORM=offscreen", "mandelbulber2", "-n", "-C", *arguments)


@dataclass
class Traced:
    run: Run
    picture: Array
    alpha: Array


def variance(traced: list[Traced]) -> float:
    return statistics.mean(squared_error(a.picture, b.picture) for a, b in zip(traced, traced[1:])) / 2


def mandelbulb(bench: Bench) -> None:
    size, folder = bench.size or BULB_SIZE, bench.folder
    image = {"size": size, "samples": SAMPLES, "bounces": BOUNCES}
    scene = write_solid(folder / "bulb.toml", image, {"system": "mandelbulb"})
    settings = write_mandelbulber(folder / "bulb.fract", size, SAMPLES)
    glance = write_mandelbulber(folder / "glance.fract", (8, 8), 1)
    seeds = iter(range(1, 100))

    def filigree() -> Traced:
        done = run(bench.filigree, "render", scene, "-q", "--seed", next(seeds), "-o", folder / "bulb.exr")
        picture, alpha = read_with_alpha(folder / "bulb.exr")
        return Traced(done, picture + SKYLIGHT * (1 - alpha[:, :, None]), alpha)

    def peer(path: Path) -> Traced:
        output = folder / f"{path.stem}-Mandelbulber.png"
        return Traced(mandelbulber(bench, "-f", "png16alpha", "-o", output, path), *read_with_alpha(output))

    # The first run lays the home folder out.
    peer(glance)
    ours, theirs, starts = in_turns(filigree, partial(peer, settings), partial(peer, glance))
    variances = variance(theirs) / variance(ours)
    title = f"A Mandelbulb at {size[0]}x{size[1]}, {SAMPLES} samples"
    columns = ["Mandelbulber, s", "Its start, s", "Filigree, s", "Variance, theirs / ours", "Ratio", "Target"]
    heading(title, *columns)
    for name, clock, target in [("By the clock", "seconds", 5), ("Processor time", "processor_seconds", "")]:
        whole, start, own = (
            statistics.median(getattr(each.run, clock) for each in runs) for runs in (theirs, starts, ours)
        )
        ratio = (whole - start) / own * variances
        row(name, *(f"{value:.2f}" for value in (whole, start, own, variances, ratio)), target)
    print()
    heading("Beside Filigree's", "Silhouettes' overlap", "Mean brightness over ours", "Agree")
    pictures = [np.mean([each.picture for each in runs], axis=0) for runs in (ours, theirs)]
    alphas = [np.mean([each.alpha for each in runs], axis=0) for runs in (ours, theirs)]
    row("Mandelbulber", *likeness_cells(pictures, alphas))


def write_povray(path: Path, size: Size, precision: float) -> Path:
    # A negative `right` makes the camera right-handed.
    path.write_text(
        f"#version 3.7;\nglobal_settings {{ assumed_gamma 1 }}\ncamera {{ location <{joined(EYE, ',')}> up y "
        f"right -x*{size[0] / size[1]} direction z*{0.5 / SLOPE} sky z look_at 0 }}\n"
        f"light_source {{ 1e5*<{joined(SUN, ',')}> rgb 1 }}\n"
        f"julia_fractal {{ <{joined(CONSTANT, ',')}> quaternion sqr max_iteration {ITERATIONS} "
        f"precision {precision} pigment {{ rgb 1 }} finish {{ ambient {SKYLIGHT} diffuse {SUNLIGHT} }} }}\n"
    )
    return path


def julia(bench: Bench) -> None:
    size, folder = bench.size or JULIA_SIZE, bench.folder
    # The bailout is the one that POV-Ray chooses.
    bailout = 1 + math.hypot(*CONSTANT)
    solid = {"system": "quaternion", "c": CONSTANT, "iterations": ITERATIONS, "bailout": bailout}
    scene = write_solid(folder / "julia.toml", {"size": size, "samples": 1, "integrator": "preview"}, solid)
    pixel = 2 * SLOPE * math.hypot(*EYE) / size[1]
    precisions = [round(1 / (JULIA_DETAIL * pixel)), USUAL_PRECISION]

    def povray(precision: int) -> Run:
        name = write_povray(folder / f"julia-{precision}.pov", size, precision).name
        flags = [f"+W{size[0]}", f"+H{size[1]}", "-A", "-D", "+UA", "File_Gamma=sRGB"]
        return run("env", "-C", folder, "povray", name, *flags)

    ours, *theirs = in_turns(
        partial(run, bench.filigree, "render", scene, "-q", "-o", folder / "julia.png"),
        *(partial(povray, precision) for precision in precisions),
    )
    title = f"A Julia set at {size[0]}x{size[1]}"
    heading(title, "POV-Ray, s", "Filigree, s", "Ratio", "Least and most", "By processor time", "Target")
    for precision, runs, target in zip(precisions, theirs, [2, ""]):
        used = ratio_cells(*([each.processor_seconds for each in side] for side in (runs, ours)))[2]
        cells = ratio_cells(*([each.seconds for each in side] for side in (runs, ours)))
        row(f"Precision {precision}", *cells, used, target)
    print()
    heading("Beside Filigree's", "Silhouettes' overlap", "Mean brightness over ours", "Agree")
    for precision in precisions:
        both = [read_with_alpha(folder / name) for name in ("julia.png", f"julia-{precision}.png")]
        cells = likeness_cells([linear(picture) for picture, _ in both], [alpha for _, alpha in both])
        row(f"POV-Ray, precision {precision}", *cells)


def packing(bench: Bench) -> None:
    def measure(smallest: float) -> tuple[int, int]:
        scene, stats = bench.folder / "packing.toml", bench.folder / "stats.json"
        scene.write_text(
            table_text("[image]", {"size": PACKING_SIZE, "samples": 1})
            + table_text("[[object]]", {"type": "packing", "smallest": smallest})
        )
        flags = [*bench.size_flags, "--threads", 2, "-q", "-o", bench.folder / "packing.png", "--stats", stats]
        # Linux starts a process's peak at its parent's, so a small shell stands between Python and Filigree.
        timed("sh", "-c", '"$@"; exit', "sh", bench.filigree, "render", scene, *flags)
        spheres = facts_of(bench, scene)["objects"][0]["points"]
        return spheres, json.loads(stats.read_text())["peak_memory_bytes"]

    (few, least), (many, peak) = measure(FEW_SPHERES_RADIUS), measure(MANY_SPHERES_RADIUS)
    heading("A packing", "Spheres", "Peak memory, MB", "Bytes a sphere", "Target")
    row("Few spheres", f"{few:,}", f"{least / 1e6:.1f}", "", "")
    for name, spheres, used in [("Whole process", many, peak), ("Less the first", many - few, peak - least)]:
        row(name, f"{spheres:,}", f"{used / 1e6:.1f}", f"{used / spheres:.1f}", "at most 60")


def fractals(bench: Bench) -> None:
    """A Mandelbulb beside Mandelbulber, a Julia set's `preview` beside POV-Ray, and a packing's memory."""
    mandelbulb(bench)
    print()
    julia(bench)
    print()
    packing(bench)
