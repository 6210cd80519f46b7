"""Reading and building a user's own points."""
import statistics
import time
from pathlib import Path

import numpy as np

from .scaling import GLANCE, sets
from .tools import Bench, heading, row


def write_scan(path: Path, count: int, colored: bool) -> Path:
    """A bumpy ball, sampled at random, as binary PLY."""
    chance = np.random.default_rng(0)
    points = chance.standard_normal((count, 3), dtype=np.float32)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    points *= 1 + 0.1 * np.sin(5 * points[:, :1])
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n"
    header += "".join(f"property float {name}\n" for name in "xyz")
    records = points.view(np.uint8)
    if colored:
        header += "".join(f"property uchar {name}\n" for name in ("red", "green", "blue"))
        records = np.hstack([records, chance.integers(0, 256, (count, 3), dtype=np.uint8)])
    path.write_bytes(f"{header}end_header\n".encode() + records.tobytes())
    return path


def data(bench: Bench) -> None:
    """Time and memory for points from binary PLY, and a text table beside numpy.loadtxt."""
    heading("Points", "Colours", "Read, s", "Embree's tree, s", "All, µs a point", "Peak, bytes a point")
    for count, colored in [(10**6, True), (3 * 10**6, True), (10**7, True), (10**7, False)]:
        scan = write_scan(bench.folder / "scan.ply", count, colored)
        run = sorted((bench.render("trial.exr", scan, *GLANCE) for _ in range(3)), key=lambda r: r.seconds)[1]
        tree = run.stage("build")
        # The file itself is read before any stage begins.
        reading = run.stage("total") - run.stage("build", "trace", "write")
        each = run.stats["peak_memory_bytes"] / count
        pace = 1e6 * (reading + tree) / count
        row(f"{count:,}", colored, f"{reading:.2f}", f"{tree:.2f}", f"{pace:.2f}", f"{each:.0f}")
        scan.unlink()
    print()
    heading("Table of 1,000,000 rows", "numpy.loadtxt, s", "Filigree, s", "On one thread, s")
    table = bench.folder / "table.txt"
    for name, form, separator in [("%.18e, blanks", "%.18e", " "), ("%.6f, commas", "%.6f", ",")]:
        np.savetxt(table, np.random.default_rng(0).standard_normal((10**6, 3)), form, separator)
        runs = []
        for _ in range(3):
            start = time.perf_counter()
            np.loadtxt(table, delimiter=separator)
            seconds = [time.perf_counter() - start]
            for threads in (0, 1):
                # With a radius, the search for an automatic one is not counted as reading.
                run = bench.render("trial.exr", table, *GLANCE, *sets(radius=0.01), "--threads", threads)
                seconds.append(run.stage("total") - run.stage("generate", "build", "trace", "write"))
            runs.append(seconds)
        row(name, *(f"{statistics.median(column):.2f}" for column in zip(*runs)))
