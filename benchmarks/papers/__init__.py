# SPDX-License-Identifier: GPL-3.0-or-later
"""One module for each paper's results, with TITLE and reproduce(folder, effort).

`reproduce` saves its plots as PNG files in `folder` and returns its findings. `effort` scales the
number of trials: 1 takes up to a minute, and the tests pass 0.01.
"""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Finding:
    quantity: str
    paper: str
    ours: str


def new_figure(**settings: Any) -> Any:
    # Every command loads the papers' modules, and Matplotlib would double its time to start.
    from matplotlib.figure import Figure

    return Figure(**settings)
