# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite link's way through the channel. A frame that is lost has half its bits wrong."""

import math
from typing import Any

import numpy as np

from .._link.frames import StreamDeframer, frame
from .._link.link import link as LinkSettings
from .bpsk import send_bpsk
from .links import Link, Options, Outcome, Words, random_bits, refuse_other_options

# Links with no other settings than these send frames back to back.
_CONTINUOUS = {
    *("frame_size", "interleave", "code", "basis", "differential", "modulation", "marker"),
    *("randomizer", "randomizer_start", "reed_solomon", "crc", "code_order"),
}
_LONGEST_PACKET = 256


class _SatelliteLink(Link):
    work_unit = "frame"

    def __init__(self, link: LinkSettings) -> None:
        self._link = link
        # State files hold the name that links had first.
        spelled = "ccsds_" + repr(link).removeprefix("ccsds_")
        self.title = link.name or repr(link)
        self.definition = {"family": "ccsds", "link": spelled}

    def receive(self, words: Words, snr: float, algorithm: str, options: Options) -> Outcome:
        refuse_other_options(options, "CCSDS", ["max_work"])
        if algorithm not in ("auto", "plain"):
            raise ValueError(f"unknown algorithm {algorithm!r}; choose from 'auto', 'plain'")
        deframer = StreamDeframer(self._link, options.get("max_work") if algorithm == "auto" else 0)
        frames, soft = words
        errors = np.full(len(frames), self.bits // 2)
        work, verified = np.zeros(len(frames) + 1, np.int64), np.zeros(len(frames), bool)
        for index, row in enumerate(soft):
            for found in deframer.push(row) + deframer.flush():
                verified[index] = found.verified
                if len(found.data) == frames.shape[1]:
                    wrong = np.frombuffer(found.data, np.uint8) ^ frames[index]
                    errors[index] = np.unpackbits(wrong).sum()
            stats = deframer.stats()
            work[index + 1] = round(stats["work_per_item"] * stats["items"])
        return Outcome(errors, np.diff(work), verified)

    def _frames(self, count: int, rng: np.random.Generator) -> Any:
        """As the deframer gives them, with a CRC where it leaves that in."""
        crc = self._link.crc if self._link._native.keeps_crc else None
        bits = random_bits(count, self.bits - (crc.width if crc else 0), rng)
        if self._link.header == "cc11xx":
            counted = bits.shape[1] // 8 - 1 + self._link.length_offset
            bits[:, :8] = np.unpackbits(np.uint8(counted % 256))
        return np.packbits(crc.append(bits) if crc else bits, axis=1)


class _ContinuousLink(_SatelliteLink):
    """A frame between its neighbours' edges."""

    def __init__(self, link: LinkSettings) -> None:
        super().__init__(link)
        self.bits = 8 * link.frame_size
        self._length = self.bits / link.rate
        self._margin = min(512, int(self._length / 2))
        self.samples = round(self._length) + 2 * self._margin

    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words:
        frames = self._frames(count + 2, rng)
        starts = np.rint(np.arange(1, count + 1) * self._length).astype(int) - self._margin
        code_bits = frame(self._link, frames)[starts[:, None] + np.arange(self.samples)]
        return frames[1:-1], send_bpsk(code_bits, snr, self._link.rate, rng)


class _BurstLink(_SatelliteLink):
    """A frame on its own. Eb/N0 counts all of its bits but the idle ones."""

    def __init__(self, link: LinkSettings) -> None:
        super().__init__(link)
        changes = {**link._changes(), "spacing": 0}
        overhead = 1.0
        # In Gaussian noise a convolutional interleaver changes nothing, but for its markers.
        if link.interleaver_period:
            overhead += 8 * len(link.interleaver_marker) / link.interleaver_period
            changes.update(interleaver=None, interleaver_marker=None, interleaver_period=None)
        self._link = LinkSettings(**changes)
        bare = LinkSettings(**{**changes, "preamble": 0})
        rng = np.random.default_rng(0)
        varies = link.framing == "hdlc" or link.header is not None
        self._kept = link.crc.width // 8 if link.crc and link._native.keeps_crc and varies else 0
        crc_size = link.crc.width // 8 if link.crc and not link._native.keeps_crc else 0
        longest = min(link.frame_size, _LONGEST_PACKET) if varies else link.frame_size - crc_size
        if link.header == "fx25":
            # A block must also hold two flags, the CRC and the stuffed bits.
            longest = min(longest, (link.reed_solomon or 0) - 16)
        # Which sizes a header allows, the framer knows best.
        for size in range(longest, 0, -1):
            self.bits = 8 * size
            try:
                length = self._send(bare, self._frames(16, rng)).size / 16
                break
            except ValueError:
                if size == 1:
                    raise
        self._rate = self.bits / length / overhead
        # Stuffing may add a fifth.
        self.samples = 2 * math.ceil((link.preamble + 1.2 * length + 64) / 2)

    def _send(self, link: LinkSettings, frames: Any) -> Any:
        return frame(link, frames[:, : frames.shape[1] - self._kept])

    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words:
        frames = self._frames(count, rng)
        rows = random_bits(count, self.samples, rng)
        for index, row in enumerate(rows):
            burst = self._send(self._link, frames[index : index + 1])[: row.size]
            row[: burst.size] = burst
        return frames, send_bpsk(rows, snr, self._rate, rng)


def satellite_link(link: LinkSettings) -> Link:
    is_continuous = link._changes().keys() <= _CONTINUOUS and link.modulation != "dqpsk"
    return (_ContinuousLink if is_continuous else _BurstLink)(link)
