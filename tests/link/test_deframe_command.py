# SPDX-License-Identifier: GPL-3.0-or-later
"""The deframer in the command line, and on bytes in a flowgraph."""

import json

import numpy as np
import pytest
from gnuradio import mldecode

from support import satellite
from support.command import run_command
from support.flowgraph import run_block

SENT = [b"\xc0\xdb" + bytes(range(112)), bytes(range(114))]
SOFT = np.int8(50 * satellite.symbols_of(satellite.channel_bytes(SENT), True))
CADUS = [satellite.MARKER + satellite.reed_solomon_word(frame) for frame in SENT]
KISS = b"\xc0\0\xdb\xdc\xdb\xdd" + SENT[0][2:] + b"\xc0\xc0\0" + SENT[1] + b"\xc0"


@pytest.mark.parametrize(
    ("name", "expected"), [("a.bin", b"".join(SENT)), ("a.cadu", b"".join(CADUS)), ("a.kiss", KISS)]
)
def test_the_outputs_name_chooses_its_form(tmp_path, name, expected):
    link = "ccsds:frame_size=114:basis=conventional:differential=true:marker=1acffc1d"
    flags = ["--format", "s8", "--link", link, "--json", "-o", tmp_path / name]
    flags += ["--plot", tmp_path / "a.svg"] if "bin" in name else []
    printed, _ = run_command("deframe", "-", *flags, stdin=SOFT.tobytes())
    assert (tmp_path / name).read_bytes() == expected
    figures = json.loads(printed)
    assert figures["plain"] == 2
    assert figures["esn0"] == figures["es_n0"] > 10
    assert "bin" not in name or "plain: 2" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(("kind", "zero"), [("int8", 0), ("uint8", 128)])
def test_the_block_takes_bytes_and_gives_cadus(kind, zero):
    block = mldecode.ccsds_deframer("by70-1", input_type=kind, cadu=True)
    output = run_block(block, SOFT.view(np.uint8) ^ np.uint8(zero), dtype=None, ports=["frames"])
    assert [bytes(data) for _, data in output.messages["frames"]] == CADUS
    assert [facts["position"] for facts, _ in output.messages["frames"]] == [0, 2400]


def test_ber_simulates_a_link_with_and_without_the_search(tmp_path):
    flags = ["--snr", 1.7, "--algorithm", "auto,plain", "--max-words", 60, "--json"]
    printed, _ = run_command("ber", "--link", "ks-1q", *flags, "--state", tmp_path / "state")
    searched, plain = json.loads(printed)["points"]
    assert 0 < searched["wer"] < plain["wer"] - 0.1
