# SPDX-License-Identifier: GPL-3.0-or-later
"""The shortcut for a row of floats changes neither the answer nor a warning."""

import warnings

import numpy as np
from gnuradio import mldecode
from hypothesis import given
from hypothesis import strategies as st


def outcome(soft):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        decoded = mldecode.decode("gsm", soft, mode="terminated")
    return decoded.bits.tolist(), decoded.work, [str(each.message) for each in caught]


@given(
    count=st.integers(5, 300),
    offset=st.sampled_from([0, 0.3, 0.6, 1, 2, 128]),
    oddity=st.sampled_from([1, 0, np.nan, np.inf, -np.inf]),
    stride=st.sampled_from([1, 2, -1]),
    seed=st.integers(0, 2**32 - 1),
)
def test_single_and_double_precision_decode_alike(count, offset, oddity, stride, seed):
    rng = np.random.default_rng(seed)
    sent = 2.0 * mldecode.encode("gsm", rng.integers(0, 2, count), "terminated") - 1
    soft = np.float32(sent + offset + 0.3 * rng.standard_normal(sent.size))
    soft[0] = oddity
    soft = soft.repeat(abs(stride))[::stride]
    assert outcome(soft) == outcome(soft.astype(np.float64))
