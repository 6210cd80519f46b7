"""Path tracing beside other renderers: time to equal noise, and agreement under HDR maps."""
import sys
from typing import Iterable

import numpy as np

from . import peers
from .tools import (
    DIFFUSE,
    OWN_INPUT,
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


def equal_noise(bench: Bench) -> None:
    """Time to equal noise: each peer's time x variance over ours, from two seeds at 64 samples."""
    scenes = (peers.load_scene(bench, name) for name in bench.scenes or SCENES + OWN_INPUT)
    noise_table(bench, scenes, bench.peers)


def noise_table(bench: Bench, scenes: Iterable[peers.Scene], rivals: list[str]) -> None:
    print(peers.version(), "\n")
    heading(
        "Scene",
        "Peer",
        "Filigree, s",
        "Peer, s",
        "Variance, theirs / ours",
        "Mean error, close blocks",
        "Ratio",
    )
    ratios: dict[str, dict[str, float]] = {name: {} for name in rivals}
    for scene in scenes:

        def render(who: str, samples: int, seed: int) -> tuple[float, Array]:
            if who in peers.PEERS:
                return peers.PEERS[who].render(bench, scene, samples=samples, seed=seed)
            run = bench.render(f"{scene.name}.exr", *scene.arguments, "--samples", samples, "--seed", seed)
            return run.seconds, read_image(run.path)

        able = [peer for peer in rivals if peers.PEERS[peer].can_draw(scene)]
        rounds = [{who: render(who, 64, seed) for who in ["filigree", *able]} for seed in (1, 2)]
        seconds = {who: (rounds[0][who][0] + rounds[1][who][0]) / 2 for who in rounds[0]}
        noise = {who: squared_error(rounds[0][who][1], rounds[1][who][1]) for who in rounds[0]}
        for peer in able:
            ours, theirs = ((rounds[0][who][1] + rounds[1][who][1]) / 2 for who in ("filigree", peer))
            if not matches(ours, theirs):
                ours, theirs = (render(who, SETTLING_SAMPLES, 3)[1] for who in ("filigree", peer))
            write_image(bench.folder / f"{scene.name}-{peer}.exr", theirs)
            variances = noise[peer] / noise["filigree"]
            ratio = seconds[peer] / seconds["filigree"] * variances
            cells = (f"{value:.2f}" for value in (seconds["filigree"], seconds[peer], variances))
            counted = matches(ours, theirs)
            row(
                scene.name,
                peer,
                *cells,
                agreement_text(ours, theirs),
                f"{ratio:.2f}" + ("" if counted else ", not counted"),
            )
            if counted:
                ratios[peer][scene.name] = ratio
    print()
    for peer, by_scene in ratios.items():
        diffuse = [ratio for name, ratio in by_scene.items() if name in DIFFUSE]
        for kind, values in {"scenes": list(by_scene.values()), "diffuse scenes": diffuse}.items():
            if values:
                mean = geometric_mean(values)
                print(f"{peer}: geometric mean of {len(values)} {kind} {mean:.2f}, least {min(values):.2f}")


def environments(bench: Bench) -> None:
    """Agreement with converged Cycles under each --map, at 240x180; both pictures are saved side by side."""
    if not bench.maps:
        sys.exit("name the environment maps with --map FILE")
    heading("Map", "Mean error, close blocks", "Most that a pixel outshines Cycles' brightest neighbour")
    for picture in bench.maps:
        scene = peers.load_scene(bench, "environment", picture)
        ours = read_image(bench.render("trial.exr", *scene.arguments, "--size", "240x180").path)
        theirs = peers.CYCLES.render(bench, scene, samples=512, seed=1, size=[240, 180])[1]
        nearby = np.max([np.roll(theirs, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], axis=0)
        row(picture.name, agreement_text(ours, theirs), f"{(ours / (nearby + 0.02)).max():.2f}x")
        write_image(bench.folder / f"{picture.stem}-both.exr", np.concatenate([ours, theirs], axis=1))
