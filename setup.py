"""Compile every kernel under bicliques/_core. The metadata is in pyproject.toml.

BICLIQUES_BUILD=checked turns on Cython's bounds checks and assertions, and
BICLIQUES_BUILD=sanitized adds AddressSanitizer and UndefinedBehaviorSanitizer.
BICLIQUES_KERNELS=a,b builds only the kernels with those file names, for quick rebuilds.
"""

import os
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = Path("bicliques/_core")
BUILD = os.environ.get("BICLIQUES_BUILD", "release")
if BUILD not in ("release", "checked", "sanitized"):
    raise SystemExit(f"BICLIQUES_BUILD must be release, checked or sanitized, not {BUILD!r}")

# A kernel with this line is compiled once more for each instruction set; see _core/variants.py.
VARIANT_MARK = "# variants: portable avx2 avx512"
AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
AVX512 = [*AVX2, "-mavx512f", "-mavx512bw", "-mavx512vl", "-mavx512dq"]
GCC_FLAGS = {"avx2": AVX2, "avx512": AVX512}
MSVC_FLAGS = {"avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": BUILD != "release",
    "initializedcheck": BUILD != "release",
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "embedsignature": True,
}
SHARED_UTILITIES = "bicliques._core._cython"


class BuildKernels(build_ext):
    """Choose flags once the compiler is known, and compile on every core."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extension(self, extension: Extension) -> None:
        variant = extension.name.rpartition("_")[2]
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = ["/O2", *MSVC_FLAGS.get(variant, [])]
        else:
            # Cython's glue gains nothing from -O3 and takes much longer to compile with it.
            level = ["-O2", "-ftree-vectorize", "-g0"] if BUILD == "release" else ["-O1", "-g1"]
            checks = SANITIZERS if BUILD == "sanitized" else []
            extension.extra_compile_args = [*level, *checks, *GCC_FLAGS.get(variant, [])]
            extension.extra_link_args = checks
        super().build_extension(extension)


def make_extension(name: str, sources: list[str]) -> Extension:
    macros = [("Py_LIMITED_API", "0x030B0000")]
    if BUILD == "release":
        macros.append(("CYTHON_WITHOUT_ASSERTIONS", "1"))
    return Extension(
        name, sources, include_dirs=[str(CORE)], define_macros=macros, py_limited_api=True
    )


def translate(kernels: list[Path], variant: str) -> list[Extension]:
    suffix = "" if variant == "portable" else f"_{variant}"
    extensions = [
        make_extension(".".join(path.with_suffix("").parts) + suffix, [path.as_posix()])
        for path in kernels
    ]
    if variant == "portable":
        extensions.append(make_extension(SHARED_UTILITIES, [f"build/{BUILD}/_cython.c"]))
    return cythonize(
        extensions,
        build_dir=f"build/{BUILD}/{variant}",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_UTILITIES,
    )


def all_extensions() -> list[Extension]:
    kernels = sorted(CORE.rglob("*.pyx"))
    if chosen := os.environ.get("BICLIQUES_KERNELS"):
        kernels = [path for path in kernels if path.stem in chosen.split(",")]
    Path("build", BUILD).mkdir(parents=True, exist_ok=True)
    extensions = translate(kernels, "portable")
    tuned = [path for path in kernels if VARIANT_MARK in path.read_text(encoding="utf-8")]
    if tuned and sysconfig.get_platform().endswith(("x86_64", "amd64")):
        extensions += translate(tuned, "avx2") + translate(tuned, "avx512")
    return extensions


setup(
    ext_modules=all_extensions(),
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}, "build": {"build_base": f"build/{BUILD}"}},
)
