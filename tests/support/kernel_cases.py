# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded calls of public functions that between them run every file of vector kernels.

They are few and short, since an emulator runs them hundreds of times more slowly.
"""

import hashlib
import itertools

import numpy as np
from gnuradio import mldecode

from . import ofdm
from .decisions import bpsk, cck_cases, noisy

MODES = ["terminated", "truncated", "tailbiting"]
# A kernel is compiled for each constraint length and rate, and again for some codes.
SHORT_CODES = [
    *((name,) for name in ["gsm", "is-136", "ccsds", "lte", "is-95", "dvb-s-3/4"]),
    *((k, [2**k - 1, 2**k - 3, 2 ** (k - 1) + 3][:n]) for k in range(5, 10) for n in (2, 3)),
    (3, [0o7, 0o5]),
    (7, [0o117, 0o127, 0o155, 0o171]),
    # One polynomial skips an end of the register, so the butterflies are not symmetric.
    *((k, [2**k - 1, 2**k - 2]) for k in range(5, 10)),
]
K11 = (11, [0o2335, 0o3661])


def decisions(decoded):
    return decoded.bits, decoded.work, decoded.certified


def received(code, shape, spread, rng, mode="streaming"):
    return bpsk(mldecode.encode(code, rng.integers(0, 2, shape), mode), spread, rng)


def as_bytes(soft):
    return np.int8(np.clip(np.nan_to_num(32 * soft, posinf=127, neginf=-127), -127, 127))


def streams(rng):
    for name, spread in itertools.product([*SHORT_CODES, K11], [0.3, 0.65, 1]):
        code = mldecode.conv_code(*name)
        soft = received(code, 4503 if code.k < 10 else 600, spread, rng)
        for algorithm, values in itertools.product(["auto", "full"], [soft, as_bytes(soft)]):
            decoded = mldecode.decode(code, values, algorithm)
            yield (name, spread, algorithm, values.dtype), decisions(decoded)
    for name, algorithm in [("ccsds", "lazy"), ("cassini", "auto"), ("wspr", "sequential")]:
        code = mldecode.conv_code(name)
        yield (
            (name, algorithm),
            decisions(mldecode.decode(code, received(code, 600, 0.7, rng), algorithm)),
        )


def synchronised_streams(rng):
    for name, modulation in [("ccsds", "bpsk"), ("dvb-s-3/4", "qpsk"), ("ccsds", "oqpsk")]:
        code = mldecode.conv_code(name)
        soft = received(code, 6000, 0.55, rng)[2:]
        soft = np.column_stack([-soft[1::2], soft[::2]]).ravel()
        for values in (soft, as_bytes(soft)):
            decoded = mldecode.decode(code, values, sync=modulation)
            yield (name, modulation, values.dtype), decisions(decoded)


def frames(rng):
    for name, mode, shape in itertools.product([*SHORT_CODES, K11], MODES, [(204,), (37, 42)]):
        code = mldecode.conv_code(*name)
        if code.k < 10 or len(shape) == 1:
            decoded = mldecode.decode(code, received(code, shape, 0.9, rng, mode), "auto", mode)
            yield (name, mode, shape), decisions(decoded)
    # A long frame is traced back while it is still being run.
    for name in SHORT_CODES:
        code = mldecode.conv_code(*name)
        soft = received(code, 4500, 0.9, rng, "terminated")
        yield (name, "long"), decisions(mldecode.decode(code, soft, "full", "terminated"))


def lists_and_soft_output(rng):
    for name in SHORT_CODES:
        code = mldecode.conv_code(*name)
        for mode in MODES:
            soft = received(code, 42, 1, rng, mode)
            yield (name, mode, "list"), [mldecode.decode_list(code, soft, 8, mode).bits]
            yield (name, mode, "soft"), [mldecode.decode_soft(code, soft, mode)]
        soft = received(code, 1101, 0.9, rng)
        for values in (soft, as_bytes(soft)):
            yield (name, values.dtype, "soft"), [mldecode.decode_soft(code, values)]


def block_codes(rng):
    names = ["hamming-7-4", "golay-24-12", "rm-32-16", "bch-63-45", "ebch-128-64", "ebch-256-131"]
    for name, spread in itertools.product(names, [0.6, 1]):
        code = mldecode.block_code(name)
        soft = bpsk(
            mldecode.encode(code, rng.integers(0, 2, (1200 // code.n, code.k))), spread, rng
        )
        for algorithm in ["auto", "a-star", "osd"]:
            decoded = mldecode.decode(code, soft, algorithm, max_work=2000)
            yield (name, spread, algorithm), decisions(decoded)
    code = mldecode.block_code("polar-256-128")
    # Whole numbers, whose sums are exact in any order.
    yield ("scl",), decisions(mldecode.decode(code, np.rint(9 * noisy(np.ones((20, 256)), 2, rng))))
    code = mldecode.block_code("ebch-128-64")
    yield ("deep search",), decisions(mldecode.decode(code, noisy(np.ones((12, 128)), 1.5, rng)))


def cck(rng):
    for case, decoded in cck_cases(rng):
        yield case[1:], decisions(decoded)


def complex_noise(shape, rng):
    return rng.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0]


def mimo(rng):
    for antennas, name in [
        *((n, "16qam") for n in range(2, 17)),
        (2, "qpsk"),
        (3, "8psk"),
        (4, "64qam"),
    ]:
        points = mldecode.constellation_points(name)
        for kind, shape in [("fading", (37,)), ("fixed", ())]:
            channel = complex_noise((*shape, antennas, antennas), rng)
            sent = rng.choice(points, (37, 1, antennas))
            vectors = (channel * sent).sum(axis=-1) + 0.2 * complex_noise((37, antennas), rng)
            hard = mldecode.detect(channel, vectors, name, max_work=2000)
            soft = mldecode.detect_soft(channel, vectors, name, 0.08, clip=8, max_work=500)
            yield (antennas, name, kind), [hard.symbols, hard.certified, soft]


def soft_mimo(rng):
    """The detectors that need no tree, and the breadth-first search."""
    for transmit, receive in [(1, 1), (1, 3), (2, 2), (2, 4), (3, 3), (4, 5)]:
        for name in ["bpsk", "qpsk", "16qam", "64qam", "256qam"]:
            channel = complex_noise((83, receive, transmit), rng)
            sent = rng.choice(mldecode.constellation_points(name), (83, 1, transmit))
            vectors = (channel * sent).sum(axis=-1) + 0.05 * complex_noise((83, receive), rng)
            vectors[5, 0], channel[70] = np.nan, 0
            variances = rng.uniform(0.004, 0.008, receive)
            for algorithm in ["auto", "zf", "mmse"]:
                options = {"per_antenna": True, "clip": 20, "full_output": True}
                found = mldecode.detect_soft(
                    channel, vectors, name, variances, algorithm, **options
                )
                parts = [found.symbols, found.work, found.certified, found.soft]
                yield (transmit, receive, name, algorithm), parts


def wifi(rng):
    for rate, sample_rate in [(1, 11e6), (2, 20e6), (5.5, 22e6), (11, 25e6)]:
        burst = mldecode.ieee80211b_transmit(rng.bytes(20), sample_rate, rate, append_fcs=True)
        samples = np.pad(burst, 500) + 0.15 * complex_noise((burst.size + 1000,), rng)
        [frame] = mldecode.ieee80211b_receive(samples, sample_rate)
        yield (rate, sample_rate), [list(frame.psdu), frame.snr]


def wifi_ofdm(rng):
    for mode, antennas in [({"rate": 24}, 1), ({"mcs": 12}, 2)]:
        sent = ofdm.transmit(ofdm.random_mpdu(rng, 60), **mode)
        samples = ofdm.with_noise(rng, ofdm.in_a_row([ofdm.faded(rng, sent, antennas)]), 25)
        [frame], _ = ofdm.receive(samples)
        yield (mode, antennas), [list(frame.psdu), frame.snr]


def ccsds(rng):
    links = [{}, {"code": None}, {"differential": True}]
    for settings, spread in zip(links, [1.02, 0.55, 0.8], strict=True):
        link = mldecode.ccsds_link(frame_size=60, **settings)
        code_bits = mldecode.ccsds_frame(link, [rng.bytes(60) for _ in range(4)])
        soft = bpsk(np.concatenate([rng.integers(0, 2, 3001), code_bits]), spread, rng)
        for values in (soft, as_bytes(soft)):
            found = mldecode.ccsds_deframe(link, values, max_work=32)
            assert found, settings
            yield (settings, values.dtype), [[[*each.data, each.position] for each in found]]


FAMILIES = [
    *(streams, synchronised_streams, frames, lists_and_soft_output),
    *(block_codes, cck, mimo, soft_mimo, wifi, wifi_ofdm, ccsds),
]


def answers():
    """Each case's name, with a digest of what must be exact, and the floats that need not be."""
    for family in FAMILIES:
        for case, parts in family(np.random.default_rng(0)):
            exact, floats = hashlib.sha256(), []
            for part in map(np.asarray, parts):
                exact.update(repr(part.shape).encode())
                if part.dtype.kind == "f":
                    floats += part.ravel().tolist()
                else:
                    exact.update(part.tobytes())
            name = " ".join(map(str, (family.__name__, *case)))
            yield name, {"exact": exact.hexdigest()[:16], "floats": floats}
