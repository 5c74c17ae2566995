# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds a code of any family by its name, and lists the names."""

import re
from typing import NamedTuple

from ._block.code import block_code
from ._block.names import is_preset, named_codes, similar_presets
from ._block.names import source_of as block_source
from ._block.presets import PRESETS as BLOCK_PRESETS
from ._conv.code import conv_code
from ._conv.presets import PRESETS, preset_name, unknown_preset
from ._reed_solomon import names as reed_solomon
from ._reed_solomon.code import reed_solomon_code


def code_named(name: str) -> conv_code | block_code | reed_solomon_code:
    if reed_solomon.is_reed_solomon(name):
        return reed_solomon_code(name)
    if preset_name(name):
        return conv_code(name)
    if is_preset(name):
        return block_code(name)
    families = sorted({known.split("-")[0] for known in named_codes()})
    family = re.split("[^a-z]", name.strip().lower())[0]
    # "ccsds" names codes of both kinds.
    if family in families and (family != "ccsds" or re.search("[0-9]{2}", name)):
        return block_code(name)
    raise ValueError(
        f"{unknown_preset(name)}; block codes are named family-n-k, as in golay-24-12, "
        f"with the families {', '.join(families)}, or after a radio{similar_presets(name)}; "
        f"Reed-Solomon codes are {', '.join(reed_solomon.PRESETS)} and rs-n-k"
    )


def as_code(code: conv_code | block_code | str) -> conv_code | block_code:
    found = code_named(code) if isinstance(code, str) else code
    if isinstance(found, reed_solomon_code):
        raise ValueError(
            f"{found.name} is a Reed-Solomon code, whose blocks are block_encoder and block_decoder"
        )
    if not isinstance(found, (conv_code, block_code)):
        raise TypeError(f"code must be a conv_code, a block_code or the name of one, not {code!r}")
    return found


class CodeNames(NamedTuple):
    convolutional: list[str]
    block_families: list[str]
    """Each is family-n-k."""
    block_presets: list[str]
    reed_solomon: list[str]


def code_names() -> CodeNames:
    return CodeNames(list(PRESETS), named_codes(), list(BLOCK_PRESETS), list(reed_solomon.PRESETS))


def code_source(name: str) -> str | None:
    """A preset's standard, or a shortened code's parent."""
    if reed_solomon.is_reed_solomon(name):
        return reed_solomon.read_name(name).source or None
    known = preset_name(name)
    return PRESETS[known].source if known else block_source(name)
