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
    if names := options.keys() & {"crc", "list_size"}:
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
    code = as_code(code)
    given = as_values(soft)
    exponents = exponents_for(given)
    values = as_soft_bits(scaled(given, exponents), word_length=code._word_length)
    size = as_integer(size, "size", 1)
    if isinstance(code, conv_code):
        listed = list_frames(code, values, size, mode, threads, **options)
    elif isinstance(code, block_code):
        listed = _list_words(code, values, size, mode, threads=threads, **options)
    else:
        raise TypeError(f"lists are for convolutional and binary block codes, not {code!r}")
    return dataclasses.replace(listed, metric=at_input_gain(listed.metric, exponents))
