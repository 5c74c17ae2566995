# SPDX-License-Identifier: GPL-3.0-or-later
"""The papers' results run, and agree with the papers as far as a short run can tell."""

import re

import pytest

from gr_mldecode.benchmarks.papers import (
    approximate_ml,
    polar_sphere_decoder,
    priority_first_search,
)


def findings_of(paper, folder):
    ours = {finding.quantity: finding.ours for finding in paper.reproduce(folder, 0.01)}
    [plot] = folder.iterdir()
    assert plot.read_bytes().startswith(b"\x89PNG")
    return ours


def number(text):
    return float(re.search(r"-?\d[\d,.]*", text)[0].replace(",", ""))


def test_a_star_needs_no_search_as_often_as_in_the_paper(tmp_path):
    ours = findings_of(priority_first_search, tmp_path)
    # Of 350 words, so with a standard deviation of one point.
    assert number(ours["eqr-104-52, 5 dB: no search"]) == pytest.approx(97.2, abs=2)
    assert number(ours["ebch-128-64, 5 dB: no search"]) == pytest.approx(96.0, abs=2)


def test_the_sphere_decoders_bounds_save_nodes_and_change_no_word(tmp_path):
    ours = findings_of(polar_sphere_decoder, tmp_path)
    with_bounds = number(ours["RM(64,57), 4 dB: nodes, fixed bounds"])
    assert 500 < with_bounds < 2000  # The paper has about 1,000.
    assert number(ours["RM(64,57), 4 dB: nodes, no bounds"]) > 10 * with_bounds
    assert ours["RM(64,57), 4 dB: errors with and without bounds"].split(",")[0] == "same words"


def test_the_approximate_schemes_lose_as_little_as_in_the_paper(tmp_path):
    losses = {
        quantity.partition("loss of ")[2]: number(text)
        for quantity, text in findings_of(approximate_ml, tmp_path).items()
    }
    assert losses["Hartmann-Rudolph, in full"] < 0.1
    assert losses["Hartmann-Rudolph, 0 iterations"] > 0.5
    for scheme in ("Dorsch, 10,000 patterns", "1,000 masks", "partial syndrome, 20 masks"):
        assert losses[scheme] < 0.5, scheme
