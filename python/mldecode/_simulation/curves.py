# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulation's results, and their table and CSV."""

import csv
import dataclasses
import io
import os
from dataclasses import dataclass
from typing import Any

from .._tables import format_table


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    """One algorithm at one SNR. Each `_low` and `_high` pair is a 95% confidence interval."""

    algorithm: str
    """The algorithm, as it was named to `simulate`."""
    snr: float
    """The signal-to-noise ratio in dB. `Curves.snr_name` says which ratio it is."""
    words: int
    """The number of words that were sent."""
    word_errors: int
    """The number of words that came out wrong."""
    wer: float
    """The word error rate."""
    wer_low: float
    """The lower confidence limit of the word error rate."""
    wer_high: float
    """The upper confidence limit of the word error rate."""
    bits: int
    """The number of information bits that were sent."""
    bit_errors: int
    """The number of those bits that came out wrong."""
    ber: float
    """The bit error rate."""
    ber_low: float
    """The lower confidence limit of the bit error rate."""
    ber_high: float
    """The upper confidence limit of the bit error rate."""
    work: float
    """The mean number of nodes or candidates, for each `Curves.work_unit`."""
    work_low: float
    """The lower confidence limit of the mean work."""
    work_high: float
    """The upper confidence limit of the mean work."""
    uncertified: int
    """Words that are not proven to be the most likely."""
    complete: bool
    """False if the run was interrupted before this point reached either limit."""
    undetected: int | None = None
    """With a CRC or Reed-Solomon: the wrong words that passed."""


def _row(point: CurvePoint) -> list[str]:
    def rate(value: float, low: float, high: float) -> list[str]:
        return [f"{value:.2e}", f"{low:.1e}..{high:.1e}"] if value else ["0", f"0..{high:.1e}"]

    return [
        point.algorithm,
        f"{point.snr:g}",
        *rate(point.ber, point.ber_low, point.ber_high),
        *rate(point.wer, point.wer_low, point.wer_high),
        f"{point.word_errors}/{point.words}" + ("" if point.complete else "*"),
        f"{point.work:.3g}" if point.work < 100 else f"{point.work:,.0f}",
        *([] if point.undetected is None else [str(point.undetected)]),
    ]


@dataclass(frozen=True, kw_only=True)
class Curves:
    """What `simulate` gives. `points` go algorithm by algorithm, in rising SNR."""

    title: str
    """The system that was simulated, in words."""
    snr_name: str
    """The ratio that each point's `snr` gives, such as Eb/N0."""
    work_unit: str
    """One of "bit", "word", "symbol" and "vector"."""
    seed: int
    """The seed of the data and the noise."""
    points: tuple[CurvePoint, ...]
    """One point for each algorithm at each SNR."""

    @property
    def _detects_errors(self) -> bool:
        return any(point.undetected is not None for point in self.points)

    def __str__(self) -> str:
        """A table."""
        header = ["algorithm", "dB", "BER", "95%", "WER", "95%", "wrong/words"]
        header += [f"work/{self.work_unit}"] + ["undetected"] * self._detects_errors
        lines = [
            f"{self.title}; against {self.snr_name}, with seed {self.seed}",
            format_table(header, map(_row, self.points)),
        ]
        if not all(point.complete for point in self.points):
            lines.append("* not finished")
        return "\n\n".join(lines)

    def csv(self) -> str:
        """A header, and a line with all the fields of each point."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        names = [field.name for field in dataclasses.fields(CurvePoint)]
        if not self._detects_errors:
            names.remove("undetected")
        writer.writerow(names)
        writer.writerows([getattr(point, name) for name in names] for point in self.points)
        return text.getvalue()

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """A Matplotlib figure of both error rates and the work, saved too if `path` is given."""
        from .plot import draw

        figure = draw(list(map(vars, self.points)), self.title, self.snr_name, self.work_unit)
        if path is not None:
            figure.savefig(path)
        return figure
