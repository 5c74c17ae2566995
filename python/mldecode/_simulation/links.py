# SPDX-License-Identifier: GPL-3.0-or-later
"""Each family's way from random bits through a channel to a decoder, in independent words."""

import hashlib
import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._block.code import block_code
from .._cck.modem import cck_demodulate, cck_modulate
from .._code import Decoded
from .._coding import decode, encode
from .._conv.code import conv_code
from .._crc.code import as_crc, crc_code
from .._inputs import Bits, as_integer, as_real
from .._mimo.constellations import bit_labels, constellation_points
from .._mimo.detection import detect
from .._mimo.options import as_receive, as_transmit
from .._mimo.simulation import transmit_at_random
from .._native import cck as native_cck
from .._reed_solomon.code import ReedSolomonDecoded, reed_solomon_code
from .bpsk import noise_variance, send_bpsk

# What was sent, and then what the receiver has of it. Each has a row for each word.
Words: TypeAlias = tuple[NDArray[Any], ...]
Options: TypeAlias = dict[str, Any]

_LONG_WORD = 8192
_LONGEST_WORD = 1 << 22


class Outcome(NamedTuple):
    """An entry for each word."""

    bit_errors: NDArray[np.int64]
    work: NDArray[np.int64]
    certified: NDArray[np.bool_]
    accepted: NDArray[np.bool_] | None = None  # by a check, where there is one


class Link(ABC):
    title: str
    snr_name = "Eb/N0"
    work_unit: str
    units = 1  # how many of `work_unit` the decoder sees in a word
    bits: int  # counted in a word
    samples: int  # real random numbers in a word
    definition: dict[str, Any]  # all that tells this link from another, as JSON can hold it
    crc: crc_code | None = None  # among the `bits`

    @property
    def detects_errors(self) -> bool:
        return self.crc is not None

    @abstractmethod
    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words: ...

    @abstractmethod
    def receive(self, words: Words, snr: float, algorithm: str, options: Options) -> Outcome: ...


def _digest(array: NDArray[Any]) -> str:
    return hashlib.sha256(str(array.shape).encode() + array.tobytes()).hexdigest()[:16]


def random_bits(count: int, length: int, rng: np.random.Generator) -> Bits:
    return rng.integers(0, 2, (count, length), np.uint8)


def _frame_size(options: Options) -> int:
    given = options.pop("frame_size", _LONG_WORD)
    return as_integer(given, "frame_size", 1, _LONGEST_WORD)


class CodedLink(Link):
    def _take_crc(self, options: Options) -> None:
        """Call this last."""
        if "crc" in options:
            self.crc = as_crc(options.pop("crc"))
            self.crc._native.check_length(self.bits)
            self.title += f", {self.crc}"
            self.definition["crc"] = str(self.crc)

    def _frames(self, count: int, length: int, rng: np.random.Generator) -> tuple[Bits, Bits]:
        """As the decoder should give them, and as the encoder gets them."""
        bits = random_bits(count, length, rng)
        if self.crc is None:
            return bits, bits
        frames = self.crc.append(bits[:, : length - self.crc.width])
        return frames, self.crc.scramble(frames)

    @staticmethod
    def _outcome(wrong: NDArray[np.bool_], decoded: Decoded) -> Outcome:
        return Outcome(wrong.sum(axis=1), decoded.work, decoded.certified, decoded.crc_ok)


class BlockLink(CodedLink):
    work_unit = "word"

    def __init__(self, code: block_code, options: Options) -> None:
        self._code = code
        self.title = code.name or f"({code.n},{code.k}) block code"
        self.bits, self.samples = code.k, code.n
        self.definition = {"family": "block", "generator": _digest(code.generator)}
        self._take_crc(options)

    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words:
        bits, sent = self._frames(count, self.bits, rng)
        return bits, send_bpsk(encode(self._code, sent), snr, self._code.rate, rng)

    def receive(self, words: Words, snr: float, algorithm: str, options: Options) -> Outcome:
        bits, soft = words
        if algorithm == "hartmann-rudolph":
            options = {"noise_variance": noise_variance(snr, self._code.rate), **options}
        decoded = decode(self._code, soft, algorithm, crc=self.crc, **options)
        return self._outcome(decoded.bits != bits, decoded)


class ReedSolomonLink(CodedLink):
    work_unit = "word"

    def __init__(self, code: reed_solomon_code, options: Options) -> None:
        self._code = code
        self.title = code.name
        self.bits, self.samples = 8 * code.k, 8 * code.n
        self.definition = {"family": "reed-solomon", "code": code._full_name()}
        self._take_crc(options)

    @property
    def detects_errors(self) -> bool:
        return True

    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words:
        bits, sent = self._frames(count, self.bits, rng)
        return bits, send_bpsk(encode(self._code, sent), snr, self._code.rate, rng)

    def receive(self, words: Words, snr: float, algorithm: str, options: Options) -> Outcome:
        bits, soft = words
        decoded = decode(self._code, soft, algorithm, crc=self.crc, **options)
        assert isinstance(decoded, ReedSolomonDecoded)
        accepted = ~decoded.failed if decoded.crc_ok is None else decoded.crc_ok
        return self._outcome(decoded.bits != bits, decoded)._replace(accepted=accepted)


class ConvLink(CodedLink):
    """A frame, or the middle of a stream of its own, whose ends would decode better or worse."""

    work_unit = "bit"

    def __init__(self, code: conv_code, options: Options) -> None:
        self._code = code
        self._mode = str(options.pop("mode", "streaming"))
        streams = self._mode == "streaming"
        sized = "frame_size" in options
        self.bits = _frame_size(options)
        # Heavier puncturing makes longer error events.
        self._margin = round(16 * code.k / max(1 - code.rate, 1 / 16)) if streams else 0
        self.units = self.bits + 2 * self._margin
        self.samples = encode(code, np.empty((0, self.units)), self._mode).shape[1]
        if not (streams or sized):
            raise ValueError(f"mode {self._mode!r} needs a frame_size")
        self._rate = code.rate if streams else self.bits / self.samples
        self._start = {key: options.pop(key) for key in ["start_state"] if key in options}
        name = code._name or f"K={code.k} {code.polys}" + (" punctured" if code.puncture else "")
        name += f" feedback {code.feedback}" if code.feedback else ""
        self.title = f"{name}, {self._mode}, {self.bits}-bit words"
        self.definition = {
            "family": "convolutional",
            "code": code._definition(),
            "mode": self._mode,
            "frame_size": self.bits,
            **self._start,
        }
        self._take_crc(options)

    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words:
        bits, sent = self._frames(count, self.units, rng)
        code_bits = encode(self._code, sent, self._mode, **self._start)
        return bits, send_bpsk(code_bits, snr, self._rate, rng)

    def receive(self, words: Words, snr: float, algorithm: str, options: Options) -> Outcome:
        if options.get("sync"):
            raise ValueError("sync cannot be simulated: every word begins in step")
        bits, soft = words
        decoded = decode(
            self._code, soft, algorithm, self._mode, crc=self.crc, **{**self._start, **options}
        )
        counted = np.s_[:, self._margin : self._margin + self.bits]
        return self._outcome(decoded.bits[counted] != bits[counted], decoded)


class CckLink(Link):
    """A word is a packet, since differential coding carries an error into the next symbol."""

    snr_name = "SNR per chip"
    work_unit = "symbol"

    def __init__(self, options: Options) -> None:
        self._rate = as_real(options.pop("rate", 11), "rate")
        self.bits = _frame_size(options)
        symbol_bits = native_cck.bits_per_symbol(self._rate)
        self.units, rest = divmod(self.bits, symbol_bits)
        if rest:
            raise ValueError(
                f"frame_size must be whole symbols of {symbol_bits} bits, not {self.bits}"
            )
        self.samples = 16 * self.units
        self.title = f"CCK at {self._rate:g} Mb/s, {self.bits}-bit words"
        self.definition = {"family": "cck", "rate": self._rate, "frame_size": self.bits}

    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words:
        bits = random_bits(count, self.bits, rng)
        parts = rng.standard_normal((count, self.samples), np.float32)
        parts *= np.float32(math.sqrt(0.5 / 10 ** (snr / 10)))
        return bits, cck_modulate(bits, self._rate) + parts.view(np.complex64)

    def receive(self, words: Words, snr: float, algorithm: str, options: Options) -> Outcome:
        refuse_other_options(options, "CCK", ["threshold"])
        bits, chips = words
        decoded = cck_demodulate(chips, self._rate, algorithm, **options)
        return Outcome((decoded.bits != bits).sum(axis=1), decoded.work, decoded.certified)


class MimoLink(Link):
    snr_name = "SNR"
    work_unit = "vector"

    def __init__(self, options: Options) -> None:
        self._transmit = as_transmit(options.pop("transmit", 2))
        self._receive = as_receive(options.pop("receive", self._transmit))
        constellation = options.pop("constellation", "qpsk")
        points = constellation_points(constellation)
        energy = float(np.mean(np.abs(points.astype(complex)) ** 2))
        if points.size.bit_count() != 1 or not 0 < energy < math.inf:
            raise ValueError(
                "to count bits, a constellation needs a power of two of points and a finite "
                f"energy, not {points.size} points with a mean energy of {energy:g}"
            )
        self._points = points / np.float32(math.sqrt(energy))
        labels = bit_labels(constellation) or list(range(points.size))
        self._bits_apart = np.array([[(a ^ b).bit_count() for a in labels] for b in labels])
        self.bits = self._transmit * (points.size.bit_length() - 1)
        self.samples = 2 * self._receive * (self._transmit + 1)
        name = constellation if isinstance(constellation, str) else f"{points.size} points"
        self.title = f"{self._transmit}x{self._receive} MIMO, {name}, Rayleigh fading"
        self.definition = {
            "family": "mimo",
            "antennas": [self._transmit, self._receive],
            "constellation": _digest(np.column_stack([points, labels])),
        }

    def transmit(self, snr: float, count: int, rng: np.random.Generator) -> Words:
        sent = transmit_at_random(self._transmit, self._receive, self._points, snr, count, rng)
        return sent.symbols, sent.channels, sent.received

    def receive(self, words: Words, snr: float, algorithm: str, options: Options) -> Outcome:
        refuse_other_options(options, "MIMO", ["ordering", "max_work", "noise_variance"])
        symbols, channels, received = words
        if algorithm == "mmse":
            options = {"noise_variance": self._transmit / 10 ** (snr / 10), **options}
        detected = detect(channels, received, self._points, algorithm, **options)
        wrong = self._bits_apart[symbols, detected.symbols]
        return Outcome(wrong.sum(axis=1), detected.work, detected.certified)


def refuse_other_options(options: Options, family: str, known: list[str]) -> None:
    for name in options:
        if name not in known:
            raise TypeError(f"a {family} decoder has no option {name!r}; it has {', '.join(known)}")
