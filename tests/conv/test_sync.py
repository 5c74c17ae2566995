# SPDX-License-Identifier: GPL-3.0-or-later

import json

import numpy as np
import pytest
from gnuradio import mldecode

from support.conv_reference import transmit
from support.flowgraph import make_tag, run_block

CCSDS = mldecode.conv_code("ccsds")


def period_of(code):
    rows = code.puncture or [[1]] * len(code.polys)
    return len(rows[0]), sum(map(sum, rows))


def without_lock(tags):
    return [tag for tag in tags if tag[1] not in ("locked", "esn0")]


def decode_with_sync(code, soft, algorithm="auto", **arguments):
    decoder = mldecode.punctured_viterbi_decoder(code, algorithm, sync=True)
    output = run_block(decoder, soft.astype(np.float32), **arguments)
    output.tags = without_lock(output.tags)
    return output


@pytest.mark.parametrize(
    ("name", "ebn0"),
    [
        ("ccsds", 2),
        ("lte", 2),
        ("dvb-s-2/3", 3),
        ("dvb-s-3/4", 3.5),
        ("dvb-s-7/8", 4.5),
        ("wspr", 6),
    ],
)
def test_every_offset_is_found_from_the_first_bit_and_kept(name, ebn0):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, 4200 if code.k > 9 else 42000, ebn0)
    aligned = np.sum(mldecode.decode(code, soft).bits != bits)
    for offset in range(period_of(code)[1]):
        output = decode_with_sync(code, np.append(np.ones(offset), soft))
        assert output.tags == [(0, "symbol_offset", offset)]
        assert np.sum(output.items[: bits.size] != bits) <= 1.25 * aligned + 10


def test_sync_costs_nothing_at_2_db():
    bits, soft = transmit(CCSDS, 2_000_000, 2)
    plain, synced = (
        np.sum(mldecode.decode(CCSDS, soft, sync=sync).bits != bits) for sync in (False, True)
    )
    assert synced < 1.02 * plain


@pytest.mark.parametrize(
    ("name", "ebn0"), [("ccsds", 3), ("ccsds", 6), ("dvb-s-3/4", 5), ("dvb-s-7/8", 6)]
)
@pytest.mark.parametrize("noise", [0, 1, 5])
def test_each_burst_decodes_from_its_first_bits(name, ebn0, noise):
    code = mldecode.conv_code(name)
    steps, sent = period_of(code)
    rng = np.random.default_rng(0)
    pieces, bursts = [], []
    for index in range(40):
        pieces.append(noise * rng.standard_normal(rng.integers(300, 3000)))
        bits, soft = transmit(code, 1050, ebn0, index)
        bursts.append((sum(map(len, pieces)), bits))
        pieces.append(soft)
    stream = np.concatenate(pieces)
    output = decode_with_sync(code, stream).items

    ours = knowing = 0
    for start, bits in bursts:
        first = start // sent * steps
        aligned = stream[start % sent :]
        told = mldecode.decode(
            code,
            aligned[: aligned.size // sent * sent][: start + 4200 // sent * sent - start % sent],
        ).bits
        ours += np.sum((output[first:][: bits.size] != bits)[8:-16])
        knowing += np.sum((told[first:][: bits.size] != bits)[8:-16])
    assert ours <= 1.2 * knowing + 10


@pytest.mark.parametrize("algorithm", ["auto", "lazy", "sequential"])
def test_a_slip_is_followed_and_tagged_and_tags_move_with_it(algorithm):
    bits, soft = transmit(CCSDS, 6000, 7)
    slipped = np.insert(soft, 5000, 0.5)
    tags = [make_tag(4001, "before", 1), make_tag(8000, "after", 2), make_tag(8001, "after", 3)]
    output = decode_with_sync(CCSDS, slipped, algorithm, tags=tags)
    assert np.all(np.abs(np.flatnonzero(output.items != bits) - 2500) < 24)
    change = output.tags[2][0]
    assert abs(change - 2500) < 24
    assert output.tags == [
        (0, "symbol_offset", 0),
        (2000, "before", 1),
        (change, "symbol_offset", 1),
        (3999, "after", 2),
        (4000, "after", 3),
    ]


@pytest.mark.parametrize("gain", [1e-4, 0.1, 1, 1e4])
@pytest.mark.parametrize("name", ["by701", "by701-noisy", "ks_1q", "trisat", "lilacsat1", "by02"])
def test_every_frame_of_the_recordings_decodes(name, gain, shared):
    truth = json.loads((shared / "recordings" / f"{name}.json").read_text())
    soft = np.fromfile(shared / "recordings" / f"{name}.f32", "<f4") * np.float32(gain)
    code = mldecode.conv_code(truth["k"], truth["polys"])
    bits = run_block(mldecode.viterbi_decoder(code, sync=True), soft).items
    if truth["differential"]:
        bits[1:] = bits[1:] ^ bits[:-1]
    wrong = sum(
        np.sum(
            np.unpackbits(np.frombuffer(bytes.fromhex(frame["hex"]), np.uint8))
            != bits[frame["bit_position"] :][: truth["frame_bits"]]
        )
        for frame in truth["frames"]
    )
    assert wrong <= 1.2 * truth["reference_errors"] + 5
    # Its errors come from spikes.
    assert name != "ks_1q" or wrong <= 5
