"""Axes must never suggest a false scale, in the picture or in `info`."""
import numpy as np
import pytest
from figure_files import Svg
from fractal_checks import scene_of

import filigree

ROWS = [[0, 0, 7], [1, 0.5, 10.5], [0.5, 0.2, 8]]


def test_both_numbers_at_a_corner_are_drawn():
    scene = scene_of("points", data=ROWS)
    scene["axes"] = {
        "limits": [[0, 1], [0, 0.5], [7, 10.5]],
        "ticks": [[0.5], [0, 0.2, 0.4], [7, 8, 9, 10]],
        "aspect": [1, 1, 1],
    }
    scene["camera"] = {"azimuth": 130, "elevation": 18}
    scene["image.width"] = "89mm"
    scene.render(size=(800, 700), samples=1).save("corner.svg")
    assert {"0", "7"} <= set(Svg("corner.svg").texts)


def test_bounds_are_not_stretched_by_the_aspect():
    rows = [[134, 35, 2], [143, 41, 540], [140, 36, 100]]
    scene = scene_of("mesh", data=rows, faces=[[0, 1, 2]])
    scene["axes.aspect"] = [1.3, 1, 0.9]
    assert np.allclose(scene.info()["objects"][0]["bounds"], rows[:2], atol=0.1, rtol=0)


def test_reversed_limits_say_how_to_reverse_an_axis():
    scene = scene_of("points", data=ROWS)
    with pytest.raises(filigree.InputError, match="'scale' of -1"):
        scene["axes.limits"] = ["auto", "auto", [11, 6]]
        scene.info()
