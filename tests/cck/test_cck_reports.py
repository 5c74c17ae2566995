# SPDX-License-Identifier: GPL-3.0-or-later
"""The benchmark's peer and the paper's figures."""

import numpy as np

from gr_mldecode.benchmarks.papers import cck as paper
from gr_mldecode.benchmarks.scalar_fht import ScalarFht
from support import cck


def test_the_scalar_peer_is_exact():
    _, chips = cck.noisy_packet(2000, 11, 0, np.random.default_rng(0))
    peer = ScalarFht(chips)
    peer()
    assert np.array_equal(peer.bits, cck.bits_of(cck.exhaustive_phases(chips, 11), 11))


def test_the_losses_are_those_that_the_manual_reports(tmp_path):
    """They are 0.5 and 2.0 dB. The paper has 0.2 and 2.4, and docs/papers/cck.md says why."""
    found = {finding.quantity: finding.ours for finding in paper.reproduce(tmp_path, 0.01)}
    assert 0.3 < float(found["hybrid: greatest loss in SNR"].split()[0]) < 0.8
    assert 1.8 < float(found["majority: greatest loss in SNR"].split()[0]) < 2.8
    assert (tmp_path / "cck.png").stat().st_size > 10000
