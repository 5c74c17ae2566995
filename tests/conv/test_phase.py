# SPDX-License-Identifier: GPL-3.0-or-later
"""`sync` on QPSK and OQPSK, and on codes that can tell an inversion."""

import json

import numpy as np
import pytest
from gnuradio import mldecode
from hypothesis import given, settings
from hypothesis import strategies as st

from support.conv_reference import transmit
from support.flowgraph import run_block

METEOR = mldecode.conv_code("ccsds-uninverted")
MARKER = np.unpackbits(np.uint8([0x1A, 0xCF, 0xFC, 0x1D]))
ARRANGEMENTS = [(turns, mirrored) for turns in range(4) for mirrored in (False, True)]


def turned(soft, turns, mirrored=False):
    symbols = soft[: soft.size // 2 * 2].astype(np.float32).view(np.complex64)
    symbols = symbols * np.complex64([1, 1j, -1, -1j][turns])
    return (symbols.conj() if mirrored else symbols).view(np.float32)


def with_lag(soft, rail):
    pairs = np.append(soft, np.float32([0, 0])).reshape(-1, 2)
    pairs[:, rail] = np.roll(pairs[:, rail], 1)
    return pairs.ravel()


def errors_at_best_delay(decoded, bits, most_delay=8):
    """Of either sign, as these codes are transparent."""
    wrong = [
        np.mean(decoded[16 + delay :][: bits.size - 48] != bits[16:-32])
        for delay in range(-most_delay, most_delay + 1)
    ]
    return round(min(min(wrong), 1 - max(wrong)) * (bits.size - 48))


@pytest.mark.parametrize(
    ("name", "ebn0"), [("ccsds", 3), ("dvb-s-2/3", 4), ("dvb-s-3/4", 4.5), ("dvb-s-7/8", 5.5)]
)
@pytest.mark.parametrize("sync", ["qpsk", "oqpsk"])
def test_each_phase_and_offset_decodes_as_well_as_the_plain_one(name, ebn0, sync):
    bits, soft = transmit(mldecode.conv_code(name), 8400, ebn0)
    plain = errors_at_best_delay(mldecode.decode(name, soft).bits, bits)
    for index, (turns, mirrored) in enumerate(ARRANGEMENTS):
        received = turned(np.append(np.ones(index % 5), soft), turns, mirrored)
        if sync == "oqpsk" and index % 3:
            received = with_lag(received, index % 3 - 1)
        decoded = mldecode.decode(name, received, sync=sync)
        assert errors_at_best_delay(decoded.bits, bits) <= plain + 8, (turns, mirrored)
        assert decoded.locked_share > 0.9


@pytest.mark.parametrize(("name", "sync"), [("gsm", True), ("gsm", "qpsk"), ("is-136", True)])
def test_a_code_that_can_tell_an_inversion_gives_its_true_bits(name, sync):
    bits, soft = transmit(mldecode.conv_code(name), 4000, 7)
    output = run_block(mldecode.viterbi_decoder(name, sync=sync), -soft)
    assert np.array_equal(output.items, bits)
    assert (0, "arrangement", "-I" if sync is True else "-I, -Q") in output.tags


def test_the_tag_tells_how_the_pairs_are_read():
    bits, soft = transmit(METEOR, 3000, 7)
    swapped = soft.reshape(-1, 2)[:, ::-1]
    for received, told in [(swapped * [1, -1], "Q, -I"), (with_lag(soft, 0), "I+1, Q")]:
        output = run_block(
            mldecode.viterbi_decoder(METEOR, sync="oqpsk"), np.float32(received).ravel()
        )
        assert [value for _, key, value in output.tags if key == "arrangement"] == [told]
        assert errors_at_best_delay(output.items, bits, 0) == 0


@pytest.mark.parametrize(("name", "ebn0"), [("ccsds", 3), ("ccsds", 10), ("dvb-s-3/4", 5)])
def test_a_quarter_turn_anywhere_costs_at_most_256_bits(name, ebn0):
    code = mldecode.conv_code(name)
    bits, soft = transmit(code, 4200, ebn0)
    plain = np.sum(mldecode.decode(code, soft).bits != bits)
    for place in range(1500, 4500, 46):
        received = np.append(soft[:place], turned(soft[place:], 1 + place % 4))
        wrong = mldecode.decode(code, received, sync="qpsk").bits != bits
        turn = round(place * code.rate)
        # The bits may go on inverted.
        after = wrong[turn + 128 :].sum()
        assert wrong[: turn - 128].sum() + min(after, bits.size - turn - 128 - after) <= plain + 8


@settings(max_examples=25)
@given(
    name=st.sampled_from(["ccsds", "dvb-s-2/3", "dvb-s-7/8", "gsm", "lte"]),
    sync=st.sampled_from([False, True, "qpsk", "oqpsk"]),
    seed=st.integers(0, 2**32 - 1),
)
def test_any_cuts_give_the_bits_of_one_decode(name, sync, seed):
    rng = np.random.default_rng(seed)
    code = mldecode.conv_code(name)
    pieces = []
    for burst in range(5):
        soft = transmit(code, rng.integers(100, 4000), rng.uniform(2, 11), seed + burst)[1]
        pieces += [turned(soft, rng.integers(4)), rng.standard_normal(rng.integers(2000))]
    stream = np.float32(np.concatenate(pieces))[: sum(map(len, pieces)) // 24 * 24]
    whole = mldecode.decode(code, stream, sync=sync)

    decoder = mldecode.StreamDecoder(code, sync=sync)
    cuts = np.sort(rng.integers(stream.size, size=rng.integers(1, 60)))
    bits = [decoder.push(piece) for piece in np.split(stream, cuts)]
    assert np.array_equal(np.concatenate([*bits, decoder.flush()]), whole.bits)
    stats = decoder.stats()
    assert stats["locked_share"] == pytest.approx(whole.locked_share)
    assert stats["work_per_item"] * stats["items"] == pytest.approx(whole.work)


@pytest.mark.parametrize(("turns", "mirrored"), ARRANGEMENTS)
@pytest.mark.parametrize("file", ["n2-a.f32", "n2-b.f32", "n2-2-weak.s8"])
def test_the_meteor_recordings_lock_in_each_arrangement(file, turns, mirrored, shared):
    path = shared / "recordings/meteor" / file
    is_weak = path.suffix == ".s8"
    soft = turned(np.fromfile(path, "i1" if is_weak else "<f4"), turns, mirrored)
    decoded = mldecode.decode(METEOR, soft, sync="oqpsk" if is_weak else "qpsk")
    bits = decoded.bits ^ np.roll(decoded.bits, 1) * is_weak
    frames = json.loads(path.with_suffix(".json").read_text())["frames"]
    starts = [frame["position"] // 2 for frame in frames if frame["plain"]]
    wrong = np.array([np.sum(bits[start:][:32] != MARKER) for start in starts])
    assert np.mean(np.minimum(wrong, 32 - wrong) <= 4) >= (0.9 if is_weak else 1)
    assert decoded.locked_share * bits.size > 0.9 * 8192 * len(starts)


def test_an_unknown_modulation_is_refused():
    with pytest.raises(ValueError, match="sync must be False, True, 'qpsk' or 'oqpsk', not '8psk'"):
        mldecode.viterbi_decoder("ccsds", sync="8psk")
