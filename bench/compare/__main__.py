"""The command line of bench/run."""
import argparse
import os
import platform
from pathlib import Path
from typing import Callable

from . import (
    adaptive,
    arrays,
    baseline,
    building,
    data,
    denoising,
    equations,
    figures,
    films,
    fitting,
    fractals,
    live,
    objects,
    opacity,
    path_tracing,
    peers,
    preview,
    profile,
    scaling,
)
from .tools import ROOT, Bench

BENCHMARKS: dict[str, Callable[[Bench], None]] = {
    "peers": path_tracing.equal_noise,
    "denoiser": denoising.denoiser,
    "adaptive": adaptive.adaptive,
    "environments": path_tracing.environments,
    "preview": preview.preview,
    "profile": profile.profile,
    "threads": scaling.threads,
    "points": scaling.points,
    "cages": scaling.cages,
    "turntable": scaling.turntable,
    "descent": scaling.descent,
    "dense": scaling.dense,
    "solids": scaling.solids,
    "large": scaling.large_image,
    "shards": scaling.shards,
    "objects": objects.objects,
    "data": data.data,
    "arrays": arrays.arrays,
    "fit": fitting.fit,
    "figures": figures.figures,
    "opacity": opacity.opacity,
    "equations": equations.equations,
    "fractals": fractals.fractals,
    "weaving": films.weaving,
    "series": films.series,
    "view": live.view,
    "dive": live.dive,
    "build": building.first_build,
    "rebuild": building.rebuild,
    "sets": baseline.instruction_sets,
    "times": baseline.times,
    "start": baseline.start,
    "pictures": baseline.pictures,
    "bundled": baseline.bundled,
}
COMPARISON = ["peers", "denoiser", "adaptive", "preview", "profile", "threads", "points"]


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.split(":", 1)[1].strip() for line in lines if line.startswith("model name")]
    return f"{len(names)} x {names[0]}" if names else platform.machine()


def picture_size(text: str) -> tuple[int, int]:
    width, height = text.split("x")
    return int(width), int(height)


def main() -> None:
    listing = "\n".join(f"  {name:13} {function.__doc__}" for name, function in BENCHMARKS.items())
    parser = argparse.ArgumentParser(
        prog="bench/run", epilog="benchmarks:\n" + listing, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="BENCHMARK", help="default: " + " ".join(COMPARISON))
    parser.add_argument(
        "--scene", action="append", default=[], help="a benchmark scene's name, or a scene file"
    )
    parser.add_argument("--map", action="append", default=[], type=Path, help="an HDR environment map")
    parser.add_argument(
        "--size",
        type=picture_size,
        metavar="WxH",
        help="the pixels of figures, opacity, equations, fractals, weaving and series",
    )
    parser.add_argument("--output", type=Path, default=ROOT / "build" / "compare", help="where the pictures go")
    parser.add_argument(
        "--filigree", type=Path, default=ROOT / "build" / "filigree", help="the program to time"
    )
    parser.add_argument("--baseline", type=Path, help="an earlier build of the program")
    parser.add_argument(
        "--peer", action="append", choices=peers.PEERS, help="default: all; those of Debian 13 need root"
    )
    parser.add_argument(
        "--debian13", type=Path, default=ROOT / "build-debian/bench", help="where to lay Debian 13 out"
    )
    parser.add_argument(
        "--simd", choices=baseline.INSTRUCTION_SETS, help="the instruction set for Filigree's kernels"
    )
    arguments = parser.parse_args()
    if arguments.simd:
        os.environ["FILIGREE_SIMD"] = arguments.simd
    for name in arguments.names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark {name!r}")
    arguments.output.mkdir(parents=True, exist_ok=True)
    bench = Bench(
        arguments.filigree,
        arguments.output.resolve(),
        arguments.scene,
        arguments.map,
        arguments.baseline,
        arguments.peer or list(peers.PEERS),
        arguments.debian13.resolve(),
        arguments.size,
    )
    glance = bench.render("trial.exr", "hilbert", "--size", "8x8", "--samples", 1)
    print(f"Processor: {processor()}\nInstruction set: {glance.stats.get('instruction_set', 'not reported')}")
    for name in arguments.names or COMPARISON:
        print(f"\n{BENCHMARKS[name].__doc__}\n", flush=True)
        BENCHMARKS[name](bench)


main()
