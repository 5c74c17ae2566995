# SPDX-License-Identifier: GPL-3.0-or-later
"""Notices when input plainly is not in the format that it was given as.

Each byte of a wider number has statistics of its own, so the period of those statistics is the
numbers' width. A signal is dense around zero and thins out towards its extremes, which tells
signed bytes from offset ones.
"""

from typing import Any

import numpy as np
from gnuradio.mldecode._cli import are_misread_bytes
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]

# How much of the input the guess would like to see, and the least that it works on.
ENOUGH = 1 << 16
_TOO_FEW = 512
_NAMES = {
    "float32": ("f32", "cf32"),
    "float16": ("f16",),
    "float64": ("f64",),
    "16-bit integers": ("s16", "cs16"),
    "text": ("text",),
    "signed bytes": ("s8", "cs8"),
    "offset bytes": ("u8", "cu8"),
    "hard bits": ("bits",),
    "random bytes": ("packed",),
}
_DTYPES = {"float32": "<f4", "16-bit integers": "<i2", "signed bytes": "i1", "offset bytes": "u1"}


def _shares(column: _Bytes) -> NDArray[np.float64]:
    return np.bincount(column.ravel() >> 4, minlength=16) / np.float64(column.size)


def _unevenness(column: _Bytes) -> float:
    return float(np.abs(_shares(column) - 1 / 16).sum())


def _could_be_16_bit(words: _Bytes) -> bool:
    """The low byte of a signal takes all values alike, unless the signal fits into it."""
    large = words.reshape(-1, 2)[np.abs(words.view("<i2").ravel().astype(int)) > 128]
    return large.size < 0.3 * words.size or _unevenness(large[:, 0]) < 0.5


def _level(values: NDArray[Any]) -> float:
    return float(np.abs(values.view(np.int8).astype(int)).mean())


def _are_byte_pairs(words: _Bytes) -> bool:
    """Made-up or clipped 16-bit values have uneven low bytes too, but not noise in both bytes."""
    values = np.unique(words.view("<u2"))
    low, high = np.unique(values & 255).size, np.unique(values >> 8).size
    is_noisy = min(low, high) >= 12 and values.size > 4 * max(low, high)
    is_centred = min(_level(words[:, ::2]), _level(words[:, ::2] ^ 128)) < 54
    are_alike = np.abs(_shares(words[:, ::2]) - _shares(words[:, 1::2])).sum() < 0.1
    return is_noisy and is_centred and (bool(are_alike) or not _could_be_16_bit(words))


def _width(words: _Bytes) -> int:
    shares = [_shares(column) for column in words.T]
    for width in (8, 4, 2):
        if np.abs(shares[width - 1] - shares[width // 2 - 1]).sum() > 0.9:
            return width
    return 1


def _are_plausible_floats(words: _Bytes, dtype: str) -> bool:
    values = words.view(dtype)
    magnitudes = np.abs(values[np.isfinite(values)])
    magnitudes = magnitudes[magnitudes > 0]
    if not magnitudes.size or np.mean((magnitudes > 1e-12) & (magnitudes < 1e12)) > 0.95:
        return True
    # A closed squelch leaves tiny values, and then the signal follows.
    is_tiny = (magnitudes > 1e-35) & (magnitudes < 1e-12)
    return bool(is_tiny.mean() > 0.5 and np.mean((magnitudes > 1e-35) & (magnitudes < 1e6)) > 0.999)


def without_silence(data: bytes) -> bytes:
    """Erasures, however they are written, repeat one value. They tell nothing of the format."""
    words = np.frombuffer(data, np.uint64, len(data) // 8)
    repeats = np.concatenate([[False], words[1:] == words[:-1], [False]])[: words.size + 1]
    return bytes(words[(words != 0) & ~(repeats[1:] & repeats[:-1])].tobytes())


def _are_float16(words: _Bytes) -> bool:
    """Their upper bytes are a sign and a few exponents, with nothing near 0 or 255."""
    exponents = words[:, 1::2] >> 2 & 31
    used = exponents[(words.view("<u2") & 0x7FFF != 0) & (exponents != 31)]
    if not used.size:
        return False
    lowest, middle, highest = np.percentile(used, [1, 50, 99])
    # Small values thin out slowly, and large ones end abruptly.
    return bool(lowest > 0 and highest < 30 and middle - lowest >= 1.5 * (highest - middle))


def _likely_content(data: bytes, declared: str) -> str | None:
    words: _Bytes = np.frombuffer(data, np.uint8, len(data) // 8 * 8).reshape(-1, 8)
    if words.size < _TOO_FEW:
        return None
    if words.max() == 1:
        return "hard bits"
    if (
        np.isin(words, list(b"0123456789+-.eE,; \t\r\n")).all()
        and np.isin(words, list(b" ,\n")).any()
    ):
        return "text"
    width = _width(words)
    is_float32 = _are_plausible_floats(words, "<f4")
    if _are_plausible_floats(words, "<f8") and (
        width == 8 and (declared == "float64" or not is_float32)
    ):
        return "float64"
    # Loud 16-bit integers look like float16 too, and either way the signs are right.
    is_float16 = width == 2 and declared != "16-bit integers" and _are_float16(words)
    if is_float16 and (declared == "float16" or _could_be_16_bit(words)):
        return "float16"
    if is_float32 and (width >= 4 or declared == "float32"):
        has_few_levels = np.unique(words.view("<u4")).size <= 16
        return None if has_few_levels and declared == "16-bit integers" else "float32"
    if width in (2, 4) and _could_be_16_bit(words):
        return "16-bit integers"
    # Bytes may have a period of 2 as well, where I is stronger than Q.
    if width > 2:
        return None
    if declared == "16-bit integers" and not _are_byte_pairs(words):
        return None
    if words.size >= 8 * _TOO_FEW and _unevenness(words) < 0.1:
        return "random bytes"
    signed, offset = words.view(np.int8).ravel(), (words ^ 128).view(np.int8).ravel()
    if declared == "signed bytes":
        return "offset bytes" if are_misread_bytes(signed) else None
    if declared == "offset bytes":
        return "signed bytes" if are_misread_bytes(offset) else None
    return "signed bytes" if _level(words) <= _level(words ^ 128) else "offset bytes"


def likely_dtype(data: bytes, name: str) -> str | None:
    """The type of values that `data` plainly holds, if the format `name` has another."""
    declared = next(content for content, names in _NAMES.items() if name in names)
    likely = _likely_content(without_silence(data)[:ENOUGH], declared)
    return None if likely == declared else _DTYPES.get(str(likely))


def doubt_about(data: bytes, name: str, choices: list[str]) -> str | None:
    """A warning, if `data` from the start of the input does not look like the format `name`."""
    declared = next(content for content, names in _NAMES.items() if name in names)
    # Any file may be sent as packed bits.
    is_packed = name == "packed"
    likely = _likely_content(without_silence(data)[:ENOUGH], declared)
    if likely == "float16" and "f16" not in choices:
        likely = "16-bit integers"
    if likely in (None, declared) or (is_packed and likely not in ("hard bits", "float32")):
        return None
    fitting = [choice for choice in [*choices, "text"] if choice in _NAMES.get(str(likely), ())]
    if not fitting and str(likely).endswith("bytes") and "packed" in choices:
        fitting = ["packed"]
    advice = f"try --format {fitting[0]}" if fitting else "convert it, for example to .npy"
    return f"the input looks like {likely}, not {name}; {advice}"
