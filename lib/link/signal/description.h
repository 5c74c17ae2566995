// SPDX-License-Identifier: GPL-3.0-or-later

// What kind of link a description gives, and whether it can be.
#pragma once

#include <gnuradio/mldecode/link_description.h>

#include "link/signal/bits.h"

namespace gr::mldecode::link {

enum class framing {
    stream,  // frames of one size, whose markers lie in the coded stream
    packets, // a marker that stands apart, perhaps a header, and a block
    hdlc,
};

// Throws std::invalid_argument if parts of the link do not go together. The parts check themselves.
framing framing_of(const link_description& link);

// The ethertype and the length.
constexpr int envelope_size = 4;

inline int enveloped_length(const bytes& frame)
{
    return frame[2] | frame[3] << 8;
}

bits marker_of(const link_description& link);

// In how many soft bits, at most, Q may lie before or behind its place after I.
int widest_shift_of(const link_description& link);

// The header that an encoder sends for the shortest frame of `size` bytes or more, if there is one.
const link_header* header_for(const link_description& link, std::size_t size);

} // namespace gr::mldecode::link
