# SPDX-License-Identifier: GPL-3.0-or-later
"""The default algorithm against published error rates and real signals."""

import csv
import json

import numpy as np
import pytest
from gnuradio import mldecode

from support.block_reference import cost, transmit


def errors_and_ml_errors(code, ebn0, count):
    """Maximum likelihood errs too where our wrong word is likelier than the one sent."""
    errors = ml_errors = 0
    for seed in range(0, count, 10_000):
        _, sent, soft = transmit(code, ebn0, min(10_000, count - seed), seed)
        found = mldecode.decode(code, soft).codeword
        wrong = (found != sent).any(axis=1)
        errors += wrong.sum()
        ml_errors += (cost(found[wrong], soft[wrong]) <= cost(sent[wrong], soft[wrong])).sum()
    return errors, ml_errors


@pytest.mark.parametrize(
    ("name", "published_as", "points"),
    [
        ("golay-24-12", "Golay_N24_K12", (3, 4)),
        ("bch-63-45", "BCH_N63_K45", (3.5, 4.5)),
        ("bch-127-106", "BCH_N127_K106", (4, 5)),
        ("rm-128-64", "RM_3_7", (2, 3)),
        ("ccsds-128-64", "ccsds_N128_K64", (2, 2.5)),
    ],
)
def test_auto_meets_the_published_error_rates(shared, name, published_as, points):
    with open(shared / "vectors/ml-fer.csv") as file:
        rows = {float(r["ebn0_db"]): r for r in csv.DictReader(file) if r["code"] == published_as}
    for ebn0 in points:
        published = float(rows[ebn0]["fer"])
        count = min(int(80 / published), 120_000)
        errors, ml_errors = errors_and_ml_errors(mldecode.block_code(name), ebn0, count)
        spread = np.sqrt(1 / (published * count) + 1 / int(rows[ebn0]["frame_errors"]))
        assert errors / count == pytest.approx(published, rel=3 * spread)
        assert errors <= 1.1 * ml_errors


def test_auto_errs_hardly_more_than_maximum_likelihood_on_ebch_128_64_at_2_db():
    errors, ml_errors = errors_and_ml_errors(mldecode.block_code("ebch-128-64"), 2, 15_000)
    assert 60 < errors <= 1.05 * ml_errors


@pytest.mark.parametrize(("recording", "count"), [("golay-ax100", 78), ("golay-u482c", 36)])
def test_all_recorded_golay_words_decode(shared, recording, count):
    facts = json.loads((shared / f"recordings/{recording}.json").read_text())
    soft = np.fromfile(shared / f"recordings/{recording}.f32", "<f4").reshape(count, 24)
    decoded = mldecode.decode(mldecode.block_code(generator=facts["generator_rows"]), soft)
    values = decoded.bits @ (1 << np.arange(11, -1, -1))
    assert values.tolist() == [word["data"] for word in facts["words"]]
    assert decoded.corrections.tolist() == [word["hard_errors"] for word in facts["words"]]


def test_off_air_ft8_words_decode(shared):
    folder = shared / "vectors/ft8"
    code = mldecode.read_code(folder / "ft8_174_91_H.txt", "parity-check")
    decoded = mldecode.decode(code, -np.load(folder / "llr.npy"))
    assert (decoded.bits == np.load(folder / "codewords.npy")[:, :91]).all(axis=1).sum() >= 982


def test_auto_spends_less_on_noise_than_on_a_hopeless_signal():
    code = mldecode.block_code("ebch-128-64")
    noise = np.random.default_rng(0).standard_normal((200, code.n))
    # Magnitudes this steady pass for a signal, whatever the signs.
    steady = noise + 0.2 * np.sign(noise)
    lean, thorough = (mldecode.decode(code, soft).work.mean() for soft in (noise, steady))
    assert lean < 7e5 < thorough


@pytest.mark.parametrize(
    ("name", "ebn0", "count"),
    [
        ("eqr-104-52", 1.5, 3000),
        ("ebch-128-36", 0.5, 400),
        ("rm-128-64", 1.5, 1500),
        ("polar-128-64", 1.5, 1000),
        ("ccsds-128-64", 1.5, 1500),
    ],
)
def test_skipping_unlikely_patterns_saves_work_and_hardly_costs_a_word(name, ebn0, count):
    code = mldecode.block_code(name)
    _, _, soft = transmit(code, ebn0, count)
    auto, exact = (mldecode.decode(code, soft, exact=exact) for exact in (False, True))
    assert (cost(auto.codeword, soft) > 1.00001 * cost(exact.codeword, soft)).sum() <= 1
    assert auto.work.mean() < 0.6 * exact.work.mean()


def test_auto_looks_past_the_many_neighbours_of_a_reed_muller_word():
    # Maximum likelihood is published at 2.9e-3; trusting a neighbour gives 1.3e-2.
    errors, _ = errors_and_ml_errors(mldecode.block_code("rm-256-163"), 2.5, 2000)
    assert errors < 13


def test_a_designed_polar_code_meets_its_published_error_rate():
    # 6.8e-3, for a design at an Es/N0 of 3 dB.
    errors, _ = errors_and_ml_errors(mldecode.block_code("polar-128-64", design_snr=6), 2.5, 10_000)
    assert errors == pytest.approx(68, rel=0.4)
