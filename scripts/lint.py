# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the linters (`lint`) or the formatters (`format`) on the project, or on the files named."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = Path(sys.executable).parent
SOURCE_FOLDERS = ("benchmarks", "examples", "gr-mldecode", "include", "lib", "python", "scripts")
UNTYPED_GNURADIO = "from typing import Any\ndef __getattr__(name: str) -> Any: ...\n"


def passes(tool: str, *arguments: str | Path) -> bool:
    """Run one tool, and show its output only if it fails."""
    done = subprocess.run(
        [TOOLS / tool, *arguments], cwd=ROOT, capture_output=True, text=True, check=False
    )
    if done.returncode:
        print(done.stdout + done.stderr, flush=True)
    return done.returncode == 0


def write_clang_commands(build: Path, folder: Path) -> dict[Path, list[str]]:
    """Copy the compile commands into `folder`, and return each compiled source's extra flags.

    Clang cannot read GCC's precompiled headers, and clang-tidy cannot write its own. It does build
    and cache modules, so the heavy headers become those.
    """
    folder.mkdir(exist_ok=True)
    commands = json.loads((build / "compile_commands.json").read_text())
    commands = [entry for entry in commands if entry["file"].endswith(".cc")]
    flags: dict[Path, list[str]] = {Path(entry["file"]): [] for entry in commands}
    for entry in commands:
        if option := re.search(r' -include "?(.*/cmake_pch\.hxx)"?', entry["command"]):
            entry["command"] = entry["command"].replace(option[0], "")
            (header,) = re.findall(r'#include "(.*)"', Path(option[1]).read_text())
            name = Path(header).parent.name
            # The decoders' header is too light to gain, and without it a missing #include shows.
            if name == "common":
                continue
            module_map = folder / f"{name}.modulemap"
            text = f'module {name} {{ header "{header}" export * }}\n'
            # A newer file would have the module built again.
            if not module_map.exists() or module_map.read_text() != text:
                module_map.write_text(text)
            flags[Path(entry["file"])] = [
                "-fmodules",
                "-fno-implicit-module-maps",
                f"-fmodule-map-file={module_map}",
                f"-fmodules-cache-path={folder / 'modules'}",
                f"-include{header}",
            ]
    (folder / "compile_commands.json").write_text(json.dumps(commands))
    return flags


def clang_tidy_passes(build: Path, files: list[Path]) -> bool:
    """Headers are checked through the sources that include them."""
    folder = build / "clang-tidy"
    own_flags = write_clang_commands(build, folder)

    def check(source: Path) -> bool:
        # Sources outside the build, such as a user's program, borrow a neighbour's flags.
        flags = own_flags.get(source, [f"-I{ROOT / 'include'}"])
        # One instruction set is enough to check code that is written once for all of them.
        one_target = ["-DHWY_COMPILE_ONLY_STATIC"]
        if os.uname().machine == "x86_64":
            one_target.append("-march=skylake")
        extra = (f"--extra-arg={flag}" for flag in (*flags, *one_target))
        return passes("clang-tidy", "--quiet", "-p", folder, *extra, source)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return all(list(pool.map(check, [file for file in files if file.suffix == ".cc"])))


def main(action: str, build_folder: str, *names: str) -> int:
    build = Path(build_folder)
    places = [Path(name).resolve() for name in names]
    places = places or [ROOT / folder for folder in (*SOURCE_FOLDERS, "tests")]
    files = [file for place in places for file in (place, *sorted(place.rglob("*")))]
    cpp = [file for file in files if file.suffix in (".cc", ".h")]
    python = [file for file in files if file.suffix in (".py", ".pyi")]

    results = {}
    if action == "format":
        if python:
            results["ruff check"] = passes("ruff", "check", "--fix-only", *python)
            results["ruff format"] = passes("ruff", "format", *python)
        if cpp:
            results["clang-format"] = passes("clang-format", "-i", *cpp)
    else:
        if python:
            results["ruff check"] = passes("ruff", "check", *python)
            results["ruff format"] = passes("ruff", "format", "--diff", *python)
            # The packages have their import names only in the build folder.
            os.environ["MYPYPATH"] = str(build / "python")
            (build / "python/gnuradio/__init__.pyi").write_text(UNTYPED_GNURADIO)
            packages = ("-p", "gnuradio.mldecode", "-p", "gr_mldecode", "-p", "scripts")
            results["mypy"] = passes("mypy", "--cache-dir", build / "mypy", *packages)
        if cpp:
            results["clang-format"] = passes("clang-format", "--dry-run", "--Werror", *cpp)
            results["clang-tidy"] = clang_tidy_passes(build, cpp)
    for tool, passed in results.items():
        print(f"{tool}: {'ok' if passed else 'FAILED'}", file=sys.stderr)
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
