# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated packets, for our deframer and for gr-satellites'."""

import math

import numpy as np
from gnuradio import mldecode
from numpy.typing import NDArray

from . import satellites_peer
from .passes import Pass

# gr-satellites' Viterbi decoder wraps soft bits beyond 2.65, and does best at about this RMS level.
_LEVEL = 0.7


def simulated_bursts(name: str, size: int, esn0: float, count: int) -> Pass:
    link, rng = mldecode.link(name), np.random.default_rng(0)
    sent = [rng.bytes(size) for _ in range(count)]
    soft = 2 * mldecode.frame(link, sent).astype(np.float32) - 1
    soft += rng.standard_normal(soft.size, np.float32) * math.sqrt(0.5 / 10 ** (esn0 / 10))
    return Pass(link, sent, soft * np.float32(_LEVEL / soft.std()))


def peers_frames(link: mldecode.link, soft: NDArray[np.float32]) -> list[bytes]:
    return satellites_peer.deframe(str(link.name), soft)
