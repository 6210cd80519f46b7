"""This build beside another one, and its instruction sets beside one another."""
import dataclasses
import os
import statistics
import sys
from unittest import mock

from . import peers
from .scaling import GLANCE, REFERENCES, sets
from .tools import OWN_INPUT, ROOT, SCENES, Bench, agreement, heading, read_image, row, succeeds, timed

INSTRUCTION_SETS = ["avx512", "avx2", "sse4", "neon", "plain"]


def earlier(bench: Bench) -> Bench:
    if bench.baseline is None:
        sys.exit("this benchmark needs --baseline, the program to compare with")
    return dataclasses.replace(bench, filigree=bench.baseline)


def times(bench: Bench) -> None:
    """Whole processes over those of --baseline: the median of five pairs, in alternating order."""
    scenes = ROOT / "bench/scenes"
    cases: list[tuple[str, list[object]]] = [(path.stem, [path, "--samples", 16]) for path in REFERENCES]
    cases += [
        (name, [*peers.load_scene(bench, name).arguments, "--samples", 16]) for name in SCENES[2:] + OWN_INPUT
    ]
    preview = ["--size", "1920x1080", "--samples", 1, "--set=image.integrator=preview"]
    cases += [
        ("Preview", [REFERENCES[0], *preview]),
        ("Tetrahedron, limit", [scenes / "tetrahedron.toml", "--samples", 16, *sets(iterations="limit")]),
        ("Teapot, limit", [REFERENCES[0], "--samples", 16, *sets(iterations="limit", radius="auto")]),
        ("3 million points", [REFERENCES[0], *GLANCE, *sets(method="chaos", points=3000000, radius="auto")]),
        ("Placed objects", ["teaset", "--size", "480x360", "--samples", 32]),
    ]
    programs = [earlier(bench), bench]
    heading("Scene", "Baseline, s", "This build, s", "Ratio")
    for name, arguments in cases:
        pairs = []
        for turn in range(5):
            seconds = {k: programs[k].render("trial.exr", *arguments).seconds for k in (turn % 2, 1 - turn % 2)}
            pairs.append((seconds[0], seconds[1]))
        old, new = (statistics.median(column) for column in zip(*pairs))
        row(name, f"{old:.2f}", f"{new:.2f}", f"{statistics.median(b / a for a, b in pairs):.3f}")


def start(bench: Bench) -> None:
    """The shortest commands over those of --baseline: the medians of 21 pairs, in alternating order."""
    picture = ["render", "hilbert", "--size", "8x8", "--samples", "1", "-o", str(bench.folder / "trial.png")]
    programs = [earlier(bench).filigree, bench.filigree]
    heading("Command", "Baseline, ms", "This build, ms", "Ratio")
    for name, words in [("--version", ["--version"]), ("info", ["info", "patch"]), ("render", picture)]:
        pairs = [{k: timed(programs[k], *words)[0] for k in (turn % 2, 1 - turn % 2)} for turn in range(21)]
        old, new = (statistics.median(pair[k] for pair in pairs) for k in (0, 1))
        row(name, f"{1000 * old:.0f}", f"{1000 * new:.0f}", f"{new / old:.2f}")


def instruction_sets(bench: Bench) -> None:
    """The time to trace with each instruction set, over that with the widest, and whether the bits agree."""
    glance = ["render", "hilbert", "--size", "8x8", "-o", bench.folder / "trial.exr"]
    runnable = [
        name
        for name in INSTRUCTION_SETS
        if succeeds("env", f"FILIGREE_SIMD={name}", bench.filigree, *glance)
    ]
    print("Skipped, since they cannot run here:", ", ".join(sorted({*INSTRUCTION_SETS} - {*runnable})), "\n")
    heading("Scene", *runnable, "Same bits")
    for name in bench.scenes or SCENES + OWN_INPUT:
        arguments = [*peers.load_scene(bench, name).arguments, "--samples", 4, "--set=image.exr_type=float"]
        runs = []
        for chosen in runnable:
            with mock.patch.dict(os.environ, FILIGREE_SIMD=chosen):
                runs.append(bench.render(f"trial-{chosen}.exr", *arguments))
        same = all((read_image(run.path) == read_image(runs[0].path)).all() for run in runs)
        ratios = (f"{run.stage('trace') / runs[0].stage('trace'):.2f}" for run in runs)
        row(name, *ratios, "yes" if same else "no")


def pictures(bench: Bench) -> None:
    """The scenes that --baseline bundles, as it and this build draw them at 240 x 180."""
    old = earlier(bench)
    heading("Scene", "Error in the mean", "Blocks within the rule")
    for scene in sorted((old.filigree.parent / "scenes").glob("*.toml")):
        before, after = (
            read_image(program.render("trial.exr", scene, "--size", "240x180", "--samples", 32).path)
            for program in (old, bench)
        )
        error, share = agreement(after, before)
        row(scene.stem, f"{error:.3%}", f"{share:.1%}")


def bundled(bench: Bench) -> None:
    """Each bundled scene's pixels, time and peak memory, beside those of --baseline: medians of five pairs."""
    programs = [earlier(bench), bench]
    heading("Scene", "Same bits", "Baseline, s", "Time", "Memory")
    for scene in sorted((ROOT / "scenes").glob("*.toml")):
        if bench.scenes and scene.stem not in bench.scenes:
            continue
        arguments = [scene, "--size", "320x240", "--samples", 16, "--set=image.exr_type=float"]
        pairs = [
            {k: programs[k].render(f"trial-{k}.exr", *arguments) for k in (turn % 2, 1 - turn % 2)}
            for turn in range(5)
        ]
        same = (read_image(pairs[-1][0].path) == read_image(pairs[-1][1].path)).all()
        seconds = statistics.median(pair[0].seconds for pair in pairs)
        time = statistics.median(pair[1].seconds / pair[0].seconds for pair in pairs)
        peaks = [[pair[k].stats["peak_memory_bytes"] for k in (0, 1)] for pair in pairs]
        memory = statistics.median(new / old for old, new in peaks)
        row(scene.stem, "yes" if same else "no", f"{seconds:.2f}", f"{time:.3f}", f"{memory:.3f}")
