"""Axes, labels and scale bars, as they are read back from PDF and SVG files."""
import itertools
import re
from collections import Counter

import numpy as np
import pytest
from figure_files import SVG, Pdf, Svg, centroid, output, png_pixels, projected, unit

import filigree

SIZE = (320, 280)
EM = 10
# At 72 dpi a point is a pixel.
QUICK = {"image.size": SIZE, "image.dpi": 72, "image.samples": 1, "image.bounces": 0, "text.size": EM}
CUBE = np.array(list(itertools.product([0.0, 1.0], repeat=3)))
SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")
CAMERAS = ["perspective", "orthographic"]

# The models are a few small beads, which leave the picture to the lines and the text.
pytestmark = pytest.mark.filterwarnings("ignore:the picture is (almost )?empty")


def scene_with(keys):
    scene = filigree.Scene()
    for key, value in {**QUICK, **keys}.items():
        scene[key] = value
    return scene


def drawn(scene, **arguments):
    image = scene.render(**arguments)
    image.save("figure.pdf")
    image.save("figure.svg")
    return Pdf("figure.pdf"), Svg("figure.svg")


def rotation(degrees):
    """About X, then Y, then Z."""
    (a, b, c), (p, q, r) = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return (
        np.array([[c, -r, 0], [r, c, 0], [0, 0, 1]])
        @ np.array([[b, 0, q], [0, 1, 0], [-q, 0, b]])
        @ np.array([[1, 0, 0], [0, a, -p], [0, p, a]])
    )


class Setting:
    """A random box of data, a placement of it in the world, and a camera that sees all of it."""

    def __init__(self, seed, camera, limits=None, even=False):
        random = self.random = np.random.default_rng([seed, CAMERAS.index(camera)])
        sides = 10 ** random.uniform(-1, 2.5) * random.uniform(0.7, 1.4, 3)
        low = sides * random.uniform(-3, 2, 3)
        self.limits = np.column_stack([low, low + sides]) if limits is None else np.array(limits, float)
        self.low, self.sides = self.limits[:, 0], np.diff(self.limits)[:, 0]
        self.scale = 10 ** random.uniform(-1, 1) * (np.ones(3) if even else random.uniform(0.8, 1.25, 3))
        self.rotate = random.uniform(-180, 180, 3)
        self.diagonal = np.linalg.norm(self.sides * self.scale)
        self.translate = self.diagonal * random.uniform(-2, 2, 3)
        target = self.world(self.low + self.sides * random.uniform(0.45, 0.55, 3))
        fov = random.uniform(15, 50)
        distance = 0.8 * self.diagonal / np.sin(np.radians(fov / 2))
        # No axis points nearly at the camera, where it would have no room for numbers.
        direction = rotation(self.rotate) @ unit(random.uniform(0.4, 1, 3) * random.choice([-1, 1], 3))
        lens = {"fov": fov} if camera == "perspective" else {"height": 1.6 * self.diagonal}
        self.camera = {"type": camera, "position": target + distance * direction, "look_at": target, **lens}

    def world(self, points):
        return (np.asarray(points) * self.scale) @ rotation(self.rotate).T + self.translate

    def pixels(self, points):
        return projected(self.camera, SIZE, self.world(points))[..., :2]

    def scene(self, shares, keys):
        """Beads at those shares of the box, each about three pixels in radius."""
        scene = scene_with({f"camera.{key}": value for key, value in self.camera.items()})
        radius = 0.017 * self.diagonal / np.prod(self.scale) ** (1 / 3)
        placement = {"scale": self.scale, "rotate": self.rotate, "translate": self.translate}
        scene.add("points", self.low + self.sides * np.array(shares), radius=radius, **placement)
        for key, value in keys.items():
            scene[key] = value
        return scene

    def on_edges(self, axis, values):
        """The pixels of the values on each of the four edges along an axis, as 4 x N x 2."""
        points = np.repeat((self.low + self.sides * CUBE[CUBE[:, axis] == 0])[:, None], len(values), axis=1)
        points[:, :, axis] = values
        return self.pixels(points)


def distances(a, b):
    return np.linalg.norm(np.subtract(a, b), axis=-1)


def tick_marks(figure):
    return [line for line in figure.lines if line.opacity == 1 and 0.2 * EM < line.length < 0.6 * EM]


def numbers_in(pdf):
    found = [word for word in pdf.words if re.fullmatch(r"−?[\d.]+", word.text)]
    return [(float(word.text.replace("−", "-")), word) for word in found]


def values_at_ticks(pdf, setting, notes=((1, 0),) * 3):
    """The values that each axis shows. Every number must lie next to the tick mark of its value."""
    values, marks = [[], [], []], tick_marks(pdf)
    for number, word in numbers_in(pdf):
        errors = []
        for axis, (factor, offset) in enumerate(notes):
            value = number * factor + offset
            if -1e-6 <= (value - setting.low[axis]) / setting.sides[axis] <= 1 + 1e-6:
                places = setting.on_edges(axis, [value])
                near = [mark for mark in marks if word.distance(mark.end) < 0.8 * EM]
                errors += [(distances(places, mark.start).min(), axis, value) for mark in near]
        assert errors, f"{word.text} has no tick mark beside it"
        error, axis, value = min(errors)
        assert error < 0.5, word.text
        values[axis].append(value)
    return [np.sort(each) for each in values]


def overlaps(pdf):
    return [
        (a.text, b.text)
        for a, b in itertools.combinations(pdf.words, 2)
        if (np.minimum(a.high, b.high) > np.maximum(a.low, b.low)).all()
    ]


def check_texts_are_apart(pdf, svg):
    # Poppler would join two texts that run into one another, and leave out one that is off the page.
    assert Counter(pdf.texts) == Counter(" ".join(svg.texts).split())
    assert overlaps(pdf) == []
    page = pdf.millimetres / 25.4 * 72 * pdf.pixels_per_point
    assert [word.text for word in pdf.words if (word.low < -0.5).any() or (word.high > page + 0.5).any()] == []


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("seed", range(5))
def test_a_label_lies_where_its_point_is_rendered(seed, camera):
    setting = Setting(seed, camera)
    shares = setting.random.uniform(0, 1, (1, 3))
    point = setting.low + setting.sides * shares[0]
    scene = setting.scene(shares, {"image.transparent": True, "label": [{"text": "Here", "point": point}]})
    image = scene.render(samples=4)
    image.save("figure.pdf")
    rendered = centroid(image.pixels[:, :, 3])
    assert distances(rendered, setting.pixels(point)) < 0.5
    assert distances(rendered, Pdf("figure.pdf").word("Here").centre) < 0.5
    assert distances(rendered, scene.project([point])[0, :2]) < 0.5
    expected = projected(setting.camera, SIZE, setting.world([point]))
    assert scene.project([point]) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("camera", CAMERAS)
def test_a_label_keeps_to_its_point_under_aspect_framing_a_title_and_a_legend(camera):
    point, limits = [130, 0.004, -7], [[100, 200], [0, 0.01], [-10, 10]]
    scene = scene_with({"camera.type": camera, "image.transparent": True, "image.width": "120mm"})
    scene.add("points", [point], values=[1], radius=0.04, color_range=[0, 2])
    scene["axes"] = {"limits": limits, "aspect": [1, 1, 0.7]}
    scene["label"] = [{"text": "Here", "point": point}]
    scene["title"], scene["legend"] = "Title", True
    image = scene.render(samples=4)
    image.save("figure.pdf")
    pdf, alpha = Pdf("figure.pdf"), image.pixels[:, :, 3]
    heading = pdf.millimetres[1] / 25.4 * 72 * pdf.pixels_per_point - len(alpha)
    assert distances(centroid(alpha), scene.project([point])[0, :2]) < 0.5
    assert distances(centroid(alpha) + [0, heading], pdf.word("Here").centre) < 0.5
    assert alpha.sum(axis=0).max() == pytest.approx(alpha.sum(axis=1).max(), abs=1)


def test_a_moved_label_has_a_leader_line_from_its_point():
    setting = Setting(0, "perspective")
    point = setting.low + setting.sides / 2
    labels = [{"text": "Moved", "point": point, "offset": [20, 15]}, {"text": "Fixed", "at": [0.25, 0.875]}]
    pdf, svg = drawn(setting.scene([[0.5] * 3], {"label": labels, "image.dpi": 144}))
    place, word = setting.pixels(point), pdf.word("Moved")
    assert word.distance(place + [40, -30]) < 0.5 and word.distance(place) > 40
    assert distances(pdf.word("Fixed").centre, [80, 245]) < 0.5
    for figure in (pdf, svg):
        assert distances(figure.lines[-1].start, place) < 0.5 and word.distance(figure.lines[-1].end) < 5


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("seed", range(4))
def test_given_ticks_start_at_their_values_on_one_edge(seed, camera):
    setting = Setting(seed, camera)
    shares = [0.2, 0.5, 0.8] + setting.random.normal(0, 0.03, (3, 3))
    ticks = setting.low[:, None] + setting.sides[:, None] * shares
    for figure in drawn(setting.scene([[0.5] * 3], {"axes": {"limits": setting.limits, "ticks": ticks}})):
        starts = np.array([mark.start for mark in tick_marks(figure)])
        assert len(starts) == 9
        for axis in range(3):
            errors = distances(setting.on_edges(axis, ticks[axis])[:, :, None], starts).min(axis=2)
            assert errors.max(axis=1).min() < 0.5


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("seed", range(10, 16))
def test_numbers_are_round_and_lie_beside_the_ticks_of_their_values(seed, camera):
    setting = Setting(seed, camera)
    pdf, svg = drawn(setting.scene([[0.5] * 3], {"axes": {"limits": setting.limits}}))
    for values in values_at_ticks(pdf, setting):
        assert len(values) >= 2
        step = np.diff(values).min()
        assert round(step / 10 ** np.floor(np.log10(step) + 1e-6), 6) in (1, 2, 2.5, 4, 5)
    ends = [np.array([[mark.start, mark.end] for mark in tick_marks(figure)]) for figure in (pdf, svg)]
    assert ends[0] == pytest.approx(ends[1], abs=0.02)
    check_texts_are_apart(pdf, svg)


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize(
    "limits",
    [
        [[4512340, 4512380], [5403210, 5403260], [-7200045, -7200005]],
        [[0, 4e-9], [-2e-9, 3e-9], [1e-9, 5e-9]],
        [[0, 4e12], [-2e12, 3e12], [1e12, 5e12]],
        [[1, 1.000004], [2.5, 2.500005], [0, 4e-6]],
    ],
    ids=["survey", "tiny", "huge", "narrow"],
)
def test_long_numbers_share_an_offset_or_a_power_of_ten(limits, camera):
    setting = Setting(3, camera, limits)
    pdf, svg = drawn(setting.scene([[0.5] * 3], {"axes": {"limits": limits, "labels": ["E", "N", "H"]}}))
    notes = []
    for name in "ENH":
        (text,) = [text for text in svg.texts if text.startswith(name)]
        note = r".(?: \((?:×10(\S+))? ?(?:([-+][\d.]+)(?:×10(\S+))?)?\))?"
        power, offset, offset_power = re.fullmatch(note, text.translate(SUPERSCRIPTS)).groups("0")
        notes.append((10.0 ** int(power), float(f"{offset}e{offset_power}")))
    assert min(map(len, values_at_ticks(pdf, setting, notes))) >= 2
    assert max(len(word.text) for _, word in numbers_in(pdf)) <= 6


def test_a_flat_scene_has_two_axes_that_are_named_after_its_columns():
    scene = scene_with({"axes": True})
    scene.add("lines", {"time": [0, 4, 10], "mass": [100, 108, 103]}, columns=["time", "mass"])
    pdf, _ = drawn(scene)
    assert sorted(text for text in pdf.texts if text.isalpha()) == ["mass", "time"]
    across = [(value, word) for value, word in numbers_in(pdf) if value < 50]
    upwards = [(value, word) for value, word in numbers_in(pdf) if value > 50]
    assert len(across) >= 3 and len(upwards) >= 3
    for value, word in across:
        x, y, _ = scene.project([[value, 100]])[0]
        assert abs(word.centre[0] - x) < 0.5 and word.low[1] > y
    for value, word in upwards:
        x, y, _ = scene.project([[0, value]])[0]
        assert abs(word.centre[1] - y) < 0.5 and word.high[0] < x


def coloured_helix(helix, keys):
    scene = scene_with({"text.size": None, **keys})
    scene.add("lines", helix[::8], values=helix[::8, 2])
    return scene


@pytest.mark.parametrize(
    "keys",
    [{}, {"legend": True, "title": "A helix", "axes": True}, {"legend.position": "bottom", "scale_bar": True}],
    ids=["bare", "legend beside", "legend below"],
)
@pytest.mark.parametrize(
    "width, millimetres", [("89mm", 89), ("12.05cm", 120.5), ("3.3in", 83.82), ("246pt", 246 * 25.4 / 72)]
)
def test_the_page_has_the_width_asked(helix, keys, width, millimetres):
    for figure in drawn(coloured_helix(helix, keys), width=width):
        assert figure.millimetres[0] == pytest.approx(millimetres, abs=0.1)


def test_a_raster_has_the_pixels_of_its_width_at_its_dpi(helix):
    coloured_helix(helix, {"image.dpi": 110}).render(size=(4, 1), width="2in").save("figure.png")
    assert png_pixels("figure.png").shape == (55, 220, 4)


@pytest.mark.parametrize("columns", [1, 2, 3])
@pytest.mark.parametrize("side", ["right", "bottom"])
def test_a_sheet_has_the_width_asked(helix, columns, side):
    scene = coloured_helix(helix, {"legend.position": side, "title": "Helix"})
    filigree.sheet([scene] * 3, ["a.pdf", "a.svg"], columns=columns, width="183mm", title="All", size=(4, 2))
    pdf, svg = Pdf("a.pdf"), Svg("a.svg")
    assert [pdf.millimetres[0], svg.millimetres[0]] == pytest.approx([183, 183], abs=0.1)
    check_texts_are_apart(pdf, svg)


def test_a_sheet_of_one_scene_has_the_width_asked(helix):
    scene = coloured_helix(helix, {"legend": True, "axes": True})
    scene.sheet("a.pdf", {"camera.azimuth": [20, 50]}, width="7in")
    assert Pdf("a.pdf").millimetres[0] == pytest.approx(177.8, abs=0.1)


@pytest.mark.parametrize("dpi, size, expected", [(72, None, 8), (150, None, 8), (110, 6.5, 6.5)])
def test_text_has_its_size_in_true_points(helix, dpi, size, expected):
    keys = {"image.dpi": dpi, "text.size": size, "axes": True, "legend": True, "scale_bar": True, "title": "T"}
    scene = coloured_helix(helix, {**keys, "label": [{"text": "000", "at": [0.5, 0.5], "size": 14}]})
    pdf, _ = drawn(scene, width="89mm")
    sizes = sorted(pdf.point_sizes)
    assert len(sizes) > 10
    assert sizes == pytest.approx([expected] * (len(sizes) - 1) + [14], rel=0.005)
    # A digit of DejaVu Sans is 1303/2048 of an em wide.
    word = pdf.word("000")
    assert (word.high - word.low)[0] / pdf.pixels_per_point == pytest.approx(3 * 14 * 1303 / 2048, rel=0.01)


def test_fonts_are_embedded_and_tex_stays_text(helix):
    scene = coloured_helix(helix, {"text.math": True, "axes": True, "title": r"$\alpha^2 + \mathrm{d}x_0$"})
    filigree.sheet([scene, scene], "a.pdf", width="150mm")
    fonts = output("pdffonts", "a.pdf").splitlines()[2:]
    assert {font.split()[-5] for font in fonts} == {"yes"}
    assert any("Bold" in font for font in fonts) and any(re.search("Oblique|Italic", font) for font in fonts)
    text = "".join(Pdf("a.pdf").texts)
    assert text.count("α") == 2 and not set(text) & set("$\\^_{}")


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize(
    "azimuth, elevation",
    [(0, 0), (90, 0), (45, 0), (0, 90), (30, -90), (2, 3), (88, 85), (135, 35), (200, -25), (272, 60)],
)
def test_no_texts_overlap_from_any_direction(azimuth, elevation, camera):
    scene = scene_with({"camera.type": camera, "camera.azimuth": azimuth, "camera.elevation": elevation})
    scene.add("points", CUBE * [2400, 1700, 2000] - [1200, 300, 2000], radius=20)
    scene["axes.labels"] = ["Easting", "Northing", "Height"]
    pdf, svg = drawn(scene)
    assert len(numbers_in(pdf)) >= 4
    check_texts_are_apart(pdf, svg)


@pytest.mark.parametrize("seed", range(3))
def test_fifty_labels_all_show_and_none_overlap(seed):
    points = np.random.default_rng(seed).normal(size=(50, 3))
    points[:5] = points[0]
    names = [f"P{i}" for i in range(50)]
    scene = scene_with({"axes": True, "scale_bar": True, "legend": True, "title": "Fifty", "text.size": 8})
    scene.add("points", points, values=points[:, 0], radius=0.03)
    scene["label"] = [{"text": name, "point": point} for name, point in zip(names, points)]
    pdf, svg = drawn(scene)
    assert set(names) <= set(pdf.texts)
    check_texts_are_apart(pdf, svg)


@pytest.mark.parametrize("opacity", [1, 0.5])
def test_the_model_hides_the_lines_behind_it(opacity):
    def lines_around(radius):
        scene = scene_with({"camera.type": "orthographic", "camera.position": [6, -9, 5], "camera.height": 4})
        scene.add("points", [[0, 0, 0]], radius=radius, opacity=opacity)
        scene["camera.look_at"], scene["axes.limits"] = [0, 0, 0], [[-1, 1]] * 3
        return drawn(scene)

    middle, rim = np.divide(SIZE, 2), 0.8 * SIZE[1] / 4
    for bare, hidden in zip(lines_around(0.001), lines_around(0.8)):
        def ink(figure, least, most):
            """The opacity of the lines in a ring, summed along them."""
            total = 0
            for line in figure.lines:
                radii = distances(np.linspace(line.start, line.end, 1000), middle)
                total += line.opacity * line.length * np.mean((least < radii) & (radii < most))
            return total

        assert ink(bare, 0, rim - 0.5) > 20
        assert ink(hidden, 0, rim - 0.5) == pytest.approx((1 - opacity) * ink(bare, 0, rim - 0.5), rel=0.02)
        assert ink(hidden, rim + 0.5, rim + 10) == pytest.approx(ink(bare, rim + 0.5, rim + 10), rel=0.02)


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("seed", range(3))
def test_the_scale_bar_is_as_long_as_it_says(seed, camera):
    setting = Setting(seed, camera, even=True)
    given = float(f"{setting.sides[0] / 2:.2g}") if seed == 0 else None
    pdf, svg = drawn(setting.scene([[0.5] * 3], {"scale_bar.unit": "m", "scale_bar.length": given}))
    length = float(re.fullmatch(r"([\d.]+) m", svg.texts[0])[1])
    assert length == given if given else f"{length:e}"[:4] in ("1.00", "2.00", "5.00")
    target = setting.camera["look_at"]
    across = unit(np.cross(target - setting.camera["position"], [0, 0, 1])) * length * setting.scale[0]
    ends = projected(setting.camera, SIZE, [target, target + across])[:, :2]
    for figure in (pdf, svg):
        assert figure.lines[-1].length == pytest.approx(distances(*ends), abs=0.05)


@pytest.mark.parametrize("math", [False, True])
@pytest.mark.parametrize("text", ['<b>&"(', "</text>&amp;", r")Tj\(%", "]]><!--'é"])
def test_users_text_stays_text(helix, text, math):
    keys = {"title": "T" + text, "legend.label": "L" + text, "scale_bar.unit": "U" + text, "text.math": math}
    scene = coloured_helix(helix, {**keys, "axes.labels": ["X" + text, "y", "z"], "text.size": 7})
    scene["label"] = [{"text": "P" + text, "at": [0.5, 0.5]}]
    pdf, svg = drawn(scene)
    for words in (pdf.texts, " ".join(svg.texts).split()):
        assert {letter + text for letter in "TLUXP"} <= set(words)
    assert {child.tag for element in svg.root.iter(SVG + "text") for child in element} <= {SVG + "tspan"}


def turning_box(keys, first, last):
    """A box whose camera goes from one azimuth to another."""
    scene = scene_with({"image.size": (200, 160), "text.size": 7, "axes.grid": False, **keys})
    scene.add("points", CUBE * 8 + [11, 31, 51], radius=0.01)
    stops = enumerate([first, last])
    scene["keyframe"] = [{"at": at, "ease": "linear", "set": {"camera.azimuth": angle}} for at, angle in stops]
    return scene


def darkness(pattern):
    """Frames x height x width, from 0 for white to 1 for black."""
    return 1 - png_pixels(pattern, 200)[:, :, 1].reshape(-1, 160, 200) / 255


@pytest.mark.parametrize("camera", CAMERAS)
def test_numbers_glide_and_fade_in_a_film(camera):
    # The camera passes the plane of a face, where two axes change their edges.
    label = {"text": "Corner", "point": [11, 39, 59], "offset": [6, 6]}
    turning_box({"camera.type": camera, "label": [label]}, 84, 99).animate("%d.png", frames=61)
    sums = darkness("%d.png").cumsum(axis=1).cumsum(axis=2)
    squares = sums[:, 12:, 12:] - sums[:, :-12, 12:] - sums[:, 12:, :-12] + sums[:, :-12, :-12]
    # A number that appeared or leapt at once would change the ink in some square by 15 pixels or more.
    assert np.abs(squares[-1] - squares[0]).max() > 15
    assert np.abs(np.diff(squares, axis=0)).max() < 10


def test_a_moment_has_the_axes_of_its_frame():
    scene = turning_box({}, 30, 138)
    scene.animate("%d.png", frames=3, range=(1, 1))
    scene.render(at=0.5).save("moment.png")
    assert np.abs(darkness("1.png") - darkness("moment.png")).max() < 0.1


def test_names_do_not_print_over_each_other_in_a_film():
    def ink(x, z):
        scene = scene_with({"image.size": (200, 160)})
        scene["camera"] = {"type": "orthographic", "position": [4.6, 0.5, 2.1], "height": 2}
        scene.add("points", CUBE, radius=0.001)
        scene["camera.look_at"], scene["axes"] = [0.5] * 3, {"labels": [x, "y", z], "ticks": [[], [], []]}
        scene.turntable(f"{x}{z}/%d.png", frames=4, range=(0, 0))
        return darkness(f"{x}{z}/0.png")[0] > 0.5

    x, z, both = ink("H", " "), ink(" ", "O"), ink("H", "O")
    places = [centroid(own) for own in (x & ~z, z & ~x) if own.any() and both[own].mean() > 0.8]
    assert len(places) < 2 or distances(*places) > 0.7 * EM
