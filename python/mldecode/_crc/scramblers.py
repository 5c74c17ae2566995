# SPDX-License-Identifier: GPL-3.0-or-later
"""The sequences that are added to a frame between its CRC and the encoder."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Bits, as_bits

# Each starts from all ones: the earlier bits that sum to the next, and how bits fill a byte.
_REGISTERS = {
    "ccsds": ((8, 5, 3, 1), "big"),  # x^8 + x^7 + x^5 + x^3 + 1, CCSDS 131.0-B
    "pn9": ((9, 4), "little"),  # x^9 + x^5 + 1, the data whitening of the CC1101 and its kin
}
_LONGEST = 1 << 20


def register_bits(delays: Sequence[int], first: Sequence[int], count: int) -> list[int]:
    """After the `first`, each bit is the sum of those that lie these `delays` before it."""
    bits = list(first)
    while len(bits) < count:
        bits.append(sum(bits[-delay] for delay in delays) % 2)
    return bits


def _bytes_named(name: str) -> bytes:
    if name.lower().startswith("0x"):
        try:
            return bytes.fromhex(name[2:])
        except ValueError:
            raise ValueError(f"the scrambler {name!r} is not whole bytes in hexadecimal") from None
    if name.lower() not in _REGISTERS:
        raise ValueError(
            f"unknown scrambler {name!r}; choose from {', '.join(map(repr, _REGISTERS))}, "
            "or give its bytes or bits"
        )
    delays, order = _REGISTERS[name.lower()]
    bits = register_bits(delays, [1] * delays[0], 8 * (2 ** delays[0] - 1))
    return np.packbits(bits, bitorder="big" if order == "big" else "little").tobytes()


def scrambler_bits(scrambler: str | bytes | ArrayLike, low_bit_first: bool) -> Bits:
    """From a name, bytes, bits, or either of those as text that begins with 0x or 0b."""
    if isinstance(scrambler, str):
        is_binary = scrambler.startswith("0b")
        scrambler = [ord(d) - 48 for d in scrambler[2:]] if is_binary else _bytes_named(scrambler)
    if isinstance(scrambler, (bytes, bytearray)):
        packed = np.frombuffer(scrambler, np.uint8)
        scrambler = np.unpackbits(packed, bitorder="little" if low_bit_first else "big")
    bits = as_bits(scrambler, "the scrambler's bits")
    if bits.ndim != 1 or not 0 < bits.size <= _LONGEST:
        raise ValueError(
            f"a scrambler is one row of 1 to {_LONGEST} bits, but its shape is {bits.shape}"
        )
    return bits
