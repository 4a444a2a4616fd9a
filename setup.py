"""Builds the C library with make, and bundles it with the Python package."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_ext import build_ext

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent


class BinaryDistribution(Distribution):
    def has_ext_modules(self):
        return True


class BuildLibrary(build_ext):
    """BOXWOOD_BUILD names a folder of make's whose objects may be used again."""

    def run(self):
        is_editable = self.inplace or getattr(self, "editable_mode", False)
        build = "build" if is_editable else os.environ.get("BOXWOOD_BUILD") or self.build_temp
        jobs = len(os.sched_getaffinity(0))
        subprocess.run(["make", f"-j{jobs}", "shared", f"BUILD={build}"], cwd=ROOT, check=True)
        if not is_editable:
            package = Path(self.build_lib, "boxwood")
            package.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / build / "libboxwood.so", package)


class Wheel(bdist_wheel):
    """ctypes ties the wheel to a platform, but to no version of Python."""

    def get_tag(self):
        return "py3", "none", super().get_tag()[2]


def version():
    source = (ROOT / "core/base/names.c").read_text(encoding="utf-8")
    return re.search(r'bw_version\(void\) { return "(.*)"; }', source)[1]


# Left alone, setuptools would write into make's build/ and beside the sources.
with tempfile.TemporaryDirectory(prefix="boxwood-") as scratch:
    setup(version=version(), distclass=BinaryDistribution,
          cmdclass={"build_ext": BuildLibrary, "bdist_wheel": Wheel},
          options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}})
