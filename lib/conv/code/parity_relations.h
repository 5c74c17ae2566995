// SPDX-License-Identifier: GPL-3.0-or-later

// A code's parity checks and its inverse, as sums of nearby code bits.
#pragma once

#include "conv/code/trellis.h"

#include <optional>
#include <vector>

namespace gr::mldecode::conv {

// Work that is done for each step of a period is done only up to here. Longer patterns are frames'.
constexpr int longest_short_period = 64;

// The sum of `constant` and of the sent code bits at these distances from a period's first one,
// in ascending order.
struct parity_sum {
    std::vector<int> offsets;
    bool constant = false;
};

struct parity_relations {
    // These sums are zero in every period if, and only if, the bits are a codeword.
    std::vector<parity_sum> checks;
    // These give each input of the period.
    std::vector<parity_sum> inputs;
    // No sum reads further than this many whole periods before or after its own.
    int periods_before = 0;
    int periods_after = 0;
};

// Nothing for a catastrophic code, which has no such inverse, or if the period or the sums get
// very long.
std::optional<parity_relations> find_parity_relations(const conv_code& code);

} // namespace gr::mldecode::conv
