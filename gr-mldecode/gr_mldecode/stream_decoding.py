# SPDX-License-Identifier: GPL-3.0-or-later
"""`decode` for a convolutional stream, and its word on whether that was a signal."""

import argparse
import time
import warnings
from typing import Any

from gnuradio import mldecode
from gnuradio.mldecode._cli import CodeFinder, Pacer, SoftBitDecoder

from .code_arguments import decoder_options
from .code_flags import flags_for
from .formats import Items
from .inputs import Input
from .outputs import BitWriter

# Soft bits. Fewer may not fill a window, and so take no time that could set the pace.
_SHORTEST_PUSH = 2048
# Fewer bits than this may be too few to lock on.
_FEWEST_TO_JUDGE = 512


def _warn_of_no_signal(found: list[mldecode.Identified]) -> None:
    advice = (
        "These flags fit: " + "; or ".join(map(flags_for, found[:3]))
        if found
        else "No other code fits either, so the input may be noise, or too weak"
    )
    warnings.warn(f"nothing locked, so the bits are garbage. {advice}", stacklevel=1)


def decode_stream(
    code: mldecode.conv_code, arguments: argparse.Namespace, source: Input, output: BitWriter
) -> dict[str, Any]:
    options = {"sync": arguments.sync, **decoder_options(arguments)}
    decoder = SoftBitDecoder(code, arguments.algorithm, **options)
    finder, pacer, count = CodeFinder(), Pacer(), 0
    for chunk in source:
        rest: Items = chunk.ravel()
        while rest.size and not source.interrupted:
            soft = rest[: max(pacer.size, _SHORTEST_PUSH)]
            began = time.monotonic()
            output.write(decoder.push(soft))
            pacer.record(soft.size, time.monotonic() - began, 0.2)
            rest, count = rest[soft.size :], count + soft.size
        if not decoder.stats()["locked_share"]:
            finder.push(chunk.ravel())
    output.write(decoder.flush())

    stats = decoder.stats()
    unused = count - decoder.soft_bits_used()
    if unused and not (options["sync"] or source.interrupted):
        warnings.warn(
            f"the stream ends inside a symbol, so its last {unused} soft bit(s) give no bit",
            stacklevel=1,
        )
    if not (stats["locked_share"] or source.interrupted) and output.count >= _FEWEST_TO_JUDGE:
        _warn_of_no_signal(finder.codes())
    return {
        "work_per_bit": stats["work_per_item"],
        "uncertified_bits": int(stats["uncertified"]),
        "channel_error_rate": stats["channel_error_rate"],
        "locked": stats["locked_share"],
        "esn0": decoder.mean_esn0(),
    }
