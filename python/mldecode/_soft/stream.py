# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft bits or samples from values that arrive in pieces.

One piece may be too short to tell what its values mean, and all must be read alike. So the
opening waits until it tells, unless it could only be soft bits already, and then that holds.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .arrays import as_complex64, samples_of_pairs
from .gain import StreamGain
from .levels import AS_GIVEN, Levels, as_float32, levels_of
from .shapes import Values
from .symbols import Modulation, modulation_of

_ENOUGH = 1024
_LONGEST_WAIT = 1 << 21
_NOTHING = np.empty(0, np.float32)


class _RealValues:
    def __init__(
        self, warn: Callable[[str], None], untyped: bool, stated_bytes: bool, allows_offset: bool
    ) -> None:
        self._warn = warn
        self._untyped = untyped
        self._stated_bytes = stated_bytes
        self._allows_offset = allows_offset
        self._levels: Levels | None = None
        # Silence tells nothing: the opening is a run of one value, and what has come after it.
        self._fill: Values = _NOTHING
        self._run = 0
        self._after: Values = _NOTHING
        self._sent = 0

    def push(self, values: Values) -> Values:
        if self._levels is not None:
            self._levels.check_range(values)
            return self._levels.bytes_or_floats(values)
        if not values.size:
            return _NOTHING
        self._keep(values)
        if self._after.size >= _ENOUGH or values.dtype.kind == "b":
            return self.flush()
        if self._are_soft_already():
            return self._send(AS_GIVEN)
        is_typed = self._stated_bytes or (values.dtype.kind != "u" and not self._untyped)
        patience = _ENOUGH if is_typed and values.dtype != np.int64 else _LONGEST_WAIT
        if self._run >= patience and not self._after.size:
            return self._send(self._judged())
        return _NOTHING

    def flush(self) -> Values:
        if self._levels is not None or not self._run:
            return _NOTHING
        self._levels = self._judged()
        if self._levels.doubt:
            self._warn(self._levels.doubt)
        return self._send(self._levels)

    def _keep(self, values: Values) -> None:
        if not self._run:
            self._fill, self._after = values[:1].copy(), values[:0]
        if not self._after.size:
            differs = ~np.isnan(values) if np.isnan(self._fill[0]) else values != self._fill[0]
            same = int(differs.argmax()) if differs.any() else values.size
            self._run, values = self._run + same, values[same:]
        self._after = np.concatenate([self._after, values])

    def _opening(self) -> Values:
        return np.concatenate([self._fill.repeat(min(self._run, 64)), self._after])

    def _are_soft_already(self) -> bool:
        opening = self._opening()
        opening = opening[~np.isnan(opening)]
        is_no_count = (opening < 0) | (opening != np.rint(opening))
        # What has wrapped round may have noise on it, but soon shows a large value.
        return bool(
            self._run + self._after.size >= 16
            and is_no_count.any()
            and not (abs(opening - 255.0) < 8).any()
        )

    def _judged(self) -> Levels:
        return levels_of(self._opening(), self._untyped, self._stated_bytes, self._allows_offset)

    def _send(self, levels: Levels) -> Values:
        run = self._fill.repeat(max(self._run - self._sent, 0))
        values = np.concatenate([run, self._after[max(self._sent - self._run, 0) :]])
        self._sent += values.size
        return levels.bytes_or_floats(values)


class _Symbols:
    def __init__(self, warn: Callable[[str], None], are_pairs: bool) -> None:
        self._warn = warn
        self._are_pairs = are_pairs
        self._modulation: Modulation | None = None
        self._held: list[Values] = []
        self._count = 0
        self._next_look = _ENOUGH // 2

    def push(self, symbols: Values) -> NDArray[np.float32]:
        if self._modulation is not None:
            return self._modulation.soft_bits(symbols)
        self._held.append(symbols.copy())
        self._count += symbols.size
        if self._count < self._next_look:
            return _NOTHING
        self._held = [np.concatenate(self._held)]
        self._next_look = self._count + self._count // 4
        found = modulation_of(self._held[0], self._are_pairs)
        is_settled = found.significance > 6 or self._count >= _LONGEST_WAIT
        return self._settle(found) if is_settled else _NOTHING

    def flush(self) -> NDArray[np.float32]:
        if self._modulation is not None or not self._count:
            return _NOTHING
        return self._settle(modulation_of(np.concatenate(self._held), self._are_pairs))

    def _settle(self, modulation: Modulation) -> NDArray[np.float32]:
        self._modulation, held, self._held = modulation, self._held, []
        if modulation.doubt:
            self._warn(modulation.doubt)
        return modulation.soft_bits(np.concatenate(held))


class SoftBitStream:
    """Takes rows of real values, of complex symbols, or (N, 2) pairs, and warns at most once.

    It gives float32 or, with `keeps_bytes`, int8 for a row of bytes where that holds the soft bits.
    The other settings are those of `levels_of`.
    """

    def __init__(
        self,
        warn: Callable[[str], None],
        *,
        untyped: bool = False,
        stated_bytes: bool = False,
        keeps_bytes: bool = False,
        allows_offset: bool = False,
    ) -> None:
        self._keeps_bytes = keeps_bytes
        self._warn: Callable[[str], None] | None = warn
        self._reals = _RealValues(self._warn_once, untyped, stated_bytes, allows_offset)
        self._symbols: _Symbols | None = None
        self._form: str | None = None
        self._gain = StreamGain()

    def push(self, values: Values) -> Values:
        if not values.size:
            return _NOTHING
        is_complex, are_pairs = values.dtype.kind == "c", values.shape[1:] == (2,)
        form = "complex symbols" if is_complex else "pairs" if are_pairs else "real values"
        if self._form is None:
            self._form = form
            if is_complex or are_pairs:
                self._symbols = _Symbols(self._warn_once, not is_complex)
        elif form != self._form:
            raise ValueError(f"the stream began with {self._form}, and cannot go on with {form}")
        values = self._gain.within_range(values)
        if self._symbols is not None and is_complex:
            return self._symbols.push(as_complex64(values.ravel()))
        return self._paired(self._reals.push(values.ravel()))

    def flush(self) -> Values:
        """What still waits when the stream ends."""
        soft = self._paired(self._reals.flush())
        return soft if self._symbols is None else np.concatenate([soft, self._symbols.flush()])

    def _paired(self, soft: Values) -> Values:
        if self._symbols is not None:
            return self._symbols.push(as_float32(soft).view(np.complex64))
        return soft if self._keeps_bytes else as_float32(soft)

    def _warn_once(self, doubt: str) -> None:
        warn, self._warn = self._warn, None
        if warn:
            warn(doubt)


def sample_stream(pieces: Iterable[Values]) -> Iterator[NDArray[np.complex64]]:
    """Complex samples from rows of them, or from (N, 2) pairs of I and Q."""
    for piece in map(StreamGain().within_range, pieces):
        yield samples_of_pairs(piece) if piece.ndim == 2 else as_complex64(piece)
