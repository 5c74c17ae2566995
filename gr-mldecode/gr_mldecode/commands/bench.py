# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import dataclasses
import json
from pathlib import Path

from gnuradio import mldecode
from gnuradio.mldecode._cli import format_table

from ..benchmarks import rows
from ..benchmarks.cpu_plot import plot_cpu_against_snr
from ..benchmarks.measure import MissingPeerError, Row
from ..benchmarks.packet_plot import plot_frames_lost
from ..discovery import modules_of
from ..outputs import check_outputs
from ..reporting import add_json_argument, say, with_progress

SUMMARY = "Measure each decoder beside a peer, on the same input, in CPU time."
EXAMPLE = "gr-mldecode bench conv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "group",
        nargs="?",
        choices=modules_of(rows),
        help="all rows of one group; default: the main rows of each",
    )
    parser.add_argument("--all", action="store_true", help="all rows of every group")
    parser.add_argument("--plot", metavar="PNG", type=Path, help="only plot CPU against SNR")
    parser.add_argument(
        "--packet-plot", metavar="PNG", type=Path, help="only plot frames lost against SNR"
    )
    add_json_argument(parser)


def _cells(row: Row) -> list[str]:
    def rate(errors: float | None) -> str:
        return "" if errors is None else f"{errors:.2e}"

    return [
        row.job,
        row.peer,
        f"{row.ratio:.3g}x",
        f"{row.speed / 1e6:.3g} M{row.unit}/s",
        rate(row.error_rate),
        rate(row.peer_error_rate),
    ]


def run(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        check_outputs([str(arguments.plot)], [])
        plot_cpu_against_snr(arguments.plot)
        return
    if arguments.packet_plot:
        check_outputs([str(arguments.packet_plot)], [])
        print(plot_frames_lost(arguments.packet_plot))
        return
    measured: list[Row] = []
    groups = modules_of(rows)
    names = sorted(groups, key=lambda name: groups[name].ORDER)
    parts = ["measure", "measure_details"] if arguments.all or arguments.group else ["measure"]
    for name in with_progress([arguments.group] if arguments.group else names):
        try:
            for part in parts:
                measured.extend(getattr(groups[name], part, list)())
        except MissingPeerError as error:
            say(f"{name}: {error}")
    if arguments.json:
        # Programs may still read the key "target".
        listed = [{**dataclasses.asdict(r), "target": None, "ratio": r.ratio} for r in measured]
        print(json.dumps(listed))
        return
    print(f"Instruction set: {mldecode.instruction_set()}\n")
    header = ["job", "beside", "ratio", "speed", "error rate", "peer's"]
    print(format_table(header, map(_cells, measured), left=2))
