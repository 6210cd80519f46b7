"""Views and measures that the tests of escape-time solids, packings and plants share."""
from pathlib import Path

import numpy as np

import filigree


def scene_of(kind, **keys):
    scene = filigree.Scene()
    scene.add(kind, **keys)
    return scene


def from_above(scene, middle, height, side=96):
    """Layers of a square view down the Z axis, and the place x + iy of each pixel's centre."""
    scene["camera"] = {
        "type": "orthographic",
        "position": [middle.real, middle.imag, 9],
        "look_at": [middle.real, middle.imag, 0],
        "up": [0, 1, 0],
        "height": height,
    }
    scene["image"] = {
        "size": (side, side),
        "samples": 4,
        "filter": "box",
        "transparent": True,
        "integrator": "preview",
        "shadows": False,
        "layers": ["albedo", "depth"],
    }
    steps = ((np.arange(side) + 0.5) / side - 0.5) * height
    return scene.render(), middle + steps - 1j * steps[:, None]


def stl_triangles(path):
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    return np.frombuffer(Path(path).read_bytes(), record, offset=84)["corners"]


def volume_of(triangles):
    return np.linalg.det(triangles.astype(float)).sum() / 6


def is_closed(triangles):
    """Whether each edge is in two triangles, which run along it in opposite directions."""
    corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    first, second = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    forth, back = first << 32 | second, second << 32 | first
    return len(np.unique(forth)) == len(forth) and np.array_equal(np.sort(forth), np.sort(back))
