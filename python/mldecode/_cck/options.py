# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that choose how CCK symbols are decided. Their ranges are checked in C++."""

from typing import Any

from .._inputs import as_real, as_text

PAPER_THRESHOLD = 2 / 3


def decision_rule(algorithm: Any, threshold: Any) -> tuple[str, float]:
    return as_text(algorithm, "algorithm"), as_real(threshold, "threshold")
