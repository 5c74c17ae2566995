# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver for 802.11a, b, g and n, on arrays and as a block."""

import warnings

from numpy.typing import ArrayLike

from .._cck.options import PAPER_THRESHOLD
from .._inputs import PAIRING, Samples, as_baseband, as_integer, as_real, as_text
from .._native import wifi as native
from .frames import WifiFrame

MOST_ANTENNAS = 4


def _options(
    antennas: int,
    algorithm: str,
    offset: float,
    list_size: int,
    pass_bad_frames: bool,
    threads: int,
    threshold: float = PAPER_THRESHOLD,
    real_time: bool = False,
) -> native.receiver_options:
    return native.receiver_options(
        as_integer(antennas, "antennas", 1, MOST_ANTENNAS),
        as_text(algorithm, "algorithm"),
        as_real(offset, "offset"),
        as_integer(list_size, "list_size", 1, 1 << 16),
        bool(pass_bad_frames),
        as_integer(threads, "threads", 0, 1024),
        as_real(threshold, "threshold"),
        bool(real_time),
    )


class StreamReceiver:
    """Receives a stream that arrives in pieces of shape (count, antennas)."""

    DEFAULT_THRESHOLD = PAPER_THRESHOLD

    def __init__(
        self,
        sample_rate: float,
        antennas: int,
        algorithm: str,
        offset: float,
        list_size: int,
        pass_bad_frames: bool,
        threads: int,
        threshold: float = PAPER_THRESHOLD,
    ) -> None:
        self._antennas = antennas
        self._decoder = native.wifi_decoder(
            as_real(sample_rate, "sample_rate"),
            _options(antennas, algorithm, offset, list_size, pass_bad_frames, threads, threshold),
        )
        self.stats, self.warnings = self._decoder.stats, self._decoder.warnings
        self.set_searching = self._decoder.set_searching

    def push(self, samples: Samples) -> list[WifiFrame]:
        columns = samples.reshape(-1, self._antennas)
        return [WifiFrame(*fields) for fields in self._decoder.decode(columns)]

    def flush(self) -> list[WifiFrame]:
        return [WifiFrame(*fields) for fields in self._decoder.finish()]


def wifi_receive(
    samples: ArrayLike,
    sample_rate: float,
    algorithm: str = "auto",
    *,
    offset: float = 0,
    list_size: int = 64,
    pass_bad_frames: bool = False,
    threads: int = 1,
) -> list[WifiFrame]:
    """The frames of 802.11a, b, g and n in complex baseband, one for each MPDU, in time order.

    `samples` are (count,) or (count, antennas), with up to 4 antennas, at 11e6 to 61.44e6 samples
    per second. `offset` is the channel's centre in Hz, if the radio was tuned beside it.
    `algorithm` is the MIMO detector: "auto" and "sphere" are maximum likelihood, and "mmse" and
    "zf" are linear. On an OFDM frame whose FCS fails, `list_size` paths are tried. With
    `pass_bad_frames`, frames that still fail are returned too.
    """
    array, has_q = as_baseband(samples, "samples")
    antennas = array.shape[1] if array.ndim == 2 else 1
    if array.ndim not in (1, 2) or not 1 <= antennas <= MOST_ANTENNAS:
        raise ValueError(
            f"samples must be (count,), or (count, antennas) with 1 to 4 antennas, "
            f"not {array.shape}"
        )
    receiver = StreamReceiver(
        sample_rate, antennas, algorithm, offset, list_size, pass_bad_frames, threads
    )
    frames = receiver.push(array) + receiver.flush()
    for warning in receiver.warnings():
        warnings.warn(warning, stacklevel=2)
    if array.size and not (frames or has_q):
        warnings.warn(f"no frame was found, and the samples are real; {PAIRING}", stacklevel=2)
    return frames


class wifi_receiver(native.wifi_receiver):
    """Complex baseband, with an input for each antenna, to PDUs on the port "frames".

    The arguments are those of `wifi_receive`. With `real_time`, a frame that fails gets no second
    try while input backs up. The statistics count those frames as "searches_cut".
    """

    def __init__(
        self,
        sample_rate: float,
        antennas: int = 1,
        algorithm: str = "auto",
        *,
        offset: float = 0,
        list_size: int = 64,
        pass_bad_frames: bool = False,
        threads: int = 1,
        real_time: bool = False,
    ) -> None:
        super().__init__(
            as_real(sample_rate, "sample_rate"),
            _options(
                antennas,
                algorithm,
                offset,
                list_size,
                pass_bad_frames,
                threads,
                real_time=real_time,
            ),
        )
