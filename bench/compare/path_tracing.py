"""Path tracing beside Cycles: time to equal noise, and agreement under HDR maps."""
import sys

import numpy as np

from . import cycles
from .tools import (
    SCENES,
    Array,
    Bench,
    agreement,
    geometric_mean,
    heading,
    matches,
    read_image,
    row,
    squared_error,
    write_image,
)

# Caustics are still too noisy at 64 samples for the rule to tell whether two pictures agree.
SETTLING_SAMPLES = 256


def agreement_text(image: Array, reference: Array) -> str:
    error, share = agreement(image, reference)
    return f"{error:.2%}, {share:.1%}" + ("" if matches(image, reference) else " (no match)")


def render_both(bench: Bench, scene: cycles.Scene, samples: int, seed: int) -> tuple[Array, list[Array]]:
    """The seconds and the picture of Filigree, and then of Cycles."""
    own = bench.render(f"{scene.name}-filigree.exr", *scene.arguments, "--samples", samples, "--seed", seed)
    seconds, path = cycles.render(bench, scene, f"{scene.name}-cycles.exr", samples=samples, seed=seed)
    return np.array([own.seconds, seconds]), [read_image(own.path), read_image(path)]


def equal_noise(bench: Bench) -> None:
    """Time to equal noise: Cycles' time x variance over ours, from two seeds at 64 samples."""
    print(cycles.version(), "\n")
    heading("Scene", "Filigree, s", "Cycles, s", "Variance, Cycles / ours", "Mean error, close blocks", "Ratio")
    ratios: dict[str, list[float]] = {"all": [], "diffuse": []}
    for name in bench.scenes or SCENES:
        scene = cycles.load_scene(bench, name)
        (first_seconds, first), (second_seconds, second) = (
            render_both(bench, scene, 64, seed) for seed in (1, 2)
        )
        seconds = (first_seconds + second_seconds) / 2
        variances = squared_error(first[1], second[1]) / squared_error(first[0], second[0])
        ratio = seconds[1] / seconds[0] * variances
        ours, theirs = np.mean([first, second], axis=0)
        if not matches(ours, theirs):
            ours, theirs = render_both(bench, scene, SETTLING_SAMPLES, 3)[1]
        agrees = matches(ours, theirs)
        row(
            scene.name,
            f"{seconds[0]:.2f}",
            f"{seconds[1]:.2f}",
            f"{variances:.2f}",
            agreement_text(ours, theirs),
            f"{ratio:.2f}" if agrees else f"({ratio:.2f}, not counted)",
        )
        for group in (["all", "diffuse"] if scene.diffuse else ["all"]) if agrees else []:
            ratios[group].append(ratio)
    print()
    for group, values in ratios.items():
        if values:
            print(f"Geometric mean of {len(values)} scenes ({group}): {geometric_mean(values):.2f}")


def environments(bench: Bench) -> None:
    """Agreement with converged Cycles under each --map, at 240x180; both pictures are saved side by side."""
    if not bench.maps:
        sys.exit("name the environment maps with --map FILE")
    heading("Map", "Mean error, close blocks", "Most that a pixel outshines Cycles' brightest neighbour")
    for picture in bench.maps:
        scene = cycles.load_scene(bench, "environment", picture)
        ours = read_image(bench.render("trial.exr", *scene.arguments, "--size", "240x180").path)
        theirs = read_image(
            cycles.render(bench, scene, "trial-cycles.exr", samples=512, seed=1, size=[240, 180])[1]
        )
        nearby = np.max([np.roll(theirs, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], axis=0)
        row(picture.name, agreement_text(ours, theirs), f"{(ours / (nearby + 0.02)).max():.2f}x")
        write_image(bench.folder / f"{picture.stem}-both.exr", np.concatenate([ours, theirs], axis=1))
