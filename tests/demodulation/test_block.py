# SPDX-License-Identifier: GPL-3.0-or-later
"""The block in a flowgraph: cuts, odd samples, ownership and arguments."""

import gc

import numpy as np
import pytest
from gnuradio import blocks, gr, mldecode

from support.flowgraph import run_block, run_to_end
from support.waveforms import transmit

KINDS = [
    ("fsk", False),
    ("fsk", True),
    ("afsk", False),
    ("afsk", True),
    ("bpsk", False),
    ("dbpsk", True),
    ("qpsk", True),
    ("oqpsk", True),
]
each_kind = pytest.mark.parametrize(("modulation", "iq"), KINDS)


def noise(size, iq):
    values = np.random.default_rng(0).standard_normal(size * (1 + iq), np.float32)
    return values.view(np.complex64) if iq else values


@each_kind
def test_the_cuts_change_no_bit_of_the_output(demodulate, modulation, iq):
    # Noise has near ties everywhere, which any difference in rounding would tip.
    samples = noise(60000, iq)
    expected = demodulate(samples, modulation, 2400, 96000)
    assert expected.size == pytest.approx(3000 if "q" in modulation else 1500, rel=0.03)
    for chunk in (None, 997, 61):
        block = mldecode.demodulator(modulation, 2400, 96000, iq)
        soft = run_block(block, samples, dtype=np.float32, chunk=chunk).items
        assert np.array_equal(soft, expected)


@each_kind
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_it_recovers_after_any_samples(demodulate, modulation, iq):
    link = {"qpsk": "meteor-lrpt", "oqpsk": "meteor-lrpt-oqpsk", "dbpsk": "ao40"}.get(modulation)
    frames = [bytes(i % 251 for i in range(mldecode.link(link).frame_size if link else 60))]
    link, baud = link or "ax25-g3ruh", 1200 if modulation == "afsk" else 4800
    bits = mldecode.frame(link, frames)
    channel = {"carrier": 4000, "esn0": 25, "quiet": 3000 / baud}
    signal = transmit(modulation, bits[: bits.size // 2 * 2], baud, 24000, iq, **channel)
    gains = (0, 1e-42, 1e-20, 1e11, 1e30)
    odd = [np.full(3000, value) for value in (np.nan, np.inf, -np.inf, 3e38, 9e11)]
    samples = np.concatenate([*odd, *(noise(3000, iq) * gain for gain in gains), signal])
    soft = demodulate(samples, modulation, baud, 24000)
    assert np.isfinite(soft).all()
    assert [frame.data for frame in mldecode.deframe(link, soft[-bits.size - 7000 :])] == frames


@pytest.mark.parametrize(("modulation", "iq"), [("fsk", True), ("afsk", False), ("qpsk", True)])
def test_the_gain_changes_no_decision(demodulate, modulation, iq):
    bits = np.random.default_rng(0).integers(0, 2, 1000)
    samples = transmit(modulation, bits, 1200, 12000, iq, carrier=900, esn0=30)
    low, high = (demodulate(samples * gain, modulation, 1200, 12000) for gain in (1e-8, 1e9))
    assert low.size >= 998
    assert np.array_equal(low > 0, high > 0)


@pytest.mark.parametrize("size", [0, 1, 500])
@pytest.mark.parametrize("modulation", ["fsk", "bpsk"])
def test_a_short_silent_input_ends_with_its_own_length(modulation, size):
    block = mldecode.demodulator(modulation, 9600, 48000, True)
    soft = run_block(block, np.zeros(size, np.complex64), dtype=np.float32).items
    assert soft.size == pytest.approx(size / 5, abs=1)
    assert not soft.any()


def test_it_runs_twice_alike_without_a_reference_to_it():
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    source = blocks.vector_source_f(noise(20000, False).tolist())
    flowgraph.connect(source, mldecode.demodulator("bpsk", 9600, 48000), sink)
    gc.collect()
    run_to_end(flowgraph)
    first = sink.data()
    source.rewind()
    sink.reset()
    run_to_end(flowgraph)
    assert len(first) == pytest.approx(4000, rel=0.02)
    assert sink.data() == first


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("gmsk", 9600, 48000), {}, "'gmsk'; choose from 'fsk'"),
        (("fsk", 0, 48000), {}, "baud must be at least 10, not 0"),
        (("fsk", "9600", 48000), {}, "baud must be a number, not '9600'"),
        (("fsk", np.nan, 48000), {}, "baud must be a finite number, not nan"),
        (("fsk", 9600, -1), {}, "sample_rate must be above 0 .* not -1"),
        (("fsk", 9600, 8000), {}, "baud must be at most 4000, not 9600: .* 8000 a second"),
        (("bpsk", 19200, 48000), {}, "baud must be at most 16000, not 19200"),
        (("qpsk", 72000, 96000, True), {}, "baud must be at most 64000, not 72000"),
        (("fsk", 50, 2e7), {}, "not 50; decimate"),
        (("fsk", 9600, 48000, "yes"), {}, "iq must be True or False, not 'yes'"),
        (("afsk", 1200, 48000), {"tones": 1200}, "tones must be two .* not 1200"),
        (("afsk", 1200, 48000), {"tones": (900, 900)}, r"not \(900, 900\)"),
        (("afsk", 1200, 4000), {}, "tones must be at most 1400 Hz .* not 2200"),
        (("fsk", 9600, 48000), {"carrier": 100}, "not 100: fsk in an FM receiver's audio"),
        (("bpsk", 9600, 48000), {"carrier": 1500}, "from 4800 to 19200 Hz .* not 1500"),
        (("bpsk", 9600, 48000, True), {"carrier": 437e6}, "to 24000 Hz .* not 437000000"),
        (("fsk", 9600, 48000), {"start_time": -5}, "start_time must be .* not -5"),
    ],
)
def test_a_bad_argument_is_named_with_its_value(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        mldecode.demodulator(*arguments, **options)
