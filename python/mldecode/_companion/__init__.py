# SPDX-License-Identifier: GPL-3.0-or-later
"""What the definitions in grc/ call while GNU Radio Companion edits a flowgraph."""

from .checks import check, variable_value
from .word_ports import takes_streams, word_vector_length

__all__ = ["check", "takes_streams", "variable_value", "word_vector_length"]
