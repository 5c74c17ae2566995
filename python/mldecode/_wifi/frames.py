# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Wi-Fi receivers give, and what the transmitters take."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class WifiFrame:
    """A received frame. A PDU's metadata has the same fields, apart from `psdu`."""

    psdu: bytes
    """One MPDU, with its FCS."""
    fcs_ok: bool
    """The frame check sequence (FCS) is right."""
    rate: float
    """Mb/s."""
    preamble: str
    """"long" or "short" in 802.11b, "ofdm" in a and g, and "ht" in n."""
    snr: float
    """dB for each antenna. In 802.11b it is per chip, after the equaliser."""
    frequency_offset: float
    """Hz."""
    sample: int
    """The index of the preamble's first sample, or of the centre of its first chip."""
    time: float
    """The same in seconds."""
    mcs: int | None = None
    """None outside 802.11n."""
    short_guard: bool = False
    """It was sent with 802.11n's short guard interval."""
    aggregated: bool = False
    """It is part of an A-MPDU."""
    rescued: bool = False
    """It failed its FCS at first, and a further search found it."""


def as_psdu(psdu: bytes | ArrayLike) -> bytes:
    if isinstance(psdu, (bytes, bytearray)):
        return bytes(psdu)
    array = np.asarray(psdu)
    whole = array.dtype.kind in "iu" or array.size == 0
    if array.ndim != 1 or not whole or ((array < 0) | (array > 255)).any():
        raise ValueError("psdu must be bytes, or one row of whole numbers from 0 to 255")
    return array.astype(np.uint8).tobytes()
