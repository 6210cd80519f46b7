"""Threads, progress and Ctrl-C."""
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import filigree

ENDLESS = "filigree.load('torus').render(size=(64, 48), samples=2**24"


def python(script):
    words = [sys.executable, "-c", "import filigree\n" + script]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_progress_comes_while_the_work_goes_on_and_may_stop_it():
    shares = []

    def watch(share):
        shares.append(share)
        if len(set(shares)) == 3:
            raise TimeoutError

    # Python code runs in the midst of work that would take hours, so the GIL is free.
    with pytest.raises(TimeoutError):
        filigree.load("torus").render(size=(64, 48), samples=2**24, progress=watch)
    assert shares == sorted(shares) and shares[-1] < 0.5
    shares.clear()
    filigree.load("torus").render(size=(8, 6), samples=1, progress=shares.append)
    assert shares[-1] == 1


def test_threads_and_concurrent_renders_give_the_same_bits():
    scene = filigree.load("torus")
    with ThreadPoolExecutor(3) as pool:
        images = list(pool.map(lambda n: scene.render(size=(48, 36), samples=4, threads=n), [1, 2, 64]))
    assert all(np.array_equal(image.pixels, images[0].pixels) for image in images)
    assert np.float32(1e-40) * np.float32(1) > 0, "the caller's thread must keep its denormal numbers"


def test_ctrl_c_stops_a_render_and_the_next_one_works():
    child = python(
        "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"try: {ENDLESS})\nexcept KeyboardInterrupt: print(filigree.load('torus').render((8, 6), 1))"
    )
    assert "rendering" in child.stderr.readline() + child.stderr.readline()
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=60)[0] == "<filigree.Image of 8x6>\n" and child.returncode == 0


def test_the_interpreter_ends_cleanly_under_a_daemon_thread():
    child = python(
        "import threading\nbegun = threading.Event()\n"
        f"threading.Thread(target=lambda: {ENDLESS}, progress=lambda _: begun.set()), daemon=True).start()\n"
        "begun.wait()"
    )
    assert child.communicate(timeout=60) == ("", "") and child.returncode == 0


def test_a_forked_process_can_render_and_save():
    child = python(
        "import multiprocessing\n"
        "def draw(name): filigree.load('torus').render((200, 200), 1).save(name)\n"
        "draw('first.exr')\n"
        "with multiprocessing.get_context('fork').Pool(2) as pool: pool.map(draw, ['a.exr', 'b.png'])\n"
        "print(open('a.exr', 'rb').read() == open('first.exr', 'rb').read())"
    )
    assert child.communicate(timeout=60)[0] == "True\n"
