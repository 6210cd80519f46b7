"""Gathers an object's arrays as a table of typed, named columns, with its edges and faces."""
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from . import _frames, _work
from ._columns import NO_TEXT, Array, Column, column_of, floats, is_masked
from ._core import InputError

MOST_COLUMNS = 4000
MOST_CORNERS = 4096
VECTOR_COLUMNS = [b"vx", b"vy", b"vz"]


def indices(values: Any = ()) -> Array:
    return np.ascontiguousarray(values, dtype=np.uint32).reshape(-1)


@dataclass
class Table:
    """What `_core.Data` copies. The first `own_columns` are those of `data`, and the others came beside it."""

    rows: int
    columns: list[Column]
    own_columns: int
    breaks: Array = field(default_factory=indices)  # The rows after the first that begin a strand.
    edges: Array = field(default_factory=indices)
    corners: Array = field(default_factory=indices)
    face_starts: Array = field(default_factory=lambda: indices([0]))
    face_colors: Array = field(default_factory=indices)
    face_columns: list[Column] = field(default_factory=list)

    @property
    def faces(self) -> int:
        return len(self.face_starts) - 1

    def give_way(self, name: bytes) -> None:
        """A frame's column yields its name to an argument, and is left with its alias."""
        for column in self.columns[: self.own_columns]:
            if column.name.lower() == name:
                column.name = column.alias

    def add(self, name: bytes, column: Column) -> None:
        self.give_way(name)
        flat = column.values.ravel() if column.meaning == "text" else column.values.reshape(-1)
        self.columns.append(replace(column, name=name, values=flat))


def real_array(given: Any, name: str) -> Array:
    """What a mask hides becomes NaN."""
    try:
        array = np.asarray(given)
        if array.dtype == object and array.ndim > 0:
            array = array.astype(np.float64)
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"{name} must be an array of numbers, with rows of one length") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must hold real numbers, but holds {array.dtype.name}")
    return np.where(given.mask, np.nan, array) if is_masked(given) else array


def shape_text(array: Array) -> str:
    return " x ".join(str(side) for side in array.shape) or "a single number"


def positions(data: Any, any_width: bool) -> Array:
    array = real_array(data, "data")
    if array.size == 0:
        raise InputError("the data is empty: it has no points")
    if array.ndim not in (2, 3) or not (array.shape[-1] in (2, 3) or (any_width and array.shape[-1] > 3)):
        hint = "; transpose it, as in data.T" if array.ndim == 2 and array.shape[0] in (2, 3) else ""
        if not hint and array.ndim in (2, 3) and array.shape[-1] > 3:
            hint = "; say which are the position, as in columns=[0, 1, 2]"
        raise InputError(f"data must be N x 3, N x 2 or M x N x 3, but is {shape_text(array)}{hint}")
    return floats(array)


def own_table(data: Any, any_width: bool) -> tuple[Table, tuple[int, ...]]:
    """The columns of `data`, and the shape of its points."""
    parts = _frames.named_parts(data)
    if parts is None:
        points = positions(data, any_width)
        shape = points.shape[:-1]
        columns = [Column(values) for values in points.reshape(-1, points.shape[-1]).T]
    else:
        columns, shape = _frames.frame_columns(parts)
    if len(columns) > MOST_COLUMNS:
        raise InputError(f"data has {len(columns)} columns, and the limit is {MOST_COLUMNS}")
    if parts is not None and sum(column.meaning != "text" for column in columns) < 2:
        listed = ", ".join(f"{column.name.decode()!r} ({column.meaning})" for column in columns[:20])
        raise InputError(f"data needs two or three columns of numbers for the position, but has {listed}")
    for k, column in enumerate(columns):
        by_place = ("xyz"[k] if len(columns) <= 3 else f"column{k}").encode()
        if parts is None:
            column.name = by_place
        else:
            column.name, column.alias = column.name or by_place, by_place
    return Table(int(np.prod(shape)), columns, len(columns)), shape


def is_one_each(array: Array, shape: tuple[int, ...]) -> bool:
    count = int(np.prod(shape))
    return array.shape in (shape, (count,), (count, 1), (*shape, 1))


def add_values(table: Table, given: Any, shape: tuple[int, ...]) -> None:
    # Numbers that were read as text, into an array of objects, are still numbers.
    column = column_of(given, "values", numeric_text=getattr(given, "dtype", None) == object)
    if is_one_each(column.values, shape):
        table.add(b"values", column)
    elif table.faces and is_one_each(column.values, (table.faces,)):
        values = np.array(column.values, dtype=np.float64).reshape(-1)
        if column.meaning == "text":
            values[values == NO_TEXT] = np.nan
        table.give_way(b"values")
        table.face_columns.append(replace(column, name=b"values", values=values))
    else:
        faces = f", or for each of the {table.faces} faces" if table.faces else ""
        shown = shape_text(column.values)
        raise InputError(f"values needs a number for each of the {table.rows} points{faces}, but is {shown}")


def add_vectors(table: Table, given: Any, shape: tuple[int, ...]) -> None:
    """They become the columns vx, vy and vz, of which the last is zero for vectors in the plane."""
    vectors = real_array(given, "vectors")
    if vectors.shape[:-1] not in (shape, (table.rows,)) or vectors.shape[-1] not in (2, 3):
        raise InputError(f"vectors must be {table.rows} x 3 or {table.rows} x 2, but is {shape_text(vectors)}")
    components = [*floats(vectors.reshape(table.rows, -1)).T, np.zeros(table.rows)]
    for name, component in zip(VECTOR_COLUMNS, components):
        table.add(name, Column(component))


def color_bytes(given: Any) -> Array:
    """Whole numbers run to 255. Fractions run to 1, or to 255 if any is far above 1."""
    array = real_array(given, "colors")
    if array.ndim < 2 or array.shape[-1] not in (3, 4):
        raise InputError(f"colors must be N x 3 or N x 4, but is {shape_text(array)}")
    array = array[..., :3].reshape(-1, 3)
    if array.dtype == np.uint8 or array.size == 0:
        return array.astype(np.uint8, copy=False)
    # In blocks that stay in the cache, this is several times quicker.
    blocks = [slice(first, first + 2**14) for first in range(0, len(array), 2**14)]
    ends = np.array([known_ends(array[block]) for block in blocks])
    low, high = np.fmin.reduce(ends[:, 0]), np.fmax.reduce(ends[:, 1])
    if low < -0.05 or high > 255:
        raise InputError(f"colors must run from 0 to 1 or to 255, but run from {low} to {high}")
    full = 1.0 if high < 1.05 else 255.0
    levels = np.empty(array.shape, dtype=np.uint8)
    for block in blocks:
        shares = array[block] / full
        shares[np.isnan(shares)] = 0.5
        np.clip(shares, 0, 1, out=shares)
        shares *= 255
        levels[block] = np.rint(shares, out=shares)
    return levels


def known_ends(array: Array) -> tuple[Any, Any]:
    """The least and the greatest value that is not NaN."""
    low, high = array.min(), array.max()
    return (np.fmin.reduce(array, None), np.fmax.reduce(array, None)) if np.isnan(low) else (low, high)


def add_colors(table: Table, given: Any) -> None:
    colors = color_bytes(given)
    if len(colors) == table.rows:
        for name, channel in zip([b"red", b"green", b"blue"], colors.T):
            table.add(name, Column(channel))
    elif table.faces and len(colors) == table.faces:
        table.face_colors = np.ascontiguousarray(colors).reshape(-1)
    else:
        raise InputError(f"colors must have a row for each of the {table.rows} points, not {len(colors)}")


def checked_points(array: Array, name: str, count: int, hint: str = "") -> Array:
    if array.size == 0:
        raise InputError(f"{name} is empty")
    wrong = ~((array >= 0) & (array < count) & (array == np.floor(array)))
    if wrong.any():
        raise InputError(f"{name} has the point {array[wrong][0]}, but there are {count}, counted from 0{hint}")
    return indices(array)


def counted_faces(flat: Array) -> tuple[Array, Array]:
    """The corners and their counts, from VTK's list, in which each face's count comes before its points."""
    first = float(flat[0])
    if 3 <= first <= MOST_CORNERS and len(flat) % (first + 1) == 0 and first.is_integer():
        rows = flat.reshape(-1, int(first) + 1)
        if np.all(rows[:, 0] == first):
            return rows[:, 1:].reshape(-1), rows[:, 0]
    items, starts, at = flat.tolist(), [], 0
    while at < len(items):
        count = items[at]
        if not (3 <= count < len(items) - at and count == int(count)):
            raise InputError(
                "faces must be M x 3, or a flat list in which each face's count comes before its points; "
                f"but item {at} would count {count}, and {len(items) - at - 1} follow"
            )
        starts.append(at)
        at += int(count) + 1
    return np.delete(flat, starts), flat[starts]


def is_ragged(given: Any) -> bool:
    if not isinstance(given, (list, tuple)) and not (
        getattr(given, "dtype", None) == object and given.ndim == 1
    ):
        return False
    try:
        return len(set(map(len, given))) > (1 if isinstance(given, (list, tuple)) else 0)
    except TypeError:
        return False


def add_faces(table: Table, given: Any) -> None:
    hint, was_flat = "", False
    if is_ragged(given):
        corners = real_array([point for face in given for point in face], "faces")
        counts = np.array([len(face) for face in given])
        if corners.ndim != 1 or counts.min() < 3:
            raise InputError("each row of faces must list three points or more")
    else:
        array = real_array(given, "faces")
        was_flat = array.ndim == 1
        if was_flat and array.size:
            corners, counts = counted_faces(array)
        elif array.ndim == 2 and array.shape[1] >= 2:
            corners, counts = array.reshape(-1), np.full(len(array), array.shape[1])
        else:
            raise InputError(
                f"faces must be M x 3, but is {shape_text(array)}" if array.size else "faces is empty"
            )
    starts = np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])
    if not was_flat and len(counts) and counts.min() > 3 and np.all(corners[starts[:-1]] == counts - 1):
        hint = "; if each row begins with its count, as in VTK, give them as one flat list"
    table.corners = checked_points(corners, "faces", table.rows, hint)
    if counts.max() > MOST_CORNERS:
        raise InputError(f"a face has {counts.max()} points, and the limit is {MOST_CORNERS}")
    if hint:
        _work.warn_caller(f"the first number of each row of faces is taken for a point{hint}")
    if counts.max() == 2:
        table.edges, table.corners = np.concatenate([table.edges, table.corners]), indices()
    else:
        table.face_starts = indices(starts)


def table_of(data: Any, others: dict[str, Any], any_width: bool, strands: bool) -> Table:
    """`others` may hold values, colors, radii, opacities, normals, vectors, faces and edges."""
    table, shape = own_table(data, any_width)
    if "edges" in others:
        edges = real_array(others["edges"], "edges")
        if edges.ndim != 2 or edges.shape[1] != 2:
            raise InputError(f"edges must be M x 2, but is {shape_text(edges)}")
        table.edges = checked_points(edges, "edges", table.rows)
    if "faces" in others:
        add_faces(table, others["faces"])
    if "values" in others:
        add_values(table, others["values"], shape)
    if "radii" in others:
        radii = real_array(others["radii"], "radii")
        if not is_one_each(radii, shape):
            raise InputError(
                f"radii needs a number for each of the {table.rows} points, but is {shape_text(radii)}"
            )
        table.add(b"radius", Column(floats(radii)))
    if "opacities" in others:
        opacities = real_array(others["opacities"], "opacity_by")
        if not is_one_each(opacities, shape):
            shown = shape_text(opacities)
            raise InputError(f"opacity_by needs a number for each of the {table.rows} points, but is {shown}")
        table.add(b"opacity", Column(floats(opacities)))
    if "normals" in others:
        normals = real_array(others["normals"], "normals")
        if normals.shape not in ((*shape, 3), (table.rows, 3)):
            raise InputError(f"normals must be {table.rows} x 3, but is {shape_text(normals)}")
        for name, component in zip([b"nx", b"ny", b"nz"], floats(normals.reshape(-1, 3)).T):
            table.add(name, Column(component))
    if "vectors" in others:
        add_vectors(table, others["vectors"], shape)
    if "colors" in others:
        add_colors(table, others["colors"])
    if strands and len(shape) == 2 and not {"edges", "faces"} & set(others):
        table.breaks = indices(np.arange(1, shape[0]) * shape[1])
    return table
