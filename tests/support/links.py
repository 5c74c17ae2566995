# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames and signals for the deframer's tests."""

import numpy as np
from gnuradio.mldecode import ccsds_deframe, ccsds_frame, conv_code, deframe
from gnuradio.mldecode._cli import StreamDeframer


def spelled(setting):
    """As a user types it."""
    if isinstance(setting, bytes):
        return f"0x{setting.hex()}" if setting else "none"
    if isinstance(setting, conv_code):
        puncture = (
            "/" + "".join(map(str, np.ravel(setting.puncture, "F"))) if setting.puncture else ""
        )
        return ",".join(map(str, [setting.k, *setting.polys])) + puncture
    return str(setting)


def frames_for(link, count, rng):
    if link.crc is None:
        return [rng.bytes(link.frame_size) for _ in range(count)]
    bodies = rng.integers(0, 2, (count, 8 * link.frame_size - link.crc.width))
    return [bytes(np.packbits(bits)) for bits in link.crc.append(bodies)]


def noisy(symbols, es_n0, rng):
    padded = np.pad(symbols, 600)
    return np.float32(padded + rng.normal(0, (0.5 / 10 ** (es_n0 / 10)) ** 0.5, padded.size))


def in_bytes(soft, gain=32):
    return np.clip(np.rint(gain * soft), -128, 127).astype(np.int8)


def data_in(link, soft, **options):
    return [frame.data for frame in ccsds_deframe(link, soft, **options)]


def sent_on(link, count, rng):
    """Random frames, and their code bits as 1 and -1."""
    sent = frames_for(link, count, rng)
    return sent, 2.0 * ccsds_frame(link, sent) - 1


def received(link, soft, **options):
    return [frame.data for frame in deframe(link, soft, **options)]


def when_each_comes(link, soft, piece=16):
    """Each frame, with the number of soft bits that had been given when it came out."""
    deframer = StreamDeframer(link)
    return [
        (frame, first + piece)
        for first in range(0, soft.size, piece)
        for frame in deframer.push(soft[first : first + piece])
    ]


def kiss_frames(data):
    """Each with the seconds of the timestamp before it, or None."""
    frames, time = [], None
    for record in filter(None, data.split(b"\xc0")):
        plain = record.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
        if plain[0] == 0:
            frames.append((time, plain[1:]))
        time = int.from_bytes(plain[1:], "big") / 1000 if plain[0] == 9 else None
    return frames
