"""Path tracing beside Cycles: time to equal noise, adaptive sampling, and agreement under HDR maps."""
import sys

import numpy as np

from . import cycles
from .tools import Array, Bench, agreement, geometric_mean, heading, matches, read_image, row, write_image

SCENES = ["teapot-points", "torus-yarn", "tetrahedron", "environment", "metal", "glass"]


def squared_error(a: Array, b: Array) -> float:
    return float(np.mean((a - b) ** 2))


def agreement_text(image: Array, reference: Array) -> str:
    error, share = agreement(image, reference)
    return f"{error:.2%}, {share:.1%}" + ("" if matches(image, reference) else " (no match)")


def equal_noise(bench: Bench) -> None:
    """Time to equal noise: Cycles' time x variance over ours, from two seeds at 64 samples."""
    print(cycles.version(), "\n")
    heading("Scene", "Filigree, s", "Cycles, s", "Variance, Cycles / ours", "Mean error, close blocks", "Ratio")
    ratios: dict[str, list[float]] = {"all": [], "diffuse": []}
    for name in bench.scenes or SCENES:
        scene = cycles.load_scene(bench, name)
        geometry = cycles.export_geometry(bench, scene)
        seconds = np.zeros(2)
        ours, theirs = [], []
        for seed in (1, 2):
            own = bench.render(
                f"{scene.name}-filigree.exr", scene.path, *scene.flags, "--samples", 64, "--seed", seed
            )
            their_seconds, path = cycles.render(
                bench, scene, geometry, f"{scene.name}-cycles.exr", samples=64, seed=seed
            )
            seconds += [own.seconds / 2, their_seconds / 2]
            ours.append(read_image(own.path))
            theirs.append(read_image(path))
        variances = squared_error(theirs[0], theirs[1]) / squared_error(ours[0], ours[1])
        ratio = seconds[1] / seconds[0] * variances
        our_mean, their_mean = (ours[0] + ours[1]) / 2, (theirs[0] + theirs[1]) / 2
        agrees = matches(our_mean, their_mean)
        row(
            scene.name,
            f"{seconds[0]:.2f}",
            f"{seconds[1]:.2f}",
            f"{variances:.2f}",
            agreement_text(our_mean, their_mean),
            f"{ratio:.2f}" if agrees else f"({ratio:.2f}, not counted)",
        )
        for group in (["all", "diffuse"] if scene.diffuse else ["all"]) if agrees else []:
            ratios[group].append(ratio)
    print()
    for group, values in ratios.items():
        if values:
            print(f"Geometric mean of {len(values)} scenes ({group}): {geometric_mean(values):.2f}")


def seconds_for(error: float, fixed: list[tuple[float, float]]) -> float:
    """When fixed sampling reaches an error, by the power law through its (seconds, error) runs."""
    slope, offset = np.polyfit(np.log([run[1] for run in fixed]), np.log([run[0] for run in fixed]), 1)
    return float(np.exp(offset + slope * np.log(error)))


def adaptive(bench: Bench) -> None:
    """How much sooner `noise` reaches the same squared error against a converged image, at 160x120."""
    heading("Scene", "Mean samples", "Adaptive, s", "Fixed at equal error, s", "Gain", "Cycles adaptive / ours")
    gains = []
    for name in bench.scenes or SCENES:
        scene = cycles.load_scene(bench, name)
        common = [scene.path, *scene.flags, "--size", "160x120"]
        truth = read_image(bench.render("converged.exr", *common, "--samples", 4096, "--seed", 9).path)

        def measure(*flags: object) -> tuple[float, float, float]:
            run = bench.render("trial.exr", *common, *flags)
            return (
                run.stage("trace"),
                squared_error(read_image(run.path), truth),
                run.stats["samples"] / (160 * 120),
            )

        seconds, error, samples = measure("--samples", 1024, "--set", "image.noise=0.02")
        fixed = [measure("--samples", count)[:2] for count in (64, 128, 256)]
        gains.append(seconds_for(error, fixed) / seconds)
        their_seconds, path = cycles.render(
            bench,
            scene,
            cycles.export_geometry(bench, scene),
            "trial-cycles.exr",
            samples=256,
            seed=1,
            size=[160, 120],
            noise=0.02,
        )
        theirs = their_seconds * squared_error(read_image(path), truth) / (seconds * error)
        row(
            scene.name,
            f"{samples:.0f}",
            f"{seconds:.2f}",
            f"{seconds_for(error, fixed):.2f}",
            f"{gains[-1]:.2f}",
            f"{theirs:.1f}",
        )
    print(f"\nGeometric mean of the gain: {geometric_mean(gains):.2f}")


def environments(bench: Bench) -> None:
    """Agreement with converged Cycles under each --map, at 240x180; both pictures are saved side by side."""
    if not bench.maps:
        sys.exit("name the environment maps with --map FILE")
    heading("Map", "Mean error, close blocks", "Most that a pixel outshines Cycles' brightest neighbour")
    for picture in bench.maps:
        scene = cycles.load_scene(bench, "environment", picture)
        ours = read_image(bench.render("trial.exr", scene.path, *scene.flags, "--size", "240x180").path)
        theirs = read_image(
            cycles.render(
                bench,
                scene,
                cycles.export_geometry(bench, scene),
                "trial-cycles.exr",
                samples=512,
                seed=1,
                size=[240, 180],
            )[1]
        )
        nearby = np.max([np.roll(theirs, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], axis=0)
        row(picture.name, agreement_text(ours, theirs), f"{(ours / (nearby + 0.02)).max():.2f}x")
        write_image(bench.folder / f"{picture.stem}-both.exr", np.concatenate([ours, theirs], axis=1))
