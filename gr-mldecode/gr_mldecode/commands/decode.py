# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import warnings
from typing import Any

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import CutShortWatch, decode_words

from ..code_arguments import (
    AnyCode,
    add_code_arguments,
    add_option_arguments,
    check_decoder,
    chosen_code,
    code_files,
    decoder_options,
    word_sizes,
    words_of,
)
from ..crc_tally import CrcTally, add_crc_arguments
from ..formats import SOFT_BITS, Items
from ..inputs import Input, add_input_arguments, open_input
from ..outputs import BitWriter, add_output_argument, open_bit_output
from ..reed_solomon_tally import ReedSolomonTally
from ..reporting import INTERRUPTED, add_json_argument, summarise
from ..stream_decoding import decode_stream

SUMMARY = "Decode soft bits, where positive means 1, to bits."
EXAMPLE = "gr-mldecode decode pass.f32 --code ccsds --sync -o pass.bits"
_SAMPLED = 8192


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, SOFT_BITS)
    add_output_argument(parser)
    parser.add_argument("--packed", action="store_true", help="eight bits to a byte, highest first")
    parser.add_argument(
        "--sync",
        nargs="?",
        const=True,
        default=False,
        choices=["bpsk", "qpsk", "oqpsk"],
        help="find and follow the symbol offset; for qpsk and oqpsk, the phase of I and Q too",
    )
    parser.add_argument("--algorithm", default="auto", help="default: auto")
    add_option_arguments(parser)
    add_crc_arguments(parser)
    parser.add_argument("--threads", type=int, default=1, help="for words and frames; 0: all cores")
    add_json_argument(parser)
    add_code_arguments(parser)


class _ChannelErrors:
    """The share of soft bits that the decoded words contradict, from the first of each batch."""

    def __init__(self, code: AnyCode, mode: str, start_state: dict[str, Any]) -> None:
        self._code, self._mode, self._start_state = code, mode, start_state
        self._contradicted = self._compared = 0

    def add(self, words: Items, bits: Items) -> None:
        words = words[: 1 + _SAMPLED // words.shape[1]]
        sent = mldecode.encode(self._code, bits[: len(words)], self._mode, **self._start_state)
        self._contradicted += int(np.count_nonzero(np.where(sent, words < 0, words > 0)))
        self._compared += int(np.count_nonzero(abs(words) > 0))

    def rate(self) -> float:
        return self._contradicted / max(self._compared, 1)


def _decode_batches(
    code: AnyCode,
    length: int,
    arguments: argparse.Namespace,
    source: Input,
    output: BitWriter,
    checks: CrcTally,
) -> dict[str, Any]:
    options = {"threads": arguments.threads, **decoder_options(arguments)}
    start_state = {name: options[name] for name in options.keys() & {"start_state"}}
    errors = _ChannelErrors(code, arguments.mode, start_state)
    work = uncertified = count = 0
    watch = CutShortWatch()
    for words in words_of(source, length):
        decoded = decode_words(code, words, arguments.algorithm, arguments.mode, **options)
        output.write(checks.take(decoded))
        watch.look(decoded)
        count += decoded.bits.size
        found = ~decoded.failed if isinstance(decoded, mldecode.ReedSolomonDecoded) else np.s_[:]
        errors.add(words[found], checks.as_encoded(decoded.bits[found]))
        work += int(decoded.work.sum())
        uncertified += decoded.bits[~decoded.certified].size
        if source.interrupted:
            break
    watch.finish()
    if source.items % length and not source.interrupted:
        warnings.warn(
            f"the input ends inside a word of {length}, so its last {source.items % length} "
            "soft bit(s) give no bit",
            stacklevel=1,
        )
    return {
        "work_per_bit": work / max(count, 1),
        "uncertified_bits": uncertified,
        "channel_error_rate": errors.rate(),
    }


def _share(share: float) -> str:
    return "nothing" if not share else f"{share:.0%}" if share >= 0.01 else "under 1%"


def run(arguments: argparse.Namespace) -> int:
    code = chosen_code(arguments)
    sizes = word_sizes(code, arguments)
    if sizes and arguments.sync:
        raise ValueError("--sync is for a convolutional code in streaming mode")
    check_decoder(code, sizes[1] if sizes else 0, arguments)
    is_reed_solomon = isinstance(code, mldecode.reed_solomon_code)
    checks = (ReedSolomonTally if is_reed_solomon else CrcTally)(arguments)

    form = "packed" if arguments.packed else "bits"
    with (
        open_input(
            arguments, SOFT_BITS, sizes[1] if sizes else None, keeps_bytes=not sizes
        ) as source,
        open_bit_output(arguments.output, form, source, code_files(arguments)) as output,
    ):
        if sizes:
            figures = _decode_batches(code, sizes[1], arguments, source, output, checks)
        else:
            assert isinstance(code, mldecode.conv_code)
            figures = decode_stream(code, arguments, source, output)

    sentence = f"{output.count} bits from {source.items} soft bits"
    sentence += f", {figures['work_per_bit']:.3g} nodes for each"
    if "locked" in figures:
        sentence += f", {_share(figures['locked'])} locked"
        sentence += f" at Es/N0 {figures['esn0']:.1f} dB" if figures["locked"] else ""
    verdicts = checks.conclude(figures)
    # Channel errors are counted against codewords, and a Reed-Solomon word that fails has none.
    has_codewords = not is_reed_solomon or figures["failed"] < figures["words"]
    if figures.get("locked", True) and has_codewords:
        sentence += f", {figures['channel_error_rate']:.1%} channel errors"
    if figures["uncertified_bits"]:
        sentence += f", {figures['uncertified_bits']} not certified"
    sentence += verdicts
    figures = {
        "soft_bits": source.items,
        "bits": output.count,
        **figures,
        "interrupted": source.interrupted,
    }
    summarise(arguments, figures, sentence + (" (interrupted)" if source.interrupted else ""))
    return INTERRUPTED if source.interrupted else 0
