# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints how much more added noise we bear than gr-satellites, on real recordings.

It takes a folder of WAV files with an index.json. The first figure is for our deframer behind
gr-satellites' demodulator, and the second for our whole receiver.
"""

import json
import multiprocessing
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray
from scipy.io import wavfile

from . import satellites_peer

_STEP = 2  # dB
_SEEDS = 3


def read_recording(folder: Path, entry: dict[str, Any]) -> tuple[NDArray[Any], float]:
    rate, samples = wavfile.read(folder / f"{entry['name']}.wav")
    scaled = samples / 32767
    return scaled @ [1, 1j] if scaled.ndim == 2 else scaled, float(rate)


def margins(folder: Path, entry: dict[str, Any]) -> NDArray[np.float64]:
    """The shares of frames at each noise level, summed, ours less the peer's. It is in dB."""
    samples, rate = read_recording(folder, entry)
    listed = set(map(bytes.fromhex, entry["frames"]))
    # A recording of many frames needs no second draw of the noise.
    seeds = _SEEDS if len(listed) < 4 else 1
    gained = np.zeros(2)
    for seed in range(seeds):
        for level in range(entry["noise_db"] - 8, entry["noise_db"] + 15, _STEP):
            deviation = samples.std() * np.sqrt(rate / entry["baud"]) * 10 ** (level / 20)
            noise = np.random.default_rng([seed, level + 100]).normal(0, deviation, samples.size)
            soft = satellites_peer.demodulate(samples + noise, rate, entry)
            link, sent = entry["link"], (entry["modulation"], entry["baud"])
            ours = (
                mldecode.deframe(link, soft),
                mldecode.receive(link, samples + noise, rate, *sent),
            )
            gained += [len(listed & {each.data for each in frames}) for frames in ours]
            gained -= len(listed & set(satellites_peer.deframe(link, soft)))
    return _STEP * gained / len(listed) / seeds


def report(folder: Path) -> None:
    kinds = defaultdict(list)
    for entry in json.loads((folder / "index.json").read_text()):
        if entry["link"].startswith(("ax25-g3ruh", "ax100")):
            kind = "AX100" if "ax100" in entry["link"] else f"G3RUH {entry['modulation'].upper()}"
            # gr-satellites' blocks never free their buffers, and the system has only so many.
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                kinds[kind].append(pool.apply(margins, (folder, entry)))
            print(f"{entry['name']:14} {kinds[kind][-1].round(1)} dB", flush=True)
    for kind, each in kinds.items():
        print(f"{kind}, mean of {len(each)}: {np.mean(each, axis=0).round(1)} dB")


if __name__ == "__main__":
    report(Path(sys.argv[1]))
