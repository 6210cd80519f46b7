"""What weaving adds to the time of a picture, and what a series of files adds to its frames."""
import json
import shutil
import statistics
from pathlib import Path

import numpy as np

from .tools import ROOT, Bench, Render, heading, row, timed

YARNS = {
    "Hilbert, plane": 'curve = "hilbert"\nradius = 0.01',
    "Sierpiński, plane": 'curve = "sierpinski"\nradius = 0.01',
    "Hilbert, torus": 'curve = "hilbert"\nsurface = "torus"\nradius = 0.02',
    "Sierpiński, torus": 'curve = "sierpinski"\nsurface = "torus"\nradius = 0.02',
    "Hilbert, teapot": f"file = '{ROOT}/scenes/models/teapot.bpt'\nradius = 0.007",
}
WOVEN = ["--set=object.0.round=1", "--set=object.0.weave=true"]
PARTICLES = 20_000
FIGURE = ["--set=object.0.field=speed", "--set=legend=true"]


def weaving(bench: Bench) -> None:
    """Rounded, woven yarn over sharp yarn, in orders 1 to 4: whole processes, in three alternating pairs."""
    heading("Yarn", "Sharp, s", "Woven, s", "Ratio")
    for name, keys in YARNS.items():
        scene = bench.folder / "yarn.toml"
        scene.write_text(f'[studio]\nfloor = true\n[[object]]\ntype = "curves"\ncolor_by = "order"\n{keys}\n')
        pairs = [
            {
                k: bench.render(f"yarn-{k}.png", scene, *bench.size_flags, *k * WOVEN).seconds
                for k in (turn % 2, 1 - turn % 2)
            }
            for turn in range(3)
        ]
        row(
            name,
            *(f"{statistics.median(pair[k] for pair in pairs):.2f}" for k in (0, 1)),
            f"{statistics.median(pair[1] / pair[0] for pair in pairs):.2f}",
        )


def write_series(folder: Path, count: int) -> Path:
    """Particles that swirl within one cylinder, so that a single file is framed as the film is."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    distance, angle, height = np.random.default_rng(0).uniform(size=(3, PARTICLES))
    radius = np.sqrt(distance)
    for step in range(count):
        turned = 2 * np.pi * angle + 0.05 * step / (0.2 + radius)
        rows = np.column_stack([radius * np.cos(turned), radius * np.sin(turned), height, 1 / (0.2 + radius)])
        np.savetxt(folder / f"step-{step}.csv", rows, "%.5f", ",", header="x,y,z,speed", comments="")
    return folder / "step-*.csv"


def film_of(bench: Bench, pattern: Path, *flags: object) -> Render:
    shutil.rmtree(bench.folder / "frames", ignore_errors=True)
    return bench.render("frames/%03d.png", pattern, *FIGURE, *flags, command="animate")


def peak_of_film(bench: Bench, files: int) -> float:
    pattern, stats = write_series(bench.folder / "series", files), bench.folder / "stats.json"
    shutil.rmtree(bench.folder / "frames", ignore_errors=True)
    flags = [*FIGURE, "--size", "320x240", "--samples", 1, "-q", "-o", bench.folder / "frames/%03d.png"]
    # Linux starts a process's peak at its parent's, so a small shell stands between Python and Filigree.
    timed("sh", "-c", '"$@"; exit', "sh", bench.filigree, "animate", pattern, *flags, "--stats", stats)
    return float(json.loads(stats.read_text())["peak_memory_bytes"])


def series(bench: Bench) -> None:
    """The peak memory of a film of 500 files over one of 5, and the time of its frames over single renders."""
    folder = bench.folder / "series"
    peaks = [peak_of_film(bench, files) for files in (5, 500)]
    heading("5 files, MB", "500 files, MB", "Ratio")
    row(*(f"{peak / 1e6:.0f}" for peak in peaks), f"{peaks[1] / peaks[0]:.2f}")
    print()

    count, flags = 8, [*(bench.size_flags or ["--size", "480x360"]), "--samples", 16]
    pattern = write_series(folder, count)
    rounds = [
        (
            film_of(bench, pattern, *flags).seconds / count,
            statistics.mean(
                bench.render("single.png", folder / f"step-{step}.csv", *FIGURE, *flags).seconds
                for step in range(count)
            ),
        )
        for _ in range(3)
    ]
    heading("A frame, s", "A single render, s", "Ratio")
    row(
        *(f"{statistics.median(column):.2f}" for column in zip(*rounds)),
        f"{statistics.median(frame / single for frame, single in rounds):.2f}",
    )
