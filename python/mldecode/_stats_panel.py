# SPDX-License-Identifier: GPL-3.0-or-later
"""The stats sink's widget. GNU Radio's Number Sink would show 12 frames as 12.000000."""

import math
from collections.abc import Callable, Mapping

from gnuradio import gr
from PyQt5 import QtCore, QtWidgets, sip

# A block's kind is told by the first of these figures that it reports. Of those that matter for
# that kind, the panel shows the ones that the block has.
_MAIN_FIGURES = {
    "found": "frames rescued lost esn0 es_n0",  # deframers
    "bad_frames": "frames rescued bad_frames",  # Wi-Fi receivers
    "ok": "ok rescued failed",  # the packet decoder
    "frames": "frames dropped_pdus",  # framers and transmitters
    "items": "items locked esn0 channel_error_rate failed work_per_item uncertified",  # decoders
}
_ESN0 = ("esn0", "es_n0")
_CAPTIONS = {**dict.fromkeys(_ESN0, "Es/N0 (dB)"), "ok": "OK", "dropped_pdus": "Dropped PDUs"}
_MOST_ROWS = 6  # a Viterbi decoder's
_BAR_STEPS = 1000


def main_figures(report: Mapping[str, float]) -> list[str]:
    for sign, names in _MAIN_FIGURES.items():
        if sign in report:
            return [name for name in names.split() if name in report]
    return sorted(report)


def number_text(value: float) -> str:
    """Counts in full, and ratios to three digits."""
    return f"{value:.0f}" if value.is_integer() or abs(value) >= 100 else f"{value:#.3g}"


class StatsPanel(QtWidgets.QGroupBox):
    """A row for each of `names`, or if there are none, for the first report's main figures."""

    def __init__(
        self,
        new_reports: Callable[[], list[dict[str, float]]],
        names: list[str],
        title: str,
        maximum: float,
    ) -> None:
        super().__init__(title)
        self._new_reports, self._maximum = new_reports, maximum
        self._numbers: dict[str, QtWidgets.QLabel] = {}
        self._bars: dict[str, QtWidgets.QProgressBar] = {}
        self._missed: set[str] = set()
        self._grid = QtWidgets.QGridLayout(self)
        self._grid.setAlignment(QtCore.Qt.AlignTop)
        self._grid.setColumnMinimumWidth(1, self.fontMetrics().horizontalAdvance("0" * 12))
        self._grid.setColumnStretch(2, 1)
        self._waiting = QtWidgets.QLabel("No report yet")
        # The window takes its size before the first report tells how many rows there are.
        self._waiting.setMinimumHeight(_MOST_ROWS * self._waiting.sizeHint().height() * 3 // 2)
        self._grid.addWidget(self._waiting, 0, 0)
        self._add_rows(names)
        self.startTimer(100)

    def address(self) -> int:
        return int(sip.unwrapinstance(self))

    def timerEvent(self, _: QtCore.QTimerEvent) -> None:
        for report in self._new_reports():
            if not self._numbers:
                self._add_rows(main_figures(report))
            for name in self._numbers:
                self._show(name, report)

    def _add_rows(self, names: list[str]) -> None:
        self._waiting.setHidden(bool(names))
        for row, name in enumerate(dict.fromkeys(names), 1):
            caption = _CAPTIONS.get(name, name.replace("_", " ").capitalize())
            self._grid.addWidget(QtWidgets.QLabel(caption), row, 0)
            self._numbers[name] = QtWidgets.QLabel("0")
            self._grid.addWidget(self._numbers[name], row, 1, QtCore.Qt.AlignRight)
            if self._maximum:
                bar = self._bars[name] = QtWidgets.QProgressBar()
                bar.setRange(0, _BAR_STEPS)
                bar.setTextVisible(False)
                self._grid.addWidget(bar, row, 2)

    def _show(self, name: str, report: Mapping[str, float]) -> None:
        if name not in report and name not in self._missed:
            self._missed.add(name)
            offered = ", ".join(sorted(report)) or "none, and is not from a stats port"
            gr.logger("stats_number_sink").error(
                f"a report has no figure '{name}'; it has {offered}"
            )
        value = report.get(name, math.nan)
        # Between frames a deframer has nothing to measure, and reports 0.
        if name in _ESN0 and "found" in report and value == 0:
            return
        self._numbers[name].setText(number_text(value))
        if self._maximum:
            share = min(value / self._maximum, 1) if value > 0 else 0
            self._bars[name].setValue(round(share * _BAR_STEPS))
