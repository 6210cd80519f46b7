"""Checks arguments, and brings them into the few forms that the compiled module takes."""
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np

from . import _core
from ._core import InputError

Path = Union[str, "os.PathLike[str]"]
Paths = Path | Sequence[Path]
DEEPEST = 32
MOST_LISTED = 32


def text(value: object, what: str) -> bytes:
    if not isinstance(value, (str, bytes, os.PathLike)):
        raise InputError(f"{what} must be text, but is of type {type(value).__name__}")
    given = os.fspath(value)
    try:
        encoded = given if isinstance(given, bytes) else given.encode("utf-8", "surrogateescape")
    except UnicodeError:
        raise InputError(f"{what} is not valid text: {given!r}") from None
    if b"\0" in encoded:
        raise InputError(f"{what} may not hold a NUL character")
    return encoded


def path(value: object, what: str) -> bytes:
    encoded = text(value, what)
    if not encoded:
        raise InputError(f"{what} is empty")
    return os.path.expanduser(encoded)


def paths(value: object, what: str) -> list[bytes]:
    """One path, or a list of them."""
    return [path(item, what) for item in (value if isinstance(value, (list, tuple)) else [value])]


def number(value: Any, what: str, low: float, high: float) -> float:
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise InputError(f"{what} must be a number, but is {value!r}")
    if value < low or not value <= high:
        raise InputError(f"{what} must be from {low:g} to {high:g}, but is {value!r}")
    return float(value)


def whole(value: Any, what: str, low: int, high: int) -> int:
    if not number(value, what, low, high).is_integer():
        raise InputError(f"{what} must be a whole number, but is {value!r}")
    return int(value)


def pair(value: object, what: str, high: int) -> tuple[int, int]:
    if not isinstance(value, (list, tuple)) or len(value) != 2:
        raise InputError(f"{what} must be two whole numbers, but is {value!r}")
    return whole(value[0], what, 0, high), whole(value[1], what, 0, high)


def palette_of(colormap: Any) -> object:
    """A Matplotlib colour map. One of a few listed colours, such as tab10, stays a list."""
    listed = hasattr(colormap, "colors") and colormap.N <= MOST_LISTED
    places = np.arange(colormap.N) if listed else np.linspace(0, 1, 257)
    levels = np.rint(255 * colormap(places)[:, :3]).astype(int).tolist()
    colors = [b"#%02x%02x%02x" % tuple(color) for color in levels]
    return colors if listed else {b"gradient": colors}


def plain(value: Any, key: str, depth: int = 0) -> object:
    """A key's value, of None, bool, int, float, bytes, list, dict and Data alone."""
    if depth >= DEEPEST:
        raise InputError(f"{key} is nested more than {DEEPEST} deep")
    if isinstance(value, (np.ndarray, np.generic)):
        value = float(value) if isinstance(value, np.longdouble) else value.tolist()
    if value is None or isinstance(value, (bool, _core.Data)):
        return value
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
        return int(value)
    if isinstance(value, numbers.Real):
        try:
            return float(value)
        except OverflowError:
            return float("inf")
    if isinstance(value, (str, bytes, os.PathLike)):
        return text(value, key)
    if isinstance(value, Mapping):
        return {text(name, f"a key of {key}"): plain(item, key, depth + 1) for name, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(item, key, depth + 1) for item in value]
    if callable(value) and hasattr(value, "N"):
        return palette_of(value)
    raise InputError(f"{key} cannot be of type {type(value).__name__}")


def variations(vary: object, sweep: bool) -> list[bytes]:
    """The texts that --vary would take: as given, or from a mapping of keys to their values."""
    if not isinstance(vary, Mapping):
        return [text(item, "vary") for item in (vary if isinstance(vary, (list, tuple)) else [vary])]
    texts = []
    for key, values in vary.items():
        items = plain(values, "vary")
        if isinstance(items, list):
            pace = b":" + items.pop() if sweep and items[2:] == [b"log"] else b""
            if sweep and len(items) != 2:
                raise InputError(f"a sweep of {key} takes its first value and its last, not {len(items)}")
            items = (b".." if sweep else b",").join(_core.toml_text(item) for item in items) + pace
        if not isinstance(items, bytes):
            raise InputError(f"vary needs a list of values for {key}")
        texts.append(text(key, "a key of vary") + b"=" + items)
    return texts
