# SPDX-License-Identifier: GPL-3.0-or-later
"""Links with a marker that stands apart, a header or an interleaver."""

import numpy as np
import pytest
from gnuradio.mldecode import deframe, frame, link
from gnuradio.mldecode._cli import StreamDeframer
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from support import satellite
from support.links import in_bytes, noisy, received, when_each_comes
from support.packet_radio import (
    AX100_MARKER,
    ax100_asm_text,
    ax100_rs_text,
    golay_text,
    line_symbols,
)

# Each with a size of frame, and an Es/N0 at which a plain receiver gets under half of them.
WEAK = {
    "ax100-asm": (100, 3),
    "ax100-rs": (100, 3.5),
    "u482c": (100, 3),
    "usp": (219, -1.9),
    "ao40": (256, -2.2),
    "ao40-short": (128, -2.3),
    "geoscan": (64, 6.4),
    "fx25": (100, 4),
}
each_link = pytest.mark.parametrize("name", WEAK)


def sent_on(name, count, seed=0, size=None):
    rng = np.random.default_rng(seed)
    sent = [rng.bytes(size or WEAK[name][0]) for _ in range(count)]
    return sent, 2.0 * frame(link(name, spacing=0), sent) - 1, rng


@given(
    frames=st.lists(st.binary(min_size=1, max_size=222), min_size=1, max_size=3),
    flags=st.integers(0, 15),
    gain=st.sampled_from([1, -1, 1e-4, -1e4]),
)
def test_ax100_frames_of_any_size_come_back_to_back(frames, flags, gain):
    with_golay = line_symbols("".join(ax100_asm_text(each, flags) for each in frames))
    scrambled = line_symbols("".join(map(ax100_rs_text, frames)), g3ruh=True)
    assert received("ax100-asm", gain * with_golay) == frames
    assert received("ax100-rs", gain * scrambled) == frames


@pytest.mark.parametrize("filler", [0, 7])
def test_short_packets_keep_their_order_wherever_they_lie(filler):
    sent = [bytes([filler] * size) for size in (9, 1, 2)]
    symbols = line_symbols("".join(map(ax100_asm_text, sent)))
    for delay in range(0, 520, 8):
        assert received("ax100-asm", np.pad(symbols, (delay, 0))) == sent, delay


def test_the_framer_sends_what_the_tests_transmitter_sends():
    data = bytes(range(70))
    bare = {"preamble": 64, "spacing": 0}
    for name, text in (("ax100-asm", ax100_asm_text(data)), ("ax100-rs", ax100_rs_text(data))):
        expected = line_symbols(text + "01" * 16, g3ruh=name == "ax100-rs") > 0
        assert np.array_equal(frame(link(name, **bare), data), expected)


@each_link
def test_the_search_recovers_far_more_frames_and_no_wrong_one(name):
    sent, symbols, rng = sent_on(name, 80)
    soft = noisy(-symbols, WEAK[name][1], rng)
    deframer = StreamDeframer(name)
    found = deframer.push(soft) + deframer.flush()
    plain = received(name, soft, max_work=0)
    assert [each.data for each in found] == [
        each for each in sent if each in {f.data for f in found}
    ]
    assert set(plain) <= {each.data for each in found if not each.rescued}
    assert len(plain) < 0.55 * len(sent)
    assert len(found) >= max(0.6 * len(sent), len(plain) + 0.25 * len(sent))
    assert deframer.stats()["found"] == pytest.approx(len(sent), abs=4)
    assert deframer.stats()["esn0"] == pytest.approx(WEAK[name][1], abs=0.4)


def test_ax100_gets_nearly_all_frames_where_hard_decisions_get_under_half():
    sent, symbols, rng = sent_on("ax100-asm", 300)
    soft = noisy(symbols, 3.5, rng)
    assert len(received("ax100-asm", soft, max_work=0)) < 0.5 * len(sent)
    assert len(set(received("ax100-asm", soft)) & set(sent)) >= 0.98 * len(sent)


@pytest.mark.parametrize("name", ["ax100-asm", "ax100-rs", "geoscan", "ccsds:code=none"])
def test_every_uncoded_link_has_the_equaliser(name):
    sent, symbols, rng = sent_on(name, 30, size={"geoscan": 64, "ccsds:code=none": 223}.get(name))
    soft = noisy(lfilter([0.4, 1, 0.4], 1, symbols), 10 if name == "geoscan" else 6.5, rng)
    assert len(received(name, soft, max_work=0)) <= 10
    assert len(set(received(name, soft)) & set(sent)) >= 27


@each_link
@pytest.mark.parametrize("offset", [0.8, -2.5])
def test_an_offset_costs_no_frame(name, offset):
    sent, symbols, rng = sent_on(name, 8)
    assert received(name, noisy(symbols, WEAK[name][1] + 4, rng) + offset) == sent


@pytest.mark.parametrize("name", ["ax100-asm", "ax100-rs", "u482c"])
@given(seed=st.integers(0, 2**32 - 1))
def test_a_packet_that_a_slicer_takes_is_not_lost_to_an_uneven_gain(name, seed):
    sent, symbols, rng = sent_on(name, 1, seed, 40)
    # Behind the scrambler, each wrong bit makes three.
    scrambled = name == "ax100-rs"
    wrong = [*(256 + rng.choice(8 if scrambled else 32, 1 if scrambled else 4, replace=False))]
    wrong += [] if scrambled else [*(288 + rng.choice(24, 3, replace=False))]
    wrong += [*(312 + 32 * rng.choice(16, 5 if scrambled else 16, replace=False))]
    symbols[wrong] *= -1
    assert received(name, symbols * 10 ** rng.uniform(-2, 2, symbols.size), max_work=0) == sent


def test_the_header_is_decoded_on_soft_bits_beyond_golays_three_errors():
    data = bytes(range(50))
    symbols = line_symbols(ax100_asm_text(data))
    other = line_symbols(golay_text(50 + 32 + 1))
    symbols[96 + np.flatnonzero(other != symbols[96:120])[:6]] *= -0.1
    [found] = deframe("ax100-asm", symbols, max_work=0)
    assert (found.data, found.position, found.corrected, found.rescued) == (data, 64, 0, False)


@pytest.mark.parametrize("error", [1, 2, 4, 8])
def test_a_length_that_is_weakly_wrong_never_puts_parity_into_the_frame(error):
    """Reed-Solomon passes a word that is too long: it makes zeros of the bytes behind it."""
    rng, data = np.random.default_rng(error), bytes(range(47))
    unscrambled = link("ax100-rs", scrambler=None)
    symbols = line_symbols(ax100_rs_text(data, error) + "0110" * 40)
    symbols += rng.normal(0, 0.3, symbols.size)
    symbols[104 - error.bit_length()] = 0.05
    assert received(unscrambled, symbols) == [data]
    assert received(unscrambled, symbols, max_work=0) == []


@pytest.mark.parametrize("idle", ["0", "1", "01"])
def test_a_marker_before_an_idle_line_is_no_frame_of_zeros(idle):
    lead = line_symbols("01" * 32 + AX100_MARKER + "01010001", g3ruh=True)
    for rest in (line_symbols(idle * 900), np.zeros(900)):
        assert received("ax100-rs", np.r_[lead, rest]) == []
    rng, zeros = np.random.default_rng(0), [bytes(48)] * 10
    soft = noisy(line_symbols("".join(map(ax100_rs_text, zeros)), g3ruh=True), 6.5, rng)
    assert received("ax100-rs", soft) == zeros


def test_a_packet_that_is_cut_short_does_not_hide_the_next_one():
    long, short = bytes(range(220)), bytes(range(9))
    symbols = line_symbols(ax100_asm_text(long)[:700] + ax100_asm_text(short))
    soft = np.pad(np.float32(symbols), (0, 3000))
    [(found, came)] = when_each_comes("ax100-asm", soft)
    assert found.data == short
    assert came - symbols.size <= 1024
    assert [each.failed for each in deframe("ax100-asm", soft, keep_failed=True)] == [False, True]


def test_a_packet_inside_another_does_not_displace_it_and_zeros_behind_a_marker_are_none():
    inner = np.packbits(list(map(int, ax100_rs_text(b"inner")))).tobytes()
    blank = inner[8:12] + bytes([40]) + bytes(60)
    for data, others in ((inner, [b"inner"]), (blank, [])):
        outer = bytes(range(20)) + data + bytes(range(40))
        symbols = line_symbols(ax100_rs_text(outer), g3ruh=True)
        assert received("ax100-rs", symbols) == [*others, outer]


@pytest.mark.parametrize("name", ["ax100-asm", "ax100-rs"])
@pytest.mark.parametrize("taps", [[0.45, 1, 0.45], [0, 1, 0.8]])
def test_a_strong_signal_with_a_nearly_closed_eye_gives_just_what_was_sent(name, taps):
    sent, symbols, rng = sent_on(name, 300, size=150)
    assert received(name, noisy(np.convolve(symbols, taps, "same"), 30, rng)) == sent


@pytest.mark.parametrize(("name", "size", "lead"), [("ax100-asm", 223, 56), ("usp", 200, 128)])
def test_a_full_word_that_is_inverted_or_displaced_from_its_fifth_byte_is_no_frame(
    name, size, lead
):
    sent, symbols, _ = sent_on(name, 1, size=size)
    before, after = np.split(symbols, [link(name).preamble + lead + 40])
    assert received(name, np.r_[before, after]) == sent
    for rest in (-after, after[16:], np.r_[before[-16:], after]):
        assert received(name, np.r_[before, rest]) == []


@pytest.mark.parametrize("marker", ["2dd4", "55552dd4", "d391d391", bytes(range(7, 31)).hex()])
@pytest.mark.parametrize("outer", [None, 223])
def test_a_marker_that_is_short_or_repeats_itself_is_found_at_its_best_place(marker, outer):
    rng = np.random.default_rng(6)
    described = link("custom", marker=marker, frame_size=223, reed_solomon=outer, spacing=0)
    sent = [rng.bytes(223) for _ in range(20)]
    assert received(described, noisy(2.0 * frame(described, sent) - 1, 15, rng)) == sent


def test_a_marker_that_is_mostly_preamble_is_refused():
    with pytest.raises(ValueError, match="first 32 bits are a preamble"):
        link("custom", marker="55555555d391")


@each_link
def test_frames_come_promptly_and_alike_from_any_cuts_and_from_bytes(name):
    sent, symbols, rng = sent_on(name, 10)
    soft = in_bytes(noisy(np.pad(symbols, (0, 500)), WEAK[name][1], rng))
    found = when_each_comes(name, soft, 37)
    assert [each for each, _ in found] == deframe(name, soft) != []
    assert [each.data for each, _ in found] == received(name, np.float32(soft))
    length = frame(link(name, spacing=0, preamble=0), sent[0]).size
    assert max(came - each.position - length for each, came in found) <= 1024


@each_link
def test_noise_and_wild_values_give_no_frame(name):
    rng = np.random.default_rng(4)
    soft = rng.standard_normal(1 << 20, np.float32)
    soft[: 1 << 16 : 7] = rng.choice([np.nan, np.inf, -np.inf, 0, 3e38, 1e-44], (1 << 16) // 7 + 1)
    soft[70_000:90_000] = 0
    deframer = StreamDeframer(name)
    assert deframer.push(soft) + deframer.flush() == []
    assert deframer.stats()["lost"] <= 1


def test_u482c_follows_the_flags_and_marks_a_frame_without_a_check():
    data = bytes(range(60))
    kinds = [{}, {"code": "nasa"}, {"randomizer": False}, {"reed_solomon": None}]
    symbols = np.concatenate([2.0 * frame(link("u482c", **kind), data) - 1 for kind in kinds])
    found = deframe("u482c", noisy(symbols, 10, np.random.default_rng(5)))
    assert [(each.data, each.verified) for each in found] == [(data, True)] * 3 + [(data, False)]


def test_usp_chooses_its_block_by_the_frames_size_and_searches_with_the_padding_known():
    bare = link("usp", preamble=0, spacing=0)
    assert [frame(bare, bytes(size)).size for size in (44, 45)] == [128 + 16 * 80, 128 + 16 * 255]
    counts = []
    for size in (50, 219):
        sent, symbols, rng = sent_on("usp", 40, size=size)
        counts.append(len(set(received("usp", noisy(symbols, -2.45, rng))) & set(sent)))
    assert counts[0] >= 20 > 5 >= counts[1]


def test_corrected_counts_the_bytes_that_were_wrong():
    word = satellite.reed_solomon_word(bytes(range(80)))
    symbols = line_symbols(ax100_asm_text(word[:80]))
    symbols[120 + 8 * np.arange(0, 100, 4)] *= -0.1
    [found] = deframe("ax100-asm", symbols)
    assert (found.data, found.corrected, found.rescued) == (word[:80], 25, True)
