# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates, frequencies and times as people type them."""

import argparse
import re

from .inputs import seconds_of

_QUANTITY = re.compile(r"([-+]?[\d_]*\.?\d+\.?)\s*([kmg]?)(?:hz|s/s|sps|s)?", re.IGNORECASE)
_POWERS = {"": 0, "k": 3, "m": 6, "g": 9}


def hertz(text: str) -> float:
    """A flag's type. No radio works in millihertz, so m is mega too."""
    match = _QUANTITY.fullmatch(text.strip())
    try:
        return float(f"{match[1]}e{_POWERS[match[2].lower()]}" if match else text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number such as 20e6, 20M or 2.412G"
        ) from None


def two_frequencies(text: str) -> tuple[float, float]:
    parts = text.split(",")
    if len(parts) != 2:
        raise argparse.ArgumentTypeError(f"{text!r} is not two frequencies such as 1200,2200")
    return hertz(parts[0]), hertz(parts[1])


def moment(text: str) -> float | str:
    """In seconds since 1970, or "now"."""
    if text == "now":
        return text
    seconds = float(text) if re.fullmatch(r"[0-9]{1,12}(\.[0-9]*)?", text) else seconds_of(text)
    if seconds is None or seconds < 0:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a time such as 2026-01-31T12:00:00, seconds since 1970, or now"
        )
    return seconds
