"""Fitting a cage to a mesh."""
import statistics
from pathlib import Path

import numpy as np

from .scaling import GLANCE, sets
from .tools import Bench, heading, row


def write_ring(path: Path, across: int) -> Path:
    """A bumpy torus of 4 across² triangles, as binary PLY."""
    along = 2 * across
    i, j = (index.ravel() for index in np.indices((along, across)))
    u, v = 2 * np.pi * i / along, 2 * np.pi * j / across
    tube = 0.4 + 0.06 * np.sin(7 * u) * np.sin(3 * v)
    out = 1 + tube * np.cos(v)
    points = np.column_stack([out * np.cos(u), out * np.sin(u), tube * np.sin(v)]).astype("<f4")
    a, b, c, d = ((i + di) % along * across + (j + dj) % across for di, dj in [(0, 0), (1, 0), (1, 1), (0, 1)])
    three = np.full_like(a, 3)
    faces = np.column_stack([three, a, b, c, three, a, c, d]).astype("<i4")
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
    header += "".join(f"property float {name}\n" for name in "xyz")
    header += f"element face {2 * len(a)}\nproperty list int int vertex_indices\nend_header\n"
    path.write_bytes(header.encode() + points.tobytes() + faces.tobytes())
    return path


def fit(bench: Bench) -> None:
    """Reading a mesh and fitting 2,000 patches to it, beside the rest of its default render."""
    heading("Triangles", "Fit, s", "µs a triangle", "Over the default render")
    for across in (158, 274, 500):
        model = [write_ring(bench.folder / "ring.ply", across), *sets(fit=2000)]
        runs = [bench.render("trial.exr", *model, *GLANCE, *sets(iterations=0)) for _ in range(3)]
        seconds = statistics.median(run.stage("load") for run in runs)
        if across == 158:
            whole = bench.render("fitted.png", *model)
            rendering = whole.seconds - whole.stage("load")
        count = 4 * across**2
        pace = 1e6 * seconds / count
        row(f"{count:,}", f"{seconds:.2f}", f"{pace:.1f}", f"{seconds / rendering:.2f}")
