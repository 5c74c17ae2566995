# SPDX-License-Identifier: GPL-3.0-or-later

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, mldecode

from support.flowgraph import make_tag, run_block, run_to_end, wait_for
from support.mimo import Exhaustive, gaussian, random_link, send


def changing_link(runs, seed=0):
    """3 receive by 2 transmit antennas. Returns channels, received vectors and the channel tags."""
    rng = np.random.default_rng(seed)
    channels = np.repeat(gaussian(rng, len(runs), 3, 2), runs, axis=0).astype(np.complex64)
    tags = [make_tag(int(at), "channel", channels[at].ravel()) for at in np.cumsum([0, *runs[:-1]])]
    return channels, send(channels, "16qam", 0.2, rng)[1], tags


@pytest.mark.parametrize("algorithm", ["auto", "sphere", "dijkstra"])
def test_channels_from_the_second_input(algorithm):
    channels, received, _ = changing_link([1] * 150 + [40, 3, 100])
    detector = mldecode.sphere_detector(2, 3, "16qam", algorithm=algorithm)
    output = run_block(detector, received, channels, tags=[make_tag(7, "mark", 1)])
    assert np.array_equal(output.items, Exhaustive(channels, received, "16qam").symbols)
    assert output.tags == [(7, "mark", 1)]


def test_a_tag_takes_effect_on_exactly_its_item():
    channels, received, tags = changing_link([1, 1, 30, 32, 33, 1, 200, 2])
    tags += [make_tag(64, "noise_variance", 0.5), make_tag(101, "noise_variance", 2)]
    detector = mldecode.sphere_detector(2, 3, "16qam", soft=True, noise_variance=0.2, clip=9)
    output = run_block(detector, received, dtype=np.float32, tags=tags)
    noise = np.repeat([0.2, 0.5, 2], [64, 37, 199])[:, None]
    expected = Exhaustive(channels, received, "16qam").ratios(noise).clip(-9, 9)
    assert np.allclose(output.items, expected, atol=1e-4)
    assert len(output.tags) == len(tags)


@pytest.mark.parametrize("constellation", ["16qam", "8psk"])
def test_each_antenna_may_have_its_own_noise_variance(constellation):
    channels, received, _ = changing_link([400])
    variances = np.array([[0.1, 0.4, 2], [3, 0.25, 0.5], [0.5, 0.5, 0.5], [1, 2, 0.125], [4, 1, 2]])
    tags = [
        make_tag(300, "noise_variance", variances[1].astype(np.float32)),
        make_tag(310, "noise_variance", 0.5),
        make_tag(320, "noise_variance", variances[3]),
        make_tag(330, "noise_variance", [4, 1.0, 2]),
        *(make_tag(340, "noise_variance", np.array(bad)) for bad in ([1.0, 2], [1.0, 0, 2])),
    ]
    detector = mldecode.sphere_detector(
        2, 3, constellation, soft=True, noise_variance=variances[0], channel=channels[0]
    )

    def expected(each):
        gains = each**-0.5
        return Exhaustive(channels * gains[..., None], received * gains, constellation).ratios(1)

    found = run_block(detector, received, dtype=np.float32, tags=tags).items
    each = np.repeat(variances, [300, 10, 10, 10, 70], axis=0)
    assert np.allclose(found, expected(each), atol=1e-4)
    assert detector.stats()["rejected"] == 2
    detector.set_noise_variance([3, 0.25, 0.5])
    found = run_block(detector, received, dtype=np.float32).items
    assert np.allclose(found, expected(variances[1]), atol=1e-4)


@pytest.mark.parametrize(
    ("variances", "message"),
    [
        ([1, 2], "each of 3 receive antennas, not 2"),
        ([], "one for each receive antenna"),
        ([1, 0, 2], "above 0, not 0"),
        ([1, 1j, 2], "must be a number, not 1j"),
    ],
)
def test_antenna_variances_that_do_not_fit_are_refused(variances, message):
    with pytest.raises(ValueError, match=message):
        mldecode.sphere_detector(2, 3, "qpsk", noise_variance=variances)
    with pytest.raises(ValueError, match=message):
        mldecode.sphere_detector(2, 3, "qpsk").set_noise_variance(variances)


def test_mmse_follows_the_noise_on_an_unchanged_channel():
    channels, received, _ = changing_link([100])
    detector = mldecode.sphere_detector(
        2, 3, "16qam", algorithm="mmse", noise_variance=0, channel=channels[0]
    )
    found = run_block(detector, received, tags=[make_tag(10, "noise_variance", 30.0)]).items
    expected = mldecode.detect(channels, received, "16qam", "mmse", noise_variance=30).symbols
    assert np.array_equal(found[10:], expected[10:])


@pytest.mark.parametrize(
    "wrap",
    [
        pmt.to_pmt,
        lambda entries: pmt.to_pmt(entries.astype(complex)),
        lambda entries: pmt.to_pmt(entries.tolist()),
        lambda entries: pmt.cons(pmt.PMT_NIL, pmt.to_pmt(entries)),
    ],
)
def test_a_message_replaces_the_parameter(wrap):
    channels, received, _ = changing_link([50])
    detector = mldecode.sphere_detector(
        2, 3, "16qam", channel=np.ones((3, 2)), soft=True, noise_variance=9
    )
    detector._post(pmt.intern("channel"), wrap(channels[0].ravel()))
    detector._post(
        pmt.intern("noise_variance"), pmt.cons(pmt.intern("value"), pmt.from_double(0.2))
    )
    expected = Exhaustive(channels, received, "16qam").ratios(0.2)
    assert np.allclose(run_block(detector, received, dtype=np.float32).items, expected, atol=1e-4)


def test_bad_tags_and_messages_are_counted_and_change_nothing():
    channels, received, _ = changing_link([50])
    detector = mldecode.sphere_detector(2, 3, "16qam", channel=channels[0])
    junk = ["text", -1.0, np.ones(5, np.complex64), ["a"] * 6, {"a": 1}, None, np.ones(6, np.uint8)]
    tags = [make_tag(9, key, value) for value in junk for key in ("channel", "noise_variance")]
    for value in junk:
        detector._post(pmt.intern("channel"), pmt.to_pmt(value))
    found = run_block(detector, received, tags=tags).items
    assert np.array_equal(found, Exhaustive(channels, received, "16qam").symbols)
    assert detector.stats()["rejected"] == 3 * len(junk)


def test_without_a_channel_the_output_is_erased_and_a_new_run_forgets_the_tags():
    channels, received, tags = changing_link([20, 30])
    detector = mldecode.sphere_detector(2, 3, "16qam")
    expected = Exhaustive(channels, received, "16qam").symbols
    expected[:20] = 0
    for _ in range(2):
        assert np.array_equal(run_block(detector, received, tags=tags[1:]).items, expected)
        assert (detector.stats()["items"], detector.stats()["uncertified"]) == (50, 20)


def test_tags_can_be_renamed_or_turned_off():
    channels, received, tags = changing_link([10, 10])
    expected = Exhaustive(channels[0], received, "16qam").symbols
    deaf = mldecode.sphere_detector(2, 3, "16qam", channel=channels[0], channel_tag=None)
    assert np.array_equal(run_block(deaf, received, tags=tags).items, expected)
    renamed = mldecode.sphere_detector(2, 3, "16qam", channel_tag="csi")
    tags.append(make_tag(0, "csi", channels[0].ravel()))
    assert np.array_equal(run_block(renamed, received, tags=tags).items, expected)


def test_the_totals_are_the_work_done_on_noise():
    channels, received, _ = random_link(8, 8, "64qam", -10, 700)
    detector = mldecode.sphere_detector(8, 8, "64qam", max_work=5000)
    output = run_block(detector, received, channels)
    expected = mldecode.detect(channels, received, "64qam", max_work=5000)
    assert np.array_equal(output.items, expected.symbols)
    assert detector.stats() == {
        "items": 700,
        "work_per_item": pytest.approx(expected.work.mean()),
        "uncertified": np.count_nonzero(~expected.certified),
        "rejected": 0,
    }


def test_setters_take_effect_while_running():
    flowgraph = gr.top_block()
    source = blocks.vector_source_c([1, -1], True, 2)
    throttle = blocks.throttle(16, 1e5)
    detector = mldecode.sphere_detector(
        2, 2, "bpsk", soft=True, noise_variance=1, channel=np.eye(2)
    )
    probe = blocks.probe_signal_vf(2)
    flowgraph.connect(source, throttle, detector, probe)
    flowgraph.start()
    try:
        wait_for(lambda: list(probe.level()) == [4, -4])
        detector.set_channel([[0, 1], [1, 0]])
        wait_for(lambda: list(probe.level()) == [-4, 4])
        detector.set_noise_variance(2)
        wait_for(lambda: list(probe.level()) == [-2, 2])
        detector.set_clip(1)
        wait_for(lambda: list(probe.level()) == [-1, 1])
    finally:
        flowgraph.stop()
        flowgraph.wait()


def test_the_largest_shape_runs():
    flowgraph = gr.top_block()
    sent = np.random.default_rng(0).integers(256, size=(40, 16))
    points = mldecode.constellation_points("256qam")
    source = blocks.vector_source_c(points[sent].ravel().tolist(), False, 16)
    fading = mldecode.mimo_fading_channel(16, 64, 1e-4)
    detector = mldecode.sphere_detector(16, 64, "256qam")
    sink = blocks.vector_sink_b(16)
    flowgraph.connect(source, fading, detector, sink)
    flowgraph.connect((fading, 1), (detector, 1))
    run_to_end(flowgraph)
    assert list(sink.data()) == sent.ravel().tolist()


def test_a_channel_that_does_not_fit_is_refused_with_both_shapes():
    with pytest.raises(ValueError, match=r"\(2, 3\).*\(3, 2\)"):
        mldecode.sphere_detector(2, 3, "qpsk", channel=np.ones((2, 3)))
    with pytest.raises(ValueError, match=r"\(5,\).*\(3, 2\)"):
        mldecode.sphere_detector(2, 3, "qpsk").set_channel(np.ones(5))
