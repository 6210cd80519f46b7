"""The live view and films."""
import json
import statistics
import subprocess
import time
import urllib.request
from typing import Any

import numpy as np

from .tools import Bench, heading, read_image, row


def view(bench: Bench) -> None:
    """From a drag in `filigree view` to its first picture, by HTTP, over the time of the default render."""
    heading("Scene", "Default render, s", "Median of 20 drags, ms", "Slowest, ms", "Median over the render")
    for scene in bench.scenes or ["teapot", "fern"]:
        whole = bench.render("trial.png", scene).seconds
        command = [str(bench.filigree), "view", scene, "--no-open", "-q"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            assert server.stdout is not None
            try:
                seconds = time_drags(server.stdout.readline().strip())
            finally:
                server.terminate()
        median = statistics.median(seconds)
        row(
            scene, f"{whole:.1f}", f"{1e3 * median:.0f}", f"{1e3 * max(seconds):.0f}", f"1/{whole / median:.0f}"
        )


def time_drags(address: str) -> list[float]:
    def ask(route: str, query: str = "", body: bytes | None = None) -> bytes:
        with urllib.request.urlopen(address.replace("/?", f"/{route}?{query}&"), body) as response:
            return bytes(response.read())

    def wait_for(name: str, least: int) -> None:
        state: dict[str, Any] = json.loads(ask("state"))
        while state.get(name, 0) < least:
            state = json.loads(ask("state", f"seen={state['version']}"))

    wait_for("samples", 1)
    seconds = []
    for drag in range(20):
        # Each comes at another stage of the last one's pictures.
        time.sleep(0.1 * drag)
        start = time.perf_counter()
        wait_for("done", json.loads(ask("action", body=b'{"do": "orbit", "x": 0.05, "y": 0}'))["number"])
        ask("picture")
        seconds.append(time.perf_counter() - start)
    return seconds


def dive(bench: Bench) -> None:
    """How evenly a film changes: each step between frames, over the mean of the steps before and after it."""
    heading("Scene", "Least rms step", "Greatest", "Greatest jolt in mean brightness")
    count = 100
    for scene in bench.scenes or ["dive"]:
        pattern = "film/%03d.exr"
        bench.render(pattern, scene, "--frames", count, "--size", "80x60", "--samples", 16, command="animate")
        frames = np.array([read_image(bench.folder / (pattern % i)) for i in range(count)])
        steps = np.sqrt((np.diff(frames, axis=0) ** 2).mean(axis=(1, 2, 3)))
        ratios = 2 * steps[1:-1] / (steps[:-2] + steps[2:])
        means = frames.mean(axis=(1, 2, 3))
        jolt = np.abs(np.diff(means, 2) / 2 / means[1:-1]).max()
        row(scene, f"{ratios.min():.3f}", f"{ratios.max():.3f}", f"{jolt:.2%}")
