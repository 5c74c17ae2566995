# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints a digest of the decoders' answers to seeded inputs, for comparing two machines.

The inputs are made with integer arithmetic, so that they are the same on both.
"""

import hashlib
import itertools

import numpy as np
from gnuradio import mldecode

CONV_CODES = ["gsm", "is-136", "ccsds", "dvb-s-3/4", "lte", "is-95", "cassini"]
BLOCK_CODES = ["hamming-7-4", "golay-24-12", "rm-32-16", "bch-63-45", "ebch-128-64"]


def noisy(sent, spread, rng):
    """Few levels, so that ties are common."""
    return sent + spread / 8 * rng.integers(-4, 5, (4, *sent.shape)).sum(axis=0)


def bpsk(code_bits, spread, rng):
    soft = noisy(2.0 * code_bits - 1, spread, rng)
    soft.flat[rng.integers(0, soft.size, 3)] = [np.nan, np.inf, -np.inf]
    return soft


def conv_cases(rng):
    modes = ["streaming", "terminated", "truncated", "tailbiting"]
    algorithms = ["auto", "full", "lazy", "sequential"]
    for name, mode, spread in itertools.product(CONV_CODES, modes, [0.5, 1]):
        code = mldecode.conv_code(name)
        length = 240 if code.k > 9 or mode != "streaming" else 9000
        soft = bpsk(mldecode.encode(code, rng.integers(0, 2, length), mode), spread, rng)
        for algorithm in algorithms:
            try:
                yield (name, mode, spread, algorithm), mldecode.decode(code, soft, algorithm, mode)
            except ValueError as refusal:
                yield (name, mode, spread, algorithm), str(refusal)


def block_cases(rng):
    for name, spread in itertools.product(BLOCK_CODES, [0.5, 1]):
        code = mldecode.block_code(name)
        soft = bpsk(mldecode.encode(code, rng.integers(0, 2, (70, code.k))), spread, rng)
        yield (name, spread), mldecode.decode(code, soft, max_work=20_000)


def cck_cases(rng):
    for rate, algorithm in itertools.product([5.5, 11], ["auto", "fht", "hybrid", "majority"]):
        chips = mldecode.cck_modulate(rng.integers(0, 2, 8000), rate)
        chips = noisy(chips.real.round(), 1, rng) + 1j * noisy(chips.imag.round(), 1, rng)
        yield ("cck", rate, algorithm), mldecode.cck_demodulate(chips, rate, algorithm)


def digest(decoded):
    if isinstance(decoded, str):
        return decoded
    parts = (decoded.bits, decoded.work, decoded.certified)
    return hashlib.sha256(b"".join(np.asarray(part).tobytes() for part in parts)).hexdigest()


if __name__ == "__main__":
    for cases in (conv_cases, block_cases, cck_cases):
        for case, decoded in cases(np.random.default_rng(0)):
            print(*case, digest(decoded))
