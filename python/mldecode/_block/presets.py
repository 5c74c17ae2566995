# SPDX-License-Identifier: GPL-3.0-or-later
"""Block codes as radios send them: the first bit here is the first on the air."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import cyclic, ft8
from .construction import Construction


class Preset(NamedTuple):
    n: int
    k: int
    build: Callable[[], Construction]
    source: str


def _ax100() -> Construction:
    """The parity comes first. Eleven of its rows are rotations of one, with a 1 after them."""
    first = np.array([1, 0, 0, 0, 1, 1, 1, 0, 1, 1, 0])
    rows = [[*np.roll(first, -by), 1] for by in range(11)] + [[1] * 11 + [0]]
    return Construction(np.hstack([rows, np.eye(12)]).astype(np.uint8))


def _dmr_emb() -> Construction:
    """The (17,9) quadratic-residue code, extended, and shortened by two."""
    return Construction(cyclic.generator_of(0x139, 15, extended=True))


def _p25_nid() -> Construction:
    """BCH(63,16), and then no overall parity but the sum of the last two message bits."""
    last_bit = np.arange(16) >= 14
    return Construction(np.column_stack([cyclic.bch(63, 16).generator, last_bit]))


_DMR = "ETSI TS 102 361-1"

PRESETS = {
    "golay-ax100": Preset(24, 12, _ax100, "GomSpace AX100 and U482C, as in gr-satellites"),
    "pocsag": Preset(32, 21, lambda: cyclic.bch(32, 21), "ITU-R M.584"),
    "dmr-slot-type": Preset(20, 8, lambda: cyclic.golay(24, 12).shortened(4), _DMR),
    "dmr-emb": Preset(16, 7, _dmr_emb, _DMR),
    "qr-16-7": Preset(16, 7, _dmr_emb, _DMR),
    "p25-nid": Preset(64, 16, _p25_nid, "TIA-102.BAAA"),
    "ft8": Preset(174, 91, ft8.ldpc, "Franke, Somerville and Taylor, QEX 2020"),
    "bch-63-56": Preset(
        63,
        56,
        lambda: cyclic.from_polynomial(0xC5, 63),
        "CCSDS 231.0-B; a CLTU inverts the 7 parity bits",
    ),
}
