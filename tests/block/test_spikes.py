# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft bits far above the rest: spikes, and certainties."""

import numpy as np
import pytest
from gnuradio import fec, mldecode

from support.flowgraph import run_block

GOLAY = mldecode.block_code("golay-24-12")
ALGORITHMS = ["auto", "a-star", "trellis", "osd", "dorsch", "chase", "hartmann-rudolph"]


def spiky(code, count, share=0.02):
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (count, code.k))
    soft = 2.0 * mldecode.encode(code, bits) - 1 + 0.5 * rng.standard_normal((count, code.n))
    soft += 10 * rng.standard_normal(soft.shape) * (rng.random(soft.shape) < share)
    return bits, soft.astype(np.float32)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_certain_bit_does_not_make_noise_pass_for_a_codeword(algorithm):
    noise = np.random.default_rng(2).standard_normal((50, 24))
    noise[:, 5] *= np.inf
    decoded = mldecode.decode(GOLAY, noise, algorithm)
    wrong = decoded.codeword != (noise > 0)
    finite = np.where(np.isinf(noise), 0, abs(noise))
    assert not wrong[:, 5].any()
    assert decoded.distance == pytest.approx((finite * wrong).sum(1) / finite.sum(1), rel=1e-5)


@pytest.mark.parametrize("algorithm", ["auto", "a-star"])
def test_contradicted_certainties_count_as_a_share_of_all_certainties(algorithm, instruction_set):
    soft = np.full(24, -np.inf)
    soft[:3] = np.inf
    assert mldecode.decode(GOLAY, soft, algorithm).distance == pytest.approx(3 / 24)


@pytest.mark.parametrize("name", ["golay-24-12", "ebch-64-36"])
def test_clipping_saves_most_words_that_spikes_lose_and_costs_nothing_without_them(name):
    code = mldecode.block_code(name)

    def lost(share, **options):
        bits, soft = spiky(code, 2000, share)
        return (mldecode.decode(code, soft, **options).bits != bits).any(axis=1).sum()

    assert lost(0.02, clip="auto") < lost(0.02) / 5
    assert lost(0, clip="auto") <= lost(0) + 1
    assert lost(0.02, clip=None) == lost(0.02)


@pytest.mark.parametrize("gain", [1e-20, 1, 1e20])
def test_the_limit_is_a_multiple_of_each_word_s_mean_magnitude(gain):
    rng = np.random.default_rng(3)
    soft = rng.uniform(0.5, 3, (600, 24)) * rng.choice([-1, 1], (600, 24))
    soft *= rng.uniform(1, 100, (600, 1))
    limit = 1.25 * abs(soft).mean(axis=1, keepdims=True)
    expected = mldecode.decode(GOLAY, np.clip(soft, -limit, limit))
    decoded = mldecode.decode(GOLAY, gain * soft, clip=1.25, threads=2)
    assert decoded.distance == pytest.approx(expected.distance, rel=1e-3)


def test_infinity_stays_certain_when_clipping():
    soft = np.full(24, -1.0)
    soft[0] = 1e6
    assert mldecode.decode(GOLAY, soft, clip="auto").codeword[0] == 0
    soft[0] = np.inf
    assert mldecode.decode(GOLAY, soft, clip="auto").codeword[0] == 1


def test_the_block_and_the_definition_clip_as_the_function_does():
    _, soft = spiky(GOLAY, 300)
    expected = mldecode.decode(GOLAY, soft, clip=2).bits.ravel()
    assert (expected != mldecode.decode(GOLAY, soft).bits.ravel()).any()
    for block in (
        mldecode.block_decoder(GOLAY, stream=True, clip="auto"),
        fec.extended_decoder(mldecode.fec_decoder(GOLAY, clip="auto"), None),
    ):
        assert np.array_equal(run_block(block, soft).items, expected)


@pytest.mark.parametrize("clip", [0, -1, np.nan, "yes", True])
def test_a_bad_clip_is_refused(clip):
    with pytest.raises(ValueError, match="clip must be"):
        mldecode.decode(GOLAY, -np.ones(24), clip=clip)
