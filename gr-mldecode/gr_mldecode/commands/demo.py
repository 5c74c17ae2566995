# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import json
from types import ModuleType

from gnuradio import mldecode
from gnuradio.mldecode._cli import format_table

from .. import demos
from ..discovery import modules_of
from ..reporting import add_json_argument

SUMMARY = "Run each decoder in a flowgraph, on a generated signal."
EXAMPLE = "gr-mldecode demo conv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("family", nargs="?", choices=modules_of(demos), help="default: all")
    add_json_argument(parser)


def _table(demo: ModuleType, rows: list[list[float]]) -> str:
    headings, formats = zip(*demo.COLUMNS.values(), strict=True)
    return format_table(headings, [list(map(str.format, formats, row)) for row in rows], left=0)


def _figures(demo: ModuleType, row: list[float]) -> dict[str, float]:
    figures = dict(zip(demo.COLUMNS, row, strict=True))
    return figures | {old: figures[key] for old, key in getattr(demo, "OLD_KEYS", {}).items()}


def run(arguments: argparse.Namespace) -> None:
    report = {}
    for name, demo in sorted(modules_of(demos).items(), key=lambda item: item[1].ORDER):
        if arguments.family in (None, name):
            rows = demo.run()
            report[name] = [_figures(demo, row) for row in rows]
            if not arguments.json:
                print(f"{demo.TITLE}\n\n{_table(demo, rows)}\n", flush=True)
    if arguments.json:
        print(json.dumps({"instruction_set": mldecode.instruction_set(), **report}))
    else:
        print(f"Instruction set: {mldecode.instruction_set()}")
