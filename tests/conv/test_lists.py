# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given, settings
from hypothesis import strategies as st

from support import conv_reference as reference
from support import exhaustive
from support.conv_reference import FRAME_MODES, transmit

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")
CCSDS = mldecode.conv_code("ccsds")
USUAL = st.sampled_from([CCSDS, mldecode.conv_code("lte"), mldecode.conv_code("dvb-s-3/4")])


def best_correlations(code, soft, steps, size):
    """Of a terminated frame, by keeping the `size` best paths into every state."""
    states = 2 ** (code.k - 1)
    symbols = np.zeros(steps * len(code.polys))
    symbols[reference.kept(code, steps)] = soft
    signs = [
        [((abs(poly) & register).bit_count() + (poly < 0)) % 2 * 2 - 1 for poly in code.polys]
        for register in range(2 * states)
    ]
    paths = np.full((states, size), -np.inf)
    paths[0, 0] = 0
    for received in symbols.reshape(steps, -1):
        longer = paths.repeat(2, axis=0) + (signs @ received)[:, None]
        paths = np.sort(np.hstack(np.split(longer, 2)))[:, : size - 1 : -1]
    return paths[0]


@given(
    code=USUAL | reference.codes(),
    mode=st.sampled_from(FRAME_MODES),
    count=st.integers(1, 11),
    size=st.sampled_from([1, 2, 7, 64, 300, 5000]),
    ebn0=st.floats(-3, 6),
    coarse=st.booleans(),
    gain=st.sampled_from([1e-30, 1, 1e30]),
    state=st.integers(0, 255),
)
@settings(max_examples=50)
def test_lists_equal_exhaustive_search(
    code, mode, count, size, ebn0, coarse, gain, state, instruction_set
):
    _, soft = transmit(code, (3, count), ebn0, count, mode)
    soft = np.rint(soft) if coarse else soft  # ties and erasures
    state %= 2 ** (code.k - 1)
    fits = exhaustive.correlations(code, count, soft, mode, state)
    listed = mldecode.decode_list(code, soft * np.float32(gain), size, mode, start_state=state)

    best = -np.sort(-fits)[:, :size]
    numbers = listed.bits @ (1 << np.arange(count)[::-1])
    assert all(len(set(row)) == len(row) for row in numbers)
    np.testing.assert_allclose(np.take_along_axis(fits, numbers, 1), best, atol=1e-3)
    np.testing.assert_allclose(listed.metric / gain, best, atol=1e-3)
    assert (np.diff(listed.metric) <= 0).all()


@pytest.mark.parametrize("name", ["ccsds", "dvb-s-7/8", "gsm"])
@pytest.mark.parametrize("ebn0", [-20, 3])
def test_long_frames_equal_a_decoder_that_keeps_a_list_in_every_state(name, ebn0):
    code = mldecode.conv_code(name)
    _, soft = transmit(code, 300, ebn0, mode="terminated")
    listed = mldecode.decode_list(code, soft, 500, "terminated")
    best = best_correlations(code, soft, 300 + code.k - 1, 500)
    assert len(np.unique(listed.bits, axis=0)) == 500
    fits = reference.correlation(code, listed.bits, soft, "terminated")
    np.testing.assert_allclose(fits, best, atol=2e-3)
    np.testing.assert_allclose(listed.metric, best, atol=2e-3)


@pytest.mark.parametrize("mode", FRAME_MODES)
def test_words_that_contradict_an_infinite_soft_bit_come_last(mode):
    _, soft = transmit(CCSDS, 6, 2, mode=mode)
    soft[2] = np.inf
    listed = mldecode.decode_list(CCSDS, soft, 64, mode)
    assert mldecode.encode(CCSDS, listed.bits, mode)[:, 2].tolist() == [1] * 32 + [0] * 32
    assert np.isfinite(listed.metric).tolist() == [True] * 32 + [False] * 32


@pytest.mark.parametrize("mode", FRAME_MODES)
@pytest.mark.parametrize("values", [[0], [np.nan], [np.inf, -np.inf, 1e-44, 3e38, -3e38]])
def test_any_input_gives_different_words(mode, values):
    soft = np.random.default_rng(0).choice(values, 400)
    assert len(np.unique(mldecode.decode_list(CCSDS, soft, 100, mode).bits, axis=0)) == 100


def test_a_batch_keeps_its_shape_on_any_number_of_threads():
    _, soft = transmit(CCSDS, (5, 8, 100), 1, mode="terminated")
    listed = mldecode.decode_list("ccsds", soft, 4, threads=2)
    assert (listed.bits.shape, listed.metric.shape) == ((5, 8, 4, 100), (5, 8, 4))
    assert np.array_equal(listed.bits[3, 2], mldecode.decode_list("ccsds", soft[3, 2], 4).bits)


@pytest.mark.parametrize(
    ("code", "length", "size", "mode", "cause"),
    [
        ("ccsds", 100, 4, "streaming", "is for frames"),
        ("ccsds", 100, 0, "terminated", "at least 1"),
        ("ccsds", 100, 65537, "terminated", "1 to 65536"),
        ("ccsds", 2_200_000, 2, "terminated", "at most 1048576"),
        ("ccsds", 200_000, 4000, "truncated", "at most 2684 for a frame of 100000"),
        ("wspr", 162, 4, "terminated", "up to 16, not 32"),
    ],
)
def test_a_list_that_cannot_be_made_is_refused(code, length, size, mode, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.decode_list(code, np.resize(np.float32([1, -1]), length), size, mode)
