"""Turns arrays into the bytes of a PLY file, so that they are read, recorded and saved as any file is."""
from typing import Any

import numpy as np
import numpy.typing as npt

from ._core import InputError

Array = npt.NDArray[Any]
PLY_TYPES = {"float32": "float", "float64": "double", "uint8": "uchar"}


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


def is_masked(given: object) -> bool:
    return isinstance(given, np.ma.MaskedArray) and bool(np.any(given.mask))


def floats(array: Array) -> Array:
    """Single precision where that is exact."""
    exact = array.dtype.itemsize <= (4 if array.dtype.kind == "f" else 2)
    with np.errstate(over="ignore"):
        return array.astype(np.float32 if exact else np.float64, copy=False)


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
    if array.shape[-1] > 4000:
        raise InputError(f"data has {array.shape[-1]} columns, and the limit is 4000")
    return floats(array)


def one_a_point(given: Any, name: str, shape: tuple[int, ...]) -> Array:
    array = real_array(given, name)
    count = int(np.prod(shape))
    if array.shape not in (shape, (count,), (count, 1), (*shape, 1)):
        raise InputError(f"{name} needs a number for each of the {count} points, but is {shape_text(array)}")
    return floats(array.reshape(-1))


def color_bytes(given: Any) -> Array:
    """Whole numbers run to 255. Fractions run to 1, or to 255 if any is far above 1."""
    array = real_array(given, "colors")
    if array.ndim < 2 or array.shape[-1] not in (3, 4):
        raise InputError(f"colors must be N x 3 or N x 4, but is {shape_text(array)}")
    array = array[..., :3].reshape(-1, 3)
    known = array[~np.isnan(array)]
    low, high = (known.min(), known.max()) if known.size else (0, 0)
    if low < -0.05 or high > 255:
        raise InputError(f"colors must run from 0 to 1 or to 255, but run from {low} to {high}")
    full = 1.0 if high < 1.05 and array.dtype != np.uint8 else 255.0
    return np.array(np.rint(np.clip(np.nan_to_num(array / full, nan=0.5), 0, 1) * 255), dtype=np.uint8)


def links(given: Any, name: str, count: int) -> Array:
    array = real_array(given, name)
    if array.ndim != 2 or not 2 <= array.shape[1] <= (2 if name == "edges" else 255):
        raise InputError(f"{name} must be M x {2 if name == 'edges' else 3}, but is {shape_text(array)}")
    if len(array) == 0:
        raise InputError(f"{name} is empty")
    wrong = ~((array >= 0) & (array < count) & (array == np.floor(array)))
    if wrong.any():
        raise InputError(f"{name} has the point {array[wrong][0]}, but there are {count}, counted from 0")
    return array


def element(name: str, columns: dict[str, Array]) -> tuple[str, Array]:
    """Its part of the header, and its records. A column of rows is a list of vertices."""
    header = f"element {name} {len(next(iter(columns.values())))}\n"
    fields: list[tuple[Any, ...]] = []
    for key, column in columns.items():
        if column.ndim == 2:
            header += f"property list uchar int {key}\n"
            fields += [("length", "u1"), (key, "<i4", column.shape[1:])]
        else:
            header += f"property {PLY_TYPES[column.dtype.name]} {key}\n"
            fields.append((key, column.dtype.newbyteorder("<")))
    records = np.empty(len(next(iter(columns.values()))), dtype=fields)
    for key, column in columns.items():
        records[key] = column
        if column.ndim == 2:
            records["length"] = column.shape[1]
    return header, records


def as_ply(data: Any, others: dict[str, Any], any_width: bool, strands: bool) -> bytes:
    """`others` may hold values, colors, radii, normals, faces and edges."""
    points = positions(data, any_width)
    shape = points.shape[:-1]
    points = points.reshape(-1, points.shape[-1])
    names = ["x", "y", "z"] if points.shape[1] <= 3 else [f"column{k}" for k in range(points.shape[1])]
    vertices = dict(zip(names, points.T))
    for name, column in [("values", "values"), ("radii", "radius")]:
        if name in others:
            vertices[column] = one_a_point(others[name], name, shape)
    if "normals" in others:
        normals = real_array(others["normals"], "normals")
        if normals.shape not in ((*shape, 3), (len(points), 3)):
            raise InputError(f"normals must be {len(points)} x 3, but is {shape_text(normals)}")
        vertices.update(zip(["nx", "ny", "nz"], floats(normals.reshape(-1, 3)).T))
    elements = {"vertex": vertices}
    for name in ("edges", "faces"):
        if name in others:
            elements[name[:-1]] = {"vertex_indices": links(others[name], name, len(points))}
    if "colors" in others:
        colors = color_bytes(others["colors"])
        owner = vertices if len(colors) == len(points) else elements.get("face")
        if owner is None or len(colors) != len(next(iter(owner.values()))):
            raise InputError(f"colors must have a row for each of the {len(points)} points, not {len(colors)}")
        owner.update(zip(["red", "green", "blue"], colors.T))
    if strands and len(shape) == 2 and len(elements) == 1:
        # A row of NaN parts each strand from the next.
        ends = np.arange(1, shape[0]) * shape[1]
        for name, values in vertices.items():
            vertices[name] = np.insert(values, ends, np.nan if name in names else values[0])
    headers, records = zip(*(element(name, columns) for name, columns in elements.items()))
    header = f"ply\nformat binary_little_endian 1.0\ncomment Filigree\n{''.join(headers)}end_header\n"
    return b"".join([header.encode(), *(part.view(np.uint8).data for part in records)])
