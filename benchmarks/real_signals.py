# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts what we and the usual receiver get from published off-air recordings."""

import argparse
import csv
from pathlib import Path

import numpy as np
from gnuradio import mldecode

from . import satellites_peer
from .noise_margin import read_recording


def by70_1(path: Path) -> str:
    samples, rate = read_recording(path.parent, {"name": path.stem})
    ours = mldecode.receive("by70-1", samples, rate, "bpsk", 9600)
    soft = satellites_peer.demodulate(samples, rate, {"modulation": "bpsk", "baud": 9600})
    return (
        f"BY70-1: {len(ours)} frames; gr-satellites {len(satellites_peer.deframe('by70-1', soft))}"
    )


def ft8(folder: Path) -> str:
    decoded = mldecode.decode("ft8", -np.load(folder / "llr.npy"), crc="ft8")
    with open(folder / "index.csv", newline="") as file:
        theirs = [int(row["bp_ok"]) for row in csv.DictReader(file)]
    ours = np.count_nonzero(np.asarray(decoded.crc_ok))
    return f"FT8: {ours} of {len(theirs)} words; ft8_lib {sum(theirs)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--by701", type=Path, metavar="WAV", help="from satellite-recordings")
    parser.add_argument(
        "--ft8",
        type=Path,
        metavar="FOLDER",
        help="with llr.npy, ft8_lib's 174 ratios for each candidate (positive means 0), and "
        "index.csv, whose column bp_ok is 1 where ft8_lib decodes it",
    )
    arguments = parser.parse_args()
    if arguments.by701:
        print(by70_1(arguments.by701))
    if arguments.ft8:
        print(ft8(arguments.ft8))


if __name__ == "__main__":
    main()
