# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits the ports of the Block Code Encoder and Decoder to what is wired to them."""

import contextlib
from collections.abc import Mapping
from typing import Any

from .._block.code import block_code
from .._block.files import read_code
from .._reed_solomon.code import reed_solomon_code
from .._word_blocks import as_word_code
from .editor import calling_block, if_possible

# These take their sizes from upstream, so asking them would lead back to us.
_FOLLOWERS = ("virtual_sink", "mldecode_block_decoder", "mldecode_block_encoder")
# By block ID, so that the generated code fits the ports even if its template cannot see the wires.
_last_seen_on_streams: dict[str, bool] = {}


def _code(fields: Mapping[str, Any]) -> block_code | reed_solomon_code:
    if fields["source"] == "file":
        return read_code(fields["path"], str(fields["kind"]))
    return as_word_code(fields["code_name" if fields["source"] == "name" else "code"])


def _word_bits(size: str, fields: Mapping[str, Any]) -> int:
    code = _code(fields)
    return int(getattr(code, size)) * (8 if isinstance(code, reed_solomon_code) else 1)


def _wired_lengths(block: Any) -> list[int]:
    """The vector length that comes in or, until something does, those that the output feeds."""
    ports = [wire.source_port for wire in block.sinks[0].connections(enabled=True)]
    if ports and ports[0].parent_block.is_virtual_source():
        ports = ports[0].resolve_virtual_source()
    if not ports:
        fed = [wire.sink_port for wire in block.sources[0].connections(enabled=True)]
        ports = [port for port in fed if port.parent_block.key not in _FOLLOWERS]
    return [port.vlen for port in ports]


def _is_wired_to_streams(block: Any) -> bool:
    # A bus hides its ports' sizes.
    if block.bus_sink or set(_wired_lengths(block)) != {1}:
        return False
    takes_floats, fields = block.sinks[0].dtype == "float", block.namespace
    # Messages of one bit are vectors as well as a stream. A bad code is left for `check` to show.
    with contextlib.suppress(Exception):
        return bool(takes_floats or _word_bits("k", fields) > 1)
    return True


def takes_streams(block_id: str, choice: str) -> bool:
    """As the field Ports says. "auto" follows the wires, and means vectors if it sees none."""
    if choice != "auto":
        return choice == "True"
    with if_possible():
        _last_seen_on_streams[block_id] = _is_wired_to_streams(calling_block())
    return _last_seen_on_streams.get(block_id, False)


def word_vector_length(size: str, fields: Mapping[str, Any]) -> int:
    """`size` is "n" or "k"."""
    return 1 if takes_streams(fields["id"], fields["stream"]) else _word_bits(size, fields)
