# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import warnings
from collections.abc import Iterator

import numpy as np
from gnuradio import mldecode
from gnuradio.mldecode._cli import encode_stream

from ..code_arguments import add_code_arguments, chosen_code, code_files, word_sizes, words_of
from ..formats import BITS, Items
from ..inputs import add_input_arguments, open_input
from ..outputs import add_output_argument, open_bit_output
from ..reporting import INTERRUPTED, add_json_argument, summarise

SUMMARY = "Encode bits to code bits."
EXAMPLE = "gr-mldecode encode message.txt --format packed --code ccsds --soft -o message.f32"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, BITS)
    add_output_argument(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--packed", action="store_true", help="eight bits to a byte, highest first")
    form.add_argument("--soft", action="store_true", help="float32 +1 and -1, ready for decode")
    add_json_argument(parser)
    add_code_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    code = chosen_code(arguments)
    sizes = word_sizes(code, arguments)
    crc = None if arguments.crc is None else mldecode.crc_code(arguments.crc)
    if sizes and crc:
        if sizes[0] <= crc.width:
            raise ValueError(f"a frame of {sizes[0]} bits has no room beside a CRC of {crc.width}")
        sizes = sizes[0] - crc.width, sizes[1]
        crc.append(np.zeros(sizes[0], np.uint8))  # refuses a length that does not fit
    form = "packed" if arguments.packed else "f32" if arguments.soft else "bits"
    with (
        open_input(arguments, BITS, sizes[0] if sizes else None) as source,
        open_bit_output(arguments.output, form, source, code_files(arguments)) as output,
    ):
        if sizes:
            length = sizes[0]

            def filled() -> Iterator[Items]:
                yield from source
                if missing := -source.items % length:
                    warnings.warn(
                        f"the last word of {length} bits is filled up with {missing} zero(s)",
                        stacklevel=1,
                    )
                    yield np.zeros(missing, np.uint8)

            for words in words_of(filled(), length):
                output.write(mldecode.encode(code, words, arguments.mode, crc=crc))
        else:
            assert isinstance(code, mldecode.conv_code)
            for code_bits in encode_stream(code, source):
                output.write(code_bits)

    figures = {"bits": source.items, "code_bits": output.count, "interrupted": source.interrupted}
    summarise(arguments, figures, f"{output.count} code bits from {source.items} bits")
    return INTERRUPTED if source.interrupted else 0
