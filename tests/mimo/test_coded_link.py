# SPDX-License-Identifier: GPL-3.0-or-later

from gr_mldecode.benchmarks.papers import mimo as paper
from gr_mldecode.demos.mimo import run_link


def test_the_coded_link_beats_the_same_link_with_mmse():
    sphere, mmse, zero_forcing = (run_link(name, 14, 200)[0] for name in ("auto", "mmse", "zf"))
    assert 0 < 2 * sphere < mmse < zero_forcing < 0.02


def test_the_coded_link_is_free_of_errors_on_a_clean_signal():
    assert run_link("auto", 30, 10)[0] == 0


def test_the_papers_savings_are_reproduced(tmp_path):
    findings = paper.reproduce(tmp_path, 0.01)
    ordered, extra, _, dijkstra, both = (float(f.ours.rstrip("%")) for f in findings[:5])
    assert 30 < ordered < both < 90
    assert 10 < dijkstra < both
    assert 5 < extra < 20
    assert len(list(tmp_path.glob("*.png"))) == 2
