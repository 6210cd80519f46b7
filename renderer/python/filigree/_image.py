"""A finished picture."""
import os
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _core, _values, _work

Pixels = npt.NDArray[np.float32]
FIRST_CHANNELS = {"albedo": "albedo.R", "normal": "normal.X", "depth": "Z", "id": "id", "density": "density"}


class Layers(dict[str, Pixels]):
    """The layers that the scene asked for. Any other is traced when it is first looked up."""

    def __init__(self, trace: Callable[[str], Pixels]) -> None:
        super().__init__()
        self._trace = trace

    def __missing__(self, name: str) -> Pixels:
        if name not in FIRST_CHANNELS:
            raise KeyError(f"there is no layer {name!r}; the layers are {', '.join(FIRST_CHANNELS)}")
        self[name] = self._trace(name)
        return self[name]


class Image:
    """What `Scene.render` returns. It shows itself in Jupyter.

    `pixels` is height x width x 4, in linear Rec. 709 with associated alpha, as in an EXR file. `layers` has
    "albedo" and "normal", which are height x width x 3, and "depth", "id" and "density", which are
    height x width.
    """

    pixels: Pixels
    layers: dict[str, Pixels]

    def __init__(self, scene: _core.Scene, threads: int | None, progress: _work.Progress) -> None:
        """Use `Scene.render`."""
        picture = self._picture = _work.run(lambda task: task.render(scene), threads, progress)
        values, width, channels = _work.run(lambda task: task.develop(picture), threads)
        planes = np.asarray(values).reshape(-1, width, len(channels))

        def trace(name: str) -> Pixels:
            other = scene.copy()
            other.set(b"image.layers", [name.encode()])
            if name in ("depth", "id", "density"):
                other.set(b"image.samples", 1)
            return Image(other, threads, False).layers[name]

        self.pixels = np.ascontiguousarray(planes[:, :, :4])
        self.layers = Layers(trace)
        for name, first in FIRST_CHANNELS.items():
            if first in channels:
                at = channels.index(first)
                self.layers[name] = (planes[:, :, at : at + 3] if "." in first else planes[:, :, at]).copy()

    def save(self, path: _values.Path) -> None:
        """Writes the file that the command would, by the extension. Changes to `pixels` are not in it."""
        name = _values.path(path, "the output")
        _work.run(lambda task: task.save_picture(self._picture, name))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> npt.NDArray[Any]:
        return np.array(self.pixels, dtype=dtype) if copy else np.asarray(self.pixels, dtype=dtype)

    def __repr__(self) -> str:
        return f"<filigree.Image of {self.pixels.shape[1]}x{self.pixels.shape[0]}>"

    def _repr_png_(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            name = os.path.join(folder, "image.png")
            self.save(name)
            with open(name, "rb") as file:
                return file.read()
