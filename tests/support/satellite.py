# SPDX-License-Identifier: GPL-3.0-or-later
"""A CCSDS BPSK downlink, written from CCSDS 131.0-B with none of the receiver's parts."""

import numpy as np
from scipy.signal import resample_poly

MARKER = bytes.fromhex("1acffc1d")
BAUD = 9600


def _times(a, b):
    product = 0
    for bit in range(8):
        product ^= a * (b >> bit & 1)
        a = a << 1 ^ 0x187 * (a >> 7)
    return product


def reed_solomon_word(data):
    """The data and 32 parity bytes, in the conventional basis."""
    powers = [1]
    while len(powers) < 255:
        powers.append(_times(powers[-1], 2))
    generator = [1]
    for root in (powers[11 * j % 255] for j in range(112, 144)):
        shifted = zip([*generator, 0], [0, *generator], strict=True)
        generator = [high ^ _times(low, root) for high, low in shifted]
    rest = [*data, *[0] * 32]
    for place in range(len(data)):
        for offset, factor in enumerate(generator[1:], 1):
            rest[place + offset] ^= _times(rest[place], factor)
    return data + bytes(rest[-32:])


def scramble(word):
    """It also descrambles."""
    bits = [1] * 8
    while len(bits) < 8 * len(word):
        bits.append(bits[-1] ^ bits[-3] ^ bits[-5] ^ bits[-8])
    return bytes(np.packbits(bits) ^ np.frombuffer(word, np.uint8))


def downlink(words, sample_rate, carrier, rng):
    """Complex samples of the words, back to back between idle bits, at an Eb/N0 of 10 dB."""
    stream = rng.bytes(300) + b"".join(MARKER + scramble(word) for word in words) + rng.bytes(50)
    symbols = symbols_of(stream, differential=True)
    oversampling = round(sample_rate / BAUD)
    shaped = resample_poly(symbols, oversampling, 1, window=("kaiser", 8))
    noise = rng.normal(0, (oversampling / 10) ** 0.5, (len(shaped), 2)) @ [1, 1j]
    return shaped * np.exp(2j * np.pi * carrier / sample_rate * np.arange(len(shaped))) + noise


def channel_bytes(frames):
    return b"".join(MARKER + scramble(reed_solomon_word(frame)) for frame in frames)


def symbols_of(stream, differential=False):
    """The code bits of these bytes, as 1 and -1."""
    bits = np.unpackbits(np.frombuffer(stream, np.uint8)).astype(int)
    if differential:
        bits = np.cumsum(bits) % 2
    first, second = (
        np.convolve([*bits, 0], taps)[: bits.size] % 2
        for taps in ([1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1, 0, 1, 1])
    )
    return 2.0 * np.stack([first, 1 - second], axis=1).ravel() - 1
