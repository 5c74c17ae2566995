# SPDX-License-Identifier: GPL-3.0-or-later

import tempfile
from pathlib import Path

import numpy as np
from gnuradio import mldecode

from ..benchmarks.measure import race
from ..benchmarks.stock import stock_chain
from ..benchmarks.streams import K7, bits_from_file, noisy_stream, run_file

ORDER = 1
_BITS = 1 << 22
TITLE = f"Viterbi decoder: {_BITS:,} bits, K=7, beside GNU Radio's stock fec.extended_decoder"
COLUMNS = {
    "ebn0": ("Eb/N0", "{:g} dB"),
    "gain": ("gain", "{:g}"),
    "channel_error_rate": ("channel errors", "{:.1%}"),
    "bit_errors": ("wrong bits", "{:,}"),
    "stock_bit_errors": ("stock's", "{:,}"),
    "milliseconds": ("CPU", "{:.0f} ms"),
    "stock_milliseconds": ("stock's", "{:.0f} ms"),
    "speedup": ("faster", "{:.1f}x"),
}


def _row(ebn0: float, gain: float, path: Path) -> list[float]:
    stream = noisy_stream(K7, ebn0, _BITS)
    (np.float32(gain) * stream.soft).tofile(path)
    decoded = [bits_from_file(path, each) for each in (mldecode.viterbi_decoder(K7), stock_chain())]
    seconds = race(
        lambda: run_file(path, mldecode.viterbi_decoder(K7)),
        lambda: run_file(path, stock_chain()),
        rounds=1,
        seconds=0,
    )
    return [
        ebn0,
        gain,
        float(np.mean((stream.soft > 0) != mldecode.encode(K7, stream.bits))),
        *(round(stream.error_rate(bits) * bits.size) for bits in decoded),
        *(1000 * each for each in seconds),
        seconds[1] / seconds[0],
    ]


def run() -> list[list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "soft.f32"
        return [_row(ebn0, gain, path) for ebn0, gain in ((4, 1), (4, 0.01), (10, 1))]
