# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams between about 5 and 9 dB, whose signs "auto" mends without the trellis."""

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode._native.common import set_instruction_set
from hypothesis import given
from hypothesis import strategies as st

from support import conv_reference as reference
from support.conv_reference import transmit

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")


@st.composite
def half_rate_codes(draw):
    k = draw(st.integers(3, 9))
    first = draw(st.integers(0, 2 ** (k - 2) - 1)) * 2 + 1 + 2 ** (k - 1)
    second = draw(st.integers(1, 2**k - 1).filter(lambda poly: poly != first))
    second |= draw(st.sampled_from([1, 1, 1, 0]))
    return mldecode.conv_code(k, [first, second * draw(st.sampled_from([1, -1]))])


def plant_rivals(code, bits, soft, rng):
    """Lets detours win that differ in many right signs, so that the fewest errors mislead.

    Their right signs are as strong as the proof's threshold, which is its worst case.
    """
    plain = mldecode.conv_code(code.k, [abs(poly) for poly in code.polys])
    sent = 2.0 * mldecode.encode(code, bits) - 1
    for first in range(1000, bits.size - 1000, 1301):
        tries = rng.integers(0, 2, (200, rng.choice([1, 3, 6, 12, 20])), np.uint8)
        tries[:, 0] = 1
        detours = reference.encode(plain, tries, "terminated")
        places = 2 * first + np.flatnonzero(detours[detours.sum(axis=1).argmin()])
        around = slice(places[0] - 120, places[-1] + 120)
        soft[around] = sent[around]
        wrong = rng.choice(places, (places.size + 2) // 3, replace=False)
        soft[places] = 0.45 * sent[places]
        # The rival wins by more than rounding can undo.
        against = 0.45 * (places.size - wrong.size) + 0.06 * places.size
        soft[wrong] = -sent[wrong] * against / wrong.size


@pytest.mark.parametrize("name", ["gsm", "ccsds", "is-95"])
def test_a_likelier_path_with_more_wrong_signs_is_found(name):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, (8, 16_000), 8)
    rng = np.random.default_rng(1)
    for row, soft_row in zip(bits, soft, strict=True):
        plant_rivals(code, row, soft_row, rng)
    likeliest = reference.viterbi(code, soft, bits.shape[1])
    assert np.sum(likeliest != bits) > 80
    ours, full = (mldecode.decode(code, soft, each) for each in ("auto", "full"))
    # The trellis's rounding settles a few near ties with third paths the other way.
    differs = ours.bits != likeliest
    assert np.sum(full.bits != likeliest) < 0.1 * np.sum(likeliest != bits)
    assert not np.any(differs & (full.bits == likeliest))
    assert np.sum(ours.work) < np.sum(full.work) / 2


@pytest.mark.parametrize(("name", "ebn0"), [("gsm", 7.5), ("ccsds", 7), ("is-95", 6.5)])
@pytest.mark.parametrize("dtype", [np.float32, np.int8])
def test_a_fair_signal_takes_a_tenth_of_the_trellis(name, ebn0, dtype):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, 300_000, ebn0)
    decoded = mldecode.decode(code, np.rint(30 * soft).clip(-127, 127).astype(dtype))
    assert np.array_equal(decoded.bits, bits)
    assert decoded.locked
    assert decoded.work < bits.size * (1 + 2 ** (code.k - 1) / 10)


@given(code=half_rate_codes(), ebn0=st.floats(5, 9), seed=st.integers(0, 1000))
def test_any_half_rate_code_gets_as_likely_a_path_as_from_the_trellis(code, ebn0, seed):
    _, soft = transmit(code, (1, 12_000), ebn0, seed)
    ours, full = (
        reference.correlation(code, mldecode.decode(code, soft, each).bits, soft, "streaming")
        for each in ("auto", "full")
    )
    # The trellis rounds more coarsely, and may settle a near tie the other way.
    assert ours >= full - 1


@given(code=half_rate_codes(), ebn0=st.floats(5, 10), seed=st.integers(0, 1000))
def test_every_instruction_set_mends_alike(code, ebn0, seed):
    _, soft = transmit(code, 4000, ebn0, seed)
    before, results = mldecode.instruction_set(), set()
    try:
        for name in mldecode.instruction_sets():
            set_instruction_set(name)
            decoded = mldecode.decode(code, soft)
            results.add((decoded.bits.tobytes(), decoded.work))
    finally:
        set_instruction_set(before)
    assert len(results) == 1


@pytest.mark.parametrize("ebn0", [5.7, 7])
def test_the_cuts_do_not_change_what_is_mended(ebn0):
    _, soft = transmit(mldecode.conv_code("ccsds"), 200_000, ebn0)
    whole = mldecode.decode("ccsds", soft)
    decoder = mldecode.StreamDecoder("ccsds")
    pieces = [decoder.push(piece) for piece in np.array_split(soft, 311)]
    assert np.array_equal(np.concatenate([*pieces, decoder.flush()]), whole.bits)
    assert decoder.stats()["work_per_item"] == pytest.approx(whole.work / whole.bits.size)
    assert mldecode.decode("ccsds", soft, threads=2).work == whole.work


@pytest.mark.parametrize("harm", ["spikes", "fades", "gaps", "bursts"])
def test_a_harmed_fair_signal_loses_no_more_than_with_the_trellis(harm):
    code = mldecode.conv_code("ccsds")
    bits, soft = transmit(code, 1_000_000, 7.5)
    rng = np.random.default_rng(2)
    for first in rng.integers(0, soft.size - 40, 1500):
        part = soft[first : first + rng.integers(8, 30)]
        if harm == "spikes":
            part[::3] = 3 * rng.standard_normal(part[::3].size)
        elif harm == "fades":
            part[:] = 0.1 * part + 0.4 * rng.standard_normal(part.size)
        else:
            part[:] = 0 if harm == "gaps" else rng.standard_normal(part.size)
    ours, full = (np.sum(mldecode.decode(code, soft, a).bits != bits) for a in ("auto", "full"))
    assert full > 300
    assert ours <= 1.03 * full
