// SPDX-License-Identifier: GPL-3.0-or-later

// The phase ambiguities and symbol offsets with which a demodulator may have left a code's bits.
#pragma once

#include "conv/code/parity_relations.h"
#include "conv/plan/plan.h"
#include "soft/iq_mapping.h"

#include <string>

namespace gr::mldecode::conv {

// The phase is undone, and then `offset` soft bits are dropped.
struct hypothesis {
    iq_mapping phase;
    int offset = 0;
    std::string name = "I";

    // Code bit i is the input's soft bit source(i), negated if flips(i).
    std::int64_t source(std::int64_t bit) const
    {
        return bit + offset + phase.distance[(bit + offset) & 1];
    }
    bool flips(std::int64_t bit) const { return phase.signs[(bit + offset) & 1] < 0; }
};

// The plain one first. Of those that the code cannot tell apart, such as the two signs of a code
// that is transparent to inversion, only the plainest is listed.
std::vector<hypothesis> hypotheses_for(const settings& options,
                                       const std::optional<parity_relations>& relations);

// Shows a stream as a hypothesis would have it. What would lie past its end is erased.
class hypothesis_view
{
public:
    explicit hypothesis_view(conv_code code) : code_(std::move(code)) {}

    // The view holds `steps` at least, until the next call.
    soft_view of(const soft_view& soft, const hypothesis& how, step_range steps);

private:
    conv_code code_;
    std::vector<float> mapped_;
};

} // namespace gr::mldecode::conv
