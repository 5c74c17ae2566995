# SPDX-License-Identifier: GPL-3.0-or-later
"""With `length_tag`, blocks that change rate give Tagged Stream to PDU whole, right packets."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, mldecode, pdu

from support.flowgraph import SOURCES, make_tag, messages_in, run_block, wait_for

KEY = "len"
GOLAY = mldecode.block_code("golay-24-12")
PUNCTURED = mldecode.conv_code("dvb-s-3/4")
PILOTS = mldecode.mimo_pilots(1, 2).ravel()


def bits(rng, count):
    return rng.integers(0, 2, count, np.uint8)


def soft(rng, count):
    return rng.standard_normal(count).astype(np.float32)


def samples(rng, count):
    return soft(rng, 2 * count).view(np.complex64)


def filled(values, size):
    return np.pad(values, (0, -len(values) % size))


def cut(values, size):
    return values[: len(values) // size * size]


def each(convert):
    return lambda packets: [np.ravel(convert(packet)) for packet in packets]


def conv_encoded(packets):
    """Each packet follows its predecessors, which zeros before them bring to whole periods."""
    history = np.zeros(0, np.uint8)
    for packet in packets:
        before = filled(history[::-1], 3)[::-1]
        history = np.concatenate([history, packet])
        yield mldecode.encode(PUNCTURED, np.concatenate([before, packet]))[len(before) // 3 * 4 :]


def with_pilots(data):
    return np.concatenate([[*PILOTS, *data[at : at + 10]] for at in range(0, len(data), 10)])


# name: the block, its input, its output's type, and the packets expected.
CASES = {
    "conv_encoder": (
        lambda: mldecode.conv_encoder(PUNCTURED, length_tag=KEY),
        bits,
        np.uint8,
        conv_encoded,
    ),
    "block_encoder": (
        lambda: mldecode.block_encoder(GOLAY, stream=True, length_tag=KEY),
        bits,
        np.uint8,
        each(lambda x: mldecode.encode(GOLAY, filled(x, 12).reshape(-1, 12))),
    ),
    "block_decoder": (
        lambda: mldecode.block_decoder(GOLAY, stream=True, length_tag=KEY),
        soft,
        np.uint8,
        each(lambda x: mldecode.decode(GOLAY, cut(x, 24).reshape(-1, 24)).bits),
    ),
    "cck_modulator": (
        lambda: mldecode.cck_modulator(5.5, length_tag=KEY),
        bits,
        np.complex64,
        each(lambda x: mldecode.cck_modulate(filled(x, 4), 5.5)),
    ),
    "cck_demodulator": (
        lambda: mldecode.cck_demodulator(5.5, length_tag=KEY),
        samples,
        np.uint8,
        each(lambda x: mldecode.cck_demodulate(cut(x, 8), 5.5).bits),
    ),
    "mimo_pilot_inserter": (
        lambda: mldecode.mimo_pilot_inserter(1, 10, length_tag=KEY),
        samples,
        np.complex64,
        each(with_pilots),
    ),
    "mimo_channel_estimator": (
        lambda: mldecode.mimo_channel_estimator(1, 1, 10, length_tag=KEY),
        samples,
        np.complex64,
        each(lambda x: x[np.arange(len(x)) % 12 >= 2]),
    ),
}
every_block = pytest.mark.parametrize("name", CASES)


def stream_of(name, lengths, values=None):
    rng = np.random.default_rng(1)
    packets = [CASES[name][1](rng, length) for length in lengths]
    starts = np.cumsum([0, *lengths[:-1]]).tolist()
    pairs = zip(starts, values or lengths, strict=True)
    return packets, [make_tag(at, KEY, value) for at, value in pairs if value is not None]


def expected_of(name, packets):
    return [packet for packet in CASES[name][3](packets) if len(packet)]


def check(name, output, packets):
    expected = expected_of(name, packets)
    lengths = [len(packet) for packet in expected]
    starts = np.cumsum([0, *lengths[:-1]])
    found = [(at, value) for at, key, value in output.tags if key == KEY]
    assert found == list(zip(starts, lengths, strict=True))
    assert np.allclose(output.items, np.concatenate(expected))


def run(name, packets, tags, **options):
    make, _, dtype, _ = CASES[name]
    return run_block(make(), np.concatenate(packets), dtype=dtype, tags=tags, **options)


@every_block
def test_pdus_are_whole_and_right_while_the_source_is_still_open(name):
    make, _, dtype, _ = CASES[name]
    packets, _ = stream_of(name, [48, 25, 1, 240, 101, 24])
    types = {"u": gr.types.byte_t, "f": gr.types.float_t, "c": gr.types.complex_t}
    source = pdu.pdu_to_tagged_stream(types[packets[0].dtype.kind], KEY)
    sink = pdu.tagged_stream_to_pdu(types[np.dtype(dtype).kind], KEY)
    flowgraph, store, block = gr.top_block(), blocks.message_debug(), make()
    flowgraph.connect(source, block, sink)
    flowgraph.msg_connect(sink, "pdus", store, "store")
    expected = expected_of(name, packets)
    flowgraph.start()
    for number, packet in enumerate(packets):
        message = pmt.cons(pmt.to_pmt({"number": number}), pmt.to_pmt(packet))
        source.to_basic_block()._post(pmt.intern("pdus"), message)
    wait_for(lambda: store.num_messages() == len(expected), 10)
    flowgraph.stop()
    flowgraph.wait()
    received = messages_in(store)
    assert (received[0][0]["number"], received[-1][0]["number"]) == (0, 5)
    for (_, items), wanted in zip(received, expected, strict=True):
        assert np.allclose(items, wanted)


@every_block
@pytest.mark.parametrize(
    ("lengths", "chunk"), [([48, 25, 3, 97] * 5, 7), ([24, 150_000, 48], None)]
)
def test_packets_may_come_in_any_pieces_and_exceed_a_buffer(name, lengths, chunk):
    packets, tags = stream_of(name, lengths)
    check(name, run(name, packets, tags, chunk=chunk), packets)


@every_block
@pytest.mark.parametrize("value", ["long", -3, 0, 2.5, 2**40, None])
def test_a_packet_without_a_length_is_logged_once_and_spoils_no_other(capfd, name, value):
    packets, tags = stream_of(name, [48, 31, 72, 31, 24], [48, value, 72, value, 24])
    check(name, run(name, packets, tags), packets[::2])
    assert "".join(capfd.readouterr()).count("dropping") == 1


@every_block
def test_a_packet_that_is_cut_short_has_its_true_length(capfd, name):
    packets, tags = stream_of(name, [48, 72, 24], [96, 72, 96])
    check(name, run(name, packets, tags), packets)
    assert "".join(capfd.readouterr()).count("ends after 48 items") == 1


@pytest.mark.parametrize("name", sorted(CASES.keys() - {"conv_encoder", "mimo_pilot_inserter"}))
def test_a_length_that_does_not_divide_is_logged_once(capfd, name):
    run(name, *stream_of(name, [48, 25, 25]))
    assert "".join(capfd.readouterr()).count("a packet of") == 1


@pytest.mark.parametrize(
    ("name", "place"), zip(CASES, [102, 144, 36, 152, 38, 92, 62], strict=True)
)
def test_other_tags_stay_on_their_item(name, place):
    packets, tags = stream_of(name, [48, 48])
    output = run(name, packets, [*tags, make_tag(76, "mark", 1)], chunk=5)
    assert [at for at, key, _ in output.tags if key == "mark"] == [place]


def test_a_decoder_without_an_output_still_counts_its_packets():
    packets, tags = stream_of("block_decoder", [25, 48, 50])
    decoder = CASES["block_decoder"][0]()
    run_block(decoder, np.concatenate(packets), dtype=None, tags=tags)
    assert decoder.stats()["items"] == 5


def test_the_estimator_gives_the_channel_of_each_frame_of_a_packet():
    rng = np.random.default_rng(1)
    frames = [gain * with_pilots(samples(rng, size)) for gain, size in [(2, 10), (1j, 3), (-3, 7)]]
    tags = [make_tag(0, KEY, 17), make_tag(17, KEY, 9)]
    source = SOURCES["c"](np.concatenate(frames).tolist(), False, 1, tags)
    estimator = CASES["mimo_channel_estimator"][0]()
    flowgraph, data, channels = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_c()
    flowgraph.connect(source, estimator, data)
    flowgraph.connect((estimator, 1), channels)
    flowgraph.run()
    assert np.allclose(channels.data(), np.repeat([2, 1j, -3], [10, 3, 7]), atol=1e-5)
    assert [tag.offset for tag in data.tags() if str(tag.key) == "channel"] == [0, 10, 13]
