// SPDX-License-Identifier: GPL-3.0-or-later

// The encoder, in the pieces that streams and decoders need.
#pragma once

#include "conv/code/trellis.h"

namespace gr::mldecode::conv {

// Writes all code bits of `steps` inputs, punctured ones too. Reads `memory` inputs before `bits`.
void encode_unpunctured(const trellis& code, const std::uint8_t* bits, step steps,
                        std::uint8_t* code_bits);

// Writes the code bits sent for `steps` inputs that begin at step `first` in `state`, and returns
// the state after them. Only the lowest bit of an input counts.
MLDECODE_API std::uint32_t encode_from(const conv_code& code, std::uint32_t state, step first,
                                       const std::uint8_t* bits, step steps,
                                       std::uint8_t* code_bits);

// Calls visit(sent, place) for each code bit sent in steps [first, first + steps): `sent` counts
// those, and `place` counts the punctured ones too.
template <class Visit>
void for_each_sent(const conv_code& code, step first, step steps, const Visit& visit)
{
    const int* const places = code.sent_places().data();
    const int per_period = code.sent_per_period();
    const auto outputs = static_cast<step>(code.polys().size());
    const step stride = code.period() * outputs;
    const step count = code.code_bits_in(first + steps) - code.code_bits_in(first);
    step base = -(first % code.period()) * outputs;
    step column = code.code_bits_in(first % code.period());
    for (step sent = 0; sent < count; ++sent) {
        visit(sent, base + places[column]);
        if (++column == per_period) {
            column = 0;
            base += stride;
        }
    }
}

// Throws std::invalid_argument unless the code has this state.
std::uint32_t checked_state(const conv_code& code, std::int64_t state);

} // namespace gr::mldecode::conv
