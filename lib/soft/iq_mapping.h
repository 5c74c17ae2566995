// SPDX-License-Identifier: GPL-3.0-or-later

// Undoes a phase ambiguity: each turn and mirror image of QPSK, and the stagger of OQPSK.
#pragma once

#include "soft/soft_pointer.h"

#include <array>

namespace gr::mldecode {

// Soft bits come in pairs, I and Q. Output i is input i + distance[i % 2], times signs[i % 2].
struct iq_mapping {
    std::array<int, 2> distance{};
    std::array<float, 2> signs{1, 1};

    // The same mapping, for outputs that are counted from this one.
    iq_mapping from(std::int64_t index) const
    {
        return index & 1 ? iq_mapping{{distance[1], distance[0]}, {signs[1], signs[0]}} : *this;
    }
};

// Maps `count` soft bits, counted from the stream's soft bit `first`. What `soft` does not hold is
// erased.
void map_iq(const soft_range& soft, std::int64_t first, const iq_mapping& how, std::int64_t count,
            float* out);

} // namespace gr::mldecode
