import argparse
from collections import Counter
from collections.abc import Iterator

from gnuradio.mldecode import WifiFrame
from gnuradio.mldecode._cli import PcapFormat, StreamReceiver

from ..formats import SAMPLES
from ..inputs import Input, add_input_arguments, open_input, sample_rate_of
from ..outputs import add_output_argument, open_output
from ..quantities import hertz
from ..reporting import INTERRUPTED, add_json_argument, summarise

SUMMARY = "Receive the 802.11b frames in complex baseband samples, to a pcap file."
EXAMPLE = "gr-mldecode wifi channel6.cs8 --format cs8 --sample-rate 20M -o channel6.pcap"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, SAMPLES)
    add_output_argument(parser)
    parser.add_argument(
        "--sample-rate", type=hertz, metavar="R", help="11M to 44M, unless the file tells it"
    )
    parser.add_argument(
        "--frequency", type=hertz, metavar="HZ", help="the channel's, such as 2.412G, for the pcap"
    )
    parser.add_argument(
        "--pass-bad-frames", action="store_true", help="also write frames whose FCS fails"
    )
    parser.add_argument(
        "--algorithm", default="auto", help="for CCK: auto (the default), fht, hybrid or majority"
    )
    parser.add_argument(
        "--threshold",
        type=float,
        default=StreamReceiver.DEFAULT_THRESHOLD,
        help="of hybrid (default: 2/3)",
    )
    add_json_argument(parser)


def _pcap_format(given: float | None, recorded: float) -> PcapFormat:
    if given is not None:
        return PcapFormat(given)
    try:
        return PcapFormat(recorded)
    except ValueError:
        return PcapFormat(0)  # No channel is there, which is no reason to refuse the recording.


def _frames(receiver: StreamReceiver, source: Input) -> Iterator[WifiFrame]:
    for samples in source:
        yield from receiver.push(samples)
    yield from receiver.flush()


def run(arguments: argparse.Namespace) -> int:
    by_rate: Counter[float] = Counter()
    with open_input(arguments, SAMPLES) as source:
        sample_rate = sample_rate_of(source, arguments.sample_rate)
        pcap = _pcap_format(arguments.frequency, source.frequency)
        receiver = StreamReceiver(
            sample_rate, arguments.algorithm, arguments.threshold, arguments.pass_bad_frames
        )
        with open_output(arguments.output, source) as output:
            output.write(pcap.header)
            output.flush()
            for frame in _frames(receiver, source):
                output.write(pcap.record(frame))
                output.flush()
                by_rate[frame.rate] += frame.fcs_ok

    stats = receiver.stats()
    counts = {key: int(stats[key]) for key in ("frames", "bad_frames", "cut_short", "bad_headers")}
    seconds = source.items / sample_rate
    figures = {
        "samples": source.items,
        "seconds": seconds,
        **counts,
        "frames_by_rate": {f"{rate:g}": count for rate, count in sorted(by_rate.items()) if count},
        "interrupted": source.interrupted,
    }
    sentence = (
        f"{counts['frames']} frame(s) in {seconds:.3g} s; "
        f"{counts['bad_frames']} more failed the FCS, {counts['bad_headers']} the header's checks"
    )
    summarise(arguments, figures, sentence + (" (interrupted)" if source.interrupted else ""))
    return INTERRUPTED if source.interrupted else 0
