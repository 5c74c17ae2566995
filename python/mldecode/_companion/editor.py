# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the block on Companion's canvas whose definition is calling us.

Companion has no public way to that, nor to its blocks. So whatever uses them does so `if_possible`.
"""

import functools
import inspect
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def calling_block() -> Any:
    """Companion gives an expression the values of the fields, but not the block that has them.

    The block is `self` where it evaluates an expression, and `self.instance` in a template.
    """
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_globals.get("__name__", "").startswith("gnuradio.grc.core.blocks."):
            caller = frame.f_locals.get("self")
            block = getattr(caller, "instance", caller)
            if getattr(block, "is_block", False):
                return block
        frame = frame.f_back
    raise LookupError("no block of GNU Radio Companion is being evaluated")


@functools.cache
def _warn_once() -> None:
    logging.getLogger("gnuradio.mldecode").warning(
        "gr-mldecode cannot look into this GNU Radio Companion. Its blocks work, but a bad value "
        "may show only at run time, and a Block Code block needs Ports set to Streams to take them."
    )


@contextmanager
def if_possible() -> Iterator[None]:
    """Another release of Companion may differ in any way, and must not cost the user a block."""
    try:
        yield
    except Exception:
        _warn_once()
