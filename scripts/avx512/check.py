# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks that the AVX-512 kernels give this machine's answers, and that each file of them runs.

Takes the build folder and a Linux image.
"""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from scripts.avx512.emulator import run_emulated

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
NAMESPACE = "N_AVX3"
# Sums of floats are taken in another order for each width of vector.
TOLERANCE = 1e-4


def say(text: str) -> None:
    print(f"run: {text}", file=sys.stderr, flush=True)


def kernel_functions(binary: Path) -> list[tuple[int, str]]:
    listing = subprocess.check_output(["nm", "--defined-only", "--demangle", binary], text=True)
    rows = (line.split(maxsplit=2) for line in listing.splitlines())
    return [
        (int(offset, 16), name)
        for offset, kind, name in rows
        if kind in "tTW" and f"::{NAMESPACE}::" in name and ".cold" not in name
    ]


def offsets_by_source(build: Path) -> dict[Path, set[int]]:
    """Where the library has the AVX-512 functions that only this source defines."""
    defined = {}
    for unit in json.loads((build / "compile_commands.json").read_text()):
        if not unit["file"].endswith(".cc"):  # a precompiled header
            continue
        words = unit["command"].split()
        functions = kernel_functions(Path(unit["directory"], words[words.index("-o") + 1]))
        if functions or "hwy/foreach_target.h" in Path(unit["file"]).read_text():
            defined[Path(unit["file"]).relative_to(ROOT)] = {name for _, name in functions}
    owners = Counter(name for names in defined.values() for name in names)
    linked = kernel_functions(build / "lib/libgnuradio-mldecode.so")
    return {
        source: {offset for offset, name in linked if name in names and owners[name] == 1}
        for source, names in defined.items()
    }


def agree(ours: dict[str, Any], theirs: dict[str, Any]) -> bool:
    if ours["exact"] != theirs["exact"]:
        return False
    scale = (
        np.abs(np.nan_to_num(ours["floats"], posinf=0, neginf=0)).mean() if ours["floats"] else 0
    )
    return np.allclose(theirs["floats"], ours["floats"], TOLERANCE, TOLERANCE * scale, True)


def faults_in(
    emulated: dict[str, Any], references: list[dict[str, Any]], offsets: dict[Path, set[int]]
) -> list[str]:
    unreached = [
        f"no case runs {source}"
        for source, own in offsets.items()
        if own.isdisjoint(emulated["reached"])
    ]
    return unreached + [
        f"{name}: avx512 differs from {reference['instruction_set']}"
        for reference in references
        for name, answer in reference["answers"].items()
        if not agree(answer, emulated["answers"][name])
    ]


def guest_command(folder: Path, instruction_set: str) -> list[str]:
    return [
        f"MLDECODE_ISA={instruction_set}",
        f"PYTHONPATH={ROOT / 'tests'}:{os.environ['PYTHONPATH']}",
        f"HOME={folder}",
        "LC_ALL=C.UTF-8",
        "OPENBLAS_NUM_THREADS=1",
        # NumPy must make the same inputs on both machines.
        "NPY_DISABLE_CPU_FEATURES=AVX512F AVX512CD AVX512_SKX",
        sys.executable,
        *map(str, (HERE / "guest.py", folder / "breakpoints.so", folder / "offsets.json")),
    ]


def run_here(folder: Path, instruction_set: str) -> Any:
    command = ["env", "-i", *guest_command(folder, instruction_set)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{done.stderr[-2000:]}\nthe cases fail on this machine")
    return json.loads(done.stdout)


def main(build_folder: str, linux: str) -> int:
    build = Path(build_folder).resolve()
    folder = build / "avx512"
    offsets = offsets_by_source(build)
    watched = sorted(set().union(*offsets.values()))
    (folder / "offsets.json").write_text(json.dumps(watched))
    compiler = ["c++", "-O1", "-shared", "-fPIC", "-o", str(folder / "breakpoints.so")]
    subprocess.run([*compiler, HERE / "breakpoints.cc"], check=True)
    references = [run_here(folder, "scalar"), run_here(folder, "")]

    machine = folder / "machine"
    say(f"emulating {len(references[0]['answers'])} cases; {machine}/console.txt shows progress")
    files = map(Path, (*references[-1]["files"], sys.executable, folder / "offsets.json"))
    output = run_emulated(machine, Path(linux), guest_command(folder, "avx512"), files)
    if not output.endswith("}\n"):
        say(f"the emulated run broke off; see console.txt and screen.txt in {machine}")
        return 1
    emulated = json.loads(output)
    faults = faults_in(emulated, references, offsets)
    for fault in faults:
        say(fault)
    if not faults:
        names = " and ".join(reference["instruction_set"] for reference in references)
        say(f"{len(emulated['answers'])} cases agree on {emulated['instruction_set']}, {names}")
        say(f"all {len(offsets)} kernel files ran, with {len(emulated['reached'])} functions")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
