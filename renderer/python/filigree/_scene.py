"""A scene, and all that can be made of it."""
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _arrays, _core, _values, _work
from ._core import InputError
from ._image import Image
from ._values import Path, Paths
from ._work import Progress

Size = Sequence[int] | str | None
Vary = str | Sequence[str] | Mapping[str, Any]
MOST_FRAMES = 100000


@dataclass(frozen=True, eq=False)
class Geometry:
    """One object in world space, as `export` writes it to PLY.

    `points` is N x 3, `radii` is N, and `colors` is N x 3 in sRGB. `edges` is M x 2 and `faces` is M x 3, of
    rows of `points`; either may have no rows.
    """

    points: npt.NDArray[np.float64]
    radii: npt.NDArray[np.float64]
    colors: npt.NDArray[np.uint8]
    edges: npt.NDArray[np.uint32]
    faces: npt.NDArray[np.uint32]


class Scene:
    """Objects, lights and a camera, with the keys of a scene file. The camera and lights start automatic.

    `scene["camera.azimuth"] = 40` sets any key that --set takes, and `del` or None unsets it. Reading a key
    gives its value or its default, which is None where it is automatic or off. After an `InputError`, the
    scene is as it was.
    """

    def __init__(self) -> None:
        self._scene = _core.Scene()

    def add(
        self,
        type: str,
        data: Any = None,
        *,
        values: Any = None,
        colors: npt.ArrayLike | None = None,
        radii: npt.ArrayLike | None = None,
        faces: npt.ArrayLike | Sequence[Sequence[int]] | None = None,
        edges: npt.ArrayLike | None = None,
        **keys: Any,
    ) -> int:
        """Adds an object of any type, with its keys, and returns its number.

        In place of `file`, "points", "lines", "arrows" and "mesh" take `data`: N x 3, N x 2, or M x N x 3 for
        M strands. It may also be a pandas or Polars frame, a dict of arrays or a structured array, whose
        columns go by their names, as a file's do.

        With it may come, for each point, `values` to colour by, `colors` in sRGB (to 1 or to 255), `radii`
        (which multiply `radius` if that is given), and for discs an array of `normals`; and `faces` or
        `edges`, as rows of points' numbers. `faces` may be ragged, or one flat list with a count before each
        face. A mesh's `values` and `colors` may be one for each face. An object with `fit` takes `data` and
        `faces`. `vectors` and `opacity_by` may be arrays in place of columns' names. The arrays are copied.
        """
        arrays = {"values": values, "colors": colors, "radii": radii, "faces": faces, "edges": edges}
        if not isinstance(keys.get("normals", ""), str):
            arrays["normals"] = keys.pop("normals")
        if data is not None and is_array(keys.get("vectors"), 2):
            arrays["vectors"] = keys.pop("vectors")
        if data is not None and is_array(keys.get("opacity_by"), 1):
            arrays["opacities"] = keys.pop("opacity_by")
        given = {name: array for name, array in arrays.items() if array is not None}
        keys = {name: value for name, value in keys.items() if value is not None}
        kind = _values.text(type, "type").lower()
        if data is not None:
            keys = {**array_keys(kind, data, given, keys), **keys}
        elif given:
            raise InputError(f"{next(iter(given))} goes with data, and there is none")
        return self._scene.add(
            kind, {_values.text(name, "a key"): _values.plain(value, name) for name, value in keys.items()}
        )

    def __getitem__(self, key: str) -> Any:
        return self._scene.get(_values.text(key, "a key"))

    def __setitem__(self, key: str, value: Any) -> None:
        self._scene.set(_values.text(key, "a key"), _values.plain(value, key))

    def __delitem__(self, key: str) -> None:
        self[key] = None

    # Without this, Python would look for the keys 0, 1, 2 and so on.
    __iter__ = None

    def copy(self) -> "Scene":
        """One that can be changed apart from this. The data is shared, so it costs next to nothing."""
        other = Scene()
        other._scene = self._scene.copy()
        return other

    __copy__ = copy

    def at(self, moment: float) -> "Scene":
        """A copy at that moment of its keyframes, from 0 to 1, to render, export or ask about.

        Keyframes are set as in a file: `scene["keyframe"] = [{"at": 0, "set": {"camera.zoom": 1}}, ...]`.
        """
        other = Scene()
        other._scene = self._scene.at(_values.number(moment, "the moment", 0, 1))
        return other

    def __deepcopy__(self, memo: object) -> "Scene":
        return self.copy()

    def __repr__(self) -> str:
        return f"<filigree.Scene of [{', '.join(item['type'] for item in self['object'])}]>"

    def render(
        self,
        size: Size = None,
        samples: int | None = None,
        seed: int | None = None,
        *,
        at: float | None = None,
        width: str | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Image:
        """Traces the picture. `size`, `samples` and `seed` stand in for the scene's, which they leave alone.

        Progress shows on standard error after two seconds. `progress` may be True for at once, False for
        never, or a function that takes the share that is done. Ctrl-C stops the work, and other threads run
        meanwhile. `at` is a moment of the keyframes, from 0 to 1, and `width` the figure's, such as "89mm".
        """
        scene = self if at is None else self.at(at)
        return Image(scene._with(size, samples, seed, width), threads, progress)

    def save(self, path: Path) -> None:
        """Writes a .toml file, from which the command draws the same pixels. Arrays go beside it, as PLY."""
        scene, name = self._scene.copy(), _values.path(path, "the output")
        _work.run(lambda task: task.save_scene(scene, name))

    def info(self, *, measure: bool = False) -> dict[str, Any]:
        """What `filigree info --json` prints: counts, bounds, memory and the camera.

        `measure` adds the Lyapunov exponents of a flow or a map, and the dimension.
        """
        scene = self._scene.copy()
        return dict(json.loads(_work.run(lambda task: task.info(scene, bool(measure)))))

    def project(
        self, points: npt.ArrayLike, size: Size = None, *, width: str | None = None
    ) -> npt.NDArray[np.float64]:
        """Where points in the data's own values, N x 3 or N x 2, lie in the picture.

        Each row of the result has the pixels from the picture's left and top edges, and the depth as in the
        `depth` layer. The pixels are NaN for a point behind the camera. `size` and `width` are as in `render`.
        """
        given = _arrays.real_array(points, "points")
        if given.ndim == 0 or given.shape[-1] not in (2, 3):
            raise InputError(f"points must be N x 3 or N x 2, but is {_arrays.shape_text(given)}")
        scene, full = self._with(size, None, None, width), np.zeros((*given.shape[:-1], 3))
        full[..., : given.shape[-1]] = given
        places = _work.run(lambda task: task.project(scene, full.reshape(-1)))
        return np.asarray(places, dtype=np.float64).reshape(full.shape)

    def geometry(self, index: int = 0) -> Geometry:
        """The object of that number, as arrays."""
        scene, number = self._scene.copy(), _values.whole(index, "the object's number", 0, 10**9)
        arrays = _work.run(lambda task: task.geometry(scene, number))
        points, radii, colors, edges, faces = map(np.asarray, arrays)
        return Geometry(
            points.reshape(-1, 3), radii, colors.reshape(-1, 3), edges.reshape(-1, 2), faces.reshape(-1, 3)
        )

    def export(self, output: Paths, *, sides: int = 12, mm: float | None = None, grid: int = 256) -> None:
        """As `filigree export`: geometry or maps, by the extension.

        `sides` are those of a tube, and `mm` is the longest side of a model to print. `grid` is the number of
        cells along the longest side of an escape-time solid.
        """
        scene, names = self._scene.copy(), _values.paths(output, "the output")
        count = _values.whole(sides, "sides", 3, 256)
        longest = None if mm is None else _values.number(mm, "mm", 0.001, 1e6)
        cells = _values.whole(grid, "grid", 4, 2048)
        _work.run(lambda task: task.export(scene, names, count, longest, cells))

    def sheet(
        self,
        output: Paths,
        vary: Vary,
        *,
        columns: int | None = None,
        labels: Sequence[str] = (),
        letters: bool = False,
        title: str = "",
        own_cameras: bool = False,
        width: str | None = None,
        size: Size = None,
        samples: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        """As `filigree sheet` with one input: labelled panels, with one camera unless `own_cameras`.

        `vary` is {"object.0.iterations": [1, 2, 3]}, or the text that --vary takes. A second key makes a grid.
        `letters` puts (a), (b)... before the labels. The other arguments are those of `filigree.sheet`.
        """
        if not _values.variations(vary, sweep=False):
            raise InputError("a sheet varies one key, or two for a grid")
        sheet(
            [self],
            output,
            vary=vary,
            columns=columns,
            labels=labels,
            letters=bool(letters),
            title=title,
            own_cameras=own_cameras,
            width=width,
            size=size,
            samples=samples,
            seed=seed,
            threads=threads,
            progress=progress,
        )

    def turntable(
        self,
        output: Paths | None = None,
        *,
        frames: int | None = None,
        range: tuple[int, int] | None = None,
        shard: tuple[int, int] = (0, 1),
        vary: Vary = (),
        spin: bool = True,
        video: Paths | None = None,
        fps: float = 30,
        alpha: bool = False,
        size: Size = None,
        samples: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        """As `filigree turntable`: frames such as "frames/%04d.png", and a video. Finished frames are kept.

        `range` is the first frame and the last, and `shard` is (I, N). `vary` is {"camera.zoom": (1, 4)}, or
        (1, 4, "log") for equal ratios, or the text that --vary takes. A video needs no output, and with `alpha`
        it is transparent. There are 120 `frames` by default.
        """
        scene = self._with(size, samples, seed)
        if alpha:
            scene.set(b"image.transparent", True)
        patterns = [] if output is None else _values.paths(output, "the output")
        count = 0 if frames is None else _values.whole(frames, "frames", 1, MOST_FRAMES)
        span = None if range is None else _values.pair(range, "range", MOST_FRAMES)
        share = _values.pair(shard, "shard", MOST_FRAMES)
        if share[0] >= share[1]:
            raise InputError(f"there is no shard {share[0]}/{share[1]}: shards count from 0")
        sweeps = _values.variations(vary, sweep=True)
        videos = [] if video is None else _values.paths(video, "video")
        rate = _values.number(fps, "fps", 0.01, 1000)
        _work.run(
            lambda task: task.turntable(
                scene, patterns, count, span, share, sweeps, bool(spin), videos, rate, bool(alpha)
            ),
            threads,
            progress,
        )

    def animate(
        self,
        output: Paths | None = None,
        *,
        frames: int | None = None,
        range: tuple[int, int] | None = None,
        shard: tuple[int, int] = (0, 1),
        vary: Vary = (),
        video: Paths | None = None,
        fps: float = 30,
        alpha: bool = False,
        size: Size = None,
        samples: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        """As `filigree animate`: the scene's keyframes, played as by `turntable`, but with no spin.

        A series of files without keyframes has one frame for each file, unless `frames` is given.
        """
        self.turntable(
            output,
            spin=False,
            frames=frames,
            range=range,
            shard=shard,
            vary=vary,
            video=video,
            fps=fps,
            alpha=alpha,
            size=size,
            samples=samples,
            seed=seed,
            threads=threads,
            progress=progress,
        )

    def _with(self, size: Size, samples: int | None, seed: int | None, width: str | None = None) -> _core.Scene:
        other = self.copy()
        for name, value in [("size", size), ("samples", samples), ("seed", seed), ("width", width)]:
            if value is not None:
                other[f"image.{name}"] = value
        return other._scene


def is_array(value: object, axes: int) -> bool:
    """Whether a value has at least so many axes, and so is not the name or the number of a column."""
    if isinstance(value, (list, tuple)):
        return axes == 1 or (len(value) > 0 and is_array(value[0], axes - 1))
    return bool(getattr(value, "ndim", len(getattr(value, "shape", ()))) >= axes)


def array_keys(kind: bytes, data: object, arrays: dict[str, Any], keys: dict[str, Any]) -> dict[str, Any]:
    """The keys that stand for an object's arrays."""
    is_mesh = kind == b"mesh" or "fit" in keys
    if not is_mesh and kind not in (b"points", b"lines", b"arrows"):
        raise InputError('data is for an object of type "points", "lines", "arrows" or "mesh", or one with fit')
    if "file" in keys:
        raise InputError("an object takes data or a file, but not both")
    if is_mesh and "faces" not in arrays:
        raise InputError("a mesh needs faces as well as data")
    if is_mesh and "radii" in arrays:
        raise InputError("a mesh has no radii")
    table = _arrays.table_of(data, arrays, any_width="columns" in keys, strands=kind == b"lines")
    implied: dict[str, Any] = {"file": _core.Data(table)}
    by_field = str(keys.get("color_by")).lower() in ("data", "category")
    otherwise = {"colors", "color", "color_by"} & {*arrays, *keys} and not by_field
    if "values" in arrays and not otherwise:
        implied["field"] = "values"
    if "radii" in arrays:
        implied["radius_by"] = "radius"
    if "opacities" in arrays:
        implied["opacity_by"] = "opacity"
    if "vectors" in arrays:
        implied["vectors"] = _arrays.VECTOR_COLUMNS
    return implied


def load(input: Path, *, entry: str | None = None, up: str | None = None) -> Scene:
    """A scene file, a bundled scene or system by its name, or a bare model, as the command takes them.

    `entry` is that of a bare Fractint or .npz file, and `up` is the axis of a bare model that points up.
    """
    if up is not None and (not isinstance(up, str) or up.lower() not in ("x", "y", "z")):
        raise InputError(f'up must be "x", "y" or "z", but is {up!r}')
    name, chosen = _values.path(input, "the input"), b"" if entry is None else _values.text(entry, "entry")
    scene = Scene()
    scene._scene = _work.run(lambda task: task.load(name, chosen, up and up.lower()))
    return scene


def sheet(
    scenes: Sequence[Scene | Path],
    output: Paths,
    *,
    vary: Vary = (),
    columns: int | None = None,
    labels: Sequence[str] = (),
    letters: bool | None = None,
    title: str = "",
    own_cameras: bool = False,
    width: str | None = None,
    size: Size = None,
    samples: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> None:
    """As `filigree sheet A B C`: a panel for each scene, with its own camera and its `title` above it.

    A scene may also be anything that `load` takes. Several are lettered unless `letters` is False. `width` is
    the whole sheet's, such as "183mm", and `size` is one panel's. `title` goes above all the panels.
    """
    if not isinstance(scenes, (list, tuple)):
        raise InputError("scenes must be a list, with one for each panel")
    loaded = [scene if isinstance(scene, Scene) else load(scene) for scene in scenes]
    panels = [scene._with(size, samples, seed, width) for scene in loaded]
    names, varied = _values.paths(output, "the output"), _values.variations(vary, sweep=False)
    across = 0 if columns is None else _values.whole(columns, "columns", 1, 100)
    if isinstance(labels, str) or not isinstance(labels, (Sequence, np.ndarray)):
        raise InputError("labels must be a list, with one for each panel")
    texts, heading = [_values.text(label, "a label") for label in labels], _values.text(title, "title")
    lettered = None if letters is None else bool(letters)
    _work.run(
        lambda task: task.sheet(panels, names, varied, across, texts, lettered, heading, bool(own_cameras)),
        threads,
        progress,
    )


def scenes() -> list[str]:
    """The names of the bundled scenes."""
    return _core.bundled_names()
