# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figures, and the peer that every benchmark is measured by."""

import numpy as np

from gr_mldecode.benchmarks.papers import lazy_viterbi
from gr_mldecode.benchmarks.stock import StockKernel, stock_chain
from gr_mldecode.benchmarks.streams import K7, noisy_stream
from support.flowgraph import run_block


def test_the_stock_kernel_gives_the_bits_of_the_stock_flowgraph():
    stream = noisy_stream(K7, 2, 20 * 2048)
    kernel = StockKernel(stream.soft)
    kernel()
    from_flowgraph = run_block(stock_chain(), stream.soft).items
    assert 0 < stream.error_rate(kernel.bits) < 0.02
    assert np.array_equal(kernel.bits[: 19 * 2048], from_flowgraph)


def test_the_lazy_decoders_work_is_the_papers(tmp_path):
    ours = {finding.quantity: finding.ours for finding in lazy_viterbi.reproduce(tmp_path, 0.01)}
    assert 1 <= float(ours["lazy nodes per bit, 6 dB"]) < 1.15
    assert 50 < float(ours["lazy nodes per bit, 1 dB"]) <= 256
    assert (tmp_path / "lazy-viterbi.png").read_bytes().startswith(b"\x89PNG")
