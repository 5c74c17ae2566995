# SPDX-License-Identifier: GPL-3.0-or-later
"""`reed_solomon_code`, and what `encode` and `decode` do with one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._code import Code, Decoded
from .._inputs import Bits, SoftBits, as_integer, as_text, as_threads
from .._native import reed_solomon as native
from .names import PRESETS, read_name

_CCSDS_FIELD = 0x187


@dataclass(frozen=True, eq=False)
class ReedSolomonDecoded(Decoded):
    """What `decode` gives for a Reed-Solomon code."""

    failed: NDArray[np.bool_]
    """No codeword was found, so `bits` and `codeword` are the hard decisions."""
    codeword: Bits
    """The bits of the whole codeword, with its parity bytes."""
    corrected: NDArray[np.int16]
    """How many bytes of the hard decisions were changed."""
    corrections: NDArray[np.int16]
    """How many soft bits the codeword contradicts."""
    distance: NDArray[np.float32]
    """Their share of the input's total magnitude, or 1 for a word that failed."""


def _as_int(value: Any, name: str) -> int:
    """Its range is checked natively."""
    return as_integer(value, name, -(2**31), 2**31 - 1)


def native_options(algorithm: str = "auto", **options: Any) -> native.Options:
    """An option that is None keeps its default."""
    given = {name: value for name, value in options.items() if value is not None}
    converted = native.Options()
    converted.algorithm = as_text(algorithm, "algorithm")
    converted.max_work = as_integer(given.pop("max_work", converted.max_work), "max_work", 1)
    converted.threads = as_threads(given.pop("threads", converted.threads))
    if given:
        raise TypeError(
            f"a Reed-Solomon code has no option {next(iter(given))!r}; it has max_work and threads"
        )
    return converted


class reed_solomon_code(Code):
    """A Reed-Solomon code over GF(256), with words of `n` bytes whose first `k` are the data.

    A name may stand in place of both: "rs-ccsds", "rs-ccsds-239", "rs-dvb" or "rs-n-k". An `n`
    under 255 shortens the code. `field` is a primitive polynomial, by default CCSDS's 0x187. The
    generator's roots are alpha^(root_step * (first_root + i)). In CCSDS's field they are by default
    CCSDS's, and in any other both numbers are 1. `basis` is "conventional", or CCSDS's "dual".

    `encode` and `decode` take and give bits, with each byte's highest first.
    """

    def __init__(
        self,
        n: int | str,
        k: int | None = None,
        *,
        field: int | None = None,
        first_root: int | None = None,
        root_step: int | None = None,
        basis: str | None = None,
    ) -> None:
        given = {"field": field, "first_root": first_root, "root_step": root_step, "basis": basis}
        settings: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
        if isinstance(n, str) != (k is None):
            raise ValueError(f"give either a name, or n and k in bytes, not {n!r} and {k!r}")
        if isinstance(n, str):
            n, k, named, _ = read_name(n)
            settings = {**named, **settings}
        self._n, self._k = _as_int(n, "n"), _as_int(k, "k")
        self._field = _as_int(settings.get("field", _CCSDS_FIELD), "field")
        self._basis = as_text(settings.get("basis", "conventional"), "basis")
        if self._basis not in ("conventional", "dual"):
            raise ValueError(f"basis must be 'conventional' or 'dual', not {self._basis!r}")
        first_root, root_step = (
            _as_int(settings[key], key) if key in settings else None
            for key in ("first_root", "root_step")
        )
        self._native = native.Code(
            self._n, self._k, self._field, first_root, root_step, self._basis == "dual"
        )

    def _full_name(self) -> str:
        return (
            f"rs-{self.n}-{self.k}:field={self.field:#x}:first_root={self.first_root}"
            f":root_step={self.root_step}:basis={self.basis}"
        )

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return type(self), (self._full_name(),)

    def __repr__(self) -> str:
        return f"reed_solomon_code({self.name!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, reed_solomon_code) and self._full_name() == other._full_name()

    def __hash__(self) -> int:
        return hash(self._full_name())

    @property
    def name(self) -> str:
        """It gives this code again."""
        presets = (name for name, known in PRESETS.items() if known[:2] == (self.n, self.k))
        names = (*presets, f"rs-{self.n}-{self.k}")
        return next((name for name in names if reed_solomon_code(name) == self), self._full_name())

    @property
    def n(self) -> int:
        """The number of bytes in a codeword."""
        return self._n

    @property
    def k(self) -> int:
        """The number of data bytes in a codeword."""
        return self._k

    @property
    def rate(self) -> float:
        """The code rate, k/n."""
        return self.k / self.n

    @property
    def min_distance(self) -> int:
        """In bytes."""
        return self.n - self.k + 1

    @property
    def field(self) -> int:
        """The primitive polynomial of GF(256)."""
        return self._field

    @property
    def first_root(self) -> int:
        """The generator's first root is alpha^(root_step * first_root)."""
        return self._native.first_root

    @property
    def root_step(self) -> int:
        """Each root of the generator is alpha^root_step times the one before."""
        return self._native.root_step

    @property
    def basis(self) -> str:
        """How a byte stands for an element of the field: "conventional" or "dual"."""
        return self._basis

    @property
    def _word_length(self) -> int:
        return 8 * self.n

    def _batch_shape(self, words: NDArray[Any], size: int, name: str, mode: str) -> tuple[int, ...]:
        if mode != "streaming":
            raise ValueError(f"mode {mode!r} is for convolutional codes; Reed-Solomon takes none")
        if words.shape[-1] != 8 * size:
            hint = f"; for several words, use .reshape(-1, {8 * size})" if words.ndim == 1 else ""
            if words.shape[-1] == size:
                hint = "; numpy.unpackbits unpacks bytes"
            raise ValueError(
                f"a word of this ({self.n},{self.k}) Reed-Solomon code has {8 * size} {name}, but "
                f"the input's shape is {words.shape}{hint}"
            )
        return tuple(words.shape[:-1])

    def _encode(self, bits: Bits, mode: str, **options: Any) -> Bits:
        if options:
            raise TypeError(f"encoding a Reed-Solomon code takes no option {next(iter(options))!r}")
        shape = self._batch_shape(bits, self.k, "information bits", mode)
        return native.encode(self._native, bits).reshape(*shape, 8 * self.n)

    def _decode(
        self, soft: SoftBits, algorithm: str, mode: str, **options: Any
    ) -> ReedSolomonDecoded:
        shape = self._batch_shape(soft, self.n, "soft bits", mode)
        chosen = native_options(algorithm, **options)
        bits, words, reports = native.decode(self._native, chosen, soft)
        fields = {name: reports[name].reshape(shape)[()] for name in reports.dtype.names or ()}
        return ReedSolomonDecoded(
            bits.reshape(*shape, 8 * self.k), codeword=words.reshape(*shape, 8 * self.n), **fields
        )
