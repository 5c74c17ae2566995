# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables I, III, IV and VI: how many nodes the A* decoder visits."""

from pathlib import Path

import numpy as np
from gnuradio import mldecode

from ..block_words import noisy_words
from . import Finding, new_figure

TITLE = "Han, Hartmann and Chen: priority-first search decoding of linear block codes"

_PAPER_WORDS = 35_000
# The mean and the largest number of nodes, by Eb/N0.
_NODES = {
    "eqr-104-52": {5: (19, 142_123), 6: (1, 2918), 7: (1, 221), 8: (0, 0)},
    "ebch-128-64": {5: (42, 216_052), 6: (2, 13_603), 7: (1, 1143), 8: (0, 0)},
}
# Words with no nodes, and with over 2,000, at 5 dB.
_SPREAD = {"eqr-104-52": (34_030, 17), "ebch-128-64": (33_614, 62)}


def reproduce(folder: Path, effort: float) -> list[Finding]:
    findings = []
    figure = new_figure()
    axes = figure.subplots()
    for name, table in _NODES.items():
        code = mldecode.block_code(name)
        for ebn0, (mean, largest) in table.items():
            _, soft = noisy_words(code, ebn0, max(100, int(_PAPER_WORDS * effort)))
            nodes = mldecode.decode(code, soft, "a-star").work
            point = f"{name}, {ebn0} dB"
            ours = f"{nodes.mean():.2f} ({nodes.max():,})"
            findings.append(Finding(f"{point}: nodes, mean (most)", f"{mean} ({largest:,})", ours))
            if ebn0 == 5:
                none, many = (count / _PAPER_WORDS for count in _SPREAD[name])
                findings += [
                    Finding(f"{point}: no search", f"{none:.1%}", f"{np.mean(nodes == 0):.1%}"),
                    Finding(
                        f"{point}: over 2,000 nodes", f"{many:.2%}", f"{np.mean(nodes > 2000):.2%}"
                    ),
                ]
                limits = np.geomspace(1, 1e6, 60)
                [line] = axes.loglog(limits, [np.mean(nodes >= at) for at in limits], label=name)
                axes.loglog([1, 2000], [1 - none, many], "o", color=line.get_color())
    axes.set(xlabel="nodes", ylabel="share of words that take as many", ylim=(1e-5, 0.1))
    axes.set_title("A* at 5 dB (dots: the paper)")
    axes.legend()
    figure.savefig(folder / "priority-first-search.png")
    return findings
