// SPDX-License-Identifier: GPL-3.0-or-later

// Cuts steps into windows, and gives each the margins that it is decoded with.
//
// A stream's windows all have one size. A frame that comes whole is cut into pairs of windows that
// are equally long with their margins, since the vector kernel takes two such for the price of one.
#pragma once

#include "conv/plan/settings.h"
#include "conv/symbols/span.h"

namespace gr::mldecode::conv {

class window_grid
{
public:
    explicit window_grid(const settings& options)
        : window_(options.window), margin_(options.traceback),
          makes_pairs_(options.whole_frames && options.branches.memory <= longest_short_memory)
    {
    }

    // Calls visit(window, window with margins) in order, for a stream of `known` steps so far.
    template <class Visit>
    void for_each(step_range steps, step known, const Visit& visit) const
    {
        step size = window_;
        step span = 0;
        if (makes_pairs_ && steps.size() >= 4 * margin_) {
            const step windows = 2 * ((steps.size() - 1) / longest_pair + 1);
            size = (steps.size() - 1) / windows + 1;
            for (step first = steps.first; first < steps.end; first += size)
                span = std::max(span, with_margins(first, size, steps, known).size());
        }
        for (step first = steps.first; first < steps.end; first += size) {
            step_range around = with_margins(first, size, steps, known);
            if (around.size() < span && first == steps.first)
                around.end = around.first + span;
            else if (around.size() < span)
                around.first = std::max<step>(around.end - span, 0);
            visit(step_range{first, std::min(first + size, steps.end)}, around);
        }
    }

private:
    // The usual frame of 2,048 bits, with a tail or wrapped round.
    static constexpr step longest_pair = 2300;

    step_range with_margins(step first, step size, step_range steps, step known) const
    {
        return step_range{first, std::min(first + size, steps.end)}.widened(margin_, {0, known});
    }

    step window_;
    step margin_;
    bool makes_pairs_;
};

} // namespace gr::mldecode::conv
