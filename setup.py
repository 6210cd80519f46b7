"""Lets pip build the Python module, with CMake and the system's libraries.

FILIGREE_BUILD may name a build folder that was configured for the same Python, whose work is then used again.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if shutil.which("cmake") is None:
            sys.exit("Filigree needs CMake and its libraries: scripts/install-packages build python")
        build = Path(os.environ.get("FILIGREE_BUILD") or ROOT / "build-wheel").resolve()
        if "FILIGREE_BUILD" not in os.environ:
            # Make would build the libraries one after another.
            if shutil.which("ninja"):
                os.environ.setdefault("CMAKE_GENERATOR", "Ninja")
            options = ["FILIGREE_WHEEL=ON", "CMAKE_UNITY_BUILD=ON", f"Python_EXECUTABLE={sys.executable}"]
            run("cmake", "-S", ROOT, "-B", build, *(f"-D{option}" for option in options))
        jobs = subprocess.check_output(ROOT / "scripts/build-jobs", text=True).strip()
        run("cmake", "--build", build, "--parallel", jobs, "--target", "filigree-python")
        with tempfile.TemporaryDirectory() as prefix:
            run("cmake", "--install", build, "--prefix", prefix, "--component", "python", "--strip")
            package = next(Path(prefix).rglob("py.typed")).parent
            shutil.copytree(package, Path(self.build_lib) / "filigree", dirs_exist_ok=True)


setup(
    version=re.findall(r"project\(Filigree VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    packages=[],
    ext_modules=[Extension("filigree._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
