"""See-through objects beside Cycles' transparent shader."""
import numpy as np

from . import peers
from .path_tracing import agreement_text, noise_table
from .tools import Bench, heading, read_image, row, write_image

CONVERGED_SAMPLES = 256


def sized_scene(bench: Bench, name: str) -> peers.Scene:
    scene = peers.load_scene(bench, name)
    if bench.size:
        scene.settings["image"]["size"] = list(bench.size)
        scene.flags += bench.size_flags
    return scene


def agreement_table(bench: Bench, scene: peers.Scene) -> None:
    """The opaque row shows that the rule can tell a wrong opacity from the right one."""
    theirs = peers.CYCLES.render(bench, scene, samples=CONVERGED_SAMPLES, seed=1)[1]
    opaque = [
        f"--set=object.{k}.opacity=1" for k, table in enumerate(scene.settings["object"]) if "opacity" in table
    ]
    arguments = [*scene.arguments, "--samples", CONVERGED_SAMPLES]
    ours = read_image(bench.render("trial.exr", *arguments).path)
    control = read_image(bench.render("trial.exr", *arguments, *opaque).path)
    heading("Scene", "Mean error, close blocks")
    row(scene.name, agreement_text(ours, theirs))
    row(f"{scene.name}, opaque in Filigree alone", agreement_text(control, theirs))
    write_image(bench.folder / f"{scene.name}-both.exr", np.concatenate([ours, theirs], axis=1))


def opacity(bench: Bench) -> None:
    """Agreement with Cycles on see-through balls and a mesh, and time to equal noise on a million beads."""
    for name in bench.scenes or ["see-through", "haze"]:
        scene = sized_scene(bench, name)
        if name == "see-through":
            agreement_table(bench, scene)
        else:
            noise_table(bench, [scene], ["cycles"])
        print()
