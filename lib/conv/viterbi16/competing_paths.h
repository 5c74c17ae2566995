// SPDX-License-Identifier: GPL-3.0-or-later

// Proves that a path found on 16-bit metrics is also the best on the floats.
//
// Branch metrics are rounded down, and sums saturate. So a path's true metric is at least that of
// its end state, plus the margin of each node at which it is not the survivor. If the surviving
// path's true metric is at most `gap` above its rounded one, only competing paths whose margins add
// up to less than `gap` can beat it. There are seldom any, and those are compared on the floats.
#pragma once

#include "conv/symbols/frame.h"

namespace gr::mldecode::conv::viterbi16 {

// What a pass over one frame has left behind. Each array holds `stride` frames, value by value.
struct survivors {
    // For each step and butterfly: the metric of the state that forgets a 1, less the other's.
    const std::int16_t* differences;
    const std::int16_t* symbols;
    step stride;
    // Whether butterflies lie as in layout.h, or in the order of their states.
    bool by_position;
};

struct traced_path {
    std::uint32_t start_state;
    // Up to those that make the end state.
    const std::uint8_t* inputs;
    std::uint32_t end_state;
};

class competing_paths
{
public:
    explicit competing_paths(const conv_code& code);

    void begin(const frame& word, const survivors& pass, const traced_path& path);
    // The paths that join the traced one in this step, and those that end in another state.
    void add_joining(step now, std::int64_t gap);
    void add_ending(std::uint32_t state, std::int64_t gap);
    // False if one is likelier than the traced path, or if there are too many.
    bool all_lose();

    // Compares two tail-biting words on the floats.
    bool is_likelier(const frame& word, const std::uint8_t* inputs,
                     const std::uint8_t* others) const;

private:
    // A path that is followed back from `time`, beside the traced one.
    struct competitor {
        step time;
        std::uint32_t state;
        std::uint32_t traced_state;
        std::int64_t gap;
        double excess; // its true metric so far, less the traced path's
    };

    competitor joining_at(step now, std::int64_t gap) const;
    bool waiting_ones_lose(step& allowed);
    std::uint32_t traced_input(step now) const;
    int margin_into(const competitor& path) const;
    competitor step_back(const competitor& path, bool forgotten, std::int64_t used) const;
    double true_excess(const float* soft, step now, unsigned label, unsigned other_label) const;

    trellis branches_;
    std::uint32_t period_;
    step sent_per_period_;
    // For each code bit of a period: its index among those that are sent, or -1.
    std::vector<int> sent_indices_;
    // By register.
    std::vector<std::uint8_t> labels_;

    frame word_{};
    survivors pass_{};
    traced_path path_{};
    std::vector<std::pair<step, std::int64_t>> joinings_; // with their gaps
    std::vector<competitor> competitors_;
};

} // namespace gr::mldecode::conv::viterbi16
