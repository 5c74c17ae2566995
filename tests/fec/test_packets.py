# SPDX-License-Identifier: GPL-3.0-or-later
"""Our definitions inside gr-fec's tagged and async blocks."""

import numpy as np
import pytest
from gnuradio import fec, mldecode

from support.fec import PACKET_WRAPPERS, decode_tagged, encode_tagged

POLYS = [79, -109]
SHAPES = [
    (fec.CC_STREAMING, 0, False),
    (fec.CC_TERMINATED, 0, False),
    (fec.CC_TERMINATED, 41, True),
    (fec.CC_TRUNCATED, 41, False),
    (fec.CC_TAILBITING, 0, False),
]


def random_packets(lengths):
    rng = np.random.default_rng(7)
    return [rng.integers(0, 2, length, np.uint8) for length in lengths]


def clean(packets, gain=1):
    return [gain * (2 * (packet & 1).astype(np.float32) - 1) for packet in packets]


def as_lists(packets):
    return [packet.tolist() for packet in packets]


EVERY_LENGTH = random_packets(8 * np.random.default_rng(8).permutation(np.arange(1, 65)))


@pytest.mark.parametrize("wrapper", PACKET_WRAPPERS)
@pytest.mark.parametrize(("mode", "start_state", "padding"), SHAPES, ids=str)
def test_we_decode_the_stock_encoders_packets_of_every_length(wrapper, mode, start_state, padding):
    encode, decode = PACKET_WRAPPERS[wrapper]
    sent = encode(fec.cc_encoder_make(512, 7, 2, POLYS, start_state, mode, padding), EVERY_LENGTH)
    decoder = mldecode.fec_decoder("ccsds", 512, mode, start_state=start_state, padding=padding)
    # At this amplitude the async block's conversion to bytes would wrap round.
    found = decode(decoder, clean(sent, gain=3))
    assert as_lists(found) == as_lists(EVERY_LENGTH)


@pytest.mark.parametrize("wrapper", PACKET_WRAPPERS)
@pytest.mark.parametrize(("mode", "start_state", "padding"), SHAPES, ids=str)
def test_our_packets_are_the_stock_encoders(wrapper, mode, start_state, padding):
    encode, _ = PACKET_WRAPPERS[wrapper]
    # The last packet is two frames.
    packets = EVERY_LENGTH + (random_packets([1024]) if wrapper == "async" else [])
    stock = encode(fec.cc_encoder_make(512, 7, 2, POLYS, start_state, mode, padding), packets)
    encoder = mldecode.fec_encoder("ccsds", 512, mode, start_state=start_state, padding=padding)
    ours = encode(encoder, packets)
    assert list(map(len, ours)) == list(map(len, stock))
    # The stock encoder leaves its padding unwritten.
    written = slice(-4 if padding else None)
    assert [p[written] for p in as_lists(ours)] == [p[written] for p in as_lists(stock)]


@pytest.mark.parametrize(
    ("wrapper", "mode"),
    [(wrapper, mode) for wrapper in PACKET_WRAPPERS for mode, _, padded in SHAPES if not padded],
    ids=str,
)
def test_the_stock_decoder_decodes_our_packets(wrapper, mode):
    encode, decode = PACKET_WRAPPERS[wrapper]
    sent = clean(encode(mldecode.fec_encoder("ccsds", 512, mode), EVERY_LENGTH))
    stock = fec.cc_decoder.make(1024, 7, 2, POLYS, 0, -1, mode, False)
    if mode == fec.CC_STREAMING and wrapper != "tagged":
        with pytest.raises(RuntimeError, match="history"):
            decode(stock, sent)
        return
    found = decode(stock, sent)
    assert len(found) == len(EVERY_LENGTH)
    for ours, theirs in zip(EVERY_LENGTH, found, strict=True):
        if mode == fec.CC_TAILBITING and len(ours) < 36:
            continue  # It wraps 36 steps round, however short the packet is.
        # In these cases it reads past the packet, and what lies there decides its last bits.
        overreads = mode == fec.CC_STREAMING or (mode == fec.CC_TERMINATED and wrapper != "async")
        sure = len(ours) - (8 if overreads else 0)
        assert np.array_equal(theirs[:sure], ours[:sure])


@pytest.mark.parametrize("wrapper", ["tagged", "async"])
@pytest.mark.parametrize("mode", ["terminated", "truncated"])
@pytest.mark.parametrize("name", ["lte", "dvb-s-3/4", "dvb-s-7/8", "is-95", "wspr"])
def test_other_codes_take_packets_of_any_number_of_bits(name, mode, wrapper):
    encode, decode = PACKET_WRAPPERS[wrapper]
    code = mldecode.conv_code(name)
    packets = random_packets([*range(1, 50), 2101])
    sent = encode(mldecode.fec_encoder(code, mode=mode), packets)
    expected = [mldecode.encode(code, packet, mode) for packet in packets]
    assert as_lists(sent) == as_lists(expected)
    found = decode(mldecode.fec_decoder(code, mode=mode), clean(expected))
    assert as_lists(found) == as_lists(packets)


@pytest.mark.parametrize("wrapper", PACKET_WRAPPERS)
@pytest.mark.parametrize("name", ["golay-23-12", "qr-47-24", "hamming-7-4", "ebch-128-64"])
def test_block_codes_take_packets_of_whole_words(name, wrapper):
    encode, decode = PACKET_WRAPPERS[wrapper]
    if name == "qr-47-24":
        code = mldecode.block_code(generator=mldecode.block_code("eqr-48-24").generator[:, :47])
    else:
        code = mldecode.block_code(name)
    counts = range(8, 25, 8) if wrapper == "packed" else range(1, 13)
    packets = random_packets([code.k * count for count in counts])
    sent = encode(mldecode.fec_encoder(code), packets)
    expected = [(packet.reshape(-1, code.k) @ code.generator % 2).ravel() for packet in packets]
    assert as_lists(sent) == as_lists(expected)
    soft = clean(sent)
    for packet in soft:
        packet[:: code.n] *= -1
    assert as_lists(decode(mldecode.fec_decoder(code), soft)) == as_lists(packets)


def test_a_packet_of_several_frames_decodes_whole_and_so_does_a_short_one_after_it():
    encode, decode = PACKET_WRAPPERS["async"]
    packets = random_packets([800, 1, 80])
    sent = encode(fec.cc_encoder_make(80, 7, 2, POLYS, 0, fec.CC_TERMINATED, False), packets)
    found = decode(mldecode.fec_decoder("ccsds", 80, "terminated"), clean(sent))
    assert as_lists(found) == as_lists(packets)


@pytest.mark.parametrize("algorithm", ["auto", "lazy", "sequential"])
@pytest.mark.parametrize("name", ["ccsds", "is-95", "cassini", "wspr"])
def test_a_stream_may_come_in_packets_of_any_length(name, algorithm):
    packets = random_packets([*range(1, 30), 700, 1, 2])
    sent = encode_tagged(mldecode.fec_encoder(name), packets)
    found = decode_tagged(mldecode.fec_decoder(name, algorithm=algorithm), clean(sent))
    assert as_lists(found) == as_lists(packets)


def test_the_tagged_wrappers_puncpat_works():
    packets = random_packets([90, 300, 6])
    stock = fec.cc_encoder_make(512, 7, 2, POLYS, 0, fec.CC_TERMINATED, False)
    sent = encode_tagged(stock, packets)
    punctured = [packet[np.arange(len(packet)) % 4 != 2] for packet in clean(sent)]
    decoder = mldecode.fec_decoder("ccsds", 512, "terminated")
    # The puncturer leaves the length tags as they were.
    found = decode_tagged(decoder, punctured, "1101", lengths=map(len, sent))
    assert as_lists(found) == as_lists(packets)


def test_a_packet_as_large_as_the_mtu_fits_the_packed_encoders_buffer():
    packets = random_packets([512])
    code = mldecode.conv_code("wspr")
    encoder = mldecode.fec_encoder(code, 8, "terminated", padding=True)
    (sent,) = PACKET_WRAPPERS["packed"][0](encoder, packets, mtu=64)
    expected = mldecode.encode(code, packets[0].reshape(64, 8), "terminated")
    assert np.array_equal(sent.reshape(64, 80)[:, :78], expected)


@pytest.mark.parametrize("wrapper", ["tagged", "async"])
@pytest.mark.parametrize(
    ("name", "arguments", "bits", "impossible"),
    [
        ("ccsds", {"mode": "terminated", "frame_size": 80}, 80, [1, 0, 5, 12, 171, 173, 174]),
        ("ccsds", {"mode": "terminated"}, 80, [0, 3]),
        ("ccsds", {"mode": "tailbiting"}, 80, [161, 1]),
        ("dvb-s-3/4", {"mode": "streaming"}, 81, [107, 110]),
        ("golay-24-12", {}, 24, [23, 25, 1, 36]),
    ],
)
def test_an_impossible_length_is_reported_and_the_next_packet_decodes(
    wrapper, name, arguments, bits, impossible, capfd
):
    encode, decode = PACKET_WRAPPERS[wrapper]
    # A tagged stream cannot hold an empty packet.
    impossible = [length for length in impossible if length or wrapper == "async"]
    packets = random_packets([bits] * len(impossible))
    sent = clean(encode(mldecode.fec_encoder(name, **arguments), packets))
    mixed = []
    for length, good in zip(impossible, sent, strict=True):
        mixed += [np.ones(length, np.float32), good]
    found = decode(mldecode.fec_decoder(name, **arguments), mixed)
    assert [packet for packet in as_lists(found) if packet] == as_lists(packets)
    log = "".join(capfd.readouterr())
    assert log.count("dropping") == len(impossible)
    for length in impossible:
        assert (f"a packet of {length} soft bits" if length else "an empty packet") in log


def test_the_packed_block_reports_a_packet_shorter_than_the_tail(capfd):
    encode, decode = PACKET_WRAPPERS["packed"]
    packets = random_packets([16])
    sent = clean(encode(mldecode.fec_encoder("ccsds", mode="terminated"), packets))
    short = [np.ones(length, np.float32) for length in (0, 6)]
    found = decode(mldecode.fec_decoder("ccsds", mode="terminated"), short + sent)
    assert as_lists(found) == [[], [], packets[0].tolist()]
    assert "".join(capfd.readouterr()).count("dropping") == 2


@pytest.mark.parametrize("wrapper", PACKET_WRAPPERS)
def test_the_encoder_reports_an_impossible_length_and_goes_on(wrapper, capfd):
    packets = random_packets([16, 24])
    sent = PACKET_WRAPPERS[wrapper][0](mldecode.fec_encoder("golay-24-12"), packets)
    assert [len(packet) for packet in sent if len(packet)] == [48]
    assert "a packet of 16 bits: it must hold 12 bits in 24" in "".join(capfd.readouterr())
