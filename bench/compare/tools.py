"""Running and timing programs, and reading what they write."""
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import OpenImageIO as oiio

ROOT = Path(__file__).resolve().parents[2]
SCENES = ["teapot-points", "torus-yarn", "tetrahedron", "environment", "metal", "glass"]
# These need what 1.0.0 lacks.
OWN_INPUT = ["cloud", "trajectory", "solid"]
DIFFUSE = SCENES[:3] + OWN_INPUT
Array = npt.NDArray[np.float64]
Indices = npt.NDArray[np.int32]


def timed(*command: object) -> tuple[float, str]:
    """The seconds that a whole process takes, and all that it prints."""
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace")
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return seconds, done.stdout + done.stderr


def succeeds(*command: object) -> bool:
    return subprocess.run([str(word) for word in command], capture_output=True).returncode == 0


def read_image(path: Path) -> Array:
    # An ImageBuf is cached by name, and misses a file that was written again within a second.
    source = oiio.ImageInput.open(str(path))
    pixels = source.read_image(oiio.FLOAT)
    source.close()
    return np.array(pixels[:, :, :3], dtype=np.float64)


def write_image(path: Path, pixels: Array) -> None:
    if not oiio.ImageBuf(np.ascontiguousarray(pixels, dtype=np.float32)).write(str(path)):
        sys.exit(f"cannot write {path}")


def read_ply(path: Path) -> tuple[Array, Indices]:
    """An uncoloured export's vertices (x, y, z, radius) and edges."""
    header, body = path.read_bytes().split(b"end_header\n", 1)
    size = 16 * int(header.split(b"element vertex ")[1].split()[0])
    vertices = np.frombuffer(body[:size], dtype="<f4").reshape(-1, 4).astype(np.float64)
    return vertices, np.frombuffer(body[size:], dtype=np.int32).reshape(-1, 2)


def read_stl(path: Path) -> tuple[Array, Indices]:
    """The vertices, welded, and the triangles."""
    records = np.fromfile(
        path, dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")], offset=84
    )
    vertices, numbers = np.unique(records["corners"].reshape(-1, 3), axis=0, return_inverse=True)
    return vertices.astype(np.float64), numbers.reshape(-1, 3).astype(np.int32)


def squared_error(a: Array, b: Array) -> float:
    return float(np.mean((a - b) ** 2))


def agreement(image: Array, reference: Array) -> tuple[float, float]:
    """The worst channel's error in the mean, and the share of 12 x 12 blocks within 3% + 0.003."""

    def blocks(pixels: Array) -> Array:
        rows, columns = pixels.shape[0] // 12, pixels.shape[1] // 12
        return np.array(pixels[: 12 * rows, : 12 * columns].reshape(rows, 12, columns, 12, 3).mean(axis=(1, 3)))

    close = np.abs(blocks(image) - blocks(reference)) <= 0.03 * blocks(reference) + 0.003
    error = np.abs(image.mean(axis=(0, 1)) / reference.mean(axis=(0, 1)) - 1).max()
    return float(error), float(close.all(axis=2).mean())


def matches(image: Array, reference: Array) -> bool:
    error, share = agreement(image, reference)
    return error <= 0.01 and share >= 0.99


def geometric_mean(values: list[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|" + "---|" * len(cells))


@dataclass
class Render:
    seconds: float
    stats: dict[str, Any]
    path: Path

    def stage(self, *names: str) -> float:
        return sum(float(self.stats["seconds"][name]) for name in names)


@dataclass
class Bench:
    filigree: Path
    folder: Path
    scenes: list[str]
    maps: list[Path]
    baseline: Path | None
    peers: list[str]
    debian13: Path
    size: tuple[int, int] | None

    @property
    def size_flags(self) -> list[str]:
        return ["--size", f"{self.size[0]}x{self.size[1]}"] if self.size else []

    def render(self, output: str, *arguments: object, command: str = "render") -> Render:
        stats = self.folder / "stats.json"
        seconds, _ = timed(
            self.filigree, command, *arguments, "-q", "-o", self.folder / output, "--stats", stats
        )
        return Render(seconds, json.loads(stats.read_text()), self.folder / output)
