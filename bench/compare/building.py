"""How long a newcomer waits for the first build."""
import tempfile

from .tools import ROOT, Bench, heading, row, timed

FIRST_RELEASE = "c199e37"


def build_seconds(commit: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        timed("git", "clone", "--quiet", ROOT, folder)
        timed("git", "-C", folder, "checkout", "--quiet", commit)
        return timed("env", "CCACHE_DISABLE=1", f"{folder}/run", "--version")[0]


def first_build(_bench: Bench) -> None:
    """The first ./run in a fresh clone of the last commit, over that of 1.0.0."""
    now, before = build_seconds("HEAD"), build_seconds(FIRST_RELEASE)
    heading("1.0.0, s", "This commit, s", "Ratio")
    row(f"{before:.0f}", f"{now:.0f}", f"{now / before:.2f}")
