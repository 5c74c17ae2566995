# SPDX-License-Identifier: GPL-3.0-or-later

import zlib

import numpy as np
import pmt
import pytest
from gnuradio import fec, mldecode

from support import fec as wrappers
from support.channel import bpsk
from support.packets import deliver
from support.rig import pdu

CODE = mldecode.conv_code("ccsds-uninverted")
CRC = mldecode.crc_code("crc-16-ccitt", scrambler="ccsds")


def noisy(count, size, ebn0, mode="terminated"):
    rng = np.random.default_rng(size)
    payload = rng.integers(0, 2, (count, size - CRC.width), np.uint8)
    return bpsk(mldecode.encode(CODE, payload, mode, crc=CRC), ebn0, CODE.rate, rng)


def clean(code, bits, mode):
    return 2 * mldecode.encode(code, bits, mode).ravel().astype(np.float32) - 1


@pytest.mark.parametrize("mode", ["terminated", "truncated", "tailbiting"])
def test_packets_of_any_length_leave_by_their_crc_with_metadata_and_rank(mode):
    packets = [soft for size in (64, 400, 24, 1000) for soft in noisy(15, size, 1, mode)]
    block = mldecode.packet_decoder(CODE, mode, CRC)
    out = deliver(block, [pdu(soft, {"number": at}) for at, soft in enumerate(packets)])
    got = {meta["number"]: (to, meta, data) for to in ("ok", "fail") for meta, data in out[to]}
    for number, soft in enumerate(packets):
        wanted = mldecode.decode(CODE, soft, mode=mode, crc=CRC, clip="auto")
        port, metadata, data = got[number]
        assert (port == "ok", metadata["rank"]) == (wanted.crc_ok, wanted.rank)
        assert np.array_equal(np.unpackbits(data), wanted.bits)
    stats = block.stats()
    assert stats["failed"] == len(out["fail"]) > 0
    assert stats["rescued"] == sum(metadata["rank"] > 0 for metadata, _ in out["ok"]) > 5
    assert out["stats"][0].keys() == stats.keys()


def test_spikes_cost_no_packets():
    soft = noisy(100, 512, 5)
    soft[:, 30::100] = np.random.default_rng(0).normal(0, 20, (100, 11))
    assert mldecode.decode(CODE, soft, mode="terminated", crc=CRC).crc_ok.sum() < 20
    assert len(deliver(mldecode.packet_decoder(CODE, crc=CRC), list(map(pdu, soft)))["ok"]) == 100


@pytest.mark.parametrize("order", ["big", "little"])
def test_bytes_come_out_as_they_were_sent_in_either_bit_order(order):
    data = b"a packet"
    frame = np.frombuffer(data + zlib.crc32(data).to_bytes(4, "little"), np.uint8)
    soft = clean(CODE, np.unpackbits(frame, bitorder=order), "terminated")
    crc = mldecode.crc_code("crc-32", bit_order="msb" if order == "big" else "lsb")
    [(_, got)] = deliver(mldecode.packet_decoder(CODE, crc=crc, discard_crc=True), [pdu(soft)])[
        "ok"
    ]
    assert got.tobytes() == data


def test_without_a_crc_all_are_ok_and_a_last_byte_is_filled():
    packet = [pdu(clean(CODE, [1] * 11, "terminated"))]
    [(metadata, data)] = deliver(mldecode.packet_decoder(CODE), packet)["ok"]
    assert (data.tolist(), metadata["padding_bits"]) == ([0xFF, 0xE0], 5)
    [(_, bits)] = deliver(mldecode.packet_decoder(CODE, packed=False), packet)["ok"]
    assert bits.tolist() == [1] * 11


def test_a_packet_of_a_block_code_is_several_words_with_one_crc():
    frame = CRC.append(np.unpackbits(np.frombuffer(b"ping", np.uint8)))
    good = clean("golay-24-12", CRC.scramble(frame).reshape(4, 12), "streaming")
    good[[1, 5, 30]] *= -1
    bad = np.roll(good, 24)
    block = mldecode.packet_decoder("golay-24-12", crc=CRC)
    out = deliver(block, [pdu(soft) for soft in (good[:-1], good[:24], bad, good)])
    assert [data[:4].tobytes() for _, data in out["ok"]] == [b"ping"]
    assert (len(out["fail"]), block.stats()["dropped_pdus"]) == (1, 2)


def test_a_wrong_message_is_logged_and_the_next_one_decodes(capfd):
    [good] = noisy(1, 64, 8)
    wrong = [
        pmt.PMT_NIL,
        pmt.to_pmt("text"),
        pmt.cons(pmt.PMT_T, pmt.PMT_T),
        pdu(np.ones(140, np.uint8)),
        pdu(good.astype(np.complex64)),
        *(pdu(good[:length]) for length in (0, 5, 12, 30, 139)),
        pdu(np.ones(2_200_000, np.float32)),
    ]
    odd = [pdu(good, "no dictionary"), pdu(good * np.nan), pdu(good * np.inf)]
    block = mldecode.packet_decoder(CODE, crc=CRC, list_size=8)
    out = deliver(block, [each for message in wrong for each in (message, pdu(good))] + odd)
    assert (len(out["ok"]), len(out["fail"])) == (len(wrong) + 2, 1)
    assert block.stats()["dropped_pdus"] == len(wrong)
    log = "".join(capfd.readouterr())
    for cause in ("vector of floats", "shorter than its CRC", "inside a symbol", "at most 1048576"):
        assert cause in log


@pytest.mark.parametrize("kind", [mldecode.packet_decoder, mldecode.fec_decoder])
@pytest.mark.parametrize(
    ("code", "options", "cause"),
    [
        ("ccsds", {"mode": "streaming", "crc": CRC}, "is for frames"),
        ("ccsds", {"mode": "terminated", "list_size": 4}, "needs a crc"),
        ("wspr", {"mode": "terminated", "crc": CRC, "list_size": 4}, "up to 16"),
        ("golay-24-12", {"crc": CRC, "list_size": 4, "algorithm": "osd"}, "has no list"),
        ("golay-24-12", {"mode": "tailbiting"}, "for convolutional codes"),
    ],
)
def test_impossible_options_are_refused(kind, code, options, cause):
    with pytest.raises(ValueError, match=cause):
        kind(code, **options)


@pytest.mark.parametrize("wrapper", ["stream", "tagged", "async"])
def test_gr_fec_wrappers_give_the_word_that_passes(wrapper):
    soft = noisy(60, 256, 1.5)
    wanted = mldecode.decode(CODE, soft, mode="terminated", crc=CRC, clip="auto")
    definition = mldecode.fec_decoder(CODE, 256, fec.CC_TERMINATED, crc=CRC)
    decode = getattr(wrappers, f"decode_{wrapper}")
    got = decode(definition, soft.ravel() if wrapper == "stream" else list(soft))
    assert np.array_equal(np.reshape(got, (60, 256)), wanted.bits)
    assert definition.stats()["ok"] == wanted.crc_ok.sum()
    assert definition.stats()["rescued"] == np.count_nonzero(wanted.rank) > 5


def test_a_frame_too_short_for_its_crc_does_not_stop_a_wrapper():
    with pytest.raises(ValueError, match="shorter than its CRC"):
        mldecode.fec_decoder(CODE, 8, "terminated", crc=CRC)
    definition = mldecode.fec_decoder(CODE, mode="terminated", crc=CRC)
    short, whole = wrappers.decode_async(
        definition, [clean(CODE, [1] * 8, "terminated"), *noisy(1, 64, 8)]
    )
    assert short.tolist() == [1] * 8
    assert CRC.passes(whole)
    assert (definition.stats()["ok"], definition.stats()["failed"]) == (1, 1)
