"""Prints how much more added noise our deframer bears than gr-satellites', on real recordings.

It takes a folder of WAV files with an index.json. Both deframers get the soft symbols of
gr-satellites' demodulator.
"""

import json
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


def margin(folder: Path, entry: dict[str, Any]) -> float:
    """The shares of frames at each noise level, summed, ours less the peer's. It is in dB."""
    samples, rate = read_recording(folder, entry)
    listed = set(map(bytes.fromhex, entry["frames"]))
    # A recording of many frames needs no second draw of the noise.
    seeds = _SEEDS if len(listed) < 4 else 1
    gained = 0
    for seed in range(seeds):
        for level in range(entry["noise_db"] - 8, entry["noise_db"] + 15, _STEP):
            deviation = samples.std() * np.sqrt(rate / entry["baud"]) * 10 ** (level / 20)
            noise = np.random.default_rng([seed, level + 100]).normal(0, deviation, samples.size)
            soft = satellites_peer.demodulate(samples + noise, rate, entry)
            gained += len(listed & {each.data for each in mldecode.deframe(entry["link"], soft)})
            gained -= len(listed & set(satellites_peer.deframe(entry["link"], soft)))
    return _STEP * gained / len(listed) / seeds


def report(folder: Path) -> None:
    kinds = defaultdict(list)
    for entry in json.loads((folder / "index.json").read_text()):
        if entry["link"].startswith(("ax25-g3ruh", "ax100")):
            kind = "AX100" if "ax100" in entry["link"] else f"G3RUH {entry['modulation'].upper()}"
            kinds[kind].append(margin(folder, entry))
            print(f"{entry['name']:14} {kinds[kind][-1]:5.1f} dB", flush=True)
    for kind, margins in kinds.items():
        print(f"{kind}, mean of {len(margins)}: {np.mean(margins):.1f} dB")


if __name__ == "__main__":
    report(Path(sys.argv[1]))
