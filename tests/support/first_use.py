# SPDX-License-Identifier: GPL-3.0-or-later
"""A program that fails unless the installed module and command receive satellites and Wi-Fi.

It reaches the libraries that the demo does not: libsndfile, SciPy, tqdm and Matplotlib.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import mldecode

rng = np.random.default_rng(1)
sent = [b"CQ    0N0CALL1\x03\xf0Hello from orbit %d" % number for number in range(9)]
audio = np.repeat(mldecode.frame("ax25-g3ruh", sent) - 0.5, 5)
audio += 0.05 * rng.standard_normal(audio.size)
with tempfile.TemporaryDirectory() as folder:
    for name in ("pass.flac", "pass.ogg"):
        soundfile.write(Path(folder, name), audio, 48000)
        command = f"gr-mldecode deframe {name} --link ax25-g3ruh --demodulate fsk --baud 9600"
        output = f"-o - --output-format frames --plot {name}.png"
        frames = subprocess.check_output(f"{command} {output}".split(), cwd=folder, timeout=120)
        assert frames == b"".join(sent), frames
        assert Path(folder, f"{name}.png").read_bytes().startswith(b"\x89PNG")

for waveform, channel in (({"rate": 11}, 1), ({"mcs": 12}, [[1, 0.4j], [-0.5, 0.8]])):
    samples = mldecode.wifi_transmit(b"a MAC frame", 20e6, append_fcs=True, **waveform)
    (frame,) = mldecode.wifi_receive(np.complex64(np.dot(samples, channel)), 20e6)
    assert frame.psdu[:-4] == b"a MAC frame"
print("AX.25 is received from FLAC and Ogg, and so are 802.11b and 802.11n")
