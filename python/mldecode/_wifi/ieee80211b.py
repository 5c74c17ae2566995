# SPDX-License-Identifier: GPL-3.0-or-later
"""The 802.11b receiver and transmitter, on arrays and as blocks."""

import warnings

from numpy.typing import ArrayLike

from .._cck.options import PAPER_THRESHOLD, decision_rule
from .._inputs import PAIRING, Samples, as_baseband, as_real, as_text
from .._native import wifi as native
from .frames import WifiFrame, as_psdu


def ieee80211b_receive(
    samples: ArrayLike,
    sample_rate: float,
    algorithm: str = "auto",
    *,
    threshold: float = PAPER_THRESHOLD,
    pass_bad_frames: bool = False,
) -> list[WifiFrame]:
    """The frames in a recording of complex baseband, at 11e6 to 44e6 samples per second.

    `algorithm` and `threshold` are those of `cck_demodulate`. With `pass_bad_frames`, frames whose
    FCS fails are returned too.
    """
    decoder = native.ieee80211b_decoder(
        as_real(sample_rate, "sample_rate"),
        *decision_rule(algorithm, threshold),
        bool(pass_bad_frames),
    )
    array, has_q = as_baseband(samples, "samples")
    if array.ndim != 1:
        raise ValueError(f"samples must be one row of complex numbers, not of shape {array.shape}")
    frames = [WifiFrame(*fields) for fields in decoder.decode(array) + decoder.finish()]
    if array.size and not (frames or has_q):
        warnings.warn(f"no frame was found, and the samples are real; {PAIRING}", stacklevel=2)
    return frames


def ieee80211b_transmit(
    psdu: bytes | ArrayLike,
    sample_rate: float,
    rate: float = 11,
    *,
    preamble: str = "long",
    append_fcs: bool = False,
) -> Samples:
    """The baseband of one frame, at a mean power of 1.

    `rate` is 1, 2, 5.5 or 11 (Mb/s), and `preamble` "long" or "short". `psdu` ends with its FCS,
    unless `append_fcs` is set.
    """
    return native.waveform(
        as_psdu(psdu),
        as_real(sample_rate, "sample_rate"),
        as_real(rate, "rate"),
        as_text(preamble, "preamble"),
        bool(append_fcs),
    )


class ieee80211b_receiver(native.ieee80211b_receiver):
    """Complex baseband to PDUs on the port "frames", as `ieee80211b_receive`."""

    def __init__(
        self,
        sample_rate: float,
        algorithm: str = "auto",
        *,
        threshold: float = PAPER_THRESHOLD,
        pass_bad_frames: bool = False,
    ) -> None:
        super().__init__(
            as_real(sample_rate, "sample_rate"),
            *decision_rule(algorithm, threshold),
            bool(pass_bad_frames),
        )


class ieee80211b_transmitter(native.ieee80211b_transmitter):
    """PDUs on the port "frames" to bursts of complex baseband, as `ieee80211b_transmit`.

    `gap` seconds of zeros follow each frame. A PDU's metadata "rate" and "preamble" override the
    block's. Up to 100,000 frames may wait; `stats()` counts the rest as "dropped_pdus".
    """

    def __init__(
        self,
        sample_rate: float,
        rate: float = 11,
        *,
        preamble: str = "long",
        append_fcs: bool = False,
        gap: float = 50e-6,
    ) -> None:
        super().__init__(
            as_real(sample_rate, "sample_rate"),
            as_real(rate, "rate"),
            as_text(preamble, "preamble"),
            bool(append_fcs),
            as_real(gap, "gap"),
        )
