"""The manual's commands, Python snippets and notebook, run as they are written, but small."""
import json
import os
import re
import shutil
import signal
import subprocess
import urllib.request
from pathlib import Path

import numpy as np
import pytest

import filigree

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# test_commands.py runs the Python of these pages, at the sizes that they assert.
PYTHON_RUN_ELSEWHERE = {"README.md", "python.md"}
COMMAND = re.compile(r"(?<!\S)(?:filigree|\./run) (?!test\b|python\b|build\b)(?=[a-z-])")
# It stands first on the path, so a command is made small even in a pipeline. The last of two flags wins.
SMALL_FILIGREE = """#!/bin/sh
case " $* " in *" --dry-run "*) ;; *" --slurm "*) set -- "$@" --dry-run ;; esac
case " $* " in *" --range "*) set -- "$@" --range 0:1 ;; esac
case " $* " in *" --width "* | *" image.dpi="*) set -- "$@" --set image.dpi=72 ;; esac
case $1 in turntable | animate) set -- "$@" --frames 2 ;; esac
case $1 in render | sheet | turntable | animate | view) set -- "$@" --size 48x36 --samples 1 ;; esac
exec "$REAL_FILIGREE" "$@"
"""


def steps_of(page):
    """A page's commands and snippets in order, as (language, text), with the commands beside pictures."""
    found = re.findall(r"```(sh|python)\n(.*?)```|<br>`(filigree [^`]*)`", page.read_text(), re.DOTALL)
    for language, block, caption in found:
        if page.name == "gallery.md" and re.fullmatch(r"filigree render [\w-]+", caption):
            continue  # usage_test.cpp renders every bundled scene.
        if language != "python":
            lines = (caption or block).replace("\\\n", " ").splitlines()
            yield from (("sh", line) for line in lines if COMMAND.search(line.split(" # ")[0]))
        elif page.name not in PYTHON_RUN_ELSEWHERE:
            yield language, block


@pytest.fixture
def readers_files():
    """What the manual takes for the reader's own files."""
    models = ROOT / "scenes/models"
    for own, name in [("lorenz.csv", "lorenz.csv"), ("duck.ply", "scan.ply"), ("ring.obj", "my-model.obj")]:
        shutil.copy(models / own, name)
    for name in ("tracks.csv", "classes.csv"):
        shutil.copy(ROOT / "tests/data/faults" / name, name)
    shutil.copy(ROOT / "scenes/torus.toml", "scene.toml")
    Path("scenes").symlink_to(ROOT / "scenes")
    Path("fractint.l").write_text(
        "Koch {\nAngle 6\nAxiom F\nF=F+F--F+F\n}\nPenrose1 {\nAngle 5\nAxiom F+F+F+F+F\n}\n"
    )
    Path("run").mkdir()
    speed = np.linspace(1, 2, 30)
    for step in range(100):
        angle = speed * (12 + step / 20)
        table = np.column_stack([np.cos(angle), np.sin(angle), speed - 1, speed])
        np.savetxt(f"run/step-{step}.csv", table, fmt="%.4f", delimiter=",", header="x,y,z,speed", comments="")


@pytest.fixture
def small_commands(monkeypatch, tmp_path):
    program = tmp_path / "small/filigree"
    program.parent.mkdir()
    program.write_text(SMALL_FILIGREE)
    program.chmod(0o755)
    monkeypatch.setenv("REAL_FILIGREE", shutil.which("filigree"))
    monkeypatch.setenv("PATH", str(program.parent), prepend=os.pathsep)
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.fixture
def small_python(monkeypatch):
    def shrink(owner, name, **small):
        whole = getattr(owner, name)
        small.update(size=(48, 36), samples=1)
        monkeypatch.setattr(owner, name, lambda *given, **named: whole(*given, **{**named, **small}))

    shrink(filigree, "sheet")
    shrink(filigree.Scene, "sheet")
    shrink(filigree.Scene, "render")
    shrink(filigree.Scene, "turntable", frames=2)
    shrink(filigree.Scene, "animate", frames=2)


def open_and_close_view(line):
    """Starts it on this machine and on a free port, whichever host and port the manual names."""
    line = re.sub(r" --port \d+| --no-open| +# .*", "", line[line.index("filigree view"):])
    with subprocess.Popen(
        f"exec {line} --no-open", shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as view:
        try:
            said = ""
            while not (address := re.search(r"http://127\.0\.0\.1:\S+", said)):
                more = view.stdout.readline()
                assert more, line + "\n" + said
                said += more
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(address[0], timeout=30) as page:
                assert page.status == 200
            view.send_signal(signal.SIGTERM)
            view.communicate(timeout=30)
        finally:
            view.kill()


def run_command(line):
    line = COMMAND.sub("filigree ", line)
    if "filigree view " in line:
        return open_and_close_view(line)
    done = subprocess.run(["bash", "-o", "pipefail", "-c", line], capture_output=True, text=True)
    assert done.returncode == 0, line + "\n" + done.stderr
    assert "no effect" not in done.stderr and "left out" not in done.stderr, line + "\n" + done.stderr


@pytest.mark.usefixtures("readers_files", "small_commands", "small_python")
@pytest.mark.parametrize("page", [page for page in PAGES if any(steps_of(page))], ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page):
    for name, scene in re.findall(r"`([\w-]+\.toml)`[^`]*\n\n```toml\n(.*?)```", page.read_text(), re.DOTALL):
        Path(name).write_text(scene)
    names = {}
    for language, text in steps_of(page):
        if language == "sh":
            run_command(text)
        else:
            exec(compile(text, page.name, "exec"), names)


@pytest.mark.usefixtures("small_python")
def test_the_notebook_runs_in_an_empty_folder_and_stores_no_outputs():
    names = {}
    for cell in json.loads((ROOT / "docs/tutorial.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            assert cell["outputs"] == [] and cell["execution_count"] is None
            exec(compile("".join(cell["source"]), cell["id"], "exec"), names)
    assert {"figure.pdf", "figure.mp4"} <= set(os.listdir())
