# SPDX-License-Identifier: GPL-3.0-or-later
"""What error rates cannot show: that a certificate is a proof, and which word wins a tie."""

import numpy as np
import pytest
from gnuradio import mldecode

from support import conv_reference as reference

GSM = mldecode.conv_code("gsm")


def decode_tailbiting_noise(**options):
    """Which words are certified, and which are the most likely ones."""
    soft = np.random.default_rng(0).standard_normal((3000, 20), np.float32)
    decoded = mldecode.decode(GSM, soft, "full", "tailbiting", **options)
    best = reference.best_correlation(GSM, 10, soft, "tailbiting")
    found = reference.correlation(GSM, decoded.bits, soft, "tailbiting")
    return decoded.certified, found > best - 1e-4


def test_the_bounds_on_start_states_never_hide_the_best_tailbiting_word():
    certified, is_best = decode_tailbiting_noise()
    assert certified.all()
    assert is_best.all()


def test_a_tailbiting_word_with_start_states_left_untried_is_not_certified():
    certified, is_best = decode_tailbiting_noise(max_work=2 * 16)
    assert is_best[certified].all()
    assert 0 < certified.sum() < is_best.sum() < is_best.size


@pytest.mark.parametrize("algorithm", ["auto", "full", "lazy"])
def test_a_silent_stream_decodes_to_zeros(algorithm):
    for length in (100, 5000):
        assert not mldecode.decode(GSM, np.zeros(length), algorithm).bits.any()
