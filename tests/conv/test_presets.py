# SPDX-License-Identifier: GPL-3.0-or-later
"""Presets against frames as their standards build them, and against other decoders."""

import warnings

import numpy as np
import pytest
from gnuradio import fec, mldecode

from support.flowgraph import run_block

M17 = [(0, 3, 4), (0, 1, 2, 4)]
M17_P1 = [int(at % 4 != 2) for at in range(61)]
G133, G171, G145, G165 = (0, 2, 3, 5, 6), (0, 1, 2, 3, 6), (0, 1, 4, 6), (0, 1, 2, 4, 6)


# The delays that each output sums, the pattern, and a frame's published sizes.
@pytest.mark.parametrize(
    ("name", "delays", "pattern", "mode", "size", "sent"),
    [
        ("m17-p1", M17, M17_P1, "terminated", 240, 368),
        ("m17-p2", M17, [1] * 11 + [0], "terminated", 144, 272),
        ("m17-p3", M17, [1] * 7 + [0], "terminated", 206, 368),
        ("dab", [G133, G171, G145, G133], [1], "terminated", 768, 3096),
        ("nrsc-5-2/5", [G133, G171, G165], [1, 1, 1, 1, 1, 0], "tailbiting", 80, 200),
    ],
)
def test_a_frame_is_the_standards_and_decodes(name, delays, pattern, mode, size, sent):
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, size)
    ring = np.pad(bits, (0, max(delays[0]) * (mode == "terminated")))
    whole = np.ravel([sum(np.roll(ring, by) for by in taps) % 2 for taps in delays], order="F")
    frame = whole[np.resize(pattern, whole.size) == 1]
    assert frame.size == sent
    assert np.array_equal(mldecode.encode(name, bits, mode), frame)
    soft = 2.0 * frame - 1 + 0.4 * rng.standard_normal(sent)
    assert np.array_equal(mldecode.decode(name, soft, mode=mode).bits, bits)


def test_a_galileo_page_is_a_codeword():
    # The odd I/NAV page in GNSS-SDR's tests, as sent: interleaved in 8 rows.
    page = bytes.fromhex("b800f4a5dffc377980005678ffbca32c02f5df1ff41503c0205f86fffc33")
    symbols = np.unpackbits(np.frombuffer(page, np.uint8)).reshape(8, 30).T.ravel()
    bits = mldecode.decode("galileo", 2.0 * symbols - 1, mode="terminated").bits
    assert (bits.size, bits[0]) == (114, 1)
    assert np.array_equal(mldecode.encode("galileo", bits, "terminated"), symbols)


def test_decode_ccsds_27_fb_is_the_nasa_preset_four_bytes_late():
    data = np.random.default_rng(0).integers(0, 256, 200, np.uint8)
    soft = 2 * mldecode.encode("nasa", np.unpackbits(data)).astype(np.float32) - 1
    theirs = run_block(fec.decode_ccsds_27_fb(), soft).items.ravel()
    assert np.array_equal(theirs[4:], data[:-4])


@pytest.mark.parametrize(
    ("pattern", "advice"), [("110110", "preset 'ccsds-3/4'"), ("1110", "'ccsds-uninverted'")]
)
def test_puncturing_ccsds_warns_and_keeps_the_inversion(pattern, advice):
    with pytest.warns(UserWarning, match=advice):
        code = mldecode.conv_code("ccsds", puncture=pattern)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert code == mldecode.conv_code(7, [79, -109], pattern)
        assert mldecode.conv_code("ccsds", puncture="11") == mldecode.conv_code("ccsds")


def test_umts_alone_is_ambiguous():
    with pytest.raises(ValueError, match="'umts-1/2' and 'umts-1/3'"):
        mldecode.conv_code("UMTS")
