// SPDX-License-Identifier: GPL-3.0-or-later

// The order in which successive cancellation takes a code's bits.
//
// A polar code that is sent in bit-reversed order is spanned by other rows of the same transform.
// Those would decode badly, so the better of the two orders is taken.
#pragma once

#include "block/code/code_tables.h"

namespace gr::mldecode::block {

struct decoding_order {
    // The code must be a polar or Reed-Muller code.
    explicit decoding_order(const code_tables& code);

    std::vector<std::uint8_t> unfrozen;
    std::vector<int> positions; // in the word, of each output of the transform
    // Of the weakest unfrozen input, on an erasure channel whose capacity is the code's rate.
    double least_capacity = 1;
};

} // namespace gr::mldecode::block
