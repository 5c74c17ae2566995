# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a packet_decoder on messages."""

from gnuradio import blocks, gr

from .flowgraph import messages_in, wait_for, wait_until_done
from .rig import post, post_end

PORTS = ("ok", "fail", "stats")


def deliver(block, messages):
    """What comes out on each port."""
    flowgraph, stores = gr.top_block(), {port: blocks.message_debug() for port in PORTS}
    for port, store in stores.items():
        flowgraph.msg_connect(block, port, store, "store")
    flowgraph.start()
    for message in messages:
        post(block, "in", message)
    wait_for(lambda: block.stats()["items"] + block.stats()["dropped_pdus"] == len(messages))
    post_end(block)
    wait_until_done(flowgraph)
    return {port: messages_in(store) for port, store in stores.items()}
