"""Finds the named columns of a data frame, a dict of arrays or a structured array."""
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._columns import Column, column_of, utf8
from ._core import InputError

Named = list[tuple[Any, Any]]


def named_parts(data: Any) -> Named | None:
    """Each column's name, and its values as its library holds them; or None for a plain array."""
    if isinstance(data, Mapping):
        return list(data.items())
    if isinstance(data, np.ndarray):
        return None if data.dtype.names is None else [(name, data[name]) for name in data.dtype.names]
    if hasattr(data, "iloc") and data.ndim == 2:
        return [(name, data.iloc[:, k]) for k, name in enumerate(data.columns)]
    if hasattr(data, "get_columns"):
        return [(series.name, series) for series in data.get_columns()]
    if hasattr(data, "column_names") and hasattr(data, "column"):
        return [(name, data.column(k)) for k, name in enumerate(data.column_names)]
    if type(data).__name__ == "LazyFrame":
        raise InputError("data is a LazyFrame, which has no rows yet; give data.collect()")
    return None


def name_text(name: Any) -> str:
    """A column's number is no name. The levels of a name in pandas are joined."""
    if isinstance(name, tuple):
        return "_".join(str(level) for level in name if level != "")
    return f"column{name}" if isinstance(name, numbers.Integral) else utf8(name).decode()


def scalar_parts(name: str, values: Any) -> Iterator[tuple[str, Any]]:
    """Nested fields and complex numbers are split, under the names that they get in a .npy file."""
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.names is not None:
        for inner in dtype.names:
            yield from scalar_parts(f"{name}_{inner}", values[inner])
    elif isinstance(dtype, np.dtype) and dtype.kind == "c":
        yield from [(f"{name}_real", np.asarray(values).real), (f"{name}_imag", np.asarray(values).imag)]
    else:
        yield name, values


def frame_columns(parts: Named) -> tuple[list[Column], tuple[int, ...]]:
    """The columns, each flat, and the shape that they had: N, or M x N for M strands."""
    if not parts:
        raise InputError("the data is empty: it has no columns")
    found = []
    for name, values in (part for given, whole in parts for part in scalar_parts(name_text(given), whole)):
        is_position = len(parts) <= 3 or name.lower() in ("x", "y", "z")
        found.append((name, column_of(values, f"the column {name!r} of data", numeric_text=is_position)))
        if found[-1][1].values.ndim == 0:
            raise InputError(f"the column {name!r} of data needs a value for each row, but is a single one")
    # Only the coordinates make a grid. Under another name, the last axis holds the components of a vector.
    first, shape = min(
        ((name, column.values.shape) for name, column in found),
        key=lambda each: (len(each[1]), each[0].lower() != "x"),
    )
    if len(shape) > 1 and first.lower() != "x" and (len(shape) > 2 or shape[-1] <= 4):
        shape = shape[:-1]
    if 0 in shape:
        raise InputError("the data is empty: it has no points")
    if len(shape) > 2:
        raise InputError(f"the column {first!r} of data has {len(shape)} axes, and may have two")
    columns = []
    for name, column in found:
        values = column.values
        if values.shape[: len(shape)] != shape:
            sizes = [" x ".join(map(str, each)) for each in (values.shape, shape)]
            raise InputError(f"the column {name!r} of data has {sizes[0]} values, but {first!r} has {sizes[1]}")
        components = values.reshape(int(np.prod(shape)), -1).T
        for k, component in enumerate(components):
            own = name if len(components) == 1 else f"{name}_{k}"
            flat = np.ascontiguousarray(component) if column.meaning == "text" else component
            columns.append(Column(flat, column.meaning, column.texts, column.ordered, own.encode()))
    return columns, shape
