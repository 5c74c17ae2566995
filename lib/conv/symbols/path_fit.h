// SPDX-License-Identifier: GPL-3.0-or-later

// How well decoded bits explain the symbols that they came from.
#pragma once

#include "conv/symbols/span.h"

namespace gr::mldecode::conv {

class path_fit
{
public:
    struct total {
        int metric = 0; // the path metric: the magnitudes of the contradicted symbols
        int contradicted = 0;
        int compared = 0; // symbols that are not erased
    };

    // `bits` are the inputs of `steps`, and `memory` inputs stand before them.
    void measure(const trellis& code, const span& symbols, step_range steps,
                 const std::uint8_t* bits);

    // Steps outside those measured add nothing.
    total over(step_range steps) const;

    // The sum of the squares of all symbols that were measured, and that of their agreements.
    std::pair<int, int> moments() const;

private:
    const std::int8_t* at(step time) const
    {
        return agreement_.data() + (time - steps_.first) * outputs_;
    }

    step_range steps_{0, 0};
    int outputs_ = 0;
    // For each symbol: its magnitude, negated if the path contradicts it.
    std::vector<std::int8_t> agreement_;
};

} // namespace gr::mldecode::conv
