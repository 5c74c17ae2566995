# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import dataclasses
import hashlib
import json
import math
import os
import re
import warnings
from pathlib import Path
from typing import Any

from gnuradio import mldecode
from gnuradio.mldecode._cli import Experiment, Simulation

from ..code_arguments import (
    add_code_arguments,
    add_option_arguments,
    chosen_code,
    code_files,
    decoder_options,
    refuse_code_flags,
    word_sizes,
)
from ..interrupts import on_interrupt
from ..link_arguments import LINK_FLAG
from ..outputs import check_outputs, open_output, plot_format
from ..reporting import INTERRUPTED, add_json_argument, is_standard_output, say

SUMMARY = "Simulate error-rate and work curves."
EXAMPLE = """gr-mldecode ber --code golay-24-12 --snr 0:5 --algorithm auto,chase --plot golay.png
  gr-mldecode ber --cck 11 --snr 4:8:0.5 --algorithm auto,hybrid,majority --csv cck.csv
  gr-mldecode ber --mimo 4x4 --constellation 16qam --snr 10:26:4 --algorithm auto,mmse"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--snr",
        "--ebn0",
        nargs="+",
        action="extend",
        required=True,
        metavar="DB",
        help="values, or FIRST:LAST[:STEP]. Eb/N0 for a code, per chip for CCK, and per receive "
        "antenna for MIMO",
    )
    parser.add_argument(
        "--algorithm",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="one or more, each with any options of its own: auto,osd:order=1 (default: auto)",
    )
    add_option_arguments(parser)
    parser.add_argument(
        "--min-errors",
        type=float,
        default=Experiment.DEFAULT_ERRORS,
        metavar="N",
        help="a point ends at so many wrong words (default: %(default)s)",
    )
    parser.add_argument(
        "--max-words", type=float, metavar="N", help="or after so many words (default: 1e8 bits)"
    )
    parser.add_argument("--seed", type=int, default=0, help="default: 0")
    parser.add_argument("--csv", metavar="OUT", help="- for standard output")
    parser.add_argument("--plot", metavar="OUT", help="a .png, .pdf or .svg file")
    add_json_argument(parser)
    parser.add_argument(
        "--state", metavar="PATH", help="keep the progress here, and not in ~/.local/state"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, default=0, metavar="N", help="default: all cores")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    add_code_arguments(
        parser,
        link=LINK_FLAG,
        cck={"type": float, "metavar": "RATE", "help": "802.11b's CCK: 11 or 5.5"},
        mimo={"metavar": "TxR", "help": "transmit and receive antennas: 2x4"},
    )
    parser.add_argument("--constellation", metavar="NAME", help="of --mimo (default: qpsk)")


def _listed(texts: list[str]) -> list[str]:
    return re.findall(r"[^\s,]+", " ".join(texts))


def _levels(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if not 1 <= len(numbers) <= 3 or not all(map(math.isfinite, numbers)):
        raise ValueError(f"--snr takes numbers in dB, or FIRST:LAST[:STEP], not {text!r}")
    if len(numbers) == 1:
        return numbers
    first, last, step = [*numbers, 1][:3]
    steps = (last - first) / step + 1e-9 if step else 0
    most = Experiment.MOST_POINTS
    if not 1 <= steps < most:
        raise ValueError(f"--snr {text} must give 2 to {most} points; the order is FIRST:LAST:STEP")
    return [first + index * step for index in range(int(steps) + 1)]


def _system(arguments: argparse.Namespace) -> tuple[Any, dict[str, Any]]:
    if arguments.constellation and arguments.mimo is None:
        raise ValueError("--constellation goes with --mimo")
    if arguments.link is not None:
        refuse_code_flags(arguments, "--link")
        return mldecode.link(arguments.link), {}
    if arguments.cck is not None:
        refuse_code_flags(arguments, "--cck", but="frame_size")
        return "cck", {"rate": arguments.cck, "frame_size": arguments.frame_size}
    if arguments.mimo is not None:
        refuse_code_flags(arguments, "--mimo")
        if not (antennas := re.fullmatch(r"([0-9]+)[xX]([0-9]+)", arguments.mimo)):
            raise ValueError(f"--mimo takes antennas, as in 2x4, not {arguments.mimo!r}")
        return "mimo", {
            "transmit": int(antennas[1]),
            "receive": int(antennas[2]),
            "constellation": arguments.constellation,
        }
    code = chosen_code(arguments)
    if not isinstance(code, mldecode.conv_code):
        return code, {}
    if arguments.mode != "streaming":
        word_sizes(code, arguments)
    return code, {"mode": arguments.mode, "frame_size": arguments.frame_size}


def _experiment(arguments: argparse.Namespace) -> Experiment:
    system, settings = _system(arguments)
    try:
        return Experiment(
            system,
            [level for text in _listed(arguments.snr) for level in _levels(text)],
            _listed(arguments.algorithm or ["auto"]),
            arguments.min_errors,
            arguments.max_words,
            arguments.seed,
            {**settings, **decoder_options(arguments)},
        )
    except TypeError as error:
        raise ValueError(str(error)) from None


def _with_own_state(experiment: Experiment) -> tuple[Simulation, Path | None]:
    """The state is named after the parameters, so that the same command finds it again."""
    home = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    digest = hashlib.sha256(json.dumps(experiment.parameters(), sort_keys=True).encode())
    path = Path(home, "gr-mldecode", f"ber-{digest.hexdigest()[:16]}.json")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return Simulation(experiment, path), path
    except OSError as error:
        warnings.warn(f"this run cannot be resumed without --state: {error}", stacklevel=1)
        return Simulation(experiment, None), None


def _report(arguments: argparse.Namespace, curves: mldecode.Curves, interrupted: bool) -> None:
    """The table comes first, so that it is not lost if a file cannot be written."""
    if arguments.json:
        print(json.dumps({**dataclasses.asdict(curves), "interrupted": interrupted}), flush=True)
    elif not is_standard_output(arguments.csv):
        print(curves, flush=True)
    if arguments.csv is not None:
        with open_output(arguments.csv) as file:
            file.write(curves.csv().encode())
    if arguments.plot is not None:
        with open_output(arguments.plot) as file:
            curves.plot().savefig(file, format=plot_format(arguments.plot))


def _leave() -> None:
    raise KeyboardInterrupt


def run(arguments: argparse.Namespace) -> int:
    experiment = _experiment(arguments)
    if arguments.json and is_standard_output(arguments.csv):
        raise ValueError("--json and --csv cannot both go to standard output")
    if arguments.plot is not None:
        plot_format(arguments.plot)
    outputs = [
        path for path in (arguments.csv, arguments.plot, arguments.state) if path is not None
    ]
    check_outputs(outputs, code_files(arguments))

    if arguments.state is None:
        simulation, own_state = _with_own_state(experiment)
    else:
        simulation, own_state = Simulation(experiment, arguments.state), None
    state = arguments.state or own_state
    if simulation.curves().points:
        say(f"resuming from {state}")

    interrupted = False
    try:
        with on_interrupt(_leave):
            simulation.run(arguments.workers, arguments.scheduler, progress=True)
    except KeyboardInterrupt:
        interrupted = True
        say("interrupted" + ("; the same command resumes" if state else ""))
    finally:
        curves = simulation.curves()
        if own_state and not curves.points:
            own_state.unlink(missing_ok=True)
    if curves.points:
        _report(arguments, curves, interrupted)
    if own_state and not interrupted:
        own_state.unlink(missing_ok=True)
    return INTERRUPTED if interrupted else 0
