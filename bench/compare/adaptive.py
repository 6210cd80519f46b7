"""Adaptive sampling beside fixed sampling, and beside Cycles' own."""
import math
from dataclasses import dataclass

import numpy as np

from . import peers
from .tools import SCENES, Array, Bench, geometric_mean, heading, read_image, row, squared_error

WIDTH, HEIGHT = 160, 120
SIZE = ["--size", f"{WIDTH}x{HEIGHT}"]
ADAPTIVE = ["--samples", "1024", "--set", "image.noise=0.02"]


@dataclass
class Trial:
    """Means over two seeds, on one thread."""

    process_seconds: float
    trace_seconds: float
    samples: float
    error: float


def try_ours(bench: Bench, scene: peers.Scene, truth: Array, *flags: object) -> Trial:
    figures = []
    for seed in (1, 2):
        run = bench.render("trial.exr", *scene.arguments, *SIZE, "--threads", 1, "--seed", seed, *flags)
        error = squared_error(read_image(run.path), truth)
        figures.append([run.seconds, run.stage("trace"), run.stats["samples"] / (WIDTH * HEIGHT), error])
    return Trial(*np.mean(figures, axis=0))


def cycles_cost(bench: Bench, scene: peers.Scene, **options: object) -> float:
    """Time x variance on one thread. Any bias of its adaptive sampling is forgiven."""
    runs = [
        peers.CYCLES.render(bench, scene, seed=seed, size=[WIDTH, HEIGHT], threads=1, **options)
        for seed in (1, 2)
    ]
    return (runs[0][0] + runs[1][0]) / 2 * squared_error(runs[0][1], runs[1][1]) / 2


def adaptive(bench: Bench) -> None:
    """How much sooner `noise` reaches the same squared error against a converged image, at 160x120."""
    heading("Scene", "Mean samples", "Gain in samples", "Gain in time", "Cycles adaptive / ours")
    gains = []
    for name in bench.scenes or SCENES:
        scene = peers.load_scene(bench, name)
        truth = read_image(
            bench.render("converged.exr", *scene.arguments, *SIZE, "--samples", 4096, "--seed", 9).path
        )
        fewer = try_ours(bench, scene, truth, "--samples", 64)
        own = try_ours(bench, scene, truth, *ADAPTIVE)
        more = try_ours(bench, scene, truth, "--samples", 256 if own.samples > 96 else 128)
        # The error of fixed sampling follows a power law.
        power = math.log(fewer.error / own.error) / math.log(fewer.error / more.error)
        needed = fewer.samples * (more.samples / fewer.samples) ** power
        pace = (fewer.trace_seconds / fewer.samples + more.trace_seconds / more.samples) / 2
        theirs = cycles_cost(bench, scene, samples=256, noise=0.02) / (own.process_seconds * own.error)
        gains.append([needed / own.samples, needed * pace / own.trace_seconds, theirs])
        row(scene.name, f"{own.samples:.0f}", *(f"{gain:.2f}" for gain in gains[-1]))
    row("Geometric mean", "", *(f"{geometric_mean(list(column)):.2f}" for column in zip(*gains)))
