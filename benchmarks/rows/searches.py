# SPDX-License-Identifier: GPL-3.0-or-later
"""The searches on their hardest input: low rates, and noise. Error rates count bits."""

from collections.abc import Iterator

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray

from ..measure import Row, race
from ..stock import race_yardstick
from ..streams import noisy_stream

ORDER = 2
WSPR = mldecode.conv_code("wspr")


def _noise(*shape: int) -> NDArray[np.float32]:
    return np.random.default_rng(1).standard_normal(shape, np.float32)


def _cassini() -> Row:
    stream = noisy_stream(mldecode.conv_code("cassini"), 7, 1 << 19)
    errors = stream.error_rate(mldecode.decode(stream.code, stream.soft).bits)
    seconds, yardstick = race_yardstick(lambda: mldecode.decode(stream.code, stream.soft))
    speed = stream.bits.size / seconds
    return Row("K=15, rate 1/6, 7 dB", "stock kernel", speed, yardstick, errors)


def _on_noise(
    job: str, code: mldecode.conv_code | mldecode.block_code, soft: NDArray[np.float32]
) -> Row:
    seconds, yardstick = race_yardstick(lambda: mldecode.decode(code, soft))
    return Row(job, "stock kernel", soft.size * code.rate / seconds, yardstick)


def _false_candidates() -> Row:
    """Noise stands in for a demodulator's false candidates, which cost the same."""
    soft = _noise(2, 162)
    ours, stack = race(
        lambda: mldecode.decode(WSPR, soft, mode="terminated"),
        lambda: mldecode.decode(WSPR, soft, "sequential", "terminated"),
        rounds=2,
    )
    return Row("K=32, 50-bit frames of noise", '"sequential"', 100 / ours, 100 / stack)


def measure_details() -> Iterator[Row]:
    yield _cassini()
    yield _on_noise("K=32, pure noise", WSPR, _noise(1 << 19))
    yield _false_candidates()
    ebch = mldecode.block_code("ebch-128-64")
    yield _on_noise("eBCH(128,64), pure noise", ebch, _noise(1000, ebch.n))
