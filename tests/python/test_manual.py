"""The manual's commands, run as they are written, but small."""
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SMALL = " --size 48x36 --samples 1"
ADDED = {"render": SMALL, "sheet": SMALL, "turntable": SMALL + " --frames 2", "animate": SMALL + " --frames 2"}


def commands_in(text):
    """Those in blocks, with their lines joined, and those beside pictures."""
    lines = "\n".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)).replace("\\\n", " ").splitlines()
    for line in lines + re.findall(r"<br>`(filigree [^`]*)`", text):
        found = re.match(r"(?:filigree|\./run) (?!test|view|python)(\w+)(.*?)(?: +# .*)?$", line)
        if found:
            yield found[1], found[2]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(commands_in(page.read_text()))], ids=lambda page: page.name
)
def test_the_commands_of_a_page_run(page):
    # These stand for the reader's own files.
    models = ROOT / "scenes/models"
    for own, name in [("lorenz.csv", "lorenz.csv"), ("duck.ply", "scan.ply"), ("ring.obj", "my-model.obj")]:
        shutil.copy(models / own, name)
    for name in ("tracks.csv", "classes.csv"):
        shutil.copy(ROOT / "tests/data/faults" / name, name)
    Path("scenes").symlink_to(ROOT / "scenes")
    Path("fractint.l").write_text(
        "Koch {\nAngle 6\nAxiom F\nF=F+F--F+F\n}\nPenrose1 {\nAngle 5\nAxiom F+F+F+F+F\n}\n"
    )
    for name, scene in re.findall(r"`([\w-]+\.toml)`[^`]*\n\n```toml\n(.*?)```", page.read_text(), re.DOTALL):
        Path(name).write_text(scene)
    for command, rest in commands_in(page.read_text()):
        line = f"filigree {command}{rest}{ADDED.get(command, '')}"
        if "--slurm" in rest and "--dry-run" not in rest:
            line += " --dry-run"
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        assert done.returncode == 0, line + "\n" + done.stderr
        assert "no effect" not in done.stderr and "left out" not in done.stderr, line + "\n" + done.stderr
