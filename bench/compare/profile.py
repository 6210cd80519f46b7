"""Where a render's processor time goes, by Linux's perf."""
from collections import Counter

from . import peers
from .tools import SCENES, Bench, heading, row, timed

PARTS = {"libembree": "Embree", "filigree": "Filigree"}
REST = "Loading libraries, the kernel and the rest"


def profile(bench: Bench) -> None:
    """The share of a whole process's processor time that is spent inside Embree, at 64 samples."""
    heading("Scene", *PARTS.values(), REST)
    data = bench.folder / "perf.data"
    for name in bench.scenes or SCENES:
        scene = peers.load_scene(bench, name)
        command = [bench.filigree, "render", *scene.arguments, "-q", "-o", bench.folder / "trial.exr"]
        timed("perf", "record", "--event", "cpu-clock", "--output", data, "--", *command)
        shares: Counter[str] = Counter()
        for line in timed("perf", "script", "--input", data, "--fields", "ip,dso")[1].splitlines():
            library = line.rsplit("/", 1)[-1]
            shares[next((part for start, part in PARTS.items() if library.startswith(start)), REST)] += 1
        row(scene.name, *(f"{shares[part] / shares.total():.0%}" for part in (*PARTS.values(), REST)))
