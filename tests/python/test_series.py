"""Films of a series of files: their order, what is held through them, and what is rendered again."""
import json
from pathlib import Path

import numpy as np
import pytest
from figure_files import Svg, centroid, command, output, png_pixels, refusal
from fractal_checks import scene_of

import filigree

PATTERN = "run/step-*.csv"
NUMBERS = [1, 2, 10, 11, 100]
WIDTH, HEIGHT = 64, 48
SMALL = ["--size", f"{WIDTH}x{HEIGHT}", "--samples", "1"]
FILM = ["animate", PATTERN, *SMALL, "--set", "object.0.field=heat"]
BOX = [[x, y, z, 5 + 5 * z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]


def write(name, rows, header="x,y,z,heat"):
    Path(name).parent.mkdir(exist_ok=True)
    np.savetxt(name, rows, delimiter=",", header=header, comments="")


def rows_of(step):
    """The corners of a box, which fix the extent and the range of colours, and one point that moves."""
    return np.array([*BOX, [0.2 * step - 0.4, 0, 0, 2 + step]])


@pytest.fixture
def series():
    for step, number in enumerate(NUMBERS):
        write(f"run/step-{number}.csv", rows_of(step))


def frames(folder="frames"):
    return png_pixels(f"{folder}/%d.png", WIDTH).reshape(-1, HEIGHT, WIDTH, 4)


def stamps():
    return {int(path.stem): path.stat().st_mtime_ns for path in Path("frames").glob("*.png")}


def rendered_by(*words):
    """The numbers of the frames that a command writes."""
    before = stamps()
    command(*words, "-o", "frames/%d.png")
    return sorted(frame for frame, stamp in stamps().items() if stamp != before.get(frame))


def flat_film(folder="frames", **keys):
    """Frames of the series, from above and without shadows, on a transparent ground."""
    scene = scene_of("points", file=PATTERN, **keys)
    scene["camera"] = {"type": "orthographic", "azimuth": 0, "elevation": 90}
    scene["image"] = {"size": (WIDTH, HEIGHT), "samples": 16, "transparent": True, "integrator": "preview"}
    scene["image.shadows"] = False
    scene.animate(f"{folder}/%d.png")
    return frames(folder)


def test_steps_follow_the_natural_order_of_names():
    numbers = np.sort(np.random.default_rng(3).choice(1500, 14, replace=False))
    for number in numbers[::-1]:
        write(f"run/step-{number}.csv", [[number, 0, 0, 0], [0, 900, 900, 1]])
    assert sorted(map(str, numbers)) != list(map(str, numbers))
    found = [scene_of("points", file=PATTERN, step=step).geometry().points[0, 0] for step in range(14)]
    assert found == pytest.approx(numbers, abs=1e-3)


@pytest.mark.parametrize("pattern, count", [("run/step-?.csv", 2), ("run/step-1*.csv", 4), ("r*/*-??.csv", 2)])
def test_wildcards(series, pattern, count):
    assert filigree.load(pattern).info()["objects"][0]["files"] == count


@pytest.mark.parametrize(
    "numbers",
    ["0.25 0.5 1 1.5 10", "5e-05 0.0001 0.001", "-2 -1 0 1", "-1 -2 -10", "2.5 2.10 2.15", "1.0e-05 1.0e-04"],
)
def test_names_that_differ_in_one_number_go_by_its_value(numbers):
    names = [f"run2/t{number}.csv" for number in numbers.split()]
    for name in names:
        write(name, BOX)
    steps = [scene_of("points", file="run2/t*.csv", step=step) for step in range(len(names))]
    assert [scene.info()["objects"][0]["file"] for scene in steps] == names


def test_a_caption_shows_the_number_in_the_name():
    for time in ("0.5", "0.25", "12"):
        write(f"run/t{time}.csv", BOX)
    title = ["--set", "title=t = {file.number:.2f}", "--set", "object.0.step=1"]
    command("render", "run/t*.csv", *title, "--size", "200x150", "--samples", "1", "-o", "titled.svg")
    assert Svg("titled.svg").texts == ["t = 0.50"]


def test_a_file_without_the_column_is_named(series):
    write("run/step-10.csv", BOX, "x,y,z,cold")
    assert "step-10.csv" in refusal(*FILM, "-o", "%d.png")


def test_a_file_with_only_a_header_is_said_to_have_no_rows(series):
    Path("run/step-10.csv").write_text("x,y,z,heat\n")
    message = refusal(*FILM, "-o", "%d.png")
    assert "step-10.csv" in message and "no rows" in message


def test_a_new_extreme_costs_one_frame_if_the_colour_range_is_set(series):
    film = [*FILM, "--set", "object.0.color_range=0..10", "--set", "object.0.radius=0.2"]
    rendered_by(*film)
    write("run/step-10.csv", [*BOX, [0, 0, 0, 50]])
    assert rendered_by(*film) == [2]


def test_a_path_that_exists_is_no_pattern(series):
    write(PATTERN, [[7, 0, 0, 0], [0, 1, 1, 1]])
    assert len(filigree.load(PATTERN).geometry().points) == 2


def test_square_brackets_are_no_wildcards():
    for name in ["run/a[1]-0.csv", "run/a[1]-1.csv", "run/a1-0.csv"]:
        write(name, BOX)
    assert filigree.load("run/a[1]-*.csv").info()["objects"][0]["files"] == 2


def test_a_film_has_one_frame_for_each_file_in_order(series):
    keys = ["object.0.radius=0.2", "camera.position=[3,-8,4]", "camera.look_at=[0,0,0]", "studio.floor=false"]
    fixed = [word for key in keys for word in ("--set", key)]
    assert rendered_by(*FILM, *fixed) == list(range(5))
    for number, frame in zip(NUMBERS, frames()):
        command("render", f"run/step-{number}.csv", *FILM[2:], *fixed, "-o", "single.png")
        assert np.array_equal(png_pixels("single.png"), frame)
    assert len(np.unique(frames(), axis=0)) == 5


def test_a_moment_is_the_very_frame_of_the_film(series):
    rendered_by(*FILM)
    for step, frame in enumerate(frames()):
        command("render", *FILM[1:], "--at", str(step / 4), "-o", "single.png")
        assert np.array_equal(png_pixels("single.png"), frame)


def test_one_framing_shows_the_data_move():
    for step in range(4):
        write(f"run/step-{step}.csv", [[step, 0, 0, 0], [step, 1, 0, 0]])
    places = np.array([centroid(frame[..., 3]) for frame in flat_film(radius=0.2)])
    assert np.diff(places[:, 0]) == pytest.approx((places[3, 0] - places[0, 0]) / 3, abs=0.1)
    assert places[3, 0] - places[0, 0] > WIDTH / 2
    assert places[:, 1] == pytest.approx(places[0, 1], abs=0.1)


def test_one_radius_serves_files_of_any_spacing():
    for step in range(3):
        write(f"run/step-{step}.csv", [[(2 + step) * x, (2 + step) * y, 0, 0] for x in (0, 1) for y in (0, 1)])
    own = [filigree.load(f"run/step-{step}.csv").geometry().radii[0] for step in range(3)]
    assert own[2] == pytest.approx(2 * own[0])
    areas = flat_film()[..., 3].sum(axis=(1, 2)) / 255
    assert areas[0] > 10
    assert areas == pytest.approx(areas[0], rel=0.05)


def test_one_value_has_one_colour_through_the_film():
    for step, others in enumerate([(0, 5), (3, 6), (5, 20)]):
        write(f"run/step-{step}.csv", [[-1, 0, 0, others[0]], [0, 0, 0, 5], [1, 0, 0, others[1]]])
    held = flat_film(radius=0.3, field="heat")
    assert (held[:, HEIGHT // 2, WIDTH // 2, 3] == 255).all()
    assert np.ptp(held[:, HEIGHT // 2, WIDTH // 2], axis=0).max() <= 1  # The dither.
    assert np.array_equal(flat_film("ranged", radius=0.3, field="heat", color_range=(0, 20)), held)


@pytest.mark.parametrize("verb", [["render", "-o", "a.png"], ["animate", "-o", "%d.png"], ["info"]])
def test_a_pattern_that_matches_nothing_is_named(series, verb):
    assert "run/stop-*.csv" in refusal(verb[0], "run/stop-*.csv", *verb[1:])
    assert not list(Path().glob("*.png"))


def test_python_names_a_pattern_that_matches_nothing():
    with pytest.raises(filigree.InputError, match=r"step-\*\.csv"):
        scene_of("points", file=PATTERN).info()


def test_a_step_beyond_the_last_file_is_refused(series):
    assert "step" in refusal("info", PATTERN, "--set", "object.0.step=5")


@pytest.mark.parametrize("text", ["", "x,y,z,heat\n1,2,3,hot\n", "\0\1\2"], ids=["empty", "words", "binary"])
@pytest.mark.parametrize("share", [[], ["--shard", "0/2"]])
def test_a_broken_file_is_named_before_any_frame_is_traced(series, text, share):
    Path("run/step-11.csv").write_text(text)
    assert "step-11.csv" in refusal(*FILM, *share, "-o", "frames/%d.png")
    assert not stamps()


def test_a_file_that_breaks_later_costs_no_frame(series):
    rendered_by(*FILM)
    before = stamps()
    Path("run/step-10.csv").write_text("")
    assert "step-10.csv" in refusal(*FILM, "-o", "frames/%d.png")
    assert stamps() == before
    write("run/step-10.csv", rows_of(2))
    assert rendered_by(*FILM) == []


@pytest.mark.parametrize(
    "row, again",
    [([0.01, 0, 0, 9], [3]), ([0.2, 0, 0, 50], [0, 1, 2, 3, 4]), ([9, 0, 0, 5], [0, 1, 2, 3, 4])],
    ids=["within", "hotter", "farther"],
)
def test_a_changed_file_costs_its_own_frame_unless_it_changes_what_is_held(series, row, again):
    rendered_by(*FILM)
    write("run/step-11.csv", [*BOX, row])
    assert rendered_by(*FILM) == again
    command(*FILM, "-o", "fresh/%d.png")
    assert np.array_equal(frames(), frames("fresh"))


def test_a_new_last_file_costs_only_its_own_frame(series):
    rendered_by(*FILM)
    write("run/step-101.csv", rows_of(5))
    assert rendered_by(*FILM) == [5]


def test_ranges_shards_and_python_make_one_film():
    random = np.random.default_rng(5)
    for step in range(5):
        write(f"run/step-{step}.csv", random.normal(step, 1 + step, (10 + 20 * step, 4)))
    command(*FILM, "-o", "whole/%d.png")
    assert rendered_by(*FILM, "--range", "3:3") == [3]
    assert rendered_by(*FILM, "--shard", "1/2") == [1]
    scene = filigree.load(PATTERN)
    scene["object.0.field"] = "heat"
    scene.animate("frames/%d.png", shard=(0, 2), size=(WIDTH, HEIGHT), samples=1)
    assert rendered_by(*FILM) == []
    assert np.array_equal(frames(), frames("whole"))


def test_keyframes_may_play_the_steps_backwards(series):
    scene = scene_of("points", file=PATTERN)
    scene["keyframe"] = [{"at": at, "ease": "linear", "set": {"object.0.step": 4 - 4 * at}} for at in (0, 1)]
    for step in range(5):
        assert scene.at(1 - step / 4).geometry().points == pytest.approx(rows_of(step)[:, :3], abs=1e-6)


def test_info_and_export_take_the_file_of_the_step(series):
    third = [PATTERN, "--set", "object.0.step=2"]
    (told,) = json.loads(output("filigree", "info", *third, "--json"))["objects"]
    assert (told["files"], told["step"], told["file"]) == (5, 2, "run/step-10.csv")
    command("export", *third, "-o", "third.ply")
    assert filigree.load("third.ply", up="z").geometry().points == pytest.approx(rows_of(2)[:, :3], abs=1e-6)


def test_a_sheet_has_a_panel_for_each_step(series):
    varied = ["--vary", "object.0.step=0,2,4", "--set", "title={file}"]
    command("sheet", PATTERN, *SMALL, *varied, "-o", "sheet.svg")
    names = [text for text in Svg("sheet.svg").texts if text.endswith(".csv")]
    assert names == ["step-1.csv", "step-10.csv", "step-100.csv"]


def test_a_saved_scene_is_still_a_series(series):
    scene = scene_of("points", file=PATTERN, field="heat")
    scene["image"] = {"size": (WIDTH, HEIGHT), "samples": 1}
    scene.animate("python/%d.png")
    scene.save("saved.toml")
    assert rendered_by("animate", "saved.toml") == list(range(5))
    assert np.array_equal(frames(), frames("python"))
