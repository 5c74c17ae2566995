# SPDX-License-Identifier: GPL-3.0-or-later
"""Erasures, hard decisions, and tail-biting words that are hard to join."""

import numpy as np
import pytest
from gnuradio import mldecode

from support.conv_reference import transmit, viterbi


@pytest.mark.parametrize(
    ("code", "algorithm", "ebn0"),
    [
        (mldecode.conv_code("wspr"), "sequential", 10),
        (mldecode.conv_code("cassini"), "sequential", 7),
        (mldecode.conv_code(17, [110239, 95331, 71363]), "auto", 7),
    ],
    ids=str,
)
def test_the_stack_search_keeps_to_the_path_among_many_erasures(code, algorithm, ebn0):
    bits, soft = transmit(code, 6000, ebn0)
    soft[np.random.default_rng(1).random(len(soft)) < 0.3] = np.nan
    assert np.array_equal(mldecode.decode(code, soft, algorithm).bits[:-32], bits[:-32])


@pytest.mark.parametrize("algorithm", ["auto", "full", "lazy"])
def test_infinities_alone_decode_as_well_as_hard_decisions(algorithm):
    code = mldecode.conv_code("ccsds")
    bits, soft = transmit(code, (4, 3000), 4)
    exact = np.count_nonzero(viterbi(code, np.sign(soft), 3000) != bits)
    errors = np.count_nonzero(mldecode.decode(code, soft * np.inf, algorithm).bits != bits)
    # Hard decisions leave many ties, which equal decoders break differently.
    assert 0 < errors <= 1.5 * exact


@pytest.mark.parametrize("algorithm", ["auto", "lazy", "sequential"])
@pytest.mark.parametrize("count", [301, 1100])
def test_a_long_punctured_code_decodes_tail_biting_words(count, algorithm):
    code = mldecode.conv_code("wspr", puncture="110111")
    bits, soft = transmit(code, count, 9, mode="tailbiting")
    assert np.array_equal(mldecode.decode(code, soft, algorithm, "tailbiting").bits, bits)


def test_sync_finds_a_signal_from_its_first_bits_after_infinities():
    code = mldecode.conv_code("dvb-s-2/3")
    bits, soft = transmit(code, (200, 4000), 20)
    soft[:, 20::41] *= -0.2
    soft[:, :4999] = np.random.default_rng(1).choice([-np.inf, np.inf], (200, 4999))
    found = mldecode.decode(code, soft, sync=True).bits
    # A jump may cost 16 bits.
    assert np.array_equal(found[:, 3333 + 16 :], bits[:, 3333 + 16 :])


@pytest.mark.parametrize("name", ["ccsds", "lte", "dvb-s-2/3", "dvb-s-3/4", "dvb-s-7/8"])
def test_a_long_run_of_infinities_is_certain_amid_noise(name):
    code = mldecode.conv_code(name)
    _, known = transmit(code, (100, 600), 100)
    soft = np.random.default_rng(1).standard_normal(known.shape)
    third = known.shape[1] // 3
    soft[:, third : 2 * third] = known[:, third : 2 * third] * np.inf
    found = mldecode.encode(code, mldecode.decode(code, soft).bits)
    assert np.array_equal(found[np.isinf(soft)], soft[np.isinf(soft)] > 0)


@pytest.mark.parametrize("share", [0.5, 0.99, 1])
def test_sync_finds_a_signal_that_is_mostly_infinite(share):
    code = mldecode.conv_code("dvb-s-3/4")
    bits, soft = transmit(code, 3000, 15)
    soft[np.random.default_rng(1).random(len(soft)) < share] *= np.inf
    assert np.array_equal(mldecode.decode(code, [0.3, *soft], sync=True).bits, bits)


def test_infinities_near_the_start_do_not_tie_a_clean_stream_to_state_0():
    bits, soft = transmit(mldecode.conv_code("ccsds"), (100, 74), 100)
    joined = soft[:, 12:]
    joined[:, 42:94] *= np.inf
    assert np.array_equal(mldecode.decode("ccsds", joined).bits, bits[:, 6:])
