// SPDX-License-Identifier: GPL-3.0-or-later

// Finds a state of the encoder without a search.
//
// A long code has too many states to try them all, so this is how a search joins a stream midway,
// and how it finds the path again after a fade. Each symbol's hard decision is a linear equation in
// a few neighbouring inputs. The strongest symbols of a stretch determine its inputs, and the
// weaker ones tell whether those are right.
#pragma once

#include "conv/symbols/span.h"

#include <optional>

namespace gr::mldecode::conv {

struct anchor {
    step time;
    std::uint32_t state;
};

class anchor_finder
{
public:
    // `rate` is that on the channel.
    anchor_finder(const trellis& code, double rate);

    // The middle of the most convincing stretch, at `earliest` or later, if chance is unlikely to
    // have made it.
    std::optional<anchor> find(const span& symbols, step earliest);

private:
    // The inputs at `first` plus each bit of `terms` add up to `sum`. They count from the oldest
    // one that the stretch depends on.
    struct equation {
        std::size_t first = 0;
        std::uint64_t terms = 0;
        bool sum = false;
    };

    double solve(const span& symbols, step_range stretch);
    equation reduced(equation rest) const;
    std::optional<std::uint32_t> state_after(step steps) const;

    trellis backwards_;
    std::array<bool, most_outputs> is_used_{};
    step stretch_;
    std::vector<int> strongest_first_;
    // For each input, the equation that begins with it, if any.
    std::vector<equation> solved_;
};

} // namespace gr::mldecode::conv
