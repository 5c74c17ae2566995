# SPDX-License-Identifier: GPL-3.0-or-later
"""A Reed-Solomon word that fails says so in the block, the command and a simulation."""

import json

import numpy as np
import pytest
from gnuradio import mldecode

from support.command import run_command
from support.flowgraph import run_block, wait_for
from support.rig import Rig, pdu, post

NAME = "rs-48-32:field=0x11d"
BITS = np.random.default_rng(0).integers(0, 2, (3, 256), np.uint8)
SOFT = np.float32(2.0 * mldecode.encode(NAME, BITS) - 1)
SOFT[0, ::20] *= -0.1  # 20 wrong bytes
SOFT[1] = np.random.default_rng(1).standard_normal(384)


@pytest.mark.parametrize("stream", [False, True])
def test_the_block_tags_and_counts_it(stream):
    block = mldecode.block_decoder(NAME, stream=stream)
    output = run_block(block, SOFT.ravel() if stream else SOFT)
    assert np.array_equal(output.items.reshape(3, 256)[::2], BITS[::2])
    assert [at for at, key, _ in output.tags if key == "failed"] == [256 if stream else 1]
    assert block.stats()["failed"] == 1
    assert block.stats()["channel_error_rate"] == pytest.approx(20 / 768)


def test_a_pdus_metadata_counts_it():
    with Rig(mldecode.block_decoder(NAME), [SOFT], np.uint8) as rig:
        for words in (SOFT, SOFT[0]):
            post(rig.block, "pdus", pdu(words.ravel()))
        wait_for(lambda: rig.block.stats()["items"] == 4)
        pdus = rig.finish().messages["pdus"]
    assert [metadata["failed"] for metadata, _ in pdus] == [1, 0]
    assert np.array_equal(pdus[1][1], BITS[0])


def test_the_command_counts_it_and_can_drop_it(tmp_path):
    data, decoded = np.packbits(BITS, axis=1), tmp_path / "decoded"
    coded, _ = run_command(
        "encode", "-", "--format=packed", "--code", NAME, "-o-", stdin=data.tobytes()
    )
    assert coded == mldecode.encode(NAME, BITS).tobytes()
    flags = ["--format=f32", "--code", NAME, "--packed", "--drop-failed", "-o", decoded]
    _, summary = run_command("decode", "-", *flags, stdin=SOFT.tobytes())
    assert "1 of 3 words failed" in summary
    assert decoded.read_bytes() == data[::2].tobytes()


def test_the_command_claims_no_clean_channel_if_every_word_fails():
    noise = np.random.default_rng(0).standard_normal(3 * 1632, np.float32)
    flags = ("--format", "f32", "--code", "rs-dvb", "-o", "-")
    said = run_command("decode", "-", *flags, stdin=noise.tobytes())[1]
    assert "3 of 3 words failed" in said
    assert "channel errors" not in said


def test_a_simulation_counts_the_wrong_words_that_did_not_fail(tmp_path):
    def run(name):
        return mldecode.simulate(name, 3, min_errors=30, state=tmp_path / name, workers=1).points[0]

    strong, weak = run("rs-64-32"), run("rs-255-253")
    assert (strong.word_errors, strong.undetected) == (30, 0)
    assert weak.undetected > 25
    assert run("rs-255-253") == weak


def test_the_command_describes_a_preset():
    facts = json.loads(run_command("codes", "rs-dvb", "--json")[0])
    assert [facts[key] for key in ("n", "k", "field", "first_root")] == [204, 188, 0x11D, 0]
