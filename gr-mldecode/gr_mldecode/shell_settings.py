# SPDX-License-Identifier: GPL-3.0-or-later
"""The shell lines that make an installation known.

As a program, this ends `cmake --install` by printing those that its prefix needs, and no others.
"""

import os
import shlex
import sys
from collections.abc import Iterable
from pathlib import Path

from gnuradio import gr


def export_line(name: str, folder: Path) -> str:
    """Puts `folder` at the front of the search path `name`."""
    return f'export {name}={shlex.quote(str(folder))}"${{{name}:+:${name}}}"'


def _folders(paths: Iterable[str]) -> set[Path]:
    return {Path(folder).resolve() for path in paths for folder in path.split(os.pathsep) if folder}


def main(prefix: str, programs: str, packages: str, blocks: str) -> None:
    configured = (
        gr.prefs().get_string("grc", f"{scope}_blocks_path", "") for scope in ("local", "global")
    )
    searches = {
        "PATH": (programs, [os.environ.get("PATH", "")]),
        "PYTHONPATH": (packages, sys.path),
        "GRC_BLOCKS_PATH": (blocks, [os.environ.get("GRC_BLOCKS_PATH", ""), *configured]),
    }
    settings = [
        export_line(name, folder)
        for name, (relative, searched) in searches.items()
        if (folder := Path(prefix, relative).resolve()) not in _folders(searched)
    ]
    if settings:
        print("\nRun these lines, and add them to ~/.profile:\n", *settings, sep="\n    ")
    print("\nTo try it: gr-mldecode demo")


if __name__ == "__main__":
    main(*sys.argv[1:])
