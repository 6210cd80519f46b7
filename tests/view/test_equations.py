import pathlib
import subprocess

import pytest


@pytest.mark.parametrize(
    "words",
    [
        ["rossler", "--set", "object.0.time=60"],
        ["clifford"],
        ["logistic", "--set", "object.0.parameters.r=2.8..4", "--set", "text.size=2"],
    ],
)
def test_a_flow_and_a_density_end_as_the_copied_command_draws_them(start, words):
    view = start(*words, "--size", "96x72", "--samples", "4")
    view.wait(lambda state: state.get("clear"))
    first = view.get("picture")
    view.act(do="orbit", x=0.05, y=0.05)
    state = view.act(do="zoom", x=0.45, y=0.5, factor=1.2)
    assert not state["error"] and not state["warnings"]
    subprocess.run(state["command"] + " -q -o copy.png", shell=True, check=True)
    assert pathlib.Path("copy.png").read_bytes() == view.get("picture") != first
    view.act(do="reset")
    assert view.get("picture") == first
