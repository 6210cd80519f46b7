"""What axes and labels add to the time of a render."""
import json
import statistics
from pathlib import Path
from typing import Any

import numpy as np

from .path_tracing import agreement_text
from .tools import ROOT, Bench, heading, read_image, row, timed

SCENES = ["lorenz", "teapot", "menger"]
LABELS = 50
PAIRS = 5


def table_text(header: str, keys: dict[str, Any]) -> str:
    return f"{header}\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def write_scene(path: Path, included: Path, *tables: str) -> Path:
    path.write_text("\n".join([f"include = [{json.dumps(str(included.resolve()))}]\n", *tables]))
    return path


def facts_of(bench: Bench, scene: Path) -> Any:
    printed = timed(bench.filigree, "info", scene, "--json", *bench.size_flags)[1]
    # Warnings may follow the JSON.
    return json.JSONDecoder().raw_decode(printed)[0]


def write_pair(bench: Bench, scene: Path) -> list[Path]:
    """The scene without and with axes and labels. Both have the camera that framing chooses for the axes."""
    low, high = facts_of(bench, scene)["objects"][0]["bounds"]
    # The studio's floor sinks to the bottom of the box, so the box ends just clear of the model.
    gap = 1e-3 * (high[2] - low[2])
    axes = table_text("[axes]", {"limits": ["auto", "auto", [low[2] - gap, high[2] + gap]]})
    framed = write_scene(bench.folder / f"{scene.stem}-framed.toml", scene, axes)
    camera = table_text("[camera]", facts_of(bench, framed)["camera"])
    labels = [
        table_text("[[label]]", {"text": f"Point {k + 1}", "point": point, "offset": [12, 12]})
        for k, point in enumerate(np.random.default_rng(0).uniform(low, high, (LABELS, 3)).tolist())
    ]
    return [
        write_scene(bench.folder / f"{scene.stem}-plain.toml", scene, camera),
        write_scene(bench.folder / f"{scene.stem}-figure.toml", scene, camera, axes, *labels),
    ]


def figures(bench: Bench) -> None:
    """A default render with axes and 50 labels over one without: the median of five alternating pairs."""
    heading("Scene", "Mean error, close blocks", "Format", "Plain, s", "Figure, s", "Ratio", "Least and most")
    for name in bench.scenes or SCENES:
        scene = Path(name) if Path(name).is_file() else ROOT / "scenes" / f"{name}.toml"
        files = write_pair(bench, scene)
        # An EXR file has no axes or labels, so it shows whether both trace the same picture.
        plain, figure = (
            read_image(bench.render("trial.exr", file, *bench.size_flags, "--samples", 16).path)
            for file in files
        )
        for kind in ("png", "pdf"):
            pairs = [
                {
                    k: bench.render(f"{files[k].stem}.{kind}", files[k], *bench.size_flags).seconds
                    for k in (turn % 2, 1 - turn % 2)
                }
                for turn in range(PAIRS)
            ]
            ratios = [pair[1] / pair[0] for pair in pairs]
            row(
                scene.stem,
                agreement_text(figure, plain),
                kind.upper(),
                *(f"{statistics.median(pair[k] for pair in pairs):.2f}" for k in (0, 1)),
                f"{statistics.median(ratios):.3f}",
                f"{min(ratios):.3f} to {max(ratios):.3f}",
            )
