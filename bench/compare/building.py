"""How long a newcomer waits for the first build, and a developer for each later one."""
import tempfile
from pathlib import Path

from .tools import ROOT, Bench, heading, row, timed

RELEASE_1_1 = "6d01583"
# A small source, a usual one, and those that take longest.
EDITED = [
    "renderer/figure/ticks.cpp",
    "renderer/build/instances.cpp",
    "renderer/objects/object.cpp",
    "renderer/shade/direct_light.cpp",
    "renderer/cli/options.cpp",
    "primitives/attractor/patch_ifs.cpp",
]


def clone(commit: str, folder: str) -> None:
    timed("git", "clone", "--quiet", ROOT, folder)
    timed("git", "-C", folder, "checkout", "--quiet", commit)


def build_seconds(commit: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        clone(commit, folder)
        return timed("env", "CCACHE_DISABLE=1", f"{folder}/run", "--version")[0]


def first_build(_bench: Bench) -> None:
    """The first ./run in a fresh clone of the last commit, over that of 1.1.0."""
    now, before = build_seconds("HEAD"), build_seconds(RELEASE_1_1)
    heading("1.1.0, s", "This commit, s", "Ratio")
    row(f"{before:.0f}", f"{now:.0f}", f"{now / before:.2f}")


def rebuild(_bench: Bench) -> None:
    """The developer's build after an edit to one line, in a fresh clone of the last commit."""
    with tempfile.TemporaryDirectory() as folder:
        clone("HEAD", folder)
        # A cache of its own, which cannot hold these edits from an earlier run.
        cmake = ["env", "-C", folder, f"CCACHE_DIR={folder}/build-cache", "cmake"]
        timed(*cmake, "--preset", "dev")
        heading("Edited file", "Seconds")
        row("(the first build)", f"{timed(*cmake, '--build', '--preset', 'dev')[0]:.0f}")
        for name in EDITED:
            with (Path(folder) / name).open("a") as source:
                source.write('static_assert(true, "an edit");\n')
            row(name, f"{timed(*cmake, '--build', '--preset', 'dev')[0]:.1f}")
