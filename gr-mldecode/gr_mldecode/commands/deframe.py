# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
from collections.abc import Callable
from typing import Any

from gnuradio import mldecode
from gnuradio.mldecode._cli import MODULATIONS, file_format, kiss_record

from ..formats import SAMPLES, SOFT_BITS
from ..inputs import add_input_arguments
from ..link_arguments import LINK_FLAG
from ..outputs import add_output_argument, check_outputs, open_output, plot_format
from ..quantities import hertz, moment, two_frequencies
from ..real_time import add_real_time_argument
from ..reception import Reception, open_reception
from ..reporting import INTERRUPTED, add_json_argument, summarise

SUMMARY = "Turn a satellite's recording or soft bits into frames."
EXAMPLE = "gr-mldecode deframe pass.wav --link ax25-g3ruh --demodulate fsk --baud 9600 -o pass.kiss"

_COUNTS = (
    "frames",
    "found",
    "plain",
    "rescued",
    "lost",
    "corrected",
    "unverified",
    "too_long",
    "searches_cut",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, {**SOFT_BITS, **SAMPLES, "cf32": SOFT_BITS["cf32"]})
    add_output_argument(parser)
    sender = parser.add_mutually_exclusive_group(required=True)
    sender.add_argument("--link", metavar=LINK_FLAG["metavar"], help=LINK_FLAG["help"])
    sender.add_argument(
        "--satellite",
        metavar="NAME",
        help="demodulate each transmitter that gr-satellites lists for this name, NORAD number "
        "or SatYAML file",
    )
    group = parser.add_argument_group("for a recording: audio, or I/Q if it has two channels")
    group.add_argument("--demodulate", choices=MODULATIONS, type=str.lower)
    group.add_argument("--baud", type=hertz, metavar="RATE", help="default: the link's usual one")
    group.add_argument("--sample-rate", type=hertz, metavar="RATE", help="unless the file tells it")
    group.add_argument("--tones", type=two_frequencies, metavar="HZ,HZ", help="of afsk (1200,2200)")
    group.add_argument("--carrier", type=hertz, metavar="HZ", help="where to seek it, if far off")
    parser.add_argument(
        "--start-time",
        type=moment,
        metavar="TIME",
        help="of the input, in place of the file's: 2026-01-31T12:00:00 in UTC, or now",
    )
    parser.add_argument(
        "--output-format",
        choices=["frames", "kiss", "cadu"],
        help="default: cadu or kiss if OUT ends so, and otherwise frames, back to back",
    )
    parser.add_argument("--plot", metavar="OUT", help="the pass, as a .png, .pdf or .svg file")
    parser.add_argument("--symbol-rate", type=hertz, metavar="R", help="of soft bits, for times")
    parser.add_argument(
        "--max-work", type=float, metavar="TRIALS", help="for each word that fails (default: 1024)"
    )
    parser.add_argument("--threads", type=int, default=1, help="for the search; 0: all cores")
    parser.add_argument(
        "--keep-failed", action="store_true", help="also write the frames that fail their check"
    )
    add_real_time_argument(parser)
    add_json_argument(parser)


def _packer(
    arguments: argparse.Namespace, reception: Reception
) -> Callable[[str, mldecode.Frame], bytes]:
    form = file_format(arguments.output, arguments.output_format)
    if form == "kiss":

        def kiss(_: str, frame: mldecode.Frame) -> bytes:
            start = (
                reception.live_start() if arguments.start_time == "now" else arguments.start_time
            )
            return kiss_record(frame.data, reception.clock_time(frame.time, start))

        return kiss
    if form == "frames":
        return lambda _, frame: frame.data
    for deframer in reception.deframers.values():
        deframer.require_cadus()
    return lambda name, frame: reception.deframers[name].cadu(frame.data)


def _summary(reception: Reception) -> tuple[dict[str, Any], str]:
    stats = {name: deframer.stats() for name, deframer in reception.deframers.items()}
    counts = {key: sum(int(each[key]) for each in stats.values()) for key in _COUNTS}
    level = sum(each["esn0"] * each["found"] for each in stats.values()) / max(counts["found"], 1)
    sentence = "{frames} frame(s): {plain} plain and {rescued} rescued; {lost} lost".format(
        **counts
    )
    if counts["too_long"]:
        sentence += f", {counts['too_long']} of them longer than frame_size"
    if counts["searches_cut"]:
        sentence += f"; {counts['searches_cut']} search(es) cut to keep real time"
    if counts["unverified"]:
        sentence += f"; {counts['unverified']} had no check, and may be wrong"
    if counts["found"]:
        sentence += f"; {counts['corrected']} byte(s) corrected; Es/N0 {level:.1f} dB"
    by_transmitter = {name: int(each["frames"]) for name, each in stats.items()}
    if len(stats) > 1:
        sentence += "".join(f"; {count} from {name!r}" for name, count in by_transmitter.items())
    esn0 = level if counts["found"] else None
    figures: dict[str, Any] = {
        "soft_bits": reception.soft_bits,
        **counts,
        "esn0": esn0,
        "es_n0": esn0,
    }
    figures.update(transmitters=by_transmitter, warnings=reception.warnings(), advice=None)
    if not counts["frames"] and reception.source.items and not reception.source.interrupted:
        figures["advice"] = advice = reception.advice()
        if not counts["found"]:
            sentence += ". No frame was found"
        elif level > 0:
            sentence += ". The signal is there, so check the link's settings"
        sentence += f". {advice}"
    return {**figures, "interrupted": reception.source.interrupted}, sentence


def run(arguments: argparse.Namespace) -> int:
    if arguments.plot is not None:
        plot_format(arguments.plot)
        check_outputs([arguments.output, arguments.plot], [arguments.input])

    marks = []
    with open_reception(arguments) as reception:
        if arguments.start_time is not None and reception.seconds is None:
            raise ValueError("--start-time needs --symbol-rate to tell the times of soft bits")
        pack = _packer(arguments, reception)
        with open_output(arguments.output, reception.source) as output:
            for name, frame in reception.frames(arguments.real_time):
                if frame.data and (arguments.keep_failed or not frame.failed):
                    output.write(pack(name, frame))
                    output.flush()
                if arguments.plot is not None:
                    kind = "lost" if frame.failed else "rescued" if frame.rescued else "plain"
                    marks.append(
                        (kind, frame.position if frame.time is None else frame.time, frame.esn0)
                    )
    if arguments.plot is not None:
        from ..pass_plot import draw_pass

        with open_output(arguments.plot) as file:
            title = arguments.link or arguments.satellite
            figure = draw_pass(marks, reception.soft_bits, reception.seconds, title)
            figure.savefig(file, format=plot_format(arguments.plot))

    figures, sentence = _summary(reception)
    interrupted = reception.source.interrupted
    summarise(arguments, figures, sentence + (" (interrupted)" if interrupted else ""))
    return INTERRUPTED if interrupted else 0
