"""Transparent videos, decoded and compared with the frames that they were made from."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from figure_files import command, png_pixels, refusal
from PIL import Image, ImageSequence

import filigree

WIDTH, HEIGHT, COUNT = 48, 32, 3
FILM = ["turntable", "ball.toml", "--frames", str(COUNT), "--fps", "25"]
BALL = f"""[image]
size = [{WIDTH}, {HEIGHT}]
samples = 2
integrator = "preview"

[[object]]
type = "points"
data = [[-1, 0, 0], [1, 0, 0.5]]
radius = 0.7
color = "#2060c0"
"""


@pytest.fixture(autouse=True)
def ball(workspace):
    Path("ball.toml").write_text(BALL)


def decoded(path, size=(WIDTH, HEIGHT)):
    """Frames x height x width x 4 levels."""
    if path.endswith(".gif"):
        with Image.open(path) as gif:
            return np.array([np.array(frame.convert("RGBA")) for frame in ImageSequence.Iterator(gif)], int)
    # FFmpeg's own VP9 decoder drops the alpha.
    decoder = ["-c:v", "libvpx-vp9"] if path.endswith(".webm") else []
    words = ["ffmpeg", "-v", "error", *decoder, "-i", path, "-f", "rawvideo", "-pix_fmt", "rgba", "-"]
    levels = subprocess.run(words, check=True, capture_output=True).stdout
    return np.frombuffer(levels, np.uint8).reshape(-1, size[1], size[0], 4).astype(int)


def frames():
    return png_pixels("%d.png", WIDTH).reshape(COUNT, HEIGHT, WIDTH, 4).astype(int)


@pytest.mark.parametrize("name, alpha_error, colour_error", [("film.webm", 2, 6), ("film.mov", 0.5, 2)])
def test_a_video_keeps_the_alpha_and_the_colours_of_its_frames(name, alpha_error, colour_error):
    command(*FILM, "--alpha", "-o", "%d.png", "--video", name)
    stills, video = frames(), decoded(name)
    alpha, errors = stills[..., 3], np.abs(video - stills)
    assert (alpha == 0).mean() > 0.3 and (alpha == 255).mean() > 0.1
    assert errors[..., 3].mean() < alpha_error
    assert errors[alpha == 255, :3].mean() < colour_error
    # Colours that were multiplied by their alpha, or laid over white, would be far off along the edge.
    assert errors[(alpha > 40) & (alpha < 215), :3].mean() < 2 * colour_error


def test_a_gif_is_clear_where_its_frames_are_and_leaves_no_trail():
    command(*FILM, "--alpha", "-o", "%d.png", "--video", "film.gif")
    stills, video = frames(), decoded("film.gif")
    alpha = stills[..., 3]
    assert ((alpha[0] == 255) & (alpha[1] == 0)).any()
    assert np.array_equal(video[..., 3] == 255, alpha >= 128)
    assert np.abs(video - stills)[alpha == 255].mean() < 2


@pytest.mark.parametrize("name", ["film.webm", "film.mov", "film.gif", "film.mp4"])
def test_without_the_flag_transparent_frames_are_laid_over_white(name):
    command(*FILM, "--set", "image.transparent=true", "-o", "%d.png", "--video", name)
    video = decoded(name)
    assert (video[..., 3] == 255).all()
    assert video[frames()[..., 3] == 0, :3].mean() > 250


def test_the_flag_reuses_the_frames_of_a_transparent_scene():
    command(*FILM, "--set", "image.transparent=true", "-o", "%d.png")
    before = Path("1.png").stat().st_mtime_ns
    command(*FILM, "--alpha", "-o", "%d.png", "--video", "film.mov")
    assert Path("1.png").stat().st_mtime_ns == before
    assert decoded("film.mov")[:, 0, 0, 3].tolist() == [0] * COUNT


def test_exr_frames_give_the_video_of_png_frames():
    command(*FILM, "--alpha", "-o", "%d.png")
    command(*FILM, "--alpha", "-o", "%d.exr", "--video", "film.mov")
    stills = frames()
    errors = np.abs(decoded("film.mov") - stills)
    assert errors[..., 3].max() <= 1
    assert errors[stills[..., 3] > 40, :3].mean() < 2


def test_an_odd_size_keeps_its_clear_border():
    command(*FILM, "--alpha", "--size", "47x31", "--video", "film.webm")
    alpha = decoded("film.webm")[..., 3]
    assert len(alpha) == COUNT and alpha.max() == 255
    assert max(alpha[:, -1].mean(), alpha[:, :, -1].mean()) < 2


def test_shards_and_python_make_the_commands_video():
    command(*FILM, "--alpha", "--video", "whole.mov")
    command(*FILM, "--alpha", "--shard", "1/2", "-o", "%d.png")
    scene = filigree.load("ball.toml")
    scene.turntable("%d.png", frames=COUNT, fps=25, alpha=True, video="parts.mov")
    assert np.array_equal(decoded("parts.mov"), decoded("whole.mov"))
    assert scene["image.transparent"] is False


def test_mp4_is_refused_before_any_frame_is_traced():
    message = refusal(*FILM, "--alpha", "-o", "%d.png", "--video", "film.webm", "--video", "film.mp4")
    assert all(word in message for word in ["mp4", ".webm", ".mov"])
    with pytest.raises(filigree.InputError, match="mp4"):
        filigree.load("ball.toml").turntable(frames=COUNT, alpha=True, video="film.mp4")
    assert [path.name for path in Path().iterdir()] == ["ball.toml"]
