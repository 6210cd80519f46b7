"""How time and memory grow with the number of objects."""
import statistics
from pathlib import Path

from .scaling import GLANCE, megabytes
from .tools import Bench, heading, row

TETRAHEDRON = ", ".join(
    f"{{scale = 0.5, translate = {corner}}}"
    for corner in ([0, 0, 0], [0.5, 0, 0], [0.25, 0.433, 0], [0.25, 0.144, 0.408])
)


def write_field(path: Path, side: int, iterations: int, own_keys: str = "") -> Path:
    """A square of side x side tetrahedra, which is always one unit wide. `own_keys` may use {n}."""
    text = "[image]\nsize = [480, 360]\nsamples = 32\n[camera]\nposition = [0.9, -1.3, 1.4]\n"
    text += 'look_at = [0.5, 0.5, 0]\n[[object]]\ntype = "floor"\nheight = -0.001\n'
    for n in range(side * side):
        place = [n % side / side, n // side / side, 0]
        text += f'[[object]]\ntype = "ifs"\nmaps = [{TETRAHEDRON}]\niterations = {iterations}\n'
        text += f"scale = {0.9 / side}\ntranslate = {place}\n{own_keys.format(n=n)}\n"
    path.write_text(text)
    return path


def objects(bench: Bench) -> None:
    """900 small attractors over 9 that fill the same view, and the memory of 36 copies over one."""
    heading("Attractors of 1,024 points", "9, s", "900, s", "Ratio")
    for name, keys in [
        ("Copies", ""),
        ("Each with its own colour", 'color = [0.6, "{n} / 900", 0.1]'),
        ("Each with its own radius, and so its own build", 'radius = "0.02 + {n} / 1e6"'),
    ]:
        scenes = [write_field(bench.folder / f"field-{side}.toml", side, 5, keys) for side in (3, 30)]
        runs = [[bench.render("trial.exr", scene).seconds for scene in scenes] for _ in range(3)]
        few, many = (statistics.median(times) for times in zip(*runs))
        row(name, f"{few:.2f}", f"{many:.2f}", f"{many / few:.2f}")
    print()
    heading("Attractors of 1,048,576 points", "One, MB", "36, MB", "Ratio")
    for name, keys in [("Automatic radius", ""), ("Fixed radius", "radius = 0.001")]:
        scenes = [write_field(bench.folder / f"field-{side}.toml", side, 10, keys) for side in (1, 6)]
        one, all_36 = (megabytes(bench.render("trial.exr", scene, *GLANCE[2:])) for scene in scenes)
        row(name, f"{one:.0f}", f"{all_36:.0f}", f"{all_36 / one:.2f}")
