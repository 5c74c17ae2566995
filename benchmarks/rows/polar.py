# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes beside GNU Radio's list decoder with a list of 8. Error rates count words."""

from collections.abc import Iterator

import numpy as np
from gnuradio import mldecode

from .. import polar_peer
from ..block_words import noisy_words, word_error_rate
from ..measure import Row, race

ORDER = 21

# Each with an Eb/N0 at which a few words in a hundred are lost.
_CODES = [(128, 64, 2.5), (1024, 512, 2)]
_MORE_CODES = [(64, 8, 3), (64, 32, 3), (64, 56, 5), (256, 224, 4.2)]
_MORE_CODES += [(512, 56, 1.5), (1024, 128, 1.2), (1024, 896, 4)]


def _row(n: int, k: int, ebn0: float) -> Row:
    frozen = polar_peer.frozen_of(mldecode.block_code(f"polar-{n}-{k}").generator)
    code = mldecode.block_code(f"polar-{n}-{k}", frozen=frozen, bit_reversed=True)
    bits, soft = noisy_words(code, ebn0, (1 << 19) // n)
    peer = polar_peer.ListDecoder(soft, frozen)
    seconds, peer_seconds = race(lambda: mldecode.decode(code, soft), peer, rounds=2)
    return Row(
        f"polar ({n},{k}), {ebn0:g} dB",
        "fec.polar_decoder_sc_list",
        bits.size / seconds,
        bits.size / peer_seconds,
        word_error_rate(mldecode.decode(code, soft), bits),
        float(np.mean(np.any(peer.bits() != bits, axis=1))),
    )


def measure() -> Iterator[Row]:
    return (_row(*code) for code in _CODES)


def measure_details() -> Iterator[Row]:
    return (_row(*code) for code in _MORE_CODES)
