# SPDX-License-Identifier: GPL-3.0-or-later
"""`decode_list`, which serves convolutional and block codes alike."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._block.code import block_code
from ._block.options import native_options
from ._conv.code import conv_code
from ._conv.lists import DecodedList, list_frames
from ._inputs import SoftBits, as_integer, as_soft_bits, as_values
from ._named_codes import as_code
from ._native import block as native
from ._reed_solomon.code import reed_solomon_code
from ._reed_solomon.names import is_reed_solomon
from ._soft.gain import at_input_gain, exponents_for, scaled


@dataclasses.dataclass(frozen=True, eq=False)
class BlockDecodedList(DecodedList):
    """What `decode_list` gives for a block code. These have one entry for each list."""

    work: NDArray[np.int64]
    """The number of nodes or candidates that were examined."""
    certified: NDArray[np.bool_]
    """No codeword outside the list is more likely than its last."""


def _list_words(
    code: block_code, soft: SoftBits, size: int, mode: str, **options: Any
) -> BlockDecodedList:
    # "terminated" is the default, which a block code must take too.
    batch = code._word_shape(
        soft, code.n, "soft bits", "streaming" if mode == "terminated" else mode
    )
    # To "scl", list_size is the number of paths.
    refused = {"crc"} if options.get("algorithm") == "scl" else {"crc", "list_size"}
    if names := options.keys() & refused:
        raise TypeError(
            f"decode_list has no option {min(names)!r}; decode chooses a word by its CRC"
        )
    bits, metric, reports = native.decode_lists(code._native, native_options(**options), soft, size)
    return BlockDecodedList(
        bits.reshape(batch + bits.shape[1:]),
        metric.reshape(*batch, bits.shape[1]),
        reports["work"].reshape(batch)[()],
        reports["certified"].reshape(batch)[()],
    )


def decode_list(
    code: conv_code | block_code | str,
    soft: ArrayLike,
    size: int,
    mode: str = "terminated",
    *,
    threads: int = 1,
    **options: Any,
) -> DecodedList:
    """The `size` most likely words of one frame, or of each in a batch. One with fewer gives all.

    A convolutional code may have K up to 16, and its `mode` is "terminated", "truncated" or
    "tailbiting". A block code's list is exact where it says `certified`.
    """
    if isinstance(code, reed_solomon_code) or (isinstance(code, str) and is_reed_solomon(code)):
        raise ValueError(
            "a Reed-Solomon code has no list; decode gives its word, or says it failed"
        )
    code = as_code(code)
    given = as_values(soft)
    exponents = exponents_for(given)
    values = as_soft_bits(scaled(given, exponents), word_length=code._word_length)
    size = as_integer(size, "size", 1)
    if isinstance(code, conv_code):
        listed = list_frames(code, values, size, mode, threads, **options)
    else:
        listed = _list_words(code, values, size, mode, threads=threads, **options)
    return dataclasses.replace(listed, metric=at_input_gain(listed.metric, exponents))
