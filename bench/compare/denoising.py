"""Whether the denoiser is the quickest way to a clean picture."""
import math
import statistics

from . import peers
from .tools import OWN_INPUT, SCENES, Bench, geometric_mean, heading, read_image, row, squared_error


def denoiser(bench: Bench) -> None:
    """Plain sampling's squared error over that of 16 samples with the denoiser, in the same time."""
    heading(
        "Scene", "Denoised, s", "Plain samples in that time", "Error, 16 plain over denoised", "At equal time"
    )
    gains = []
    for name in bench.scenes or SCENES + OWN_INPUT + ["turned"]:
        scene = peers.load_scene(bench, name).arguments
        halves = [
            read_image(bench.render("trial.exr", *scene, "--samples", 96, "--seed", k).path) for k in (1, 2)
        ]
        truth, own_error = (halves[0] + halves[1]) / 2, squared_error(*halves) / 4
        flags: list[list[object]] = [
            ["--samples", 16],
            ["--samples", 32],
            ["--samples", 16, "--set=image.denoise=true"],
        ]
        # The samples in equal time rest on small differences of times, which need many rounds.
        rounds = [
            [bench.render(f"trial-{k}.exr", *scene, *each) for k, each in enumerate(flags)] for _ in range(7)
        ]
        few, many, denoised = (statistics.median(run.seconds for run in runs) for runs in zip(*rounds))
        errors = [squared_error(read_image(run.path), truth) - own_error for run in rounds[0]]
        # Between powers of two, plain sampling is granted the pace that it has from one to the next.
        samples = 16 * max(1 + (denoised - few) / (many - few), 1)
        plain = errors[0] * (samples / 16) ** math.log2(errors[1] / errors[0])
        gains.append(plain / errors[2])
        row(name, f"{denoised:.2f}", f"{samples:.1f}", f"{errors[0] / errors[2]:.2f}", f"{gains[-1]:.2f}")
    print(f"\nGeometric mean {geometric_mean(gains):.2f}, least {min(gains):.2f}")
