import argparse
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from gnuradio import mldecode
from gnuradio.mldecode._cli import StreamDeframer

from ..formats import SOFT_BITS
from ..inputs import Input, add_input_arguments, open_input
from ..link_arguments import LINK_FLAG
from ..outputs import add_output_argument, check_outputs, open_output, plot_format
from ..quantities import hertz
from ..reporting import INTERRUPTED, add_json_argument, say, summarise

SUMMARY = "Turn a satellite's soft bits into frames."
EXAMPLE = "gr-mldecode deframe pass.s --format s8 --link meteor-lrpt-oqpsk -o pass.cadu"

_SUFFIXES = {".cadu": "cadu", ".kiss": "kiss", ".kss": "kiss"}
_COUNTS = ("frames", "found", "plain", "rescued", "lost", "corrected", "unverified", "too_long")
_PIECE = 1 << 19  # so that Ctrl-C is heard soon when every frame is searched


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, SOFT_BITS)
    add_output_argument(parser)
    parser.add_argument(
        "--link", required=True, metavar=LINK_FLAG["metavar"], help=LINK_FLAG["help"]
    )
    parser.add_argument(
        "--output-format",
        choices=["frames", "kiss", "cadu"],
        help="default: cadu or kiss if OUT ends so, and otherwise frames, back to back",
    )
    parser.add_argument("--plot", metavar="OUT", help="the pass, as a .png, .pdf or .svg file")
    parser.add_argument("--symbol-rate", type=hertz, metavar="R", help="for seconds in --plot")
    parser.add_argument(
        "--max-work", type=float, metavar="TRIALS", help="for each word that fails (default: 1024)"
    )
    parser.add_argument("--threads", type=int, default=1, help="for the search; 0: all cores")
    parser.add_argument(
        "--keep-failed", action="store_true", help="also write the frames that fail their check"
    )
    add_json_argument(parser)


def _kiss(data: bytes) -> bytes:
    return b"\xc0\x00" + data.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


def _packer(arguments: argparse.Namespace, deframer: StreamDeframer) -> Callable[[bytes], bytes]:
    form = arguments.output_format or _SUFFIXES.get(Path(arguments.output).suffix.lower())
    return deframer.cadu if form == "cadu" else _kiss if form == "kiss" else bytes


def _pieces(deframer: StreamDeframer, source: Input) -> Iterator[list[mldecode.Frame]]:
    for soft in source:
        for first in range(0, soft.size, _PIECE):
            if not source.interrupted:
                yield deframer.push(soft[first : first + _PIECE])
    yield deframer.flush()


def _frames(deframer: StreamDeframer, source: Input) -> Iterator[mldecode.Frame]:
    """Warns as soon as there is cause, since a live pipe may run for a whole pass."""
    said = 0
    for frames in _pieces(deframer, source):
        for warning in deframer.warnings()[said:]:
            say(f"warning: {warning}")
            said += 1
        yield from frames


def run(arguments: argparse.Namespace) -> int:
    link = mldecode.link(arguments.link)
    deframer = StreamDeframer(link, arguments.max_work, arguments.threads, keep_failed=True)
    pack = _packer(arguments, deframer)
    if arguments.plot is not None:
        plot_format(arguments.plot)
        check_outputs([arguments.output, arguments.plot], [arguments.input])

    marks = []
    with (
        open_input(
            arguments, SOFT_BITS, keeps_bytes=True, allows_offset=deframer.removes_offset
        ) as source,
        open_output(arguments.output, source) as output,
    ):
        for frame in _frames(deframer, source):
            if frame.data and (arguments.keep_failed or not frame.failed):
                output.write(pack(frame.data))
                output.flush()
            if arguments.plot is not None:
                kind = "lost" if frame.failed else "rescued" if frame.rescued else "plain"
                marks.append((kind, frame.position, frame.esn0))
    if arguments.plot is not None:
        from ..pass_plot import draw_pass

        rate = (arguments.symbol_rate or 0) * (1 if link.modulation == "bpsk" else 2)
        with open_output(arguments.plot) as file:
            figure = draw_pass(marks, source.items, rate, arguments.link)
            figure.savefig(file, format=plot_format(arguments.plot))

    stats = deframer.stats()
    counts = {key: int(stats[key]) for key in _COUNTS}
    level = stats["esn0"] if counts["found"] else None
    sentence = "{frames} frame(s): {plain} plain and {rescued} rescued; {lost} lost".format(
        **counts
    )
    if counts["too_long"]:
        sentence += f", {counts['too_long']} of them longer than frame_size"
    if counts["unverified"]:
        sentence += f"; {counts['unverified']} had no check, and may be wrong"
    if level is None:
        sentence += ". No frame was found; check --link and --format"
    else:
        sentence += f"; {counts['corrected']} byte(s) corrected; Es/N0 {level:.1f} dB"
        if not counts["frames"] and level > 0:
            sentence += ". The signal is there, so check the link's settings"
    figures: dict[str, Any] = {"soft_bits": source.items, **counts, "esn0": level, "es_n0": level}
    figures["warnings"] = deframer.warnings()
    figures["interrupted"] = source.interrupted
    summarise(arguments, figures, sentence + (" (interrupted)" if source.interrupted else ""))
    return INTERRUPTED if source.interrupted else 0
