# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import dataclasses
import json
from pathlib import Path

from gnuradio.mldecode._cli import format_table

from ..benchmarks import papers
from ..discovery import modules_of
from ..reporting import add_json_argument, bars_hidden, with_progress

SUMMARY = "Reproduce the papers' main results, as plots and tables of their figures beside ours."
EXAMPLE = "gr-mldecode papers lazy_viterbi -o plots"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", nargs="?", choices=modules_of(papers), help="default: all")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        type=Path,
        default=Path("papers"),
        help="for the plots (default: papers)",
    )
    parser.add_argument("--effort", type=float, default=1, help="scales the number of trials")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    if not 0 < arguments.effort <= 1000:
        raise ValueError(f"--effort must be above 0 and at most 1000, not {arguments.effort}")
    arguments.output.mkdir(parents=True, exist_ok=True)
    report = {}
    for name in with_progress([arguments.paper] if arguments.paper else list(modules_of(papers))):
        paper = modules_of(papers)[name]
        findings = paper.reproduce(arguments.output, arguments.effort)
        report[name] = [dataclasses.asdict(finding) for finding in findings]
        if not arguments.json:
            table = format_table(["", "paper", "ours"], map(dataclasses.astuple, findings))
            with bars_hidden():
                print(f"{paper.TITLE}\n\n{table}\n", flush=True)
    print(json.dumps(report) if arguments.json else f"The plots are in {arguments.output}.")
