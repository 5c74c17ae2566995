# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-satellites' demodulators and deframers, on arrays."""

import argparse
import gc
import importlib.util
import os
import time
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu
from numpy.typing import NDArray

_DEFRAMERS: dict[str, tuple[str, dict[str, Any]]] = {
    "ax25": ("ax25_deframer", {"g3ruh_scrambler": False}),
    "ax25-g3ruh": ("ax25_deframer", {"g3ruh_scrambler": True}),
    "ax100-asm": ("ax100_deframer", {"mode": "ASM"}),
    "ax100-rs": ("ax100_deframer", {"mode": "RS"}),
    "u482c": ("u482c_deframer", {}),
    "usp": ("usp_deframer", {}),
    "ao40": ("ao40_fec_deframer", {}),
    "ao40-short": ("ao40_fec_deframer", {"short_frames": True}),
    "geoscan": ("geoscan_deframer", {}),
    "by70-1": (
        "ccsds_concatenated_deframer",
        {"frame_size": 114, "precoding": "differential", "rs_basis": "conventional"},
    ),
}
# Its blocks work on whole buffers, and leave the end of a file unread.
_PADDING = 8192
_POLL = 0.02  # seconds


def is_installed() -> bool:
    return importlib.util.find_spec("satellites") is not None


def _components(kind: str) -> Any:
    os.environ["GR_SATELLITES_SUBMIT_TLM"] = "0"
    # Its blocks refer to each other, and hold shared memory until they are collected.
    gc.collect()
    gr.logging().set_default_level(gr.log_levels.warn)
    # Debian 12's release still uses these names from GNU Radio 3.8.
    for name in ("byte_t", "float_t"):
        setattr(blocks, name, getattr(gr.types, name))
    for name in ("tagged_stream_to_pdu", "pdu_to_tagged_stream"):
        setattr(blocks, name, getattr(pdu, name))
    return importlib.import_module(f"satellites.components.{kind}")


def _with_defaults(block: Any, *arguments: Any, **settings: Any) -> Any:
    parser = argparse.ArgumentParser()
    if hasattr(block, "add_options"):
        block.add_options(parser)
    return block(*arguments, **settings, options=parser.parse_args([]))


def has_deframer(link: str) -> bool:
    return link in _DEFRAMERS and hasattr(_components("deframers"), _DEFRAMERS[link][0])


def demodulate(samples: NDArray[Any], rate: float, signal: dict[str, Any]) -> NDArray[np.float32]:
    """Takes a receiver's audio or complex baseband, and its modulation, baud and any tones."""
    modulation, baud, tones = (
        signal["modulation"],
        signal["baud"],
        signal.get("tones", (1200, 2200)),
    )
    is_iq = np.iscomplexobj(samples)
    kind, settings = {
        "fsk": ("fsk", {}),
        "afsk": ("afsk", {"af_carrier": sum(tones) / 2, "deviation": (tones[1] - tones[0]) / 2}),
        "bpsk": ("bpsk", {}),
        "dbpsk": ("bpsk", {"differential": True}),
    }[modulation]
    block = getattr(_components("demodulators"), f"{kind}_demodulator")
    demodulator = _with_defaults(block, baud, rate, is_iq, **settings)
    source = (blocks.vector_source_c if is_iq else blocks.vector_source_f)(samples.tolist())
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(source, demodulator, sink)
    graph.run()
    graph.disconnect_all()
    return np.array(sink.data(), np.float32)


class _LingeringSource(gr.sync_block):
    """A source that ends would stop the flowgraph with PDUs still on their way."""

    def __init__(self, soft: NDArray[np.float32]) -> None:
        super().__init__("lingering_source", [], [np.float32])
        self.left = soft

    def work(self, _: Any, outputs: list[NDArray[np.float32]]) -> int:
        count = min(outputs[0].size, self.left.size)
        outputs[0][:count], self.left = self.left[:count], self.left[count:]
        if count == 0:
            time.sleep(_POLL)
        return int(count)


def _wait_until_idle(source: _LingeringSource) -> None:
    idle_polls = 0
    while idle_polls < 5:
        before = time.process_time()
        time.sleep(_POLL)
        is_idle = source.left.size == 0 and time.process_time() - before < _POLL / 20
        idle_polls = idle_polls + 1 if is_idle else 0


def deframe(link: str, soft: NDArray[np.float32]) -> list[bytes]:
    name, settings = _DEFRAMERS[link]
    deframer = _with_defaults(getattr(_components("deframers"), name), **settings)
    padding = np.random.default_rng(0).standard_normal(_PADDING)
    source = _LingeringSource(np.concatenate([soft, padding], dtype=np.float32))
    graph, sink = gr.top_block(), blocks.message_debug()
    graph.connect(source, deframer)
    graph.msg_connect(deframer, "out", sink, "store")
    graph.start()
    _wait_until_idle(source)
    graph.stop()
    graph.wait()
    graph.disconnect_all()
    messages = map(sink.get_message, range(sink.num_messages()))
    return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages]
