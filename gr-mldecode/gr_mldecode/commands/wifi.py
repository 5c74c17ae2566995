# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import itertools
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack

from gnuradio.mldecode import WifiFrame
from gnuradio.mldecode._cli import PcapFormat, StreamReceiver

from ..formats import SAMPLES, Items
from ..inputs import Input, add_input_arguments, open_input, sample_rate_of, side_by_side
from ..outputs import add_output_argument, open_output
from ..quantities import hertz
from ..real_time import add_real_time_argument, keeping_up
from ..reporting import INTERRUPTED, add_json_argument, say, summarise

SUMMARY = "Receive the 802.11a, b, g and n frames in complex baseband samples, to a pcap file."
EXAMPLE = "gr-mldecode wifi channel6.cs8 --format cs8 --sample-rate 20M -o channel6.pcap"

_COUNTS = ("frames", "rescued", "bad_frames", "cut_short", "bad_headers", "searches_cut")
_SKIPPED = ("too_many_streams", "ldpc", "stbc", "wide", "greenfield", "later")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, SAMPLES)
    parser.add_argument("more", nargs="*", metavar="FILE", help="of the other antennas")
    add_output_argument(parser)
    parser.add_argument(
        "--antennas", type=int, metavar="N", help="whose samples alternate in one raw file"
    )
    parser.add_argument(
        "--offset", type=hertz, default=0, metavar="HZ", help="of the channel from the tuning"
    )
    parser.add_argument(
        "--sample-rate", type=hertz, metavar="R", help="11M to 61.44M, unless the file tells it"
    )
    parser.add_argument(
        "--frequency", type=hertz, metavar="HZ", help="the channel's, such as 2.412G, for the pcap"
    )
    parser.add_argument(
        "--pass-bad-frames", action="store_true", help="also write frames whose FCS fails"
    )
    parser.add_argument(
        "--algorithm",
        default="auto",
        help="auto (the default); for OFDM sphere, mmse or zf; for CCK fht, hybrid or majority",
    )
    parser.add_argument(
        "--list-size", type=int, default=64, metavar="L", help="for an OFDM frame that fails (64)"
    )
    parser.add_argument("--threads", type=int, default=1, help="0: all cores")
    parser.add_argument(
        "--threshold",
        type=float,
        default=StreamReceiver.DEFAULT_THRESHOLD,
        help="of hybrid (default: 2/3)",
    )
    add_real_time_argument(parser)
    add_json_argument(parser)


def _pcap_format(given: float | None, recorded: float) -> PcapFormat:
    if given is not None:
        return PcapFormat(given)
    try:
        return PcapFormat(recorded)
    except ValueError:
        return PcapFormat(0)  # No channel is there, which is no reason to refuse the recording.


def _open_antennas(arguments: argparse.Namespace, cleanup: ExitStack) -> list[Input]:
    paths = [arguments.input, *arguments.more]
    if paths.count("-") > 1:
        raise ValueError("only one of the files can be standard input")
    sources = [
        cleanup.enter_context(
            open_input(argparse.Namespace(**{**vars(arguments), "input": path}), SAMPLES)
        )
        for path in paths
    ]
    told = sum(source.antennas for source in sources)
    if arguments.antennas is not None and told == 1:
        sources[0].antennas = arguments.antennas
    elif arguments.antennas not in (None, told):
        raise ValueError(f"--antennas is {arguments.antennas}, but the input has {told}")
    rates = sorted({source.sample_rate for source in sources if source.sample_rate})
    if len(rates) > 1 and arguments.sample_rate is None:
        raise ValueError(f"the files have different sample rates, {rates[0]:g} and {rates[-1]:g}")
    tunings = {source.frequency for source in sources if source.frequency}
    starts = {source.times[0][1] for source in sources if source.times}
    if len(tunings) > 1 or len(starts) > 1:
        say("warning: the files differ in frequency or start time, so they may not belong together")
    sources[0].sample_rate = sources[0].sample_rate or next(iter(rates), None)
    # No input may be the output.
    sources[0].files += [file for source in sources[1:] for file in source.files]
    return sources


def _frames(receiver: StreamReceiver, pieces: Iterator[Items]) -> Iterator[WifiFrame]:
    said = 0
    for samples in itertools.chain(pieces, [None]):
        yield from receiver.flush() if samples is None else receiver.push(samples)
        for warning in receiver.warnings()[said:]:
            say(f"warning: {warning}")
            said += 1


def run(arguments: argparse.Namespace) -> int:
    by_rate: Counter[float] = Counter()
    with ExitStack() as cleanup:
        sources = _open_antennas(arguments, cleanup)
        sample_rate = sample_rate_of(sources[0], arguments.sample_rate)
        tuning = sources[0].frequency
        pcap = _pcap_format(arguments.frequency, tuning and tuning + arguments.offset)
        antennas = sum(source.antennas for source in sources)
        receiver = StreamReceiver(
            sample_rate,
            antennas,
            arguments.algorithm,
            arguments.offset,
            arguments.list_size,
            arguments.pass_bad_frames,
            arguments.threads,
            arguments.threshold,
        )
        with open_output(arguments.output, sources[0]) as output:
            output.write(pcap.header)
            output.flush()
            pieces = side_by_side(sources, [arguments.input, *arguments.more])
            if arguments.real_time:
                pieces = keeping_up(pieces, receiver.set_searching)
            for frame in _frames(receiver, pieces):
                output.write(pcap.record(frame))
                output.flush()
                by_rate[frame.rate] += frame.fcs_ok

    stats = receiver.stats()
    counts = {key: int(stats[key]) for key in _COUNTS}
    skipped = {key: int(stats[key]) for key in _SKIPPED if stats[key]}
    seconds = stats["items"] / sample_rate
    interrupted = any(source.interrupted for source in sources)
    figures = {
        "samples": int(stats["items"]),
        "seconds": seconds,
        "antennas": antennas,
        **counts,
        "skipped": skipped,
        "frames_by_rate": {f"{rate:g}": count for rate, count in sorted(by_rate.items()) if count},
        "interrupted": interrupted,
    }
    sentence = (
        f"{counts['frames']} frame(s) in {seconds:.3g} s; "
        f"{counts['bad_frames']} more failed the FCS, {counts['bad_headers']} the header's checks"
    )
    if counts["searches_cut"]:
        sentence += f"; {counts['searches_cut']} search(es) cut to keep real time"
    sentence += "".join(f"; {count} skipped as '{kind}'" for kind, count in skipped.items())
    summarise(arguments, figures, sentence + (" (interrupted)" if interrupted else ""))
    return INTERRUPTED if interrupted else 0
