# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the kernel cases, on either machine, and prints what happened as a line of JSON.

Takes the library of breakpoints.cc, and a JSON file of offsets in our library to watch.
"""

import ctypes
import importlib
import json
import sys
from pathlib import Path

from gnuradio import mldecode


def mapped_files() -> dict[str, int]:
    """Each with the address at which it begins."""
    rows = [line.split(maxsplit=5) for line in Path("/proc/self/maps").read_text().splitlines()]
    return {row[5]: int(row[0].split("-")[0], 16) for row in rows[::-1] if row[-1][0] == "/"}


def files_in_use() -> list[str]:
    names = [
        getattr(module, attribute, None)
        for module in list(sys.modules.values())
        for attribute in ("__file__", "__cached__")
    ]
    return [name for name in (*names, *mapped_files()) if name and Path(name).is_file()]


def main(breakpoints_library: str, offsets_file: str) -> None:
    breakpoints = ctypes.CDLL(breakpoints_library)
    breakpoints.set_breakpoint.restype = breakpoints.was_reached.restype = ctypes.c_bool
    [base] = (start for name, start in mapped_files().items() if "libgnuradio-mldecode" in name)
    offsets = json.loads(Path(offsets_file).read_text())
    entries = {offset: ctypes.c_void_p(base + offset) for offset in offsets}
    if not all(map(breakpoints.set_breakpoint, entries.values())):
        sys.exit("cannot set a breakpoint")
    answers = {}
    for name, answer in importlib.import_module("support.kernel_cases").answers():
        # After a crash, this tells how far the run came.
        print(name, file=sys.stderr, flush=True)
        answers[name] = answer
    report = {
        "instruction_set": mldecode.instruction_set(),
        "answers": answers,
        "reached": [offset for offset, entry in entries.items() if breakpoints.was_reached(entry)],
        "files": files_in_use(),
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main(*sys.argv[1:])
