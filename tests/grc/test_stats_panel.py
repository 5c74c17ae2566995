# SPDX-License-Identifier: GPL-3.0-or-later
"""What the QT GUI Stats Number Sink shows. Qt wants a main thread, so this is a program too."""

import json
import math
import sys

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, mldecode
from PyQt5 import Qt, sip

from support import grc


def rows_of(sink):
    panel = sip.wrapinstance(sink.qwidget(), Qt.QWidget)
    panel.timerEvent(None)
    texts = [label.text() for label in panel.findChildren(Qt.QLabel) if not label.isHidden()]
    bars = [bar.value() / bar.maximum() for bar in panel.findChildren(Qt.QProgressBar)]
    return dict(zip(texts[::2], texts[1::2], strict=True)) | ({"bars": bars} if bars else {})


def shown_for(decoder, samples):
    flowgraph, sink = gr.top_block(), mldecode.stats_number_sink("auto")
    kind = blocks.vector_source_c if np.iscomplexobj(samples) else blocks.vector_source_f
    flowgraph.connect(kind(samples.tolist()), decoder)
    if decoder.output_signature().max_streams():
        flowgraph.connect(decoder, blocks.null_sink(1))
    flowgraph.msg_connect(decoder, "stats", sink, "stats")
    flowgraph.run()
    return rows_of(sink)


def shown_of(messages, figures, **options):
    flowgraph, sink = gr.top_block(), mldecode.stats_number_sink(figures, **options)
    relay = blocks.message_debug()
    relay.message_port_register_out(pmt.intern("out"))
    flowgraph.msg_connect(relay, "out", sink, "stats")
    flowgraph.start()
    for message in messages:
        relay.message_port_pub(pmt.intern("out"), pmt.to_pmt(message))
    flowgraph.stop()
    flowgraph.wait()
    return rows_of(sink)


def show_all():
    soft = 2.0 * mldecode.frame("ax25", [bytes(30)] * 3) - 1
    burst = np.pad(mldecode.wifi_transmit(bytes(30), 20e6, 6, append_fcs=True), 2000)
    numbers = {"a": 2.0**24 + 1, "b": 0.012345, "c": 1234.56, "d": math.inf, "e": "text"}
    return {
        "deframer": shown_for(mldecode.deframer("ax25"), soft),
        "wifi": shown_for(mldecode.wifi_receiver(20e6), burst.ravel()),
        "golay": shown_for(mldecode.block_decoder("golay-24-12", stream=True), -np.ones(240)),
        "numbers": shown_of([True, numbers, numbers], "a, b, c, d, e", maximum=2469.12),
        "pause": shown_of([{"found": 1, "esn0": 7.25}, {"found": 1, "esn0": 0.0}], "esn0"),
        "foreign": shown_of([True, {"b": 2, "a": 1}], "auto"),
    }


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(grc.ROOT / "tests"), prepend=":")
        return grc.run_python(tmp_path_factory.mktemp("panel"), __file__)


@pytest.fixture(scope="module")
def shown(printed):
    return json.loads(next(line for line in printed.splitlines() if line.startswith("{")))


def test_automatic_figures_suit_the_block_and_are_those_of_its_last_report(shown):
    assert list(shown["deframer"]) == ["Frames", "Rescued", "Lost", "Es/N0 (dB)"]
    assert shown["deframer"]["Frames"] == "3"
    assert shown["wifi"] == {"Frames": "1", "Rescued": "0", "Bad frames": "0"}
    assert list(shown["golay"]) == ["Items", "Channel error rate", "Work per item", "Uncertified"]
    assert shown["golay"]["Items"] == "10"
    assert shown["foreign"] == {"A": "1", "B": "2"}


def test_counts_are_whole_and_exact_and_ratios_are_short(shown):
    texts = {"A": "16777217", "B": "0.0123", "C": "1235", "D": "inf", "E": "nan"}
    assert shown["numbers"] == {**texts, "bars": [1, 0, 0.5, 1, 0]}


def test_a_missing_figure_is_logged_once(printed):
    assert printed.count("no figure 'e'") == 1


def test_a_deframers_esn0_stays_between_frames(shown):
    assert shown["pause"] == {"Es/N0 (dB)": "7.25"}


if __name__ == "__main__":
    application = Qt.QApplication([sys.argv[0], "-platform", "offscreen"])
    print(json.dumps(show_all()))
