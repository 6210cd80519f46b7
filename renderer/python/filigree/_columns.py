"""Brings a column of numbers, text, booleans or dates, from any library, into the renderer's form.

No library but NumPy is imported: the others are known by what their objects offer.
"""
import datetime
import decimal
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import numpy.typing as npt

from ._core import InputError

Array = npt.NDArray[Any]
NO_TEXT = np.iinfo(np.uint32).max
EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)


@dataclass
class Column:
    """`values` are floats, with NaN for what is missing; or bytes of a colour; or numbers of `texts`."""

    values: Array
    meaning: str = "number"  # Or "boolean", "date" or "text".
    texts: list[bytes] = field(default_factory=list)
    ordered: bool = False
    name: bytes = b""
    alias: bytes = b""


def utf8(value: object) -> bytes:
    text = value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)
    return text.replace("\0", "").encode("utf-8", "replace")


def floats(array: Array) -> Array:
    """Single precision where that is exact."""
    exact = array.dtype.itemsize <= (4 if array.dtype.kind == "f" else 2)
    with np.errstate(over="ignore"):
        return array.astype(np.float32 if exact else np.float64, copy=False)


def is_masked(given: object) -> bool:
    return isinstance(given, np.ma.MaskedArray) and bool(np.any(given.mask))


def is_missing(item: Any) -> bool:
    if item is None or item is np.ma.masked or type(item).__name__ in ("NAType", "NaTType"):
        return True
    if isinstance(item, (np.datetime64, np.timedelta64)):
        return bool(np.isnat(item))
    return isinstance(item, (float, np.floating)) and bool(np.isnan(item))


def seconds(item: Any) -> float:
    """Of a span of time, or since 1970. A date without a zone is taken for UTC."""
    if isinstance(item, (np.datetime64, np.timedelta64)):
        return float(time_column(np.array([item])).values[0])
    if isinstance(item, datetime.timedelta):
        return item.total_seconds()
    moment = item if isinstance(item, datetime.datetime) else datetime.datetime(item.year, item.month, item.day)
    return float((moment.replace(tzinfo=moment.tzinfo or EPOCH.tzinfo) - EPOCH).total_seconds())


def time_column(array: Array) -> Column:
    is_date = array.dtype.kind == "M"
    if np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
        array = array.astype("datetime64[s]" if is_date else "timedelta64[s]")
    spans = array - np.datetime64(0, "D") if is_date else array
    return Column(spans / np.timedelta64(1, "s"), "date" if is_date else "number")


def text_column(codes: Array, items: list[Any], ordered: bool = False) -> Column:
    """`codes` number the items, or are -1. Blank text is missing, as in a file."""
    numbering: dict[bytes, int] = {}
    texts = (b"" if is_missing(item) else utf8(item).strip() for item in items)
    new_codes = [numbering.setdefault(text, len(numbering)) if text else NO_TEXT for text in texts]
    return Column(np.array([*new_codes, NO_TEXT], dtype=np.uint32)[codes], "text", list(numbering), ordered)


def object_column(array: Array, numeric_text: bool) -> Column:
    items = array.ravel().tolist()
    kinds = set(map(type, items))
    if not kinds <= {str, bytes, type(None)}:
        items = [None if is_missing(item) else item for item in items]
        kinds = set(map(type, items))
    kinds.discard(type(None))
    if any(issubclass(kind, (list, tuple, dict, set, np.ndarray)) for kind in kinds):
        raise ValueError("it holds lists")
    numeric = (numbers.Real, decimal.Decimal, np.bool_, *((str, bytes) if numeric_text else ()))
    readings: list[tuple[str, tuple[type, ...], Callable[[Any], float]]] = [
        ("boolean", (bool, np.bool_), float),
        ("date", (datetime.date, np.datetime64), seconds),
        ("number", (datetime.timedelta, np.timedelta64), seconds),
        ("number", numeric, float),
    ]
    for meaning, accepted, convert in readings:
        if all(issubclass(kind, accepted) for kind in kinds):
            try:
                values = np.array([np.nan if item is None else convert(item) for item in items], dtype=float)
            except (ValueError, OverflowError):
                break
            return Column(values.reshape(array.shape), meaning if kinds else "number")
    numbering: dict[Any, int] = {}
    codes = np.array([numbering.setdefault(item, len(numbering)) for item in items], dtype=np.intp)
    return text_column(codes.reshape(array.shape), list(numbering))


def pandas_column(series: Any, numeric_text: bool) -> Column:
    dtype = series.dtype
    if dtype.name == "category":
        return text_column(series.cat.codes.to_numpy(), list(dtype.categories), bool(dtype.ordered))
    if isinstance(dtype, np.dtype):
        return array_column(series.to_numpy(), numeric_text)
    if dtype.kind in "iu" and not series.hasnans:
        return array_column(series.to_numpy(dtype=f"{dtype.kind}8"), numeric_text)
    if dtype.kind in "iufb":
        values = series.to_numpy(dtype=np.float64, na_value=np.nan)
        return Column(values, "boolean" if dtype.kind == "b" else "number")
    if getattr(dtype, "tz", None) is not None:
        return time_column(series.dt.tz_convert(None).to_numpy())
    return object_column(series.to_numpy(dtype=object), numeric_text)


def polars_column(series: Any, numeric_text: bool) -> Column:
    if type(series.dtype).__name__ == "Enum":
        codes = series.to_physical().cast(int).fill_null(-1).to_numpy()
        return text_column(codes, list(series.dtype.categories), ordered=True)
    return array_column(series.to_numpy(), numeric_text)


def array_column(array: Array, numeric_text: bool) -> Column:
    kind = array.dtype.kind
    if kind in "iu" and array.size and max(-int(array.min()), int(array.max())) > 2**53:
        # Identifiers that differ only past a double's digits must stay apart.
        distinct, codes = np.unique(array, return_inverse=True)
        if np.any(np.diff(distinct.astype(np.float64)) == 0) and not numeric_text:
            return text_column(codes.reshape(array.shape), distinct.tolist(), ordered=True)
    if kind in "iufb":
        return Column(floats(array), "boolean" if kind == "b" else "number")
    if kind in "mM":
        return time_column(array)
    if kind in "OSUT":
        return object_column(array, numeric_text)
    raise ValueError(f"it holds {array.dtype.name}")


def column_of(given: Any, what: str, numeric_text: bool = False) -> Column:
    """It keeps its shape. With `numeric_text`, text that spells only numbers is taken for them."""
    library = type(given).__module__.partition(".")[0]
    try:
        if hasattr(given, "iloc") and given.ndim == 1:
            return pandas_column(given, numeric_text)
        if library == "polars" and hasattr(given, "dtype"):
            return polars_column(given, numeric_text)
        array = np.asarray(given)
        if array.dtype.kind in "SU" and isinstance(given, (list, tuple)):
            array = np.array(given, dtype=object)  # Otherwise NaN would become the text "nan".
        column = array_column(array, numeric_text)
    except (ValueError, TypeError) as error:
        cause = "its rows are not of one length" if "inhomogeneous" in str(error) else error
        raise InputError(f"{what} must hold real numbers, text, booleans or dates, but {cause}") from None
    if is_masked(given):
        column.values = column.values.copy()
        column.values[given.mask] = NO_TEXT if column.meaning == "text" else np.nan
    return column
