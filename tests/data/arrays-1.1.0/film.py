"""Renders the first frame of some films of arrays. With the argument "changed", one number of each differs."""
import sys

import numpy as np
import pandas

import filigree

xyz = (np.arange(36).reshape(12, 3) ** 2 % 17) / 4
xyz[5, 1] += "changed" in sys.argv
shares = np.arange(36).reshape(12, 3) / 35
frame = pandas.DataFrame(xyz, columns=["x", "y", "z"]).astype({"x": "f4"})
films = {
    "strands": dict(
        type="lines", data=xyz.reshape(3, 4, 3).astype("f4"), values=np.arange(12), radii=shares[:, 1]
    ),
    "mesh": dict(type="mesh", data=xyz, faces=np.arange(12).reshape(4, 3), colors=shares[:4]),
    "frame": dict(type="points", data=frame, colors=shares, normals=xyz, shape="disc"),
    "wide": dict(
        type="lines", data=frame.assign(w=1), columns=[2, 1, 0], field="column1", edges=[[0, 5], [5, 7]]
    ),
    # Release 1.1.0 drew these two wrongly.
    "swapped": dict(type="points", data=frame[["z", "y", "x"]]),
    "heights": dict(type="points", data=xyz, color_by="height"),
}
for name, arguments in films.items():
    scene = filigree.Scene()
    scene.add(**arguments)
    scene["legend"] = name in ("strands", "heights")
    # One film is carried on, so that it could end in two looks.
    last = 1 if name == "heights" and len(sys.argv) > 1 else 0
    scene.turntable(f"{name}-%d.png", frames=2, range=(0, last), size=(24, 24), samples=1)
