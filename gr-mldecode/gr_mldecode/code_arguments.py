# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that name a code and set up its decoder."""

import argparse
import re
import time
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import Pacer, code_named, read_option

from .formats import Items

AnyCode: TypeAlias = mldecode.conv_code | mldecode.block_code | mldecode.reed_solomon_code


def add_code_arguments(parser: argparse.ArgumentParser, **others: dict[str, Any]) -> None:
    """`others` are more flags that may stand in place of a code, with their settings."""
    group = parser.add_argument_group("the code")
    choice = group.add_mutually_exclusive_group(required=True)
    choice.add_argument("--code", metavar="NAME", help="a name from 'gr-mldecode codes'")
    choice.add_argument("--code-file", metavar="PATH", help="a block code's matrix")
    choice.add_argument(
        "--polys", metavar="P,P", help="a convolutional code, as in --polys=79,-109"
    )
    choice.add_argument(
        "--polynomial", metavar="P", help="a cyclic block code, as in --polynomial 0xC75 -n 23"
    )
    for name, settings in others.items():
        choice.add_argument(f"--{name}", **settings)
    group.add_argument("--kind", choices=["generator", "parity-check"], help="of --code-file")
    group.add_argument("-n", "--block-length", type=int, metavar="N", help="of --polynomial")
    group.add_argument("-k", "--constraint-length", type=int, metavar="K", help="of --polys")
    group.add_argument("--octal", action="store_true", help="--polys are as textbooks write them")
    group.add_argument(
        "--feedback", metavar="P", help="makes --polys recursive; written as they are"
    )
    group.add_argument("--puncture", metavar="PATTERN", help="over the interleaved code bits: 1101")
    group.add_argument(
        "--mode",
        choices=["streaming", "terminated", "truncated", "tailbiting"],
        default="streaming",
        help="of a convolutional code (default: streaming)",
    )
    group.add_argument("--frame-size", type=int, metavar="BITS", help="information bits in a frame")
    group.add_argument(
        "--crc",
        metavar="NAME",
        help="that ends each frame: crc-16-ccitt, crc-32,bit_order=lsb or width=8,poly=0x07",
    )


def refuse_code_flags(arguments: argparse.Namespace, beside: str, but: str = "") -> None:
    for name in (
        "kind",
        "block_length",
        "constraint_length",
        "octal",
        "feedback",
        "puncture",
        "mode",
        "frame_size",
        "crc",
    ):
        value = getattr(arguments, name)
        if name != but and value not in (None, "streaming") and value is not False:
            raise ValueError(f"--{name.replace('_', '-')} does not go with {beside}")


def add_option_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--max-work", type=float, metavar="NODES", help="for each bit or word")
    parser.add_argument("--list-size", type=int, metavar="L", help="words to try against --crc")
    parser.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="any other option of the algorithm, such as order=2 or traceback=96",
    )


def decoder_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {} if arguments.max_work is None else {"max_work": arguments.max_work}
    options.update(map(read_option, arguments.option))
    for name in ("crc", "list_size"):
        if getattr(arguments, name) is not None:
            options[name] = getattr(arguments, name)
    for name in ("algorithm", "mode", "threads"):
        if name in options:
            raise ValueError(f"{name} is not for --option; see --help for its flag")
    return options


def _polynomial(text: str, octal: bool, flag: str = "--polys") -> int | str:
    try:
        return text if octal else int(text, 0)
    except ValueError:
        raise ValueError(
            f"{flag} holds {text!r}, which is no number; for octal add --octal"
        ) from None


def _code_without_polys(arguments: argparse.Namespace) -> AnyCode:
    if arguments.code_file is not None:
        return mldecode.read_code(arguments.code_file, arguments.kind)
    if arguments.polynomial is None:
        return code_named(arguments.code)
    try:
        polynomial = int(arguments.polynomial, 0)
    except ValueError:
        raise ValueError(
            f"--polynomial must be one number, such as 0xC75 or 0o6165, not "
            f"{arguments.polynomial!r:.60}; a convolutional code takes --polys"
        ) from None
    return mldecode.block_code(polynomial=polynomial, n=arguments.block_length)


def chosen_code(arguments: argparse.Namespace) -> AnyCode:
    if (arguments.polynomial is None) != (arguments.block_length is None):
        raise ValueError("--polynomial and --block-length go together, for a cyclic block code")
    if arguments.kind and not arguments.code_file:
        raise ValueError("--kind goes with --code-file")
    if (arguments.constraint_length or arguments.octal) and not arguments.polys:
        raise ValueError("--constraint-length and --octal go with --polys")
    if arguments.feedback is not None and arguments.polys is None:
        raise ValueError("--feedback goes with --polys")
    if arguments.polys is not None:
        if arguments.constraint_length is None:
            raise ValueError("--polys needs --constraint-length")
        polys = [
            _polynomial(text, arguments.octal)
            for text in re.findall(r"[^\s,\[\]]+", arguments.polys)
        ]
        feedback = arguments.feedback
        return mldecode.conv_code(
            arguments.constraint_length,
            polys,
            arguments.puncture,
            octal=arguments.octal,
            feedback=None
            if feedback is None
            else _polynomial(feedback, arguments.octal, "--feedback"),
        )

    code = _code_without_polys(arguments)
    if isinstance(code, mldecode.conv_code):
        return mldecode.conv_code(arguments.code, None, arguments.puncture)
    if arguments.puncture or arguments.mode != "streaming" or arguments.frame_size is not None:
        raise ValueError("--puncture, --mode and --frame-size are for convolutional codes")
    return code


def word_sizes(code: AnyCode, arguments: argparse.Namespace) -> tuple[int, int] | None:
    """A word's information bits and code bits, or None for a stream."""
    if isinstance(code, mldecode.block_code):
        return code.k, code.n
    if isinstance(code, mldecode.reed_solomon_code):
        return 8 * code.k, 8 * code.n
    if arguments.mode == "streaming":
        if arguments.frame_size is not None:
            raise ValueError("--frame-size goes with --mode terminated, truncated or tailbiting")
        if arguments.crc is not None:
            raise ValueError(
                "--crc needs --frame-size, and --mode terminated, truncated or tailbiting"
            )
        return None
    if arguments.frame_size is None or not 1 <= arguments.frame_size < 2**31:
        raise ValueError(f"--mode {arguments.mode} needs --frame-size, of 1 to 2^31 - 1")
    no_words = np.empty((0, arguments.frame_size), np.uint8)
    return arguments.frame_size, mldecode.encode(code, no_words, arguments.mode).shape[1]


def words_of(chunks: Iterable[Items], length: int) -> Iterator[Items]:
    """Batches of whole words that each take a moment, so that Ctrl-C is heard soon on noise too."""
    rest: Items = np.empty(0, np.uint8)
    pacer, most = Pacer(), max(1, (1 << 16) // length)
    for chunk in chunks:
        items, rest = np.split(
            both := np.concatenate([rest, chunk]), [both.size // length * length]
        )
        words: Items = items.reshape(-1, length)
        while len(words):
            batch, words = np.split(words, [min(pacer.size, most)])
            began = time.monotonic()
            yield batch
            pacer.record(len(batch), time.monotonic() - began, 0.3)


def code_files(arguments: argparse.Namespace) -> list[str]:
    return [arguments.code_file] if arguments.code_file else []


def check_decoder(code: AnyCode, length: int, arguments: argparse.Namespace) -> None:
    """Refuses bad options before any file is touched."""
    try:
        mldecode.decode(
            code,
            np.empty((0, length)),
            arguments.algorithm,
            arguments.mode,
            **decoder_options(arguments),
        )
    except TypeError as error:
        raise ValueError(str(error)) from None
