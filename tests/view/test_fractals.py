import pathlib
import subprocess

import pytest


@pytest.mark.parametrize("name", ["mandelbulb", "apollonian"])
def test_a_close_view_of_a_fractal_ends_as_the_copied_command_draws_it(start, name):
    view = start(name, "--size", "64x48", "--samples", "2")
    view.wait(lambda state: state.get("clear"))
    first = view.get("picture")
    view.act(do="orbit", x=0.05, y=0.05)
    for _ in range(3):
        state = view.act(do="zoom", x=0.45, y=0.5, factor=4)
    assert not state["error"] and not state["warnings"]
    subprocess.run(state["command"] + " -q -o copy.png", shell=True, check=True)
    assert pathlib.Path("copy.png").read_bytes() == view.get("picture") != first
    view.act(do="reset")
    assert view.get("picture") == first
