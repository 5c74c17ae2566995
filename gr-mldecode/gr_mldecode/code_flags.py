# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a code that was identified as the flags that decode it."""

from gnuradio import mldecode


def flags_for(found: mldecode.Identified) -> str:
    code = found.code
    if found.names:
        flags = f"--code {found.names[0]}"
    else:
        flags = f"--polys={','.join(map(str, code.polys))} -k {code.k}"
        if code.puncture:
            columns = zip(*code.puncture, strict=True)
            flags += " --puncture " + "".join(str(kept) for column in columns for kept in column)
    return flags + (" --sync" if found.sync is True else f" --sync {found.sync}")
