# SPDX-License-Identifier: GPL-3.0-or-later

from ..benchmarks import passes

ORDER = 2
TITLE = "CCSDS deframer: a weak pass, beside a Viterbi decoder, a marker search and Reed-Solomon"
OLD_KEYS = {"es_n0": "esn0"}
COLUMNS = {
    "frame_size": ("bytes", "{}"),
    "esn0": ("Es/N0", "{:g} dB"),
    "sent": ("frames sent", "{}"),
    "frames": ("recovered", "{}"),
    "usual_frames": ("by the usual chain", "{}"),
    "wrong": ("wrong", "{}"),
}


def _row(signal: passes.Pass, esn0: float) -> list[float]:
    ours = passes.our_frames(signal.link, signal.soft)
    usual = passes.todays_frames(signal.link, signal.soft)
    counts = len(signal.sent), len(ours), len(usual), signal.wrong(ours)
    return [signal.link.frame_size, esn0, *counts]


def run() -> list[list[float]]:
    cases = (passes.ONE_WORD, -2, 60), (passes.FOUR_WORDS, -1.8, 30)
    return [_row(passes.simulated_pass(*case), case[1]) for case in cases]
