# SPDX-License-Identifier: GPL-3.0-or-later
"""What "auto" does for long codes: a beam search, and little work in noise."""

import numpy as np
import pytest
from gnuradio import mldecode

from support.conv_reference import transmit

CASSINI = mldecode.conv_code("cassini")
WSPR = mldecode.conv_code("wspr")
K13 = mldecode.conv_code(13, [10533, 10675, -17661], octal=True)
K15 = mldecode.conv_code(15, [46321, 51271], octal=True)
STATIONS = {
    1: "ND6P DM04 30",
    4: "W5BIT EL09 17",
    8: "WD4LHT EL89 30",
    11: "NM7J DM26 30",
    15: "KI7CI DM09 37",
    18: "DJ6OL JO52 37",
    21: "W3HH EL89 30",
}


@pytest.mark.parametrize(("ebn0", "most_work"), [(7, 50), (4, 1500)])
def test_a_low_rate_stream_needs_few_of_its_states(ebn0, most_work):
    bits, soft = transmit(CASSINI, 30_000, ebn0)
    decoded = mldecode.decode(CASSINI, soft)
    assert np.array_equal(decoded.bits[:-5], bits[:-5])
    assert decoded.certified
    assert decoded.work < most_work * bits.size


@pytest.mark.parametrize(("code", "ebn0"), [(K13, 5.5), (K15, 4.5), (CASSINI, 5)])
@pytest.mark.parametrize("harm", ["inverted", "loud", "erased"])
def test_the_beam_loses_no_bit_to_the_full_trellis_in_bursts(code, ebn0, harm):
    bits, soft = transmit(code, 30_000, ebn0)
    rng = np.random.default_rng(1)
    outputs = len(code.polys)
    for index, first in enumerate(range(1000 * outputs, soft.size - 1000, 1900 * outputs)):
        burst = soft[first : first + (index + 1) * outputs]
        burst *= {"inverted": -1, "loud": 9 * rng.standard_normal(burst.size), "erased": 0}[harm]
    # Joined midway, so that the likely first state is wrong.
    auto, full = (mldecode.decode(code, soft[50 * outputs :], name) for name in ("auto", "full"))
    assert (auto.bits != bits[50:]).sum() <= (full.bits != bits[50:]).sum()
    assert auto.work < 0.8 * full.work


def test_a_long_code_idles_in_noise_and_finds_the_signal_after_it():
    bits, soft = transmit(WSPR, 60_000, 4)
    soft[:100_000] = 0.6 * np.random.default_rng(1).standard_normal(100_000)
    decoded = mldecode.decode(WSPR, soft)
    assert np.array_equal(decoded.bits[50_050:-30], bits[50_050:-30])
    assert not decoded.certified
    assert decoded.work < 25 * bits.size


@pytest.mark.parametrize("start", [0, 0x1234567])
@pytest.mark.parametrize("puncture", [None, "110111"])
def test_a_frame_by_the_beam_is_as_likely_as_the_one_sent(start, puncture):
    code = mldecode.conv_code(32, WSPR.polys, puncture)
    rng = np.random.default_rng(0)

    def signs(bits):
        return 2.0 * mldecode.encode(code, bits, "terminated", start_state=start) - 1

    sent = signs(rng.integers(0, 2, (20, 70)))
    soft = sent + (0.7 if puncture else 0.85) * rng.standard_normal(sent.shape)
    decoded = mldecode.decode(code, soft, mode="terminated", start_state=start)
    assert not decoded.certified.all()
    assert ((signs(decoded.bits) * soft).sum(axis=1) >= (sent * soft).sum(axis=1)).all()


def wspr_message(bits):
    number = int("".join(map(str, bits)), 2)
    call, (place, power) = number >> 22, divmod(number % 2**22, 128)
    digits, letters = "0123456789", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    sign = ""
    for alphabet in [letters + " "] * 3 + [digits, digits + letters, digits + letters + " "]:
        call, index = divmod(call, len(alphabet))
        sign = alphabet[index] + sign
    east, north = 179 - place // 180, place % 180
    grid = f"{letters[east // 10]}{letters[north // 10]}{east % 10}{north % 10}"
    return f"{sign.strip()} {grid} {power - 64}"


@pytest.mark.filterwarnings("ignore:the soft bits lie around")
def test_the_seven_stations_of_a_wspr_recording_decode(shared):
    soft = np.fromfile(shared / "recordings/wspr/candidates.f32", "<f4").reshape(25, 162)
    bits = mldecode.decode(WSPR, soft, mode="terminated").bits
    assert {row: wspr_message(bits[row]) for row in STATIONS} == STATIONS
