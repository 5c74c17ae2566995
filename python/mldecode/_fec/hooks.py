# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits our definitions to the gr-fec block that they are given to.

gr-fec tells a definition nothing of its block: not its kind, item size, packing, puncturing or MTU.
All that is in the arguments of the block's constructor. So the constructors are wrapped, and each
hands its block a copy of the definition that is made for those arguments. A call with any other
definition passes through untouched.

Each hook takes the real constructor and then that constructor's arguments, under gr-fec's names.
"""

import functools
import inspect
import math
from collections.abc import Callable
from typing import Any

from gnuradio import blocks, fec, gr

from .._inputs import as_integer
from .._native.fec import Decoder, Encoder, StreamBlock

Constructor = Callable[..., None]

_LARGEST_MTU = 2**28 - 1  # gr-fec counts an MTU's bits in an int.
_LARGEST_BUFFER = 2**25  # items
_DEFAULT_BUFFER = 2**16  # bytes


def _bits_in(mtu: int) -> int:
    return 8 * as_integer(mtu, "mtu", 1, _LARGEST_MTU)


def _make_room(block: Any, items: int) -> None:
    """A tagged block takes and gives whole packets, and is offered half a buffer at most."""
    if 2 * items * block.output_signature().sizeof_stream_item(0) > _DEFAULT_BUFFER:
        block.set_min_output_buffer(0, min(2 * items, _LARGEST_BUFFER))


def _make_room_before(wrapper: Any, kind: Any, items: int) -> None:
    """Gives the wrapper's tagged block, if it has one, an input buffer that holds `items`."""
    for index, block in enumerate(wrapper.blocks):
        if not isinstance(block, kind):
            continue
        item_size = block.input_signature().sizeof_stream_item(0)
        if index > 0:
            _make_room(wrapper.blocks[index - 1], items)
        elif 2 * items * item_size > _DEFAULT_BUFFER:
            # The buffer belongs to the block before it, so that must be one of the wrapper's.
            holder = blocks.copy(item_size)
            _make_room(holder, items)
            wrapper.disconnect((wrapper, 0), (block, 0))
            wrapper.connect(wrapper, holder, block)


def _copy_for_items(decoder: Decoder, input_size: int, output_size: int) -> Decoder:
    if input_size not in (gr.sizeof_char, gr.sizeof_float) or output_size != gr.sizeof_char:
        raise ValueError(
            "fec_decoder takes floats or bytes and gives bytes, but the block has items of "
            f"{input_size} and {output_size} bytes"
        )
    copy = decoder._copy()
    copy._set_bytes(input_size == gr.sizeof_char)
    return copy


def _copy_for_bytes(encoder: Encoder, input_size: int, output_size: int) -> Encoder:
    if (input_size, output_size) != (gr.sizeof_char, gr.sizeof_char):
        raise ValueError(
            "fec_encoder takes and gives bytes, but the block has items of "
            f"{input_size} and {output_size} bytes"
        )
    return encoder._with_rate(encoder.rate())


def _decoder(
    make: Constructor, block: Any, my_decoder: Decoder, input_item_size: int, output_item_size: int
) -> None:
    sizes = (input_item_size, output_item_size)
    make(block, _copy_for_items(my_decoder, *sizes), *sizes)


def _encoder(
    make: Constructor, block: Any, my_encoder: Encoder, input_item_size: int, output_item_size: int
) -> None:
    sizes = (input_item_size, output_item_size)
    make(block, _copy_for_bytes(my_encoder, *sizes), *sizes)


def _tagged_decoder(
    make: Constructor,
    block: Any,
    my_decoder: Decoder,
    input_item_size: int,
    output_item_size: int,
    lengthtagname: str = "packet_len",
    mtu: int = 1500,
) -> None:
    if not lengthtagname:
        raise ValueError("a tagged decoder needs the name of its length tag")
    sizes = (input_item_size, output_item_size)
    copy = _copy_for_items(my_decoder, *sizes)._for_tagged_block()
    # At the copy's rate of 1, the block would hold the code bits against the MTU.
    make(block, copy, *sizes, lengthtagname, _LARGEST_MTU)
    block.set_relative_rate(my_decoder.rate())
    _make_room(block, _bits_in(mtu))


def _tagged_encoder(
    make: Constructor,
    block: Any,
    my_encoder: Encoder,
    input_item_size: int,
    output_item_size: int,
    lengthtagname: str = "packet_len",
    mtu: int = 1500,
) -> None:
    sizes = (input_item_size, output_item_size)
    longest = my_encoder._longest(_bits_in(mtu))
    make(block, _copy_for_bytes(my_encoder, *sizes), *sizes, lengthtagname, mtu)
    _make_room(block, longest)


def _async_decoder(
    make: Constructor,
    block: Any,
    my_decoder: Decoder,
    packed: bool = False,
    rev_pack: bool = True,
    mtu: int = 1500,
) -> None:
    # At the copy's rate of 1, the block's MTU counts code bits. The copy packs its own output.
    coded_mtu = min(math.ceil(my_decoder._longest(_bits_in(mtu)) / 8), _LARGEST_MTU)
    copy = my_decoder._for_async_block(packed, rev_pack, 8 * coded_mtu)
    make(block, copy, False, rev_pack, coded_mtu)


def _async_encoder(
    make: Constructor,
    block: Any,
    my_encoder: Encoder,
    packed: bool = False,
    rev_unpack: bool = True,
    rev_pack: bool = True,
    mtu: int = 1500,
) -> None:
    bits = _bits_in(mtu)
    copy = my_encoder._for_async_block((my_encoder._longest(bits) + 1) / bits)
    make(block, copy, packed, rev_unpack, rev_pack, mtu)


def _arguments(make: Constructor, *positional: Any, **named: Any) -> dict[str, Any]:
    bound = inspect.signature(make).bind(*positional, **named)
    bound.apply_defaults()
    return bound.arguments


def _as_list(definitions: Any) -> list[Any]:
    return definitions if isinstance(definitions, list) else [definitions]


def _copies_for_wrapper(arguments: dict[str, Any]) -> list[Any]:
    return [
        decoder._for_wrapper(arguments["puncpat"], bool(arguments["ann"]))
        if hasattr(decoder, "_for_wrapper")
        else decoder
        for decoder in _as_list(arguments["decoder_obj_list"])
    ]


def _give_large_buffers(wrapper: Any, definition: Decoder) -> None:
    """Behind the wrapper's converters, their small buffers would set the pace anyway."""
    if len(wrapper.blocks) == 1:
        wrapper.disconnect_all()
        wrapper.blocks = [StreamBlock(definition)]
        wrapper.connect(wrapper, wrapper.blocks[0], wrapper)


def _extended_decoder(make: Constructor, wrapper: Any, *rest: Any, **named: Any) -> None:
    arguments = _arguments(make, wrapper, *rest, **named)
    copies = _copies_for_wrapper(arguments)
    if len(copies) > 1 and any(copy.get_history() for copy in copies):
        raise ValueError(
            f"a stream cannot be split among {len(copies)} parallel definitions; "
            "give one, or another mode than 'streaming'"
        )
    make(**{**arguments, "decoder_obj_list": copies})
    if len(copies) == 1 and isinstance(copies[0], Decoder):
        _give_large_buffers(wrapper, copies[0])


def _extended_tagged_decoder(make: Constructor, wrapper: Any, *rest: Any, **named: Any) -> None:
    arguments = _arguments(make, wrapper, *rest, **named)
    copies = _copies_for_wrapper(arguments)
    make(**{**arguments, "decoder_obj_list": copies})
    if isinstance(copies[0], Decoder):
        longest = copies[0]._longest(8 * arguments["mtu"])
        _make_room_before(wrapper, fec.tagged_decoder, longest)


def _extended_tagged_encoder(make: Constructor, wrapper: Any, *rest: Any, **named: Any) -> None:
    make(wrapper, *rest, **named)
    mtu = _arguments(make, wrapper, *rest, **named)["mtu"]
    _make_room_before(wrapper, fec.tagged_encoder, 8 * mtu)


def _wrap(kind: Any, hook: Constructor) -> None:
    make = kind.__init__

    @functools.wraps(make)
    def construct(block: Any, /, *positional: Any, **named: Any) -> None:
        given = (each for value in (*positional, *named.values()) for each in _as_list(value))
        if any(isinstance(each, (Decoder, Encoder)) for each in given):
            hook(make, block, *positional, **named)
        else:
            make(block, *positional, **named)

    kind.__init__ = construct


@functools.cache
def install() -> None:
    """Called as a definition is made, so gr-fec stays as it is for a program that makes none."""
    _wrap(fec.decoder, _decoder)
    _wrap(fec.encoder, _encoder)
    _wrap(fec.tagged_decoder, _tagged_decoder)
    _wrap(fec.tagged_encoder, _tagged_encoder)
    _wrap(fec.async_decoder, _async_decoder)
    _wrap(fec.async_encoder, _async_encoder)
    _wrap(fec.extended_decoder, _extended_decoder)
    _wrap(fec.extended_tagged_decoder, _extended_tagged_decoder)
    _wrap(fec.extended_tagged_encoder, _extended_tagged_encoder)
