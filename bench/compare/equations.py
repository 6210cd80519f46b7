"""Attractors from equations, beside a plain C++ loop and beside SciPy."""
import json
import math
import statistics
import sys
import time
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import partial
from pathlib import Path
from typing import Any, Callable, Sequence, TypeVar

import numpy as np
import OpenImageIO as oiio

from .figures import table_text
from .scaling import sets
from .tools import ROOT, Array, Bench, Render, geometric_mean, heading, row, timed

ROUNDS = 3
POINTS = 2 * 10**8
FEW_POINTS, MANY_POINTS = 10**7, 10**9
SIZE = (1200, 900)
# A view of this middle and this height holds the whole of Clifford's attractor at that size.
MIDDLE, HEIGHT = (0.28, 0.115), 3.0

SIGMA, RHO, BETA = 10.0, 28.0, 8 / 3
STARTS = 12
SHORT_TIME, LONG_TIME = 2, 2000
METHODS = ["DOP853", "RK45"]

Result = TypeVar("Result")
State = list[float]


def in_turns(*trials: Callable[[], Result]) -> list[list[Result]]:
    """Each trial's results from all the rounds. Every other round runs them backwards."""
    results: list[list[Result]] = [[] for _ in trials]
    for turn in range(ROUNDS):
        for k in sorted(range(len(trials)), reverse=turn % 2 == 1):
            results[k].append(trials[k]())
    return results


def ratio_cells(slow: list[float], quick: list[float]) -> list[str]:
    """The two median times, and the median and the range of the rounds' ratios."""
    ratios = [a / b for a, b in zip(slow, quick)]
    medians = [f"{statistics.median(values):.2f}" for values in (slow, quick, ratios)]
    return [*medians, f"{min(ratios):.2f} to {max(ratios):.2f}"]


def write_clifford(bench: Bench) -> Path:
    camera = {
        "type": "orthographic",
        "position": [*MIDDLE, 10],
        "look_at": [*MIDDLE, 0],
        "up": [0, 1, 0],
        "height": HEIGHT,
    }
    path = bench.folder / "clifford.toml"
    path.write_text(
        table_text("[image]", {"size": bench.size or SIZE})
        + table_text("[camera]", camera)
        + table_text("[[object]]", {"type": "map", "system": "clifford", "draw": "density"})
    )
    return path


def read_counts(path: Path) -> Array:
    source = oiio.ImageInput.open(str(path))
    counts = source.read_image(oiio.FLOAT)[:, :, source.spec().channelindex("density")]
    source.close()
    return np.array(counts, dtype=np.float64)


def chi_squared(a: Array, b: Array) -> float:
    """The mean over the well-filled pixels, which is near 1 if two grids differ only by the noise of counts."""
    filled = a + b >= 20
    return float(np.mean((a - b)[filled] ** 2 / (a + b)[filled]))


def compare_counts(ours: Array, plain: Array) -> None:
    heading("Filigree's grid beside", "Filigree's points", "The loop's points", "χ² a pixel", "Agree")
    # The second is a control, which must not agree.
    for name, other in [("The loop's", plain), ("The loop's, moved by a pixel", np.roll(plain, 1, axis=1))]:
        value = chi_squared(ours, other)
        agree = abs(value - 1) <= 0.05 and abs(ours.sum() / other.sum() - 1) <= 1e-3
        row(name, f"{ours.sum():,.0f}", f"{other.sum():,.0f}", f"{value:.3f}", "yes" if agree else "no")


def density_speed(bench: Bench, scene: Path) -> None:
    program, grid = bench.folder / "clifford-loop", bench.folder / "clifford.counts"
    timed("g++", "-O2", ROOT / "bench/clifford_loop.cpp", "-o", program)
    columns, rows = bench.size or SIZE
    pixel = HEIGHT / rows
    left, top = MIDDLE[0] - pixel * columns / 2, MIDDLE[1] + HEIGHT / 2

    def loop() -> Render:
        return Render(timed(program, POINTS, columns, rows, left, top, pixel, grid)[0], {}, grid)

    def render(threads: int) -> Render:
        flags = [*sets(points=POINTS), '--set=image.layers=["density"]', "--threads", threads]
        return bench.render("clifford.exr", scene, *flags)

    runs = in_turns(loop, partial(render, 1), partial(render, 2))
    plain, one, two = ([run.seconds for run in each] for each in runs)
    stages = [[run.stage("generate") for run in each] for each in runs[1:]]
    heading(f"Clifford's map, {POINTS:,} points", "First, s", "Second, s", "Ratio", "Least and most", "Target")
    row("The plain loop over one thread", *ratio_cells(plain, one), 2)
    row("One thread over two", *ratio_cells(one, two), 1.8)
    row("One thread over two, the counting alone", *ratio_cells(*stages), "")
    print()
    counts = np.fromfile(grid, dtype=np.uint32).reshape(rows, columns).astype(np.float64)
    compare_counts(read_counts(runs[1][0].path), counts)


def density_memory(bench: Bench, scene: Path) -> None:
    def peak(points: int) -> float:
        stats = bench.folder / "stats.json"
        flags = [*sets(points=points), "--threads", 2, "-q", "-o", bench.folder / "clifford.png"]
        # Linux starts a process's peak at its parent's, so a small shell stands between Python and Filigree.
        timed("sh", "-c", '"$@"; exit', "sh", bench.filigree, "render", scene, *flags, "--stats", stats)
        return float(json.loads(stats.read_text())["peak_memory_bytes"]) / 1e6

    few, many = in_turns(partial(peak, FEW_POINTS), partial(peak, MANY_POINTS))
    heading("Points", "Peak memory, MB", "Least and most", "Ratio", "Target")
    for points, peaks, target in [(FEW_POINTS, few, ""), (MANY_POINTS, many, "at most 1")]:
        middle, spread = statistics.median(peaks), f"{min(peaks):.1f} to {max(peaks):.1f}"
        row(f"{points:,}", f"{middle:.1f}", spread, f"{middle / statistics.median(few):.3f}", target)


def exact_end(start: State, duration: int, steps_in_a_unit: int = 64) -> list[Decimal]:
    """Follows Lorenz's flow by Taylor series of order 24, in 40 digits."""
    with localcontext() as context:
        context.prec = 40
        sigma, rho, beta = Decimal(SIGMA), Decimal(RHO), Decimal(BETA)
        state = [Decimal(value) for value in start]
        for _ in range(duration * steps_in_a_unit):
            # Each term holds its power of the step's length.
            x, y, z = ([value] for value in state)
            for k in range(24):
                xy, xz = (sum(x[i] * other[k - i] for i in range(k + 1)) for other in (y, z))
                rates = sigma * (y[k] - x[k]), rho * x[k] - xz - y[k], xy - beta * z[k]
                for terms, rate in zip((x, y, z), rates):
                    terms.append(rate / (steps_in_a_unit * (k + 1)))
            state = [sum(terms, Decimal(0)) for terms in (x, y, z)]
        return state


def distance(end: Sequence[float | Decimal], exact: list[Decimal]) -> float:
    return math.hypot(*(float(Decimal(a) - b) for a, b in zip(end, exact)))


@dataclass
class Orbit:
    seconds: float
    end: State


def filigree_orbit(bench: Bench, draw: str, start: State, duration: int) -> Orbit:
    keys = sets(draw=draw, start=start, skip=0, time=duration)
    seconds, printed = timed(bench.filigree, "info", "system:lorenz", "--json", *keys, "--threads", 1)
    # Warnings and progress may follow the JSON.
    return Orbit(seconds, json.JSONDecoder().raw_decode(printed)[0]["objects"][0]["end"])


def lorenz_rates(_: float, state: Any) -> State:
    # Python's own floats are quicker than NumPy's scalars.
    x, y, z = state.tolist()
    return [SIGMA * (y - x), x * (RHO - z) - y, x * y - BETA * z]


def scipy_orbit(method: str, tolerance: float, start: State, duration: int) -> Orbit:
    # At the top of the module, this import would add to the peak memory that other benchmarks' programs report.
    from scipy.integrate import solve_ivp

    began = time.perf_counter()
    solution = solve_ivp(lorenz_rates, (0, duration), start, method, rtol=tolerance, atol=tolerance)
    seconds = time.perf_counter() - began
    if not solution.success:
        sys.exit(f"solve_ivp failed: {solution.message}")
    return Orbit(seconds, solution.y[:, -1].tolist())


@dataclass
class Accuracy:
    error: float
    seconds: float


class ShortOrbits:
    """Starts that are spread over the attractor, and the exact ends of their short orbits."""

    def __init__(self) -> None:
        self.starts = [scipy_orbit("DOP853", 1e-6, [1, 1, 1], 30).end]
        while len(self.starts) < STARTS:
            self.starts.append(scipy_orbit("DOP853", 1e-6, self.starts[-1], 5).end)
        self.ends = [exact_end(start, SHORT_TIME) for start in self.starts]

    def own_error(self) -> float:
        """How far the first exact end moves if its steps are halved."""
        return distance(exact_end(self.starts[0], SHORT_TIME, 128), self.ends[0])

    def accuracy(self, follow: Callable[[State, int], Orbit]) -> Accuracy:
        orbits = [follow(start, SHORT_TIME) for start in self.starts]
        errors = [distance(orbit.end, exact) for orbit, exact in zip(orbits, self.ends)]
        return Accuracy(geometric_mean(errors), statistics.median(orbit.seconds for orbit in orbits))

    def tolerance_for(self, method: str, error: float) -> float:
        """Bisects for the tolerance that gives an error. It returns the looser bound, which favours SciPy."""
        tight, loose = 3e-14, 1e-9
        while loose > 1.1 * tight:
            middle = math.sqrt(tight * loose)
            if self.accuracy(partial(scipy_orbit, method, middle)).error < error:
                tight = middle
            else:
                loose = middle
        return loose


def lorenz_speed(bench: Bench) -> None:
    short = ShortOrbits()
    draws = ["lines", "points"]
    heading(f"Lorenz's flow to t = {SHORT_TIME}, from {STARTS} starts", "Tolerance", "Error", "An orbit, ms")
    row("The reference", "", f"{short.own_error():.0e}", "")
    errors = [short.accuracy(partial(filigree_orbit, bench, draw)).error for draw in draws]
    for draw, error in zip(draws, errors):
        row(f"Filigree, as {draw}", "", f"{error:.2e}", "")
    matched = []
    for method in METHODS:
        tolerance = short.tolerance_for(method, max(errors))
        found = short.accuracy(partial(scipy_orbit, method, tolerance))
        row(f"SciPy's {method}", f"{tolerance:.2e}", f"{found.error:.2e}", f"{1e3 * found.seconds:.1f}")
        matched.append((found.seconds, method, tolerance))
    _, method, tolerance = min(matched)

    runs = in_turns(
        partial(scipy_orbit, method, tolerance, short.starts[0], LONG_TIME),
        *(partial(filigree_orbit, bench, draw, short.starts[0], LONG_TIME) for draw in draws),
    )
    theirs, *ours = ([orbit.seconds for orbit in each] for each in runs)
    print()
    heading(f"To t = {LONG_TIME:,}", f"SciPy's {method}, s", "Filigree, s", "Ratio", "Least and most", "Target")
    for draw, seconds in zip(draws, ours):
        row(f"As {draw}", *ratio_cells(theirs, seconds), 20)
    print(
        "\nSciPy's time is the call to solve_ivp alone, with the rates in Python and no dense output.\n"
        "Filigree's is the whole process of `info` on one thread: starting, compiling the formulas, a trial\n"
        "orbit, integrating with dense output, making the lines or the points, and framing them."
    )


def equations(bench: Bench) -> None:
    """Clifford's density beside a plain C++ loop, its memory, and a Lorenz orbit beside SciPy's solve_ivp."""
    scene = write_clifford(bench)
    density_speed(bench, scene)
    print()
    density_memory(bench, scene)
    print()
    lorenz_speed(bench)
