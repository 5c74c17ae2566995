# SPDX-License-Identifier: GPL-3.0-or-later

import json

import numpy as np
import pytest
from gnuradio import mldecode

from support.command import run_command

CRC = "crc-16-ccitt,scrambler=pn9"
LINK = ("--code", "ccsds", "--mode", "terminated", "--frame-size", 256, "--crc", CRC)


def test_a_message_comes_back_without_the_frames_that_fail(tmp_path):
    rng = np.random.default_rng(0)
    message = rng.bytes(30 * 50)
    sent, _ = run_command(
        "encode", "-", "--format", "packed", *LINK, "--soft", "-o", "-", stdin=message
    )
    soft = np.frombuffer(sent, np.float32).reshape(50, 524) + rng.normal(0, 0.78, (50, 524))
    soft[7] = rng.standard_normal(524)
    soft.astype(np.float32).tofile(tmp_path / "in.f32")
    flags = ("--packed", "--drop-failed", "--discard-crc", "--json", "-o", tmp_path / "out")
    figures = json.loads(run_command("decode", tmp_path / "in.f32", *LINK, *flags)[0])
    assert (tmp_path / "out").read_bytes() == message[:210] + message[240:]
    assert (figures["frames"], figures["crc_ok"]) == (50, 49)
    assert figures["rescued"] > 2

    bits, said = run_command("decode", tmp_path / "in.f32", *LINK[:-1], "crc-16-x25", "-o", "-")
    assert len(bits) == 50 * 256
    assert "0 of 50 frames pass" in said
    assert "bit_order" in said


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("decode", "-", "--code", "ccsds", "--crc", "crc-32"), "needs --frame-size"),
        (("decode", "-", *LINK[:-2], "--drop-failed"), "go with --crc"),
        (("encode", "-", "--code", "golay-24-12", "--crc", "crc-32"), "no room"),
    ],
)
def test_flags_that_do_not_fit_are_refused(flags, cause):
    assert cause in run_command(*flags, "-o", "-", status=1)[1]


def test_ber_compares_list_sizes_and_counts_undetected_errors(tmp_path):
    link = (*LINK[:-1], "crc-8-lte", "--snr", 1, "--min-errors", 1e6, "--max-words", 500)
    lists = ("--algorithm", "auto:list_size=1,auto:list_size=64")
    flags = ("--state", tmp_path / "state", "--csv", tmp_path / "csv", "--json")
    one, many = json.loads(run_command("ber", *link, *lists, *flags)[0])["points"]
    assert many["word_errors"] < 0.6 * one["word_errors"]
    assert one["undetected"] < 5 < 10 < many["undetected"] < many["word_errors"]
    assert (tmp_path / "csv").read_text().splitlines()[0].endswith(",undetected")
    assert json.loads(run_command("ber", *link, *lists, *flags)[0])["points"] == [one, many]


def test_only_a_link_with_a_crc_has_undetected_errors():
    checked = mldecode.simulate("ebch-64-36", 0, crc="crc-8-lte", max_words=100)
    plain = mldecode.simulate("ebch-64-36", 0, max_words=100)
    assert "undetected" in str(checked)
    assert "undetected" not in str(plain) + plain.csv()
    with pytest.raises(ValueError, match="belongs to the link"):
        mldecode.simulate("ebch-64-36", 0, "auto:crc=crc-8-lte")
