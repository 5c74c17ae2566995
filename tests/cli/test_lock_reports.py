# SPDX-License-Identifier: GPL-3.0-or-later
"""What `decode` says of its signal, and `identify`."""

import json
import shlex

import numpy as np
import pytest
from gnuradio import mldecode

from support.command import run_command
from support.conv_reference import transmit

BITS, SOFT = transmit(mldecode.conv_code("ccsds"), 20_000, 6)
NOISE = np.random.default_rng(0).standard_normal(40_000, np.float32)


def decode(soft, *flags):
    bits, errors = run_command("decode", *flags, "-", "-o", "-", stdin=soft.tobytes())
    return np.frombuffer(bits, np.uint8), errors


def test_the_locked_share_is_told_in_words_and_as_json():
    half = np.append(NOISE, SOFT)
    assert "50% locked at Es/N0 3.0 dB" in decode(half, "--code", "ccsds")[1]
    figures = json.loads(decode(half, "--code", "ccsds", "--json")[1])
    assert figures["locked"] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("soft", "code", "advice"),
    [
        (SOFT, "dvb-s-3/4", "These flags fit: --code ccsds --sync"),
        (SOFT[1:-1], "ccsds", "These flags fit: --code ccsds --sync"),
        (NOISE, "ccsds", "may be noise"),
        (0 * NOISE, "ccsds-uninverted", "may be noise"),
    ],
    ids=["a wrong code", "a missing --sync", "noise", "zeros"],
)
def test_garbage_gets_a_warning_with_advice(soft, code, advice):
    errors = decode(soft, "--code", code)[1]
    assert "warning: nothing locked" in errors
    assert advice in errors
    assert "channel errors" not in errors


def test_sync_takes_a_modulation_or_stands_alone_before_the_file():
    turned = (SOFT.view(np.complex64) * np.complex64(1j)).view(np.float32)
    assert np.ptp(decode(turned, "--code", "ccsds", "--sync", "qpsk")[0] ^ BITS) == 0
    assert np.array_equal(decode(np.append(NOISE[0], SOFT), "--code", "ccsds", "--sync")[0], BITS)


def test_words_get_an_error_figure():
    soft = 2 * mldecode.encode("golay-24-12", BITS[:1200].reshape(-1, 12)).astype(np.float32) - 1
    soft[:, 5:7] *= -1
    assert "8.3% channel errors" in decode(soft, "--code", "golay-24-12")[1]


def test_the_flags_that_identify_names_decode_the_file(tmp_path):
    code = mldecode.conv_code(7, [91, -121], "1101")
    bits, soft = transmit(code, 20_000, 7)
    soft.tofile(path := tmp_path / "pass.f32")
    flags = shlex.split(run_command("identify", path)[0].decode().splitlines()[0], comments=True)
    assert np.ptp(decode(soft, *flags)[0] ^ bits) == 0
    NOISE.tofile(path)
    assert json.loads(run_command("identify", path, "--json")[0])["codes"] == []
