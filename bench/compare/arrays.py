"""Handing arrays from NumPy to the renderer."""
import json
import os
import statistics
import subprocess
import sys

from .baseline import earlier
from .tools import Bench, heading, row

# `info` makes all that Embree's tree is built from, and stops there. The memory is what the process gains
# beyond the user's own arrays.
TRIAL = """
import json, resource, sys, time
import numpy as np, filigree

count, kind, coloring = 10**7, sys.argv[1], sys.argv[2]
chance = np.random.default_rng(0)
points = chance.standard_normal((count, 3), dtype=kind)
arrays = {
    "bytes": lambda: {"colors": chance.integers(0, 256, (count, 3), dtype=np.uint8)},
    "fractions": lambda: {"colors": chance.random((count, 3), dtype=kind)},
    "values": lambda: {"values": chance.random(count, dtype=kind)},
}[coloring]()
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
before, start = peak(), time.perf_counter()
scene = filigree.Scene()
scene.add("points", points, **arrays)
assert scene.info()["objects"][0]["points"] == count
print(json.dumps([time.perf_counter() - start, peak() - before]))
"""


def trial(bench: Bench, kind: str, coloring: str) -> list[float]:
    environment = {**os.environ, "PYTHONPATH": str(bench.filigree.parent / "python")}
    command = [sys.executable, "-c", TRIAL, kind, coloring]
    return list(json.loads(subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE).stdout))


def arrays(bench: Bench) -> None:
    """Ten million points from NumPy, up to Embree's tree, beside --baseline: medians of five pairs."""
    programs = [earlier(bench), bench]
    heading(
        "Positions",
        "Colours",
        "Baseline, s",
        "This build, s",
        "Ratio",
        "Baseline, MiB",
        "This build, MiB",
        "Ratio",
    )
    for kind in ("float64", "float32"):
        for coloring in ("bytes", "fractions", "values"):
            pairs = [
                {k: trial(programs[k], kind, coloring) for k in (turn % 2, 1 - turn % 2)} for turn in range(5)
            ]
            cells = []
            for measure, digits in [(0, 2), (1, 0)]:
                cells += [f"{statistics.median(pair[k][measure] for pair in pairs):.{digits}f}" for k in (0, 1)]
                cells.append(f"{statistics.median(pair[1][measure] / pair[0][measure] for pair in pairs):.2f}")
            row(kind, coloring, *cells)
