# SPDX-License-Identifier: GPL-3.0-or-later
"""A plain one-stream OFDM transmitter after IEEE 802.11, which shares nothing with the library.

It also sends what the library's cannot: any header, and any PSDU as an A-MPDU.
"""

import numpy as np

# Mb/s: the RATE bits, the bits in a point, and the code rate's numerator.
LEGACY = {
    6: ("1101", 1, 1),
    9: ("1111", 1, 3),
    12: ("0101", 2, 1),
    18: ("0111", 2, 3),
    24: ("1001", 4, 1),
    36: ("1011", 4, 3),
    48: ("0001", 6, 2),
    54: ("0011", 6, 3),
}
HT = [(1, 1), (2, 1), (2, 3), (4, 1), (4, 3), (6, 2), (6, 3), (6, 5)]
KEPT = {1: "11", 2: "1110", 3: "111001", 5: "1110011001"}
LEVELS = {1: [-1, 1], 2: [-3, -1, 3, 1], 3: [-7, -5, -1, -3, 7, 5, 1, 3]}
PILOTS = [-21, -7, 7, 21]


def digits(text):
    return [int(digit) for digit in text]


LONG = 2 * np.array(digits("11001101011111100110101111" + "10011010100000110010101111")) - 1
SHORT = (2 * np.array(digits("101001001111")) - 1) * (1 + 1j)


def number(value, width):
    return [value >> bit & 1 for bit in range(width)]


def scrambler(seed, count):
    sequence = number(seed, 7)[::-1]
    for _ in range(127):
        sequence.append(sequence[-7] ^ sequence[-4])
    return np.resize(sequence[7:], count)


POLARITY = 1 - 2 * scrambler(127, 127)


def crc8(bits):
    register = 0xFF
    for bit in bits:
        register = (register << 1 & 0xFF) ^ (7 * (register >> 7 ^ bit))
    return number(register ^ 0xFF, 8)[::-1]


def band(edge):
    return [k for k in range(-edge, edge + 1) if k]


def symbol(subcarriers, values, guard=16, length=None, power=None):
    bins = np.zeros(64, complex)
    bins[subcarriers] = values
    period = np.fft.ifft(bins) * 64 / (power or len(subcarriers)) ** 0.5
    return period[np.arange(-guard, (length or 64 + guard) - guard) % 64]


def short_training(length):
    return symbol([4 * k for k in band(6)], SHORT, 32, length, power=24)


def training():
    return np.concatenate([short_training(160), symbol(band(26), LONG, 32, 160)])


def modulate(bits, first, depth=1, numerator=1, ht=False, guard=16, turns=(1,)):
    """The symbols from number `first` on, of which the L-SIG is number 0."""
    coded = [np.convolve(bits, digits(taps))[: len(bits)] % 2 for taps in ("1011011", "1111001")]
    coded = np.transpose(coded).ravel()
    coded = coded[np.resize(digits(KEPT[numerator]), coded.size) == 1]
    data = [k for k in band(28 if ht else 26) if k not in PILOTS]
    size, columns, half = depth * len(data), 13 if ht else 16, max(depth // 2, 1)
    k = np.arange(size)
    i = size // columns * (k % columns) + k // columns
    j = half * (i // half) + (i + size - columns * i // size) % half
    levels = np.array(LEVELS[half]) / np.mean(np.square(LEVELS[half])) ** 0.5
    symbols = []
    for n, row in enumerate(coded.reshape(-1, size)):
        axes = levels[row[np.argsort(j)].reshape(-1, half) @ 2 ** np.arange(half)[::-1]]
        points = axes if depth == 1 else (axes[::2] + 1j * axes[1::2]) / 2**0.5
        pilots = np.roll([1, 1, 1, -1], -n * ht) * POLARITY[(first + n) % 127]
        symbols.append(symbol(data + PILOTS, [*points * turns[n % len(turns)], *pilots], guard))
    return np.concatenate(symbols)


def data_field(psdu, depth, numerator, ht=False, guard=16, seed=93, wrong_bit=None):
    per_symbol = (52 if ht else 48) * depth * numerator // (numerator + 1)
    bits = np.unpackbits(np.frombuffer(bytes(2) + psdu, np.uint8), bitorder="little")
    field = np.pad(bits, (0, 6 + -(bits.size + 6) % per_symbol))
    field = field ^ scrambler(seed, field.size)
    field[bits.size : bits.size + 6] = 0
    if wrong_bit is not None:
        field[wrong_bit] ^= 1
    return modulate(field, 3 if ht else 1, depth, numerator, ht, guard)


def legacy_signal(rate, length, first=0):
    bits = [*digits(LEGACY[rate][0]), 0, *number(length, 12)]
    return modulate([*bits, sum(bits) % 2, *[0] * 6], first)


def ht_signal(mcs, length, first=1, turns=(1j,), **flags):
    widths = {"smoothing": 1, "not_sounding": 1, "reserved": 1, "aggregation": 1, "stbc": 2}
    widths |= {"ldpc": 1, "short_guard": 1, "extension_streams": 2}
    flags = {"smoothing": 1, "not_sounding": 1, "reserved": 1} | flags
    bits = [*number(mcs, 7), flags.get("wide", 0), *number(length, 16)]
    for name, width in widths.items():
        bits += number(flags.get(name, 0), width)
    return modulate([*bits, *crc8(bits), *[0] * 6], first, turns=turns)


def as_column(*parts):
    return np.concatenate(parts).astype(np.complex64)[:, None]


def legacy_ppdu(psdu, rate, seed=93):
    data = data_field(psdu, *LEGACY[rate][1:], seed=seed)
    return as_column(training(), legacy_signal(rate, len(psdu)), data)


def ht_ppdu(psdu, mcs, seed=93, wrong_bit=None, **flags):
    """For an MCS above 7, only the header tells the truth."""
    guard = 8 if flags.get("short_guard") else 16
    data = data_field(psdu, *HT[mcs % 8], True, guard, seed, wrong_bit)
    long = symbol(band(28), [1, 1, *LONG, -1, -1])
    extension = np.zeros(80 * [0, 1, 2, 4][flags.get("extension_streams", 0)])
    rest = [ht_signal(mcs, len(psdu), **flags), short_training(80), long, extension, data]
    symbols = -(-sum(map(len, rest)) // 80)
    return as_column(training(), legacy_signal(6, 3 * symbols - 3), *rest)


def delimiter(length):
    bits = [0] * 4 + number(length, 12)
    return np.packbits(bits + crc8(bits), bitorder="little").tobytes() + b"N"


def subframe(mpdu):
    return delimiter(len(mpdu)) + mpdu + bytes(-len(mpdu) % 4)
