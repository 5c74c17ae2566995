# SPDX-License-Identifier: GPL-3.0-or-later
"""A DC offset gets a warning only where the decoder does not remove it."""

import warnings

import numpy as np
import pytest
from gnuradio import mldecode

from support.command import run_command
from support.links import data_in, sent_on

# Enough to hide the two levels of four frames.
NOISE = np.random.default_rng(1).normal(0, 0.78, 4 * 259 * 16)
# Each with the words of its warning.
OFFSETS = {
    "floats": (lambda soft: np.float32(soft + 3), "subtract their mean"),
    "signed bytes": (lambda soft: np.int8(np.rint(16 * soft + 60)), "subtract their mean"),
    "offset bytes": (lambda soft: np.uint8(np.rint(16 * soft + 190)), "subtract their mean"),
    "around 128": (lambda soft: np.float32(np.rint(16 * (soft + NOISE) + 128)), "around 128"),
    "within 0 to 1": (lambda soft: np.float32(soft / 5 + 0.5), "between 0 and 1"),
}


def signal(modulation, kind):
    link, rng = mldecode.ccsds_link(modulation=modulation), np.random.default_rng(0)
    sent, symbols = sent_on(link, 4, rng)
    return link, sent, OFFSETS[kind][0](symbols + rng.normal(0, 0.2, symbols.size))


@pytest.mark.parametrize("kind", OFFSETS)
def test_a_bpsk_link_gives_its_frames_without_a_warning(kind):
    link, sent, soft = signal("bpsk", kind)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert data_in(link, soft) == sent


@pytest.mark.parametrize("kind", OFFSETS)
def test_a_qpsk_link_and_decode_warn(kind):
    link, _, soft = signal("qpsk", kind)
    with pytest.warns(UserWarning, match=OFFSETS[kind][1]):
        mldecode.ccsds_deframe(link, soft)
    with pytest.warns(UserWarning, match=OFFSETS[kind][1]):
        mldecode.decode(link.code, soft)


@pytest.mark.parametrize(("kind", "form"), [("floats", "f32"), ("signed bytes", "s8")])
def test_the_command_warns_on_a_qpsk_link_alone(kind, form):
    def deframe(modulation):
        _, sent, soft = signal(modulation, kind)
        flags = ["--link", f"ccsds:modulation={modulation}", "--format", form, "-o", "-"]
        return b"".join(sent), *run_command("deframe", "-", *flags, stdin=soft.tobytes())

    sent, frames, said = deframe("bpsk")
    assert frames == sent
    assert "warning" not in said
    assert "subtract their mean" in deframe("qpsk")[2]
