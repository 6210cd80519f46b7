import pathlib
import re
import subprocess
import time

import pytest

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 3 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def rendered(command):
    subprocess.run(command + " -q -o copy.png", shell=True, check=True)
    return pathlib.Path("copy.png").read_bytes()


def test_only_its_own_page_is_answered(start, scene):
    view = start(scene.name)
    own, reset = f"127.0.0.1:{view.port}", '{"do": "reset"}'
    assert view.url.startswith(f"http://{own}/?token=")
    assert view.query != start(scene.name).query
    for route, body in [("/", None), ("/view.js", None), ("/state", None), ("/action", reset)]:
        path = f"{route}?{view.query}"
        assert view.ask(path, body, {"Origin": f"http://{own}"})[0] == 200
        # Through a tunnel.
        assert view.ask(path, body, {"Host": "localhost:1234", "Origin": "http://localhost:1234"})[0] == 200
        for wrong in [route, f"{route}?token=", path[:-1], path + "0"]:
            assert view.ask(wrong, body)[0] == 403
        for host in [
            "example.org",
            f"example.org:{view.port}",
            "localhost.example.org",
            "127.0.0.1.example.org:80",
        ]:
            assert view.ask(path, body, {"Host": host})[0] == 403
        for origin in ["http://example.org", "null", "http://127.0.0.1:1", f"http://{own}.example.org"]:
            assert view.ask(path, body, {"Origin": origin})[0] == 403
    action = f"/action?{view.query}"
    assert view.ask(action, " " * 3_000_000 + reset)[0] == 413
    assert view.ask(action, iter([reset.encode()]))[0] == 400
    assert view.ask(action, reset, {"X-Padding": "a" * 100_000})[0] == 431
    assert view.ask(action, '{"do": "edit", "object": 0, "key": "file", "value": "a"}')[0] == 400
    assert view.ask(f"/copy.png?{view.query}")[0] == 404
    sockets = pathlib.Path("/proc/net/tcp").read_text().splitlines()[1:]
    listening = [line.split()[1] for line in sockets if line.split()[3] == "0A"]
    assert [place for place in listening if place.endswith(f":{view.port:04X}")] == [
        f"0100007F:{view.port:04X}"
    ]

    taken = subprocess.run(
        ["filigree", "view", scene.name, "--port", str(view.port)], capture_output=True, text=True
    )
    assert taken.returncode == 1 and "--port" in taken.stderr


def test_the_cookies_of_other_servers_are_ignored(start, scene):
    view = start(scene.name)
    page, action, reset = f"/?{view.query}", f"/action?{view.query}", '{"do": "reset"}'
    for name, count in [("Cookie", 3), ("cookie", 180)]:
        cookies = {name: "; ".join(f"server{i}={'a' * 4000}" for i in range(count))}
        assert view.ask(page, None, cookies) == (200, view.get(""))
        assert view.ask(action, reset, cookies)[0] == 200
        assert view.ask("/", None, cookies)[0] == 403
        assert view.ask(action, reset, {**cookies, "Origin": "http://example.org"})[0] == 403
    for headers in [
        {"Cookie": "a" * 1_100_000},
        {"X-Padding": "a" * 9000},
        {f"X-Padding-{i}": "a" * 4000 for i in range(9)},
    ]:
        status, text = view.ask(page, None, headers)
        assert status == 431 and b"too long" in text


def test_it_rests_once_the_picture_is_clear(start, scene):
    view = start(scene.name)
    version = view.wait(lambda state: state.get("clear"))["version"]
    time.sleep(1)
    assert view.wait(lambda state: True)["version"] == version
    tasks = pathlib.Path(f"/proc/{view.process.pid}/task")
    # Only the thread that looks at the files ever wakes, and only for an instant.
    states = [(task / "stat").read_text().rsplit(")", 1)[1].split()[0] for task in tasks.iterdir()]
    assert states.count("R") <= 1


@pytest.mark.parametrize(
    "words",
    [
        ["shape.off"],
        ["fern"],
        ["hilbert", "--set", "image.crop=[10,10,60,40]"],
        ["knitting", "--at", "0.5"],
        ["shape.off", "--set", "axes=true", "--set", "scale_bar=true", "--set", "object.0.opacity=0.5"],
    ],
)
def test_the_copied_command_and_scene_give_the_picture(start, words):
    pathlib.Path("shape.off").write_text(
        "OFF\n4 4 0\n0 0 0\n1 0 0\n0 3 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"
    )
    view = start(*words, "--size", "96x72", "--samples", "6")
    view.wait(lambda state: state.get("clear"))
    first = view.get("picture")
    view.act(do="orbit", x=0.05, y=0.05)
    view.act(do="pan", x=0.05, y=0)
    state = view.act(do="zoom", x=0.45, y=0.5, factor=1.5)
    assert not state["error"] and not state["warnings"]
    assert rendered(state["command"]) == view.get("picture") != first
    assert not re.search(r"\d{8}", state["command"])
    pathlib.Path("copy.toml").write_bytes(view.get("text", "as=scene"))
    pixels = rendered("filigree render copy.toml" + " --at 0.5" * ("--at" in words)).split(b"IDAT", 1)[1]
    assert pixels == view.get("picture").split(b"IDAT", 1)[1]
    view.act(do="reset")
    assert view.get("picture") == first


def test_the_light_at_the_camera_shows_the_inside_of_a_model(start):
    inside = ["--set", "camera.position=[0,-1.5,0]", "--set", "camera.look_at=[1,-1.4,0.2]"]
    view = start("sponge", "--size", "48x36", "--samples", "4", "--set", "object.0.iterations=1", *inside)
    before = view.wait(lambda state: state.get("clear"))
    dark = view.get("picture")
    state = view.act(do="headlight", on=True)
    assert state["headlight"] and state["command"].endswith("camera.headlight=true")
    assert rendered(state["command"]) == view.get("picture") != dark
    assert b'"camera.headlight" = 1' in view.get("text", "as=keyframe")
    assert view.act(do="headlight", on=False)["command"] == before["command"]


def test_a_change_that_cannot_be_drawn_is_undone(start, scene):
    view = start(scene.name)
    good = view.act(do="edit", object=0, key="iterations", value="2")
    state = view.act(do="edit", object=0, key="radius", value="-1")
    assert "radius must be above 0" in state["error"]
    assert (state["picture"], state["command"]) == (good["picture"], good["command"])
    # This one shows only when the geometry is made.
    scene.write_text(scene.read_text().replace("0.5", "1.5"))
    assert view.wait(lambda state: "diverges" in state["error"] or "radius" not in state["error"])["clear"]
    state = view.act(do="orbit", x=0.1, y=0)
    assert "diverges" in state["error"] and state["picture"] > good["picture"]


def test_a_file_that_the_scene_names_is_watched_too(start, scene):
    view = start(scene.name)
    view.wait(lambda state: state.get("clear"))
    scene.write_text('[image]\nsize = "64x48"\n[[object]]\ntype = "mesh"\nfile = "later.obj"\n')
    view.wait(lambda state: "later.obj" in state["error"])
    time.sleep(0.5)
    pathlib.Path("later.obj").write_text(TETRAHEDRON)
    view.wait(lambda state: state["clear"] and state["objects"][0]["type"] == "mesh" and not state["error"])
    time.sleep(0.5)
    pathlib.Path("later.obj").write_text(TETRAHEDRON + "f 1 2 9\n")
    view.wait(lambda state: "later.obj:9" in state["error"])
