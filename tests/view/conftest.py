import http.client
import json
import signal
import subprocess
import time
import urllib.parse

import pytest

SCENE = """[image]
size = [320, 240]
samples = 20

[[object]]
type = "ifs"
iterations = 3
maps = [{scale = 0.5}, {scale = 0.5, translate = [1, 0, 0]}, {scale = 0.5, translate = [0, 1, 0]},
        {scale = 0.5, translate = [0, 0, 1]}]
"""


class View:
    """A `filigree view` that the test has started."""

    def __init__(self, *words):
        self.process = subprocess.Popen(
            ["filigree", "view", *words, "--no-open"], stdout=subprocess.PIPE, text=True
        )
        self.url = self.process.stdout.readline().strip()
        parts = urllib.parse.urlsplit(self.url)
        self.port, self.query = parts.port, parts.query

    def ask(self, path, body=None, headers={}):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read()

    def get(self, route, query=""):
        status, content = self.ask(f"/{route}?{self.query}&{query}")
        assert status == 200, content
        return content

    def wait(self, holds):
        state, end = json.loads(self.get("state")), time.monotonic() + 120
        while not holds(state):
            assert time.monotonic() < end, state
            state = json.loads(self.get("state", f"seen={state['version']}"))
        return state

    def act(self, **action):
        number = json.loads(self.ask(f"/action?{self.query}", json.dumps(action))[1])["number"]
        return self.wait(lambda state: state.get("done", 0) >= number and state.get("clear"))


@pytest.fixture(autouse=True)
def scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "<b>my 'scene'.toml"
    path.write_text(SCENE)
    return path


@pytest.fixture
def start():
    views = []

    def start_view(*words):
        views.append(View(*words))
        return views[-1]

    yield start_view
    for view in views:
        view.process.send_signal(signal.SIGINT)
        try:
            assert view.process.wait(20) == 130
        finally:
            view.process.kill()
            view.process.stdout.close()
