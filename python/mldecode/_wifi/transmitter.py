# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmitter for 802.11a, b, g and n, on arrays and as a block."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Samples, as_integer, as_real, as_text
from .._native import wifi as native
from .frames import as_psdu


def _options(
    rate: float | None,
    mcs: int | None,
    preamble: str,
    short_guard: bool,
    aggregate: bool,
    append_fcs: bool,
) -> native.transmitter_options:
    return native.transmitter_options(
        None if rate is None else as_real(rate, "rate"),
        None if mcs is None else as_integer(mcs, "mcs", 0, 31),
        as_text(preamble, "preamble"),
        bool(short_guard),
        bool(aggregate),
        bool(append_fcs),
    )


def wifi_transmit(
    psdu: bytes | ArrayLike | Sequence[bytes],
    sample_rate: float,
    rate: float | None = None,
    *,
    mcs: int | None = None,
    preamble: str = "long",
    short_guard: bool = False,
    aggregate: bool = False,
    append_fcs: bool = False,
) -> Samples:
    """The baseband of one transmission, at a total mean power of 1.

    `rate` is 1, 2, 5.5 or 11 (Mb/s) for 802.11b, where `preamble` may be "short", or one of 6 to 54
    for a and g. `mcs` is 0 to 31 for 802.11n. Without either, the rate is 6. The samples are
    (count,), or from MCS 8 on (count, antennas). `psdu` ends with its FCS, unless `append_fcs` is
    set. In 802.11n, a list of frames makes an A-MPDU, and so does one frame with `aggregate`.
    """
    is_list = isinstance(psdu, (list, tuple)) and any(
        isinstance(each, (bytes, bytearray, list, np.ndarray)) for each in psdu
    )
    mpdus = [as_psdu(each) for each in (psdu if is_list else [psdu])]  # type: ignore[union-attr]
    aggregate = aggregate or (is_list and mcs is not None)
    options = _options(rate, mcs, preamble, short_guard, aggregate, append_fcs)
    rows = native.wifi_waveform(mpdus, as_real(sample_rate, "sample_rate"), options)
    return rows[0] if len(rows) == 1 else np.stack(rows, axis=1)


class wifi_transmitter(native.wifi_transmitter):
    """PDUs on the port "frames" to bursts of complex baseband, as `wifi_transmit`.

    There is an output for each spatial stream of `mcs`. `gap` seconds of zeros follow each frame.
    A PDU's metadata "mcs", or else "rate", overrides the block's, as do "preamble" and
    "short_guard". Up to 100,000 frames may wait; `stats()` counts the rest as "dropped_pdus".
    """

    def __init__(
        self,
        sample_rate: float,
        rate: float | None = None,
        *,
        mcs: int | None = None,
        preamble: str = "long",
        short_guard: bool = False,
        aggregate: bool = False,
        append_fcs: bool = False,
        gap: float = 50e-6,
    ) -> None:
        super().__init__(
            as_real(sample_rate, "sample_rate"),
            _options(rate, mcs, preamble, short_guard, aggregate, append_fcs),
            as_real(gap, "gap"),
        )
