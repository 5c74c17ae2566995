# SPDX-License-Identifier: GPL-3.0-or-later
"""Other programs read what the framers send, and we read what they and real satellites send."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from gnuradio import mldecode
from scipy.io import wavfile

from gr_mldecode.benchmarks import satellites_peer
from gr_mldecode.benchmarks.noise_margin import read_recording
from support.links import received

needs_gr_satellites = pytest.mark.skipif(
    not satellites_peer.is_installed(), reason="gr-satellites is not installed"
)
needs_dire_wolf = pytest.mark.skipif(
    not shutil.which("gen_packets"), reason="Dire Wolf is not installed"
)


@needs_gr_satellites
@pytest.mark.parametrize(
    ("link", "sizes"),
    [
        ("ax25", [1, 20, 300]),
        ("ax25-g3ruh", [1, 20, 300]),
        ("ax100-asm", [1, 100, 223]),
        ("ax100-rs", [1, 100, 222]),
        ("u482c", [1, 223]),
        ("u482c:code=nasa", [1, 94]),
        ("u482c:reed_solomon=none:randomizer=no", [5, 255]),
        ("usp", [1, 44, 45, 219]),
        ("ao40", [256, 256]),
        ("ao40-short", [128, 128]),
        ("geoscan", [64, 64]),
    ],
)
def test_gr_satellites_reads_what_we_send(link, sizes):
    name = link.partition(":")[0]
    if not satellites_peer.has_deframer(name):
        pytest.skip("this release of gr-satellites lacks the link")
    sent = [np.random.default_rng(size).bytes(size) for size in sizes]
    assert satellites_peer.deframe(name, np.float32(2.0 * mldecode.frame(link, sent) - 1)) == sent


@needs_gr_satellites
def test_each_recording_gives_at_least_gr_satellites_frames_from_the_same_symbols(shared):
    folder = shared / "recordings/packets"
    for entry in json.loads((folder / "index.json").read_text()):
        samples, rate = read_recording(folder, entry)
        soft = satellites_peer.demodulate(samples, rate, entry)
        listed = set(map(bytes.fromhex, entry["frames"]))
        ours = set(received(entry["link"], soft))
        # Its demodulator's timing slips on some runs, and then neither deframer gets every frame.
        if not listed <= ours:
            assert listed & set(satellites_peer.deframe(entry["link"], soft)) <= ours, entry["name"]
            assert entry["name"] in ("athenoxat_1", "pwsat2")


@needs_dire_wolf
@pytest.mark.parametrize("parity", [0, 16, 32, 64])
def test_we_read_dire_wolf(tmp_path, parity):
    texts = [b"x" * size for size in (5, 35, 90, 160)]
    (tmp_path / "in").write_bytes(b"".join(b"N0CALL>TEST:" + text + b"\n" for text in texts))
    flags = ["-X", str(parity)] if parity else []
    command = ["gen_packets", "-B", "9600", "-r", "48000", *flags, "-o", "out.wav", "in"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    audio = np.float32(wavfile.read(tmp_path / "out.wav")[1])
    soft = max((audio[phase::5] for phase in range(5)), key=lambda each: abs(each).sum())
    if parity:
        # No frame passes its CRC now without Reed-Solomon.
        for each in mldecode.deframe("fx25:scrambler=g3ruh", soft):
            soft[each.position + 100] *= -1
    found = mldecode.deframe("fx25:scrambler=g3ruh" if parity else "ax25-g3ruh", soft, max_work=0)
    assert [each.data[16:].strip() for each in found] == texts
    assert all(each.corrected > 0 for each in found) == bool(parity)


@needs_dire_wolf
@pytest.mark.parametrize("reed_solomon", [239, 223, 191])
def test_dire_wolf_reads_our_fx25_through_errors(tmp_path, reed_solomon):
    header = bytes(2 * letter for letter in b"TEST  0N0CALL") + b"\x61\x03\xf0"
    sent = [header + b"frame of %d" % size + b"." * size for size in (1, 60, 150)]
    link = mldecode.link("fx25", scrambler="g3ruh", reed_solomon=reed_solomon)
    symbols = np.pad(2.0 * mldecode.frame(link, sent) - 1, 100)
    starts = [each.position for each in mldecode.deframe(link, symbols)]
    symbols[np.add(starts, 100)] *= -1
    wavfile.write(tmp_path / "in.wav", 48000, np.int16(8000 * np.repeat(symbols, 5)))
    printed = subprocess.check_output(["atest", "-B", "9600", "-F", "0", tmp_path / "in.wav"])
    assert all(frame[16:] in printed for frame in sent)
