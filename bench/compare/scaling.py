"""Filigree beside itself: how time and memory grow with threads, points, faces, frames and depth."""
import math
import shutil
import statistics
from pathlib import Path

from .tools import ROOT, Bench, Render, heading, row

REFERENCES = [ROOT / "tests/data/reference" / f"{name}.toml" for name in ("teapot-points", "torus-yarn")]
GLANCE = ["--size", "16x16", "--samples", "1"]


def sets(**keys: object) -> list[str]:
    return [f"--set=object.0.{key}={value}" for key, value in keys.items()]


def megabytes(run: Render) -> float:
    return float(run.stats["peak_memory_bytes"]) / 1e6


def threads(bench: Bench) -> None:
    """Two threads over one, on the reference scenes: the median of five pairs."""
    heading("Scene", "Whole process", "Tracing")
    for scene in REFERENCES:
        pairs = [[bench.render("trial.exr", scene, "--threads", count) for count in (1, 2)] for _ in range(5)]
        row(
            scene.stem,
            f"{statistics.median(one.seconds / two.seconds for one, two in pairs):.2f}",
            f"{statistics.median(one.stage('trace') / two.stage('trace') for one, two in pairs):.2f}",
        )


def points(bench: Bench) -> None:
    """Generation, build and peak memory of stored spheres, from 3 to 30 million."""
    heading("Points", "Generate, ns each", "Build, ns each", "Peak bytes each, whole process")
    for count in (3_000_000, 10_000_000, 30_000_000):
        run = bench.render(
            "trial.exr", REFERENCES[0], *GLANCE, *sets(method="chaos", points=count, radius="auto")
        )
        row(
            f"{count:,}",
            f"{1e9 * run.stage('generate') / count:.0f}",
            f"{1e9 * run.stage('build') / count:.0f}",
            f"{1e6 * megabytes(run) / count:.1f}",
        )


def write_torus_cage(path: Path, side: int) -> None:
    with path.open("w") as file:
        for i in range(side * side):
            u, v = (2 * math.pi * k / side for k in divmod(i, side))
            ring = 2 + math.cos(v)
            file.write(f"v {ring * math.cos(u):.6f} {math.sin(v):.6f} {ring * math.sin(u):.6f}\n")
        for i in range(side * side):
            a, b = divmod(i, side)
            corners = (
                (a + da) % side * side + (b + db) % side + 1 for da, db in ((0, 0), (1, 0), (1, 1), (0, 1))
            )
            file.write("f " + " ".join(str(corner) for corner in corners) + "\n")


def cages(bench: Bench) -> None:
    """From an OBJ cage to patches, reading included, for 100,000 quads to a million."""
    heading("Quads", "Seconds", "Microseconds each")
    for side in (316, 548, 1000):
        write_torus_cage(bench.folder / "cage.obj", side)
        seconds = min(
            bench.render("trial.exr", bench.folder / "cage.obj", *GLANCE, *sets(iterations=0)).stage("load")
            for _ in range(2)
        )
        row(f"{side * side:,}", f"{seconds:.2f}", f"{1e6 * seconds / side ** 2:.2f}")


def turntable(bench: Bench) -> None:
    """36 frames of 8.4 million points, over one build and 36 traces, each timed as a still."""
    scene = [REFERENCES[0], "--size", "320x240", "--samples", 16, *sets(iterations=9, radius=0.002)]
    shutil.rmtree(bench.folder / "frames", ignore_errors=True)
    batch = bench.render("frames/%02d.png", *scene, "--frames", 36, command="turntable")
    # The cost of a trace depends on the angle, so four single frames stand for the turn.
    singles = [
        bench.render(
            "frames/single-%02d.png", *scene, "--frames", 36, "--range", f"{frame}:{frame}", command="turntable"
        )
        for frame in (2, 11, 24, 33)
    ]
    trace = statistics.mean(single.stage("trace") for single in singles)
    build = statistics.mean(single.seconds - single.stage("trace", "write") for single in singles)
    heading("Start and build, s", "One trace, s", "Batch, s", "Builds", "(Batch - build) / 36 traces")
    row(
        f"{build:.2f}",
        f"{trace:.3f}",
        f"{batch.seconds:.2f}",
        batch.stats["builds"],
        f"{(batch.seconds - build) / (36 * trace):.3f}",
    )


def descent(bench: Bench) -> None:
    """Descended attractors over stored ones of about a million points: the same view, whole processes."""
    tetrahedron = ROOT / "bench/scenes/tetrahedron.toml"
    heading("Scene", "Stored, s", "Descended, s", "Ratio", "Tracing begins, s", "Peak, MB")
    for name, scene, stored, deep, radius in [
        ("Tetrahedron, 10 and 20", tetrahedron, 10, 20, "auto"),
        ("Tetrahedron, 10 and limit", tetrahedron, 10, "limit", "auto"),
        ("Teapot, 7 and 16", REFERENCES[0], 7, 16, "auto"),
        ("Teapot, 7 and 16, radius 0.008", REFERENCES[0], 7, 16, 0.008),
        ("Teapot, 7 and limit", REFERENCES[0], 7, "limit", "auto"),
    ]:
        base, run = (
            bench.render("trial.exr", scene, "--samples", 32, *sets(iterations=n, radius=radius))
            for n in (stored, deep)
        )
        row(
            name,
            f"{base.seconds:.2f}",
            f"{run.seconds:.2f}",
            f"{run.seconds / base.seconds:.2f}",
            f"{run.seconds - run.stage('trace', 'write'):.2f}",
            f"{megabytes(run):.0f}",
        )


def dense(bench: Bench) -> None:
    """Tracing the limits of dense systems, over a stored iteration: the median of three pairs."""
    places = [(x, y, z) for x in (-1, 0, 1) for y in (-1, 0, 1) for z in (-1, 0, 1)]

    def maps(zeros: set[int], more: str = "", scale: str = '"1/3"') -> list[str]:
        chosen = [list(place) for place in places if place.count(0) in zeros]
        return sets(maps="[" + ",".join(f"{{scale={scale},translate={place}{more}}}" for place in chosen) + "]")

    heading("System", "Stored, s", "Limit, s", "Ratio")
    grid = [[x, y, z] for x in range(5) for y in range(5) for z in range(5) if x % 2 + y % 2 + z % 2 < 2]
    many = sets(maps="[" + ",".join(f"{{scale=0.2,translate={place}}}" for place in grid) + "]")
    systems: dict[str, tuple[list[str], int]] = {
        "Menger's sponge": ([], 5),
        "Mosely's snowflake": (maps({1, 2}), 5),
        "The sponge, with each map turned 20°": (maps({0, 1}, ",rotate=20"), 5),
        "The sponge, with each map squashed": (maps({0, 1}, scale="[0.333,0.333,0.3]"), 5),
        "The sponge, turned and squashed": (maps({0, 1}, ",rotate=[10,20,30]", "[0.333,0.3,0.22]"), 5),
        "A sponge of 81 maps": (many, 3),
    }
    for name, (system, depth) in systems.items():
        view = ["menger", "--size", "480x360", "--samples", 8, *system]
        pairs = [
            [bench.render("trial.exr", *view, *sets(iterations=n)).stage("trace") for n in (depth, "limit")]
            for _ in range(3)
        ]
        stored, limit = (statistics.median(column) for column in zip(*pairs))
        row(name, f"{stored:.2f}", f"{limit:.2f}", f"{statistics.median(b / a for a, b in pairs):.2f}")


def solids(bench: Bench) -> None:
    """The solid sponge at deeper iterations over iteration 3: the median of three whole processes."""
    heading("Iteration", "Seconds", "Over iteration 3", "Peak, MB")
    depths = [3, 5, 8, "limit"]
    arguments = ["sponge", "--size", "480x360", "--samples", 16]
    rounds = [[bench.render("trial.exr", *arguments, *sets(iterations=n)) for n in depths] for _ in range(3)]
    for k, depth in enumerate(depths):
        seconds = statistics.median(runs[k].seconds for runs in rounds)
        ratio = statistics.median(runs[k].seconds / runs[0].seconds for runs in rounds)
        row(depth, f"{seconds:.2f}", f"{ratio:.2f}", f"{megabytes(rounds[0][k]):.0f}")


def large_image(bench: Bench) -> None:
    """Peak memory of an 8000x6000 picture."""
    heading("Settings", "Peak, MB")
    common = [REFERENCES[1], "--size", "8000x6000", "--samples", 1, "--set", "image.integrator=preview"]
    row("PNG", f"{megabytes(bench.render('large.png', *common)):.0f}")
    layered = bench.render("large.exr", *common, "--set", 'image.layers=["albedo","normal","depth","id"]')
    row("EXR with all layers", f"{megabytes(layered):.0f}")
    for name in ("large.png", "large.exr"):
        (bench.folder / name).unlink()


def shards(bench: Bench) -> None:
    """Peak memory of one of 16 shards of a 16,000 x 12,000 picture, and of the whole."""
    common = [REFERENCES[1], "--size", "16000x12000", "--samples", 1, "--set", "image.integrator=preview"]
    part = megabytes(bench.render("large.exr", *common, "--shard", "0/16"))
    whole = megabytes(bench.render("large.png", *common))
    heading("Shard, MB", "Whole, MB", "Share")
    row(f"{part:.0f}", f"{whole:.0f}", f"1/{whole / part:.1f}")
    for name in ("large.png", "large.exr"):
        (bench.folder / name).unlink()
