// SPDX-License-Identifier: GPL-3.0-or-later

// One terminated, truncated or tail-biting word.
#pragma once

#include "conv/code/trellis.h"

#include <vector>

namespace gr::mldecode::conv {

struct frame {
    const float* soft;
    std::size_t length;
    step steps; // with the tail
    step bits;
    // The next frame of a batch, which may be fetched into the cache meanwhile.
    const float* upcoming = nullptr;
};

// A word shorter than the memory can begin and end only in a state that repeats it.
inline bool can_bite_tail(const trellis& code, std::uint32_t state, step steps)
{
    return steps >= code.memory || state >> steps == (state & code.state_mask() >> steps);
}

// A value for each code bit, punctured ones too. Scaled by a power of two to at most 2, so that
// sums cannot overflow; NaN becomes 0, and infinity a value that outweighs all others together.
// Returns that power of two.
float depuncture(const conv_code& code, const frame& word, std::vector<float>& symbols);

} // namespace gr::mldecode::conv
