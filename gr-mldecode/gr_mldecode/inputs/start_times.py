# SPDX-License-Identifier: GPL-3.0-or-later
"""When a recording began, as its file or its name tells. Times are seconds since 1970."""

import os
import re
from datetime import datetime, timezone

# Earlier ones count from a radio's or a computer's start, and not from 1970.
EARLIEST = 1e8
_ISO = re.compile(
    r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(\.\d+)?)?\s*(?:Z|UTC|([+-])(\d\d):?(\d\d))?",
    re.IGNORECASE,
)
# SatNOGS, Gqrx, and SDR# with its kin. All three write UTC.
_NAMES = (
    r"satnogs_\d+_(\d{4})-(\d\d)-(\d\d)T(\d\d)-(\d\d)-(\d\d)",
    r"gqrx_(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)",
    r".*_(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)Z",
)


def seconds_at(*fields: int) -> float | None:
    """From the year down to the second, in UTC. None if there is no such time."""
    try:
        year, month, day, hour, minute, second = fields
        return datetime(year, month, day, hour, minute, second, tzinfo=timezone.utc).timestamp()
    except (ValueError, OverflowError):
        return None


def seconds_of(text: object) -> float | None:
    """From ISO 8601, which is in UTC unless it says otherwise."""
    if not (found := _ISO.fullmatch(str(text).strip())):
        return None
    whole = seconds_at(*(int(field or 0) for field in found.groups()[:6]))
    zone = 3600 * int(found[9] or 0) + 60 * int(found[10] or 0)
    return (
        None
        if whole is None
        else whole + float(found[7] or 0) + (zone if found[8] == "-" else -zone)
    )


def seconds_in_name(path: str) -> float | None:
    found = next(filter(None, (re.match(name, os.path.basename(path)) for name in _NAMES)), None)
    return found and seconds_at(*map(int, found.groups()))


def sample_rate_in_name(path: str) -> float | None:
    """Of Gqrx's raw I/Q."""
    found = re.fullmatch(r"gqrx_\d{8}_\d{6}_\d+_(\d+)_fc\.raw(\.gz)?", os.path.basename(path))
    return found and float(found[1])
