# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import os
import shutil
import sys
from pathlib import Path

from ..shell_settings import export_line

SUMMARY = "Open GNU Radio Companion with these blocks, wherever they are installed."
EXAMPLE = "gr-mldecode grc receiver.grc"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help="flowgraphs to open")
    parser.add_argument(
        "--settings",
        action="store_true",
        help="only print the shell lines with which gnuradio-companion and grcc find the blocks",
    )


def _search_paths() -> dict[str, Path]:
    packages = Path(__file__).absolute().parents[2]
    for prefix in (packages, *packages.parents):
        for blocks in (prefix / "share/gnuradio/grc/blocks", prefix / "grc"):
            if any(blocks.glob("mldecode_*.block.yml")):
                return {"PYTHONPATH": packages, "GRC_BLOCKS_PATH": blocks}
    return {"PYTHONPATH": packages}


def run(arguments: argparse.Namespace) -> None:
    if arguments.settings:
        for name, folder in _search_paths().items():
            print(export_line(name, folder))
        return
    companion = shutil.which("gnuradio-companion")
    if companion is None:
        raise ValueError("gnuradio-companion is not on the PATH; it comes with GNU Radio")
    for name, folder in _search_paths().items():
        os.environ[name] = os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
    os.execv(sys.executable, [sys.executable, companion, *arguments.files])
