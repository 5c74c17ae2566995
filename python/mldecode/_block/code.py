# SPDX-License-Identifier: GPL-3.0-or-later
"""`block_code`, and what `encode` and `decode` do with one."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._code import Code, Decoded
from .._inputs import Bits, SoftBits, as_bits
from .._native import block as native
from . import cyclic, gf2, names
from .construction import MAX_LENGTH, Construction
from .options import native_options
from .polar import POLAR_SETTINGS, PolarSettings
from .weights import possible_weights


@dataclass(frozen=True, eq=False)
class BlockDecoded(Decoded):
    """What `decode` gives for a block code."""

    codeword: Bits
    """The whole codeword, with its parity bits."""
    distance: NDArray[np.float32]
    """The share of the input's total magnitude that the codeword contradicts, at any gain."""
    corrections: NDArray[np.int16]
    """How many soft bits the codeword contradicts."""
    cut_short: NDArray[np.bool_] | None = field(default=None, kw_only=True)
    """`max_work` ended a search that would have gone on."""


def _as_matrix(values: ArrayLike, name: str) -> Bits:
    # A shape is checked before anything of that size is made.
    if len(shape := getattr(values, "shape", ())) == 2:
        _check_shape(shape, name)
    if hasattr(values, "toarray"):  # one of SciPy's sparse matrices
        values = values.toarray()
    if isinstance(values, (list, tuple)) and values and all(isinstance(r, str) for r in values):
        rows = ["".join(str(row).split()) for row in values]
        _check_shape((len(rows), max(map(len, rows))), name)
        values = [[ord(digit) - ord("0") for digit in row] for row in rows]
    matrix = as_bits(values, name)
    if matrix.ndim != 2:
        raise ValueError(f"{name} must be a matrix, but its shape is {matrix.shape}")
    _check_shape(matrix.shape, name)
    return matrix.copy()


def _check_shape(shape: tuple[int, ...], name: str) -> None:
    rows, n = shape
    if not 1 <= n <= MAX_LENGTH:
        raise ValueError(f"{name} has {n} columns, but the block length must be 1 to {MAX_LENGTH}")
    if name == "generator" and not 1 <= rows <= n:
        raise ValueError(
            f"generator must have 1 to n rows, but it has {rows} of length {n}; is it transposed?"
        )


def _from_parity_check(values: ArrayLike) -> Construction:
    checks = _as_matrix(values, "parity_check")
    generator = gf2.null_space(checks)
    if not len(generator):
        raise ValueError(
            f"the {len(checks)} parity checks on {checks.shape[1]} bits leave no information "
            "bits; is the matrix transposed?"
        )
    return Construction(generator, checks)


class block_code(Code):
    """A binary linear code, from a name, a generator, a parity-check matrix or a polynomial.

    A name is family-n-k, with the families hamming, golay, bch, ebch, eqr, rm, polar and ccsds, or
    a radio's, such as "pocsag". A polar code is designed for an Eb/N0 of `design_snr` dB (2 by
    default), or has the `frozen` positions, which count from 0, or is 5G's with
    `construction="5g"`. With `bit_reversed`, its bits are in the order of `fec.polar_encoder`.
    These may also follow the name, as in "polar-512-56:construction=5g".

    `polynomial=0xC75, n=23` is a cyclic or shortened cyclic code, with the message first and the
    highest power first. Codes are equal if their generators are.
    """

    def __init__(
        self,
        name: str | None = None,
        *,
        generator: ArrayLike | None = None,
        parity_check: ArrayLike | None = None,
        polynomial: int | None = None,
        n: int | None = None,
        design_snr: float | None = None,
        frozen: Iterable[int] | None = None,
        construction: str | None = None,
        bit_reversed: bool = False,
    ) -> None:
        polar = PolarSettings(design_snr, frozen, construction, bit_reversed)
        if sum(given is not None for given in (name, generator, parity_check, polynomial)) != 1:
            raise ValueError(
                "give exactly one of a name, generator=, parity_check= and polynomial="
            )
        if (polynomial is None) != (n is None):
            raise ValueError("polynomial= and the block length n= go together")
        self._name = None
        if name is not None:
            if not isinstance(name, str):
                raise ValueError(
                    f"a code's name must be a string, not a {type(name).__name__}; pass a matrix "
                    "as generator= or parity_check="
                )
            self._name, made = names.construct(name, polar)
        elif polar.are_given():
            raise ValueError(f"{POLAR_SETTINGS} are for a polar code by name")
        elif generator is not None:
            made = Construction(_as_matrix(generator, "generator"))
        elif parity_check is not None:
            made = _from_parity_check(parity_check)
        elif polynomial is not None and n is not None:
            made = cyclic.from_polynomial(polynomial, n)
        self._made = made
        checks = gf2.null_space(made.generator)
        self._parity_check = checks if made.parity_check is None else made.parity_check
        independent = len(checks) == self.n - self.k  # if not, the native code says which row
        self._weights = (
            possible_weights(made.generator, checks, made.weights) if independent else []
        )
        self._link()

    def _link(self) -> None:
        made = self._made
        made.generator.flags.writeable = self._parity_check.flags.writeable = False
        self._native = native.block_code(
            made.generator,
            self._weights,
            made.bch_field_polynomial,
            made.bch_errors,
            made.sparse_checks(),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_native"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._link()

    def __repr__(self) -> str:
        return f"<block_code {self._name or f'({self.n},{self.k})'}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, block_code) and np.array_equal(self.generator, other.generator)

    def __hash__(self) -> int:
        return hash((self.n, self.generator.tobytes()))

    @property
    def name(self) -> str | None:
        """None for a code from a matrix or a polynomial."""
        return self._name

    @property
    def n(self) -> int:
        """The number of bits in a codeword."""
        return int(self.generator.shape[1])

    @property
    def k(self) -> int:
        """The number of information bits in a codeword."""
        return int(self.generator.shape[0])

    @property
    def rate(self) -> float:
        """The code rate, k/n."""
        return self.k / self.n

    @property
    def generator(self) -> Bits:
        """The bits u give the codeword u @ generator % 2."""
        return self._made.generator

    @property
    def parity_check(self) -> Bits:
        """As it was given, with any redundant rows, if the code came from one."""
        return self._parity_check

    @property
    def weights(self) -> tuple[int, ...]:
        """Every weight that a codeword may have, from 0 up. Some may not occur."""
        return tuple(self._weights)

    @property
    def min_distance(self) -> int:
        """The minimum distance where it is known, and else a lower bound."""
        return self._weights[1]

    @property
    def _word_length(self) -> int:
        return self.n

    def _word_shape(
        self, words: NDArray[Any], length: int, name: str, mode: str
    ) -> tuple[int, ...]:
        if mode != "streaming":
            raise ValueError(f"mode {mode!r} is for convolutional codes; a block code takes none")
        if words.shape[-1] != length:
            hint = f"; for several words, use .reshape(-1, {length})" if words.ndim == 1 else ""
            raise ValueError(
                f"a word of this ({self.n},{self.k}) code has {length} {name}, but the input's "
                f"shape is {words.shape}{hint}"
            )
        return tuple(words.shape[:-1])

    def _encode(self, bits: Bits, mode: str, **options: Any) -> Bits:
        if options:
            raise TypeError(f"encoding a block code takes no option {next(iter(options))!r}")
        shape = self._word_shape(bits, self.k, "information bits", mode)
        return native.encode(self._native, bits).reshape(*shape, self.n)

    def _decode(self, soft: SoftBits, algorithm: str, mode: str, **options: Any) -> BlockDecoded:
        shape = self._word_shape(soft, self.n, "soft bits", mode)
        bits, words, reports = native.decode(
            self._native, native_options(algorithm, **options), soft
        )
        names = ("work", "certified", "distance", "corrections", "cut_short")
        fields = {name: reports[name] for name in names}
        if options.get("crc") is not None:
            fields.update(crc_ok=reports["crc_ok"], rank=reports["rank"].astype(np.int64))
        return BlockDecoded(
            bits=bits.reshape(*shape, self.k),
            codeword=words.reshape(*shape, self.n),
            **{name: values.reshape(shape)[()] for name, values in fields.items()},
        )


def as_block_code(code: block_code | str) -> block_code:
    if isinstance(code, str):
        return block_code(code)
    if not isinstance(code, block_code):
        raise TypeError(f"code must come from block_code or read_code, or be a name, not {code!r}")
    return code


def native_code(code: block_code | str) -> native.block_code:
    return as_block_code(code)._native
