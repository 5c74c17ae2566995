# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pytest
from gnuradio import blocks, gr, mldecode
from scipy import stats

from support.flowgraph import make_tag, run_block, run_to_end
from support.mimo import gaussian


def run_both_outputs(block, samples, entries):
    flowgraph = gr.top_block()
    width = block.output_signature().sizeof_stream_item(0) // 8
    sinks = blocks.vector_sink_c(width), blocks.vector_sink_c(entries)
    source = blocks.vector_source_c(samples.ravel().tolist(), False, samples.shape[1])
    flowgraph.connect(source, block, sinks[0])
    flowgraph.connect((block, 1), sinks[1])
    run_to_end(flowgraph)
    vectors = np.reshape(sinks[0].data(), (-1, width))
    return vectors, np.reshape(sinks[1].data(), (len(vectors), width, -1))


def noise(seed, *shape):
    return gaussian(np.random.default_rng(seed), *shape).astype(np.complex64)


def values(output, key):
    return {offset: value for offset, name, value in output.tags if name == key}


def test_the_default_pilots_are_orthogonal_with_unit_energy():
    pilots = mldecode.mimo_pilots(3)
    assert np.allclose(abs(pilots), 1)
    assert np.allclose(pilots.conj().T @ pilots, 6 * np.eye(3), atol=1e-5)


def test_the_inserter_frames_the_data_and_moves_its_tags():
    data, pilots = noise(0, 23, 2), noise(1, 3, 2)
    inserter = mldecode.mimo_pilot_inserter(2, 10, pilots=pilots, frame_tag="frame")
    expected = np.vstack([pilots, data[:10], pilots, data[10:20], pilots, data[20:]])
    tags = [make_tag(at, "mark", at) for at in (0, 9, 10, 22)]
    output = run_block(inserter, data, dtype=np.complex64, tags=tags)
    assert np.array_equal(output.items, expected)
    assert values(output, "mark") == {3: 0, 12: 9, 16: 10, 31: 22}
    assert list(values(output, "frame")) == [0, 13, 26]


def test_the_estimator_equals_least_squares_and_moves_tags_to_the_data():
    pilots, frames = noise(0, 5, 2), noise(1, 4, 15, 3)
    estimator = mldecode.mimo_channel_estimator(2, 3, 10, pilots=pilots)
    tags = [make_tag(at, "mark", at) for at in (2, 14, 15, 21)] + [make_tag(8, "channel", 0)]
    output = run_block(estimator, frames.reshape(-1, 3)[:-4], dtype=np.complex64, tags=tags)
    assert np.array_equal(output.items, frames[:, 5:].reshape(-1, 3)[:-4])
    assert values(output, "mark") == {0: 2, 9: 14, 10: 15, 11: 21}
    fits = [np.linalg.lstsq(pilots, frame[:5], rcond=None) for frame in frames]
    assert list(values(output, "channel")) == [0, 10, 20, 30]
    assert np.allclose(
        list(values(output, "channel").values()), [fit[0].T.ravel() for fit in fits], atol=1e-5
    )
    running_mean = np.cumsum([fit[1].sum() / 9 for fit in fits]) / [1, 2, 3, 4]
    assert np.allclose(list(values(output, "noise_variance").values()), running_mean)


def test_the_estimators_second_output_repeats_each_frames_channel():
    channels = noise(0, 3, 4, 2)
    frame = np.vstack([mldecode.mimo_pilots(2, 2), noise(1, 5, 2)])
    received = np.einsum("frt,nt->fnr", channels, frame).reshape(-1, 4)
    _, found = run_both_outputs(mldecode.mimo_channel_estimator(2, 4, 5, pilots=2), received, 8)
    assert np.allclose(found, np.repeat(channels, 5, axis=0), atol=1e-5)


@pytest.mark.parametrize("chunk", [None, 1, 7])
def test_a_frame_tag_finds_bursts_and_restarts_a_frame(chunk):
    samples = noise(0, 100, 2)
    estimator = mldecode.mimo_channel_estimator(2, 2, 10, frame_tag="start")
    tags = [make_tag(at, "start", at) for at in (7, 40, 48, 70, 72)]
    output = run_block(estimator, samples, dtype=np.complex64, tags=tags, chunk=chunk)
    assert np.array_equal(output.items, samples[np.r_[11:21, 44:48, 52:62, 76:86]])
    assert values(output, "start") == {0: 7, 10: 40, 14: 48, 24: 72}


def test_the_noise_estimate_survives_nan_and_follows_a_jump_in_gain():
    frames = noise(0, 40, 17, 2)
    frames[5, 0, 0] = np.nan
    frames[20:] *= 1e-4
    estimator = mldecode.mimo_channel_estimator(2, 2, 1, pilots=16)
    output = run_block(estimator, frames.reshape(-1, 2), dtype=np.complex64)
    found = np.array(list(values(output, "noise_variance").values()))
    assert np.allclose(found / np.repeat([1, 1e-8], 20), 1, atol=0.5)
    assert [at for at, h in values(output, "channel").items() if np.isnan(h).any()] == [5]


def test_the_fading_is_rayleigh_and_the_noise_has_its_variance():
    sent = noise(0, 6000, 2)
    fading = mldecode.mimo_fading_channel(2, 3, 9, coherence=3)
    fading.set_noise_variance(0.25)
    received, channels = run_both_outputs(fading, sent, 6)
    assert np.array_equal(channels, np.repeat(channels[::3], 3, axis=0))
    added = (received - np.einsum("nrt,nt->nr", channels, sent)) / 0.5
    for draws in (channels[::3].reshape(-1, 6), added):
        assert stats.kstest(abs(draws.ravel()) ** 2, "expon").pvalue > 1e-3
        assert stats.kstest(np.angle(draws.ravel()), "uniform", (-np.pi, 2 * np.pi)).pvalue > 1e-3
        assert np.allclose(np.cov(draws.T), np.eye(draws.shape[1]), atol=0.1)


def test_the_fading_depends_on_the_seed_alone_and_tags_each_channel():
    sent = noise(0, 50, 2)
    fading = mldecode.mimo_fading_channel(2, 2, 0, coherence=20, seed=5, channel_tag="channel")
    first = run_block(fading, sent, dtype=np.complex64, tags=[make_tag(3, "mark", 1)])
    assert values(first, "mark") == {3: 1}
    assert list(values(first, "channel")) == [0, 20, 40]
    assert np.allclose(
        first.items[20:40], sent[20:40] @ values(first, "channel")[20].reshape(2, 2).T, atol=1e-5
    )
    assert np.array_equal(run_block(fading, sent, dtype=np.complex64, chunk=3).items, first.items)
    other = mldecode.mimo_fading_channel(2, 2, 0, coherence=20, seed=6)
    assert not np.allclose(run_block(other, sent, dtype=np.complex64).items, first.items)


@pytest.mark.parametrize(
    ("pilots", "message"),
    [
        (np.ones((4, 2)), "cannot tell the transmit antennas apart"),
        ([[1, 0], [0, np.nan]], "must be finite"),
        ([[1, 0], [1, 0]], "cannot tell"),
        (np.ones((2, 3)), r"\(2, 3\) do not fit 2 transmit"),
        ([[1, 1]], "2 to 4096 pilot vectors, not 1"),
        ([1, 1, 1, -1, 1], "whole vectors of 2 samples, not 5"),
        (1, "at least 2, not 1"),
        (10**9, "at most 4096"),
    ],
)
def test_useless_pilots_are_refused(pilots, message):
    with pytest.raises(ValueError, match=message):
        mldecode.mimo_channel_estimator(2, 2, 10, pilots=pilots)
    with pytest.raises(ValueError, match=message):
        mldecode.mimo_pilot_inserter(2, 10, pilots=pilots)
