# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out which convolutional code a stream carries, by trying to lock on to it."""

import itertools
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import SoftBits, as_soft_bits
from .blind_polynomials import LONGEST_K, guess_polynomials
from .code import conv_code
from .options import Sync
from .presets import NEVER_STREAMED, PRESETS
from .samples import BestPieces, Pieces

# A search is slow on a wrong guess, so a long code sees only this much, with this much work.
_SEARCHED_VALUES = 4096
_SEARCH_WORK = 16
_MOST_PERMUTED = 3


@dataclass(frozen=True)
class Identified:
    """A way to decode a stream: `decode(found.code, soft, sync=found.sync)`."""

    code: conv_code
    """The convolutional code that fits the stream."""
    names: tuple[str, ...]
    """The presets that are this code."""
    sync: Sync
    """The value of `decode`'s `sync` option under which it fits."""
    locked_share: float
    """Of the pieces that were tried."""
    esn0: float
    """The estimated Es/N0 in dB, over the pieces in which the decoder locked."""


def _variants(code: conv_code, reorders: bool) -> Iterator[conv_code]:
    """With the taps reversed, the outputs in each order, and any but the first inverted."""
    taps = [abs(poly) for poly in code.polys]
    backwards = [int(f"{poly:0{code.k}b}"[::-1], 2) for poly in taps]
    reorders = reorders and len(taps) <= _MOST_PERMUTED and code.k <= LONGEST_K
    inversions = list(itertools.product((1, -1), repeat=len(taps) - 1)) if reorders else []
    for polys in (taps, backwards):
        for ordered in itertools.permutations(polys) if reorders else [tuple(polys)]:
            for signs in inversions or [(1,) * (len(taps) - 1)]:
                signed = [sign * poly for sign, poly in zip((1, *signs), ordered, strict=True)]
                yield conv_code(code.k, signed, code.puncture)


def _distinct(codes: Iterable[conv_code]) -> list[conv_code]:
    """`sync` sees to an inversion of all outputs."""
    first_of: dict[str, conv_code] = {}
    for code in codes:
        sign = 1 if code.polys[0] > 0 else -1
        first_of.setdefault(repr([[sign * poly for poly in code.polys], code.puncture]), code)
    return list(first_of.values())


def _fitting(codes: Iterable[conv_code], pieces: Pieces, sync: Sync) -> list[Identified]:
    found = []
    for code in codes:
        if code.k <= LONGEST_K:
            decoded = code._decode(pieces.rows, "auto", "streaming", sync=sync)
        elif sync is True:
            opening = np.ascontiguousarray(pieces.rows[:1, :_SEARCHED_VALUES])
            decoded = code._decode(
                opening, "sequential", "streaming", sync=sync, max_work=_SEARCH_WORK
            )
        else:
            continue
        shares, esn0 = decoded.locked_share, decoded.esn0
        if shares is not None and esn0 is not None and shares.any():
            names = tuple(name for name in PRESETS if conv_code(name) == code)
            filled = pieces.filled[: shares.size]
            # A lock lingers for a while in the erasures.
            shares = np.minimum(shares, filled)
            level = np.average(esn0[shares > 0], weights=shares[shares > 0])
            share = shares.sum() / filled.sum()
            found.append(Identified(code, names, sync, float(share), float(level)))
    return found


def _guessed(pieces: Pieces) -> list[Identified]:
    codes = [
        conv_code(max(*polys, 2).bit_length(), [polys[0], sign * polys[1]])
        for polys in guess_polynomials(pieces.rows)
        for sign in (1, -1)
    ]
    found = _fitting(_distinct(codes), pieces, True)
    # One output delayed, and read at the other offset, is the same code with more memory.
    return [each for each in found if each.code.k == min(other.code.k for other in found)]


def _identified(pieces: Pieces) -> list[Identified]:
    with warnings.catch_warnings():
        # Some variants are catastrophic.
        warnings.simplefilter("ignore")
        presets = [conv_code(name) for name in PRESETS if name not in NEVER_STREAMED]
        variants = [variant for code in presets for variant in _variants(code, True)]
        found = _fitting(_distinct([*presets, *variants]), pieces, True)
        # These resolve order and inversion by themselves, so one code stands for its kin.
        plain = [code for code in presets if min(code.polys) > 0]
        plain += [variant for code in plain for variant in _variants(code, False)]
        kinds = {repr([sorted(code.polys), code.puncture]): code for code in reversed(plain)}
        best = max((each.locked_share for each in found), default=0)
        for sync in ("qpsk", "oqpsk"):
            more = _fitting(reversed(kinds.values()), pieces, sync)
            found += [each for each in more if sync == "qpsk" or each.locked_share > 1.1 * best]
            best = max((each.locked_share for each in found), default=0)
        found = found or _guessed(pieces)
    best = max((each.locked_share for each in found), default=0)
    good = [each for each in found if each.locked_share > 0.6 * best]
    # A wrong code that fits a pattern in the data needs more noise to explain the rest.
    clearest = max((each.esn0 for each in good), default=0)
    good = [each for each in good if each.esn0 > clearest - 3]
    return sorted(good, key=lambda each: each.locked_share < 0.75 * best)


class CodeFinder:
    """`identify` for soft bits that arrive in pieces, in constant memory."""

    def __init__(self) -> None:
        self._best = BestPieces()

    def push(self, soft: SoftBits) -> None:
        self._best.add(soft)

    def codes(self) -> list[Identified]:
        return _identified(self._best.pieces())


def identify(soft: ArrayLike) -> list[Identified]:
    """The convolutional codes that a stream locks on to, the best and plainest first.

    It tries the presets but for some that come only in frames, with their outputs in any order,
    inverted or reversed, as BPSK, QPSK and OQPSK; and then any code of rate 1/2 up to K=9. Noise
    gives an empty list. Feedback cannot be seen: a recursive code is found without it.
    """
    values = as_soft_bits(soft)
    if values.ndim != 1:
        raise ValueError(f"identify takes one stream, not soft bits of shape {values.shape}")
    finder = CodeFinder()
    finder.push(values)
    return finder.codes()
