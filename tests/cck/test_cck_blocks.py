# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode

from support import cck
from support.flowgraph import make_tag, run_block

each_rate = pytest.mark.parametrize("rate", [11, 5.5])


@each_rate
@pytest.mark.parametrize("algorithm", ["auto", "majority"])
def test_the_demodulator_equals_the_array_function(rate, algorithm):
    _, chips = cck.noisy_packet(1001, rate, 2, np.random.default_rng(0))
    block = mldecode.cck_demodulator(rate, algorithm)
    output = run_block(block, chips)
    expected = mldecode.cck_demodulate(chips, rate, algorithm)
    assert np.array_equal(output.items, expected.bits)
    stats = block.stats()
    assert stats["items"] == expected.bits.size
    assert stats["work_per_item"] == pytest.approx(expected.work / expected.bits.size)
    assert stats["fallback_rate"] == pytest.approx(expected.fallback_rate)
    assert (stats["uncertified"] == 0) == expected.certified


@each_rate
@pytest.mark.parametrize("stray_chips", [0, 1, 6])
def test_a_tag_begins_a_packet_wherever_it_falls(rate, stray_chips):
    rng = np.random.default_rng(1)
    packets = [cck.noisy_packet(symbols, rate, 20, rng) for symbols in (3, 1, 40, 7)]
    stray = np.ones(stray_chips, np.complex64)
    chips = np.concatenate([part for _, packet in packets for part in (stray, packet)])
    starts = np.cumsum([0] + [p.size + stray_chips for _, p in packets[:-1]]) + stray_chips
    tags = [make_tag(int(start), "packet_len", 0) for start in starts]
    tags.append(make_tag(chips.size - 1, "last", 0))
    output = run_block(mldecode.cck_demodulator(rate), chips, tags=tags)

    factor = 8 // cck.SYMBOL_BITS[rate]
    assert output.items.size == chips.size // factor
    assert [tag[0] for tag in output.tags] == [*(starts // factor), output.items.size - 1]
    for start, (bits, _) in zip(starts // factor, packets, strict=True):
        assert np.array_equal(output.items[start : start + bits.size], bits)


@each_rate
def test_the_modulator_begins_a_packet_at_its_own_tag_alone(rate):
    bits = np.random.default_rng(2).integers(0, 2, 24 + 11 + 80, np.uint8)
    tags = [make_tag(8, "packet_len", 0), make_tag(24, "burst", 0), make_tag(35, "burst", 0)]
    block = mldecode.cck_modulator(rate, reset_tag="burst")
    output = run_block(block, bits, dtype=np.complex64, tags=tags)
    factor = 8 // cck.SYMBOL_BITS[rate]
    assert np.array_equal(output.items[: 24 * factor], cck.modulate(bits[:24], rate))
    assert np.array_equal(output.items[35 * factor :], cck.modulate(bits[35:], rate))
    assert [tag[0] for tag in output.tags] == [8 * factor, 24 * factor, 35 * factor]


def test_setters_reach_the_decoder():
    _, chips = cck.noisy_packet(301, 11, 0, np.random.default_rng(3))
    block = mldecode.cck_demodulator()
    block.set_algorithm("hybrid")
    block.set_threshold(0.4)
    expected = mldecode.cck_demodulate(chips, 11, "hybrid", threshold=0.4)
    assert np.array_equal(run_block(block, chips).items, expected.bits)
    assert block.stats()["fallback_rate"] == pytest.approx(expected.fallback_rate)
