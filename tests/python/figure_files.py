"""Readers of finished figures, and a camera, which share no code with the renderer."""
import base64
import html
import re
import subprocess
import zlib
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


def output(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def command(*words):
    return output("filigree", *words, "-q")


def refusal(*words):
    """The message with which a command refuses bad input."""
    result = subprocess.run(["filigree", *words], capture_output=True, text=True)
    assert result.returncode == 2, result.stderr
    return result.stderr


def png_pixels(path, width=None):
    """Height x width x 4 levels of sRGB and alpha. The frames of a pattern need `width`, and are stacked."""
    width = width or int.from_bytes(Path(path).read_bytes()[16:20], "big")
    words = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgba", "-"]
    levels = subprocess.run(words, check=True, capture_output=True).stdout
    return np.frombuffer(levels, np.uint8).reshape(-1, width, 4)


def centroid(weights):
    """In pixels from the left and top edges."""
    rows, columns = np.indices(weights.shape) + 0.5
    return np.array([(columns * weights).sum(), (rows * weights).sum()]) / weights.sum(dtype=float)


def unit(vector):
    return np.asarray(vector) / np.linalg.norm(vector)


def projected(camera, size, points):
    """Pixels and depths of points in the world, for a camera's keys."""
    forward = unit(np.subtract(camera["look_at"], camera["position"]))
    right = unit(np.cross(forward, camera.get("up", [0, 0, 1])))
    seen = (np.asarray(points) - camera["position"]) @ np.array([right, np.cross(forward, right), forward]).T
    depth = seen[..., 2:]
    height = camera["height"] if "height" in camera else 2 * depth * np.tan(np.radians(camera["fov"]) / 2)
    return np.concatenate([np.divide(size, 2) + seen[..., :2] * size[1] / height, depth], axis=-1)


@dataclass
class Line:
    start: np.ndarray
    end: np.ndarray
    width: float
    opacity: float

    @property
    def length(self):
        return np.linalg.norm(self.end - self.start)


@dataclass
class Word:
    text: str
    low: np.ndarray
    high: np.ndarray

    @property
    def centre(self):
        return (self.low + self.high) / 2

    def distance(self, point):
        return np.linalg.norm(np.clip(point, self.low, self.high) - point)


class Pdf:
    """A page's straight strokes and its words, in the figure's pixels from the top left.

    `millimetres` is the page's size, and `point_sizes` are those of its texts.
    """

    def __init__(self, path):
        self.path = path
        data = Path(path).read_bytes()
        found = output("pdftotext", "-bbox", path, "-")
        page = np.array(re.search(r'<page width="(.*?)" height="(.*?)"', found).groups(), float)
        self.millimetres = page * 25.4 / 72
        self.pixels_per_point = int(re.search(rb"/Subtype /Image\s+/Width (\d+)", data)[1]) / page[0]
        pattern = r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>'
        self.words = [
            Word(html.unescape(text), *(self.pixels_per_point * np.array(box, float).reshape(2, 2)))
            for *box, text in re.findall(pattern, found)
        ]
        self.lines, self.point_sizes = [], []
        self._follow(data, np.array([[1, 0, 0], [0, -1, 0], [0, page[1], 1]]))

    def _follow(self, data, matrix):
        # Cairo 1.18 compresses the page's dictionaries into object streams.
        for packed in list(re.finditer(rb"(?s)/Type /ObjStm.*?stream\r?\n", data)):
            data += zlib.decompressobj().decompress(data[packed.end():])
        number = re.search(rb"/Contents (\d+) 0 R", data)[1]
        start = re.search(rb"(?s)\n" + number + rb" 0 obj.*?stream\r?\n", data).end()
        content = zlib.decompressobj().decompress(data[start:]).decode("latin-1")
        opacities = dict(re.findall(r"(/a\d+) << /CA ([\d.]+)", data.decode("latin-1")))
        width, opacity, font_size, text_scale, saved, operands, path = 1, 1, 1, 1, [], [], []
        for token in re.sub(r"(?s)\((?:\\.|[^\\)])*\)|<[0-9a-fA-F]*>|[][]", " ", content).split():
            if not token.isalpha():
                operands.append(token)
                continue
            scale = np.linalg.norm(matrix[0, :2])
            if token == "q":
                saved.append((matrix, width, opacity))
            elif token == "Q":
                matrix, width, opacity = saved.pop()
            elif token == "cm":
                matrix = np.column_stack([np.array(operands, float).reshape(3, 2), [0, 0, 1]]) @ matrix
            elif token == "w":
                width = float(operands[0])
            elif token == "gs":
                opacity = float(opacities.get(operands[0], opacity))
            elif token in ("m", "l", "c"):
                path.append(self.pixels_per_point * (np.array([*operands[-2:], 1], float) @ matrix)[:2])
            elif token in ("S", "f", "n"):
                if token == "S" and len(path) == 2:
                    self.lines.append(Line(*path, self.pixels_per_point * scale * width, opacity))
                path = []
            elif token == "Tm":
                text_scale = np.linalg.norm(np.array(operands[:2], float))
            elif token == "Tf":
                font_size = float(operands[1])
            elif token in ("Tj", "TJ"):
                self.point_sizes.append(scale * text_scale * font_size)
            operands = []

    @property
    def texts(self):
        return [word.text for word in self.words]

    def word(self, text):
        (only,) = [word for word in self.words if word.text == text]
        return only


class Svg:
    """The straight strokes, and each text with its origin and its opacity, in the figure's pixels."""

    def __init__(self, path):
        self.root = ElementTree.parse(path).getroot()
        self.millimetres = [float(self.root.get(side).removesuffix("mm")) for side in ("width", "height")]
        self.lines = []
        for line in self.root.iter(SVG + "polyline"):
            points = np.array([pair.split(",") for pair in line.get("points").split()], float)
            if len(points) == 2:
                self.lines.append(Line(*points, float(line.get("stroke-width")), float(line.get("opacity", 1))))
        elements = list(self.root.iter(SVG + "text"))
        self.texts = ["".join(text.itertext()) for text in elements]
        self.origins = np.array([re.findall(r"[-\d.]+", text.get("transform"))[:2] for text in elements], float)
        self.opacities = [float(text.get("opacity", 1)) for text in elements]

    def pixels(self):
        """Those of the embedded picture, as from `png_pixels`."""
        (image,) = self.root.iter(SVG + "image")
        (address,) = [value for name, value in image.items() if name.endswith("href")]
        Path("embedded.png").write_bytes(base64.b64decode(address.split(",")[1]))
        return png_pixels("embedded.png")
