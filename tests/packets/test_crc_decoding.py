# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import mldecode
from gnuradio.mldecode import crc_code
from hypothesis import given
from hypothesis import strategies as st

from support import conv_reference as reference
from support import exhaustive
from support.channel import bpsk
from support.conv_reference import FRAME_MODES

pytestmark = pytest.mark.filterwarnings("ignore:.*is catastrophic")
CCSDS = mldecode.conv_code("ccsds")


def transmit(code, shape, ebn0, mode, crc):
    """Frames with their CRC, and their soft bits."""
    rng = np.random.default_rng(1)
    payload = rng.integers(0, 2, shape, np.uint8)
    sent = mldecode.encode(code, payload, mode, crc=crc)
    return crc.append(payload), bpsk(sent, ebn0, code.rate, rng)


@given(
    code=st.just(CCSDS) | reference.codes(),
    mode=st.sampled_from(FRAME_MODES),
    count=st.integers(5, 11),
    size=st.sampled_from([1, 3, 20, 200]),
    scrambler=st.sampled_from([None, "pn9", [1, 0, 0]]),
)
def test_the_word_is_the_first_that_passes_in_exhaustive_search(code, mode, count, size, scrambler):
    crc = crc_code(width=5, poly=0x15, init=3, xorout=9, scrambler=scrambler)
    _, soft = transmit(code, (12, count - 5), -6, mode, crc)
    decoded = mldecode.decode(code, soft, mode=mode, crc=crc, list_size=size)
    frames = crc.scramble(exhaustive.all_messages(count))
    passes = crc.passes(frames)
    numbers = crc.scramble(decoded.bits) @ (1 << np.arange(count)[::-1])
    for row, fits in enumerate(exhaustive.correlations(code, count, soft, mode)):
        best = fits[passes].max()
        # Some codes give several messages one word.
        least, most = np.sum(fits > best + 1e-4), np.sum(fits > best - 1e-4) - 1
        assert decoded.crc_ok[row] == passes[numbers[row]]
        if decoded.crc_ok[row]:
            assert fits[numbers[row]] > best - 1e-4
            assert least <= decoded.rank[row] <= min(most, size - 1)
        else:
            assert most >= size
            assert fits[numbers[row]] > fits.max() - 1e-4


@pytest.mark.parametrize("mode", FRAME_MODES)
@pytest.mark.parametrize(
    "text",
    [
        "crc-8-lte",
        "crc-16-x25,scrambler=ccsds",
        "crc-32c,byte_order=big",
        "crc-16-m17,bit_order=lsb",
    ],
)
def test_long_frames_give_the_first_word_of_their_list_that_passes(mode, text):
    crc = crc_code(text)
    _, soft = transmit(CCSDS, (40, 200), 1, mode, crc)
    decoded = mldecode.decode(CCSDS, soft, mode=mode, crc=text, list_size=100, threads=2)
    listed = crc.scramble(mldecode.decode_list(CCSDS, soft, 100, mode).bits)
    passes = crc.passes(listed)
    assert np.count_nonzero(decoded.rank) > 5
    assert np.array_equal(decoded.crc_ok, passes.any(axis=1))
    assert np.array_equal(decoded.rank, passes.argmax(axis=1))
    assert np.array_equal(decoded.bits, listed[np.arange(40), decoded.rank])


@pytest.mark.parametrize(("count", "ebn0", "most"), [(256, 2, 0.012), (1024, 2.5, 0.009)])
def test_a_list_of_64_recovers_nearly_all_frames_that_viterbi_loses(count, ebn0, most):
    crc = crc_code("crc-16-ccitt")
    frames, soft = transmit(CCSDS, (4000, count - 16), ebn0, "terminated", crc)
    decoded = mldecode.decode(CCSDS, soft, mode="terminated", crc=crc)
    is_wrong = (decoded.bits != frames).any(axis=1)
    assert np.mean(is_wrong | (decoded.rank > 0)) > 0.12
    assert is_wrong.mean() <= most
    assert np.sum(is_wrong & decoded.crc_ok) <= 1


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("mode", ["terminated", "truncated", "tailbiting"])
def test_a_batch_gives_what_its_frames_give_alone(mode, threads):
    crc = crc_code("crc-16-ccitt")
    soft = transmit(CCSDS, (300, 80), 1, mode, crc)[1]
    batch = mldecode.decode(CCSDS, soft, mode=mode, crc=crc, threads=threads)
    alone = [mldecode.decode(CCSDS, frame, mode=mode, crc=crc) for frame in soft]
    assert batch.rank.any()
    for field in ("bits", "crc_ok", "rank", "work", "certified"):
        assert np.array_equal(getattr(batch, field), [getattr(each, field) for each in alone])


def test_noise_passes_as_often_as_the_list_size_implies():
    sizes = [crc_code(width=width, poly=3).list_size for width in (8, 10, 11, 16, 20, 32)]
    assert sizes == [1, 1, 2, 64, 1024, 1024]
    noise = np.random.default_rng(2).standard_normal((40_000, 140), np.float32)
    decoded = mldecode.decode(CCSDS, noise, mode="terminated", crc="crc-16-ccitt")
    assert 20 <= decoded.crc_ok.sum() <= 58  # 39, and three standard deviations


@pytest.mark.parametrize("value", [0, np.nan])
@pytest.mark.parametrize(
    ("code", "length", "mode"), [("lte", 120, "tailbiting"), ("ebch-128-64", 128, "streaming")]
)
def test_a_frame_without_a_signal_does_not_pass_for_zeros(code, length, mode, value):
    assert mldecode.decode(code, np.full(length, -1.0), mode=mode, crc="crc-16-lte").crc_ok
    assert not mldecode.decode(
        code, np.full(length, value * 1.0), mode=mode, crc="crc-16-lte"
    ).crc_ok


@pytest.mark.parametrize(
    ("code", "count", "mode", "algorithm"),
    [
        (mldecode.block_code("ebch-128-64"), (4, 48), "streaming", "osd"),
        (mldecode.conv_code("wspr"), (4, 34), "terminated", "auto"),
        (CCSDS, (2, 1_100_000), "terminated", "auto"),
    ],
)
def test_where_no_list_can_be_made_the_most_likely_word_is_checked(code, count, mode, algorithm):
    crc = crc_code("crc-16-ccitt", scrambler="ccsds")
    frames, _ = transmit(code, count, 9, mode, crc)
    frames[1, 3] ^= 1
    soft = 2 * mldecode.encode(code, crc.scramble(frames), mode).astype(np.float32) - 1
    decoded = mldecode.decode(code, soft, algorithm, mode, crc=crc)
    assert np.array_equal(decoded.bits, frames)
    assert np.flatnonzero(~decoded.crc_ok).tolist() == [1]
    with pytest.raises(ValueError, match="list"):
        mldecode.decode(code, soft, algorithm, mode, crc=crc, list_size=2)


@pytest.mark.parametrize(
    ("length", "options", "cause"),
    [
        (100, {"crc": "crc-32", "mode": "streaming"}, "is for frames"),
        (40, {"crc": "crc-32"}, "14 bits is shorter than its CRC of 32"),
        (100, {"crc": "crc-32"}, "12 bits before the CRC are not whole bytes"),
        (100, {"list_size": 4}, "needs a crc"),
        (100, {"crc": "crc-16-ccitt", "list_size": 10**6}, "at most 65536"),
    ],
)
def test_a_crc_that_does_not_fit_is_refused(length, options, cause):
    with pytest.raises(ValueError, match=cause):
        mldecode.decode(CCSDS, np.resize([1.0, -1], length), **{"mode": "terminated", **options})
