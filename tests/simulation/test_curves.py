# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated channels against theory and published figures, and what `simulate` promises."""

import csv
import io
import math

import numpy as np
import pytest
from gnuradio import digital, mldecode
from gnuradio.mldecode import simulate


def q(x):
    return math.erfc(x / math.sqrt(2)) / 2


def assert_ber(point, expected):
    """Within twice the interval's reach, about four standard errors, which is itself small."""
    assert point.ber_high < 1.15 * point.ber_low
    assert abs(point.ber - expected) < point.ber_high - point.ber_low


def test_a_repetition_code_gains_nothing_over_uncoded_bpsk():
    code = mldecode.block_code(generator=[[1, 1, 1]])
    for point in simulate(code, [0, 4], min_errors=3000).points:
        assert_ber(point, q(math.sqrt(2 * 10 ** (point.snr / 10))))


def test_a_terminated_frame_pays_for_its_tail():
    # One bit gives the impulse response: two codewords that differ in 10 of 14 code bits.
    (point,) = simulate("ccsds", 2, mode="terminated", frame_size=1, min_errors=2000).points
    assert_ber(point, q(math.sqrt(2 * 10 / 14 * 10**0.2)))


@pytest.mark.parametrize(
    ("name", "ebn0", "frame_size"), [("ccsds", 1, 16), ("ccsds", 2, 8192), ("dvb-s-3/4", 3, 100)]
)
def test_streamed_words_err_as_one_long_stream_does(name, ebn0, frame_size):
    code, rng = mldecode.conv_code(name), np.random.default_rng(0)
    bits = rng.integers(0, 2, 3_000_000, np.uint8)
    sent = 2 * mldecode.encode(code, bits).astype(np.float32) - 1
    sigma = (2 * code.rate * 10 ** (ebn0 / 10)) ** -0.5
    soft = sent + sigma * rng.standard_normal(sent.size, np.float32)
    (point,) = simulate(name, ebn0, frame_size=frame_size, min_errors=300).points
    assert point.ber == pytest.approx(np.mean(mldecode.decode(code, soft).bits != bits), rel=0.25)


@pytest.mark.parametrize(("receive", "constellation"), [(1, "qpsk"), (2, "4qam"), (2, [-5, 5])])
def test_one_transmit_antenna_has_the_error_rate_of_maximal_ratio_combining(receive, constellation):
    options = {"transmit": 1, "receive": receive, "constellation": constellation}
    (point,) = simulate("mimo", 6, min_errors=3000, **options).points
    per_bit = 10**0.6 / (point.bits / point.words)
    p = (1 - math.sqrt(per_bit / (1 + per_bit))) / 2
    assert_ber(point, p if receive == 1 else p**2 * (3 - 2 * p))


def test_zero_forcing_on_two_by_two_has_no_diversity_and_half_the_power():
    (point,) = simulate("mimo", 10, "zf", constellation="bpsk", min_errors=3000).points
    assert_ber(point, (1 - math.sqrt(5 / 6)) / 2)


def test_bits_are_counted_by_a_constellations_own_labels():
    def bit_errors(labels):
        points = [1, 1j, -1, -1j]
        constellation = digital.constellation_calcdist(points, labels, 4, 1).base()
        curves = simulate("mimo", 20, transmit=1, constellation=constellation)
        return curves.points[0].bit_errors

    assert bit_errors([0, 1, 3, 2]) < 120 < 130 < bit_errors([0, 1, 2, 3])


def test_cck_symbols_err_just_under_the_union_bound():
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)
    codewords = mldecode.cck_modulate(bits)
    distances = np.linalg.norm(codewords[1:] - codewords[0], axis=1)
    bound = sum(q(distance * math.sqrt(10**0.6 / 2)) for distance in distances)
    (point,) = simulate("cck", 6, frame_size=8, min_errors=300).points
    assert 0.7 * bound < point.wer < 1.1 * bound


@pytest.mark.parametrize(
    ("name", "published_as"),
    [("golay-24-12", "Golay_N24_K12"), ("hamming-7-4", "BCH_N7_K4"), ("bch-63-45", "BCH_N63_K45")],
)
def test_block_codes_meet_their_published_error_rates(shared, name, published_as):
    with open(shared / "vectors/ml-fer.csv") as file:
        rows = {float(r["ebn0_db"]): r for r in csv.DictReader(file) if r["code"] == published_as}
    for point in simulate(name, [2, 3], min_errors=400).points:
        spread = math.sqrt(1 / 400 + 1 / int(rows[point.snr]["frame_errors"]))
        assert point.wer == pytest.approx(float(rows[point.snr]["fer"]), rel=3 * spread)


@pytest.mark.parametrize(
    ("system", "snr", "options"),
    [
        ("ccsds", 3, {"frame_size": 500}),
        ("lte", 1, {"mode": "tailbiting", "frame_size": 40}),
        ("gsm", 3, {"mode": "truncated", "frame_size": 30, "start_state": 5}),
        ("bch-63-45", 3, {}),
        ("cck", 1, {"rate": 5.5, "frame_size": 400}),
        ("mimo", 18, {"transmit": 3, "constellation": "16qam"}),
    ],
)
def test_the_result_depends_on_the_seed_and_not_on_the_workers(system, snr, options):
    def points(**more):
        return simulate(system, snr, min_errors=30, **options, **more).points

    assert points(workers=1) == points(workers=5) != points(seed=1)


def test_algorithms_see_the_same_noise_in_any_company():
    names = ["trellis", "a-star", "osd:order=0", "hartmann-rudolph"]
    trellis, a_star, osd, _ = simulate("golay-24-12", 2, names).points
    assert (trellis.words, trellis.bit_errors) == (a_star.words, a_star.bit_errors)
    assert trellis.work > a_star.work
    assert osd.wer_low > a_star.wer_high
    assert osd.uncertified > a_star.uncertified == 0
    assert simulate("golay-24-12", [1, 2], "a-star").points[1] == a_star


def test_a_point_ends_at_its_last_error_or_at_the_cap():
    noisy, clean = simulate("golay-24-12", [1, 12], min_errors=7, max_words=1234).points
    assert (noisy.word_errors, clean.words, clean.ber, clean.ber_low) == (7, 1234, 0, 0)
    assert clean.wer_high == pytest.approx(1 - 0.025 ** (1 / 1234))
    assert simulate("golay-24-12", 1, max_words=noisy.words - 1).points[0].word_errors == 6


def test_the_table_the_csv_and_the_plot_show_the_points():
    curves = simulate("mimo", [5, 10, 90], ["auto", "mmse"], max_words=2000)
    rows = list(csv.DictReader(io.StringIO(curves.csv())))
    assert [float(row["ber_high"]) for row in rows] == [point.ber_high for point in curves.points]
    assert all(f" {point.word_errors}/{point.words} " in str(curves) for point in curves.points)
    ber, _, work = curves.plot().axes
    assert ber.containers[1][0].get_xydata().tolist() == [
        [p.snr, p.ber] for p in curves.points[3:5]
    ]
    assert work.containers[0][0].get_ydata().tolist() == [p.work for p in curves.points[:3]]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (("ccds", 3), {}, "did you mean 'ccsds'"),
        ((7, 3), {}, "system must be"),
        (("ccsds", []), {}, "1 to 1000 values"),
        (("ccsds", [1, math.nan]), {}, "not nan"),
        (("ccsds", "3"), {}, "must be a number"),
        (("ccsds", 3, ["auto", "quick"]), {}, "quick"),
        (("ccsds", 3, []), {}, "at least one"),
        (("ccsds", 3, "lazy:96"), {}, "NAME=VALUE"),
        (("ccsds", 3), {"mode": "terminated"}, "needs a frame_size"),
        (("ccsds", 3), {"sync": True}, "in step"),
        (("ccsds", 3), {"threads": 2}, "workers"),
        (("ccsds", 3), {"min_errors": 0}, "min_errors must be at least 1"),
        (("ccsds", 3), {"scheduler": ""}, "must be an address"),
        (("golay-24-12", 3), {"frame_size": 12}, "no option 'frame_size'"),
        (("cck", 3), {"frame_size": 12}, "whole symbols"),
        (("cck", 3), {"order": 2}, "no option 'order'"),
        (("mimo", 3), {"constellation": [1, 2, 3]}, "power of two"),
    ],
)
def test_bad_arguments_are_named(arguments, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        simulate(*arguments, **options)
