# SPDX-License-Identifier: GPL-3.0-or-later
"""A stream's Es/N0 and channel error rate, against those of all its soft bits."""

import json

import numpy as np
import pytest
from gnuradio import mldecode

from support.command import run_command
from support.flowgraph import run_block


def received(count, weak, variance=0.05):
    """Soft bits whose signal is a quarter as strong at `weak`, their Es/N0 and their error rate."""
    rng = np.random.default_rng(0)
    sent = 2.0 * mldecode.encode("ccsds", rng.integers(0, 2, count)) - 1
    amplitude = np.ones(sent.size)
    amplitude[weak] = 0.25
    soft = np.float32(amplitude * sent + variance**0.5 * rng.standard_normal(sent.size))
    agreement = soft * sent
    return soft, 10 * np.log10(agreement.mean() ** 2 / 2 / agreement.var()), np.mean(agreement < 0)


@pytest.mark.parametrize("sync", [False, True])
@pytest.mark.parametrize("count", [20_000, 100_000])
@pytest.mark.parametrize("weak", [np.s_[:800], np.s_[:3000], np.s_[-800:]], ids=str)
def test_a_weak_opening_or_ending_counts_for_its_length(weak, count, sync):
    soft, esn0, _ = received(count, weak)
    assert mldecode.decode("ccsds", soft, sync=sync).esn0 == pytest.approx(esn0, abs=0.7)


@pytest.mark.parametrize("flags", [[], ["--sync"]])
def test_the_command_weighs_a_weak_opening_alike(flags, tmp_path):
    soft, esn0, error_rate = received(20_000, np.s_[:800])
    soft.tofile(path := tmp_path / "pass.f32")
    printed, _ = run_command(
        "decode", path, "--code", "ccsds", "-o", tmp_path / "bits", "--json", *flags
    )
    assert json.loads(printed)["esn0"] == pytest.approx(esn0, abs=0.5)
    assert json.loads(printed)["channel_error_rate"] == pytest.approx(error_rate, rel=0.25)


@pytest.mark.parametrize("sync", [False, True])
def test_the_block_weighs_it_alike_and_ends_at_the_later_level(sync):
    soft, _, error_rate = received(20_000, np.s_[:800])
    decoder = mldecode.viterbi_decoder("ccsds", sync=sync)
    run_block(decoder, soft)
    assert decoder.stats()["channel_error_rate"] == pytest.approx(error_rate, rel=0.25)
    assert decoder.stats()["esn0"] == pytest.approx(10, abs=0.5)


@pytest.mark.parametrize("piece", [700, 5000, 400_000])
def test_the_error_rate_does_not_depend_on_how_the_stream_is_cut(piece):
    soft, _, error_rate = received(200_000, np.s_[:100_000], variance=0.03)
    decoder = mldecode.StreamDecoder("ccsds")
    for part in [*np.split(soft[:100_000], range(piece, 100_000, piece)), soft[100_000:]]:
        decoder.push(part)
    decoder.flush()
    assert decoder.stats()["channel_error_rate"] == pytest.approx(error_rate, rel=0.15)


@pytest.mark.parametrize("name", ["by701", "ks_1q", "trisat", "lilacsat1", "by02"])
def test_a_recordings_error_rate_is_that_of_re_encoding_all_of_it(name, shared):
    soft = np.fromfile(shared / "recordings" / f"{name}.f32", "<f4")
    code = mldecode.identify(soft)[0].code
    aligned = [soft[offset:][: soft.size // 2 * 2 - 2] for offset in (0, 1)]
    soft = max(aligned, key=lambda values: mldecode.decode(code, values).locked_share)
    decoder = mldecode.StreamDecoder(code)
    again = mldecode.encode(code, np.append(decoder.push(soft), decoder.flush()))
    error_rate = np.mean((again != (soft > 0))[soft != 0])
    assert decoder.stats()["channel_error_rate"] == pytest.approx(error_rate, abs=0.015)
