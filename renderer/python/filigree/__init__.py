"""Filigree, a ray tracer for fractal primitives and for your own points, lines and meshes.

    scene = filigree.Scene()
    scene.add("lines", data=xyz, values=speed)
    scene.render().save("lorenz.png")

The keys are those of a scene file, which the manual's scene reference lists.
"""
from . import _core
from ._core import InputError
from ._image import Image
from ._scene import Geometry, Scene, load, scenes, sheet
from ._work import SceneWarning

__all__ = ["Geometry", "Image", "InputError", "Scene", "SceneWarning", "load", "scenes", "sheet"]
__version__: str = _core.version

InputError.__doc__ = "Bad input. The message is the one that the command gives."
for _public in (Geometry, Image, InputError, Scene, SceneWarning):
    _public.__module__ = __name__
