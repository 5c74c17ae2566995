// SPDX-License-Identifier: GPL-3.0-or-later

// A tracker follows a stream with one kind of search, window after window.
#pragma once

#include "conv/plan/plan.h"

namespace gr::mldecode::conv {

// What is known of the state at a window's first step.
struct opening {
    // Set if the window before was decoded.
    std::optional<std::uint32_t> state;
    // For a stream's first window: the path metric of any state but the likely one, and the state
    // in which the burst before ended.
    int other_start_metric = 0;
    std::optional<std::uint32_t> continues_from = {};
};

class tracker
{
public:
    virtual ~tracker() = default;

    // `symbols` reach a traceback length beyond the window, as far as the stream does. The result
    // is not certified if the search was cut short; one that gives up has then written nothing.
    virtual conv_result decode(const span& symbols, step_range window, const opening& start,
                               std::uint8_t* bits) = 0;
};

// For the lazy Viterbi decoder or the stack algorithm.
std::unique_ptr<tracker> make_path_tracker(const settings& options, const attempt& search);
// It always gives up when it is cut short.
std::unique_ptr<tracker> make_beam_tracker(const settings& options, const attempt& search);

} // namespace gr::mldecode::conv
