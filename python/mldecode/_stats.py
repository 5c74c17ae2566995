# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that show what a decoder's port "stats" reports."""

import math
from collections.abc import Iterable
from typing import Any

import pmt
from gnuradio import blocks, gr

from ._inputs import as_real, as_text
from ._native import stats as native


def figure_names(figures: str | Iterable[str]) -> list[str]:
    """Takes a list of names, or one string with commas between them."""
    if isinstance(figures, str):
        figures = figures.replace(",", " ").split()
    if not isinstance(figures, Iterable):
        raise ValueError(f"figures must be names such as 'work_per_item', not {figures!r}")
    names = [as_text(name, "a figure's name") for name in figures]
    if not names:
        raise ValueError("figures must name at least one, such as 'work_per_item'")
    for name in names:
        if not name.isidentifier():
            raise ValueError(f"figures must be names such as work_per_item, not {name!r}")
    return names


def bar_length(maximum: float) -> float:
    if not 0 <= as_real(maximum, "maximum") < math.inf:
        raise ValueError(f"maximum must be a positive number, or 0 for no bars, not {maximum}")
    return float(maximum)


class stats_to_stream(native.stats_to_stream):
    """Each report on the port "stats" gives a float on each output, one for each of `figures`.

    A figure that a report lacks comes out as NaN, and is logged once.
    """

    def __init__(self, figures: str | Iterable[str] = "work_per_item") -> None:
        super().__init__(figure_names(figures))


class stats_number_sink(gr.hier_block2):
    """A Qt widget for the reports on its message port "stats". It needs a QApplication.

    It shows each of `figures` by its name and, if `maximum` is not 0, as a bar from 0 to that.
    With `figures="auto"`, the first report decides which they are.
    """

    def __init__(
        self,
        figures: str | Iterable[str] = ("items", "work_per_item", "uncertified"),
        *,
        title: str = "",
        maximum: float = 0,
    ) -> None:
        # Qt is slow to load, and absent from some stations.
        from ._stats_panel import StatsPanel

        names, maximum, title = figure_names(figures), bar_length(maximum), as_text(title, "title")
        super().__init__("stats_number_sink", gr.io_signature(0, 0, 0), gr.io_signature(0, 0, 0))
        # A port without a handler keeps its messages, the last one too, until Qt's thread takes
        # them. So no Python runs in the scheduler's threads.
        inbox, port = blocks.message_debug(), pmt.intern("stats")
        inbox.message_port_register_in(port)
        self.message_port_register_hier_in("stats")
        self.msg_connect(self, "stats", inbox, "stats")

        def new_reports() -> list[dict[str, float]]:
            return [_numbers_in(inbox.delete_head_nowait(port)) for _ in range(inbox.nmsgs(port))]

        self._panel = StatsPanel(new_reports, [] if names == ["auto"] else names, title, maximum)

    def qwidget(self) -> Any:
        """The widget's address, for `sip.wrapinstance`, as with GNU Radio's own sinks."""
        return self._panel.address()


def _numbers_in(message: Any) -> dict[str, float]:
    """Anything but a dictionary of numbers has none."""
    numbers = {}
    while message is not None and pmt.is_pair(message):
        entry, message = pmt.car(message), pmt.cdr(message)
        if pmt.is_pair(entry) and pmt.is_symbol(pmt.car(entry)):
            value = pmt.cdr(entry)
            if pmt.is_real(value) or pmt.is_integer(value):
                numbers[pmt.symbol_to_string(pmt.car(entry))] = pmt.to_double(value)
    return numbers
