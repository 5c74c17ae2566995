// SPDX-License-Identifier: GPL-3.0-or-later

// The bare kernel of GNU Radio's fec.cc_decoder, on ready 8-bit input, for ctypes.

#include <gnuradio/fec/cc_decoder.h>

#include <cstddef>
#include <cstdint>

// Decodes `frames` frames of a [79, 109] stream. `soft` holds 12 values more than two a bit.
extern "C" void decode(std::uint8_t* soft, std::uint8_t* bits, std::size_t frames, int frame_bits)
{
    const auto decoder = gr::fec::code::cc_decoder::make(frame_bits, 7, 2, {79, 109});
    for (std::size_t frame = 0; frame < frames; ++frame)
        decoder->generic_work(soft + 2 * frame * frame_bits, bits + frame * frame_bits);
}
