# SPDX-License-Identifier: GPL-3.0-or-later
"""Each soft bit's time, against the time at which the transmitter sent it."""

import numpy as np
import pmt
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._demodulation.stream import StreamDemodulator

from support.flowgraph import make_tag, run_block
from support.waveforms import transmit

EPOCH = 1_700_000_000
BITS = np.random.default_rng(0).integers(0, 2, 3000)


def time_tag(offset, seconds):
    tag = make_tag(offset, "rx_time", None)
    whole, fraction = divmod(seconds, 1)
    tag.value = pmt.make_tuple(pmt.from_uint64(EPOCH + int(whole)), pmt.from_double(fraction))
    return tag


def time_of(output, index):
    """As a deframer would extrapolate it, in seconds since EPOCH."""
    latest = {key: (at, value) for at, key, value in output.tags if at <= index}
    (offset, (whole, fraction)), (rate_offset, rate) = latest["rx_time"], latest["rx_rate"]
    assert offset == rate_offset
    assert 0 <= fraction < 1
    return whole - EPOCH + fraction + (index - offset) / rate


def places_of(bits, soft, count=1):
    """Where the bits begin, in either polarity."""
    match = abs(np.correlate(np.sign(soft), 2.0 * bits - 1))
    places = np.sort(np.argsort(-match)[:count])
    assert (match[places] > 0.9 * bits.size).all()
    return places


@pytest.mark.parametrize(
    ("modulation", "iq", "rate"),
    [
        ("fsk", False, 3000),
        ("fsk", True, 192000),
        ("afsk", False, 48000),
        ("afsk", True, 48000),
        ("bpsk", False, 96000),
        ("dbpsk", True, 2400),
    ],
)
def test_a_soft_bits_time_is_the_middle_of_its_symbol(modulation, iq, rate):
    bits = BITS[:600]
    carrier = 300 if iq else 2000
    samples = transmit(modulation, bits, 1200, rate, iq, carrier=carrier, esn0=30, quiet=0.2)
    with StreamDemodulator(modulation, 1200, rate, iq) as stream:
        (place,) = places_of(bits, np.concatenate([stream.push(samples), stream.flush()]))
    for bit in (100, 555):
        assert stream.seconds_at(place + bit) * 1200 == pytest.approx(240.5 + bit, abs=0.1)


@pytest.mark.parametrize("modulation", ["qpsk", "oqpsk"])
def test_qpsk_has_two_soft_bits_a_symbol(modulation):
    samples = transmit(modulation, BITS, 9600, 48000, True, carrier=300, esn0=30, quiet=0.2)
    block = mldecode.demodulator(modulation, 9600, 48000, True, start_time=EPOCH + 0.5)
    output = run_block(block, samples, dtype=np.float32)
    only_i = (2.0 * BITS - 1) * (1 - np.arange(BITS.size) % 2)
    place = abs(np.correlate(np.sign(output.items), only_i)).argmax()
    assert time_of(output, place + 2000) == pytest.approx(0.7 + 1000.5 / 9600, abs=0.6e-3)


def test_tags_stay_right_through_noise_a_baud_error_and_an_overflow():
    baud, rate, quiet = 1209, 8000, 15
    part = transmit("fsk", BITS, baud, rate, esn0=15, quiet=quiet)
    tags = [time_tag(0, 0.25), time_tag(part.size, 900.9)]
    block = mldecode.demodulator("fsk", 1200, rate)
    output = run_block(block, np.tile(part, 2), dtype=np.float32, tags=tags, chunk=1000)
    for start, place in zip((0.25, 900.9), places_of(BITS, output.items, 2), strict=True):
        for bit in range(0, BITS.size, 111):
            sent = start + quiet + (bit + 0.5) / baud
            assert time_of(output, place + bit) == pytest.approx(sent, abs=1e-3)


def test_without_a_time_only_other_tags_come_out_on_their_own_bits():
    samples = transmit("fsk", BITS, 9600, 48000)
    tags = [make_tag(0, "rx_rate", 48000.0), make_tag(5000, "rx_freq", 437e6)]
    tags.append(make_tag(6000, "rx_time", "noon"))
    block = mldecode.demodulator("fsk", 9600, 48000)
    assert run_block(block, samples, dtype=np.float32, tags=tags).tags == [(1000, "rx_freq", 437e6)]
