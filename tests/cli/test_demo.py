# SPDX-License-Identifier: GPL-3.0-or-later

import json

from support.command import run_command


def test_the_demo_shows_each_decoder_at_work():
    report = json.loads(run_command("demo", "--json")[0])
    noisy, faint, clean = report["conv"]
    assert 0 < noisy["bit_errors"] <= noisy["stock_bit_errors"] < 1000
    assert faint["bit_errors"] < 1000 < faint["stock_bit_errors"]
    assert clean["bit_errors"] == 0
    first, _, last = report["block"]
    assert last["word_errors"] == 0 < first["word_errors"] < 30
    assert last["work_per_word"] < first["work_per_word"] / 1000
    assert [(row["esn0"], row["es_n0"]) for row in report["ccsds"]] == [(-2, -2), (-1.8, -1.8)]
    assert [row["frames_right"] for row in report["cck"]] == [20, 20]
    assert all(row["ber"] < row["mmse_ber"] < row["zf_ber"] for row in report["mimo"])


def test_one_family_is_a_table_and_nothing_else():
    output, errors = run_command("demo", "cck")
    assert (output.count(b"20 of 20"), output.count(b"---\n"), errors) == (2, 1, "")
