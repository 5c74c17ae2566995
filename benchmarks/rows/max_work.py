# SPDX-License-Identifier: GPL-3.0-or-later
"""How fast long block codes use up `max_work` on their worst input, beside a short code."""

import warnings
from collections.abc import Iterator

import numpy as np
from gnuradio import mldecode

from ..measure import Row, race

ORDER = 2


def _random_code(n: int, k: int) -> mldecode.block_code:
    parity = np.random.default_rng(1).integers(0, 2, (k, n - k), np.uint8)
    return mldecode.block_code(generator=np.hstack([np.eye(k, dtype=np.uint8), parity]))


def _slowest_pace(code: mldecode.block_code, algorithm: str, max_work: int) -> float:
    """Work per second, on noise, on ties and on erasures."""
    rng = np.random.default_rng(1)
    noise = rng.standard_normal((2, code.n), np.float32)
    erased = noise * (rng.random(noise.shape) > (1 - code.rate) / 2)

    def pace(soft: np.typing.ArrayLike) -> float:
        work = []
        (seconds,) = race(
            lambda: work.append(mldecode.decode(code, soft, algorithm, max_work=max_work).work),
            rounds=2,
            seconds=0,
        )
        # A search that ends early says nothing about the limit.
        return float(work[0].sum() / seconds) if work[0].mean() > max_work / 4 else np.inf

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return min(map(pace, (noise, np.sign(noise), erased)))


def measure_details() -> Iterator[Row]:
    short = mldecode.block_code("rm-128-64")
    polar = mldecode.block_code("polar-1024-512")
    codes = {
        "BCH(255,131)": mldecode.block_code("bch-255-131"),
        "random (1024,512)": _random_code(1024, 512),
        "random (1024,900)": _random_code(1024, 900),
    }
    for algorithm, max_work, long_codes in (
        ("auto", 40_000_000, codes),
        ("a-star", 100_000, codes),
        ("sphere", 5_000_000, {"polar (1024,512)": polar}),
    ):
        yardstick = _slowest_pace(short, algorithm, max_work)
        for name, code in long_codes.items():
            pace = _slowest_pace(code, algorithm, max_work)
            yield Row(f'{name}, "{algorithm}"', "RM(128,64)", pace, yardstick, unit=" work")
