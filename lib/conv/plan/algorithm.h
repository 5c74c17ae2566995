// SPDX-License-Identifier: GPL-3.0-or-later

// What the algorithms have in common, so that streams and frames can run any of them.
#pragma once

#include "conv/symbols/frame.h"
#include "conv/symbols/signal_llr.h"

#include <gnuradio/mldecode/conv_decoder.h>

#include <memory>

namespace gr::mldecode::conv {

// What became of one window.
struct window_report {
    std::int64_t work = 0;
    bool certified = true;
    // For each slice; see signal_llr.h.
    std::array<int, 1024 / slice_steps> llr{};

    void note(std::int64_t nodes, bool complete = true)
    {
        work = nodes;
        certified = complete;
    }
};

// Decodes windows on a fixed grid, each from its own soft bits and a traceback length of them on
// either side. That makes the output repeatable.
class window_algorithm
{
public:
    virtual ~window_algorithm() = default;

    // `steps` are cut into windows from their first on. Step 0 begins a new stream. Returns the
    // work. `reports` is null, or gets one for each window.
    virtual std::int64_t decode(const soft_view& soft, step_range steps, std::uint8_t* bits,
                                window_report* reports) = 0;

    // True if a window's result does not depend on which windows were decoded before.
    virtual bool is_memoryless() const = 0;
};

class frame_algorithm
{
public:
    virtual ~frame_algorithm() = default;

    // Writes the inputs of the word's bits, and may write the tail's after them.
    virtual conv_result decode(const frame& word, std::uint8_t* inputs) = 0;
};

} // namespace gr::mldecode::conv
