"""Runs beside OSPRay 3: builds the scene that peers.py describes, through its C interface, and renders it."""
import ctypes
import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

Table = dict[str, Any]
OSPRAY = ctypes.CDLL("libospray.so.3")

# From OSPEnums.h.
BOOL, INT, UINT, VEC3UI, FLOAT = 250, 4000, 4500, 4502, 6000
DATA, GEOMETRIC_MODEL, INSTANCE, LIGHT, MATERIAL = (0x8000000 + 100 + k for k in (0, 4, 8, 9, 10))
RGBA32F, COLOR, BOX_FILTER, ROUND, LINEAR, RADIANCE, IRRADIANCE = 3, 1, 1, 0, 0, 0, 1


def call(name: str, *arguments: Any) -> Any:
    function = getattr(OSPRAY, "osp" + name)
    function.restype = ctypes.c_void_p
    return ctypes.c_void_p(function(*(word.encode() if isinstance(word, str) else word for word in arguments)))


def data(kind: int, array: Any) -> tuple[int, Any]:
    array = np.ascontiguousarray(array)
    count, one, packed = ctypes.c_uint64(len(array)), ctypes.c_uint64(1), ctypes.c_int64(0)
    shared = call(
        "NewSharedData",
        ctypes.c_void_p(array.ctypes.data),
        kind,
        count,
        packed,
        one,
        packed,
        one,
        packed,
        None,
        None,
    )
    own = call("NewData", kind, count, one, one)
    call("CopyData", shared, own, *[ctypes.c_uint64(0)] * 3)
    call("Commit", own)
    return DATA, own


def floats(array: Any) -> tuple[int, Any]:
    rows = np.array(array, dtype=np.float32)
    return data(FLOAT + rows.shape[1] - 1, rows)


def handles(kind: int, items: list[Any]) -> tuple[int, Any]:
    return data(kind, np.array([item.value for item in items], dtype=np.uint64))


def make(what: str, *arguments: Any, **parameters: Any) -> Any:
    """A parameter is a number or a vector of floats, or a pair of a type and a handle or a whole number."""
    thing = call("New" + what, *arguments)
    for name, given in parameters.items():
        if isinstance(given, tuple):
            kind, value = given[0], ctypes.c_int(given[1]) if isinstance(given[1], int) else given[1]
        else:
            numbers = np.ravel(given)
            kind, value = FLOAT + len(numbers) - 1, (ctypes.c_float * len(numbers))(*numbers)
        call("SetParam", thing, name, kind, ctypes.byref(value))
    call("Commit", thing)
    return thing


def unit(vector: Any) -> Any:
    return np.array(vector) / np.linalg.norm(vector)


def make_light(table: Table) -> Any:
    common = {"color": table.get("color", [1, 1, 1]), "intensity": table.get("strength", 1)}
    if table["type"] == "environment":
        return make("Light", "ambient", intensityQuantity=(UINT, RADIANCE), **common)
    if table["type"] == "sun":
        common |= {"direction": -unit(table["direction"]), "angularDiameter": table["angle"]}
        return make("Light", "distant", intensityQuantity=(UINT, IRRADIANCE), **common)
    normal = unit(np.subtract(table["look_at"], table["position"]))
    across = unit(np.cross(normal, [0, 0, 1]))
    first, second = table["size"][0] * across, table["size"][1] * np.cross(normal, across)
    common |= {"position": table["position"] - (first + second) / 2, "edge1": first, "edge2": second}
    return make("Light", "quad", intensityQuantity=(UINT, RADIANCE), **common)


def make_subject(arrays: Any) -> Any:
    if "triangles" in arrays:
        triangles = data(VEC3UI, arrays["triangles"].astype(np.uint32))
        return make("Geometry", "mesh", **{"vertex.position": floats(arrays["vertices"]), "index": triangles})
    points = arrays["points"]
    if "edges" not in arrays:
        return make("Geometry", "sphere", radius=points[0, 3], **{"sphere.position": floats(points[:, :3])})
    # A segment runs to the next vertex, so a strand that closes gets a copy of its first.
    edges = arrays["edges"]
    breaks = np.append(edges[1:, 0] != edges[:-1, 1], True)
    order = np.insert(edges[:, 0], np.flatnonzero(breaks) + 1, edges[breaks, 1])
    starts = np.arange(len(edges)) + np.cumsum(breaks) - breaks
    curves = {"vertex.position_radius": floats(points[order]), "index": data(UINT, starts.astype(np.uint32))}
    return make("Geometry", "curve", type=(UINT, ROUND), basis=(UINT, LINEAR), **curves)


def make_world(job: Table) -> Any:
    settings = job["settings"]
    floor = make(
        "Geometry", "plane", **{"plane.coefficients": floats([[0, 0, 1, settings["object"][1]["height"]]])}
    )
    models = [
        make(
            "GeometricModel",
            shape,
            material=(MATERIAL, make("Material", "obj", kd=settings["materials"][table["material"]]["color"])),
        )
        for shape, table in zip([make_subject(np.load(job["geometry"])), floor], settings["object"])
    ]
    instance = make("Instance", make("Group", geometry=handles(GEOMETRIC_MODEL, models)))
    lights = handles(LIGHT, [make_light(table) for table in settings["light"]])
    return make("World", instance=handles(INSTANCE, [instance]), light=lights)


def main() -> None:
    job = json.loads(Path(sys.argv[-1]).read_text())
    view, image = job["settings"]["camera"], job["settings"]["image"]
    if OSPRAY.ospInit(None, None) != 0:
        sys.exit("OSPRay does not start")
    # Its random numbers go by the pixel, so a margin stands in for a seed.
    (width, height), margin = image["size"], job["seed"]
    camera = make(
        "Camera",
        "perspective",
        position=view["position"],
        direction=np.subtract(view["look_at"], view["position"]),
        up=[0, 0, 1],
        fovy=view["fov"],
        aspect=width / height,
        imageStart=[-margin / width, -margin / height],
    )
    start = time.perf_counter()
    world = make_world(job)
    depth = (INT, image["bounces"] + 2)
    renderer = make(
        "Renderer",
        "pathtracer",
        pixelSamples=(INT, job["samples"]),
        pixelFilter=(UINT, BOX_FILTER),
        maxPathLength=depth,
        maxScatteringEvents=depth,
        minContribution=0,
    )
    film = call("NewFrameBuffer", width + margin, height + margin, RGBA32F, COLOR)
    call("Wait", call("RenderFrame", film, renderer, camera, world), 100000)
    print("render call:", time.perf_counter() - start)
    shape = (height + margin, width + margin, 4)
    pixels = (ctypes.c_float * math.prod(shape)).from_address(call("MapFrameBuffer", film, COLOR).value)
    np.save(job["output"], np.array(pixels, dtype=np.float64).reshape(shape)[margin:, margin:, :3][::-1])


main()
