# SPDX-License-Identifier: GPL-3.0-or-later
"""Spikes and fades, beside an exact decoder on floats."""

import numpy as np
import pytest
from gnuradio import fec, mldecode

from support.conv_reference import transmit, viterbi
from support.flowgraph import run_block

CODE = mldecode.conv_code(7, [79, 109])


@pytest.fixture(scope="module", params=[(10, 0.002), (6, 0.01)], ids=str)
def spiky(request):
    """Frames, their soft bits, and how many an exact decoder loses behind gr-fec's clipping."""
    size, share = request.param
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (400, 1024), np.uint8)
    soft = 2.0 * mldecode.encode(CODE, bits, "terminated") - 1
    noise = 0.5 + size * (rng.random(soft.shape) < share)
    soft = np.float32(soft + noise * rng.standard_normal(soft.shape))
    return (
        bits,
        soft,
        lost(mldecode.decode(CODE, soft.clip(-2.65, 2.65), mode="terminated").bits, bits),
    )


def lost(decoded, bits):
    return np.sum(np.any(decoded.reshape(len(bits), -1)[:, : bits.shape[1]] != bits, axis=1))


@pytest.mark.parametrize("gain", [1e-4, 1, 1e4])
def test_spikes_cost_a_stream_no_more_than_behind_gnu_radios_clipping(spiky, gain):
    bits, soft, reference = spiky
    assert lost(mldecode.decode(CODE, gain * soft.ravel()).bits, bits) <= 1.2 * reference + 3


def test_spikes_on_a_clean_stream_cost_the_shortcut_no_more_than_the_full_trellis():
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, 1 << 22, np.uint8)
    soft = 2 * np.float32(mldecode.encode(CODE, bits)) - 1
    soft += 0.2 * rng.standard_normal(soft.size, np.float32)
    spikes = rng.integers(0, soft.size, soft.size // 100)
    soft[spikes] = 30 * rng.standard_normal(spikes.size)
    auto, full = (mldecode.decode(CODE, soft, algorithm) for algorithm in ("auto", "full"))
    assert auto.work < full.work
    assert np.sum(auto.bits != bits) <= np.sum(full.bits != bits) + 3


def test_spikes_cost_a_definition_no_more(spiky):
    bits, soft, reference = spiky
    definition = mldecode.fec_decoder(CODE, 1024, "terminated")
    decoded = run_block(fec.extended_decoder(definition, threading=None), 50 * soft.ravel()).items
    assert lost(decoded, bits) <= 1.2 * reference + 3


def test_frames_are_clipped_only_on_request_and_streams_unless_refused(spiky):
    bits, soft, reference = spiky
    plain, unclipped, clipped, harder = (
        lost(mldecode.decode(CODE, soft, mode="terminated", **clip).bits, bits)
        for clip in ({}, {"clip": None}, {"clip": "auto"}, {"clip": 1.5})
    )
    assert plain == unclipped > 2 * reference + 20
    assert max(clipped, harder) <= 1.2 * reference + 3
    assert lost(mldecode.decode(CODE, soft.ravel(), clip=None).bits, bits) > 2 * reference + 20


@pytest.mark.parametrize("mode", ["streaming", "truncated"])
def test_infinity_stays_certain_under_clipping(mode):
    soft = transmit(CODE, 600, 12)[1]
    soft[600] = -np.inf * soft[600]
    decoded = mldecode.decode(CODE, soft, mode=mode, clip="auto").bits
    assert mldecode.encode(CODE, decoded)[600] == (soft[600] > 0)


@pytest.mark.parametrize(
    ("name", "ebn0", "length"),
    [("dvb-s-5/6", 11, 1), ("dvb-s-7/8", 12, 1), ("dvb-s-1/2", 4.5, 1), ("dvb-s-1/2", 12, 40)],
)
def test_fades_cost_no_more_than_they_cost_an_exact_decoder(name, ebn0, length):
    code = mldecode.conv_code(name)
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, 2_100_000, np.uint8)
    sent = 2 * mldecode.encode(code, bits).astype(np.float32) - 1
    fade = np.sqrt(rng.standard_exponential(sent.size // length, np.float32)).repeat(length)
    noise = rng.standard_normal(sent.size, np.float32) / (2 * code.rate * 10 ** (ebn0 / 10)) ** 0.5
    soft = fade * (fade * sent + noise)
    exact = mldecode.decode(code, soft, mode="truncated").bits
    opening = soft[None, : round(2100 / code.rate)]
    assert np.array_equal(exact[:1600], viterbi(code, opening, 2100)[0, :1600])
    assert np.sum(mldecode.decode(code, soft).bits != bits) <= 1.1 * np.sum(exact != bits)


@pytest.mark.parametrize("clip", [0, -1, np.nan, "hard", True])
def test_a_bad_clip_is_refused(clip):
    with pytest.raises(ValueError, match="clip must be 'auto', None or a multiple"):
        mldecode.decode(CODE, np.ones(20), clip=clip)
