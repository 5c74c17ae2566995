# SPDX-License-Identifier: GPL-3.0-or-later
"""Parses the command line, runs the command, and turns its failures into one line each."""

import argparse
import logging
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .reporting import INTERRUPTED, say


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Otherwise "--snr -2:4" and "--polys -109,79" seem to be followed by another flag.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _with_sync_spelled_out(argv: Sequence[str]) -> list[str]:
    """`--sync` may stand alone just before the file, which argparse would take for its value."""
    return [
        "--sync=bpsk" if word == "--sync" and after not in ("bpsk", "qpsk", "oqpsk") else word
        for word, after in zip(argv, [*argv[1:], ""], strict=True)
    ]


def build_parser() -> argparse.ArgumentParser:
    # Imported here, so that a Python without GNU Radio gets advice and no traceback.
    from gnuradio import mldecode

    from . import commands
    from .discovery import modules_of

    parser = _Parser(prog="gr-mldecode", description="Soft-decision maximum-likelihood decoders.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {mldecode.__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, command in modules_of(commands).items():
        subparser = subparsers.add_parser(
            name,
            help=command.SUMMARY,
            description=command.SUMMARY,
            epilog=f"example:\n  {command.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def _reserve_standard_output() -> None:
    """GNU Radio logs to descriptor 1, where its lines would land among the user's data."""
    # A service may start us with these closed, and the next file opened would take their place.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    sys.stderr = sys.stderr or os.fdopen(2, "w")
    sys.stdout = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)


def _run(argv: Sequence[str] | None) -> int:
    try:
        words = (sys.argv[1:] if argv is None else argv) or ["-h"]
        arguments = build_parser().parse_args(_with_sync_spelled_out(words))
        status = int(arguments.run(arguments) or 0)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has all that it wants, and Python must not flush into the pipe again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error)
    except MemoryError:
        say("out of memory")
    except (ValueError, ImportError) as error:
        say(error)
    return 1


def main(argv: Sequence[str] | None = None) -> int:
    _reserve_standard_output()
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    # Dask logs tracebacks of failures that it recovers from, or that end in one line of ours.
    logging.disable()
    status = _run(argv)
    if status == INTERRUPTED:
        # Threads may still be decoding. Python's exit would wait for them, or crash in GNU Radio.
        os._exit(status)
    return status
