// SPDX-License-Identifier: GPL-3.0-or-later

// Inter-frame SIMD: one pass over several frames, one in each lane of a vector. No value moves
// between lanes, and tracing back is in vectors too. Metrics and decisions are exactly those of a
// frame alone.
#pragma once

#include "conv/viterbi16/kernels.h"

namespace gr::mldecode::conv::viterbi16::inter_frame {

constexpr std::int16_t any_state = -1;
constexpr step steps_in_summary = 16;

template <class Value>
using by_lane = std::array<Value, 16>;

// 16, 8, or without vectors 0.
step count();

// Arrays hold a vector for each item, unless they are said to have a row for each lane.
struct job {
    trellis code;
    step lanes = 0;
    std::size_t length = 0;
    step steps = 0;
    // For each soft bit, its place among all code bits; then a spare place, to a whole row.
    const std::uint32_t* places = nullptr;
    // After the last step.
    const std::uint8_t* state_at = nullptr;
    // The symbols that were sent, a row for each lane.
    const std::int16_t* rows = nullptr;
    step row_size = 0;

    // All these are written, but for punctured symbols. Butterflies are in the order of their
    // states.
    std::int16_t* symbols = nullptr;
    std::int16_t* differences = nullptr;
    // After the last step, by position, a row for each lane.
    std::int16_t* metrics = nullptr;
    // Bounds on the magnitudes of the path's margins, and their least in each steps_in_summary.
    std::int16_t* margins = nullptr;
    std::int16_t* summaries = nullptr;
    // The path's, as many in each value, up to those that make the end state.
    std::int16_t* inputs = nullptr;

    // The path is traced from the best state where its end is any_state.
    by_lane<std::int16_t> start_states{};
    by_lane<std::int16_t> end_states{};
    // Unless this is null, a frame for each lane is fetched into the cache.
    const float* upcoming = nullptr;
};

// As in progress and path_audit.
struct outcome {
    by_lane<std::int32_t> removed;
    by_lane<std::int16_t> best_positions;
    by_lane<std::int16_t> start_states;
    by_lane<std::int32_t> path_metrics;
    by_lane<std::int16_t> contradictions;
    by_lane<std::int16_t> largest_branchs;
    by_lane<std::int16_t> least_margins;
};

// Add to an outcome that begins as zeros, in this order.
void run_forward(const job& work, outcome& found);
void trace_back(const job& work, outcome& found);

// Writes whole summaries.
void unpack_inputs(const job& work, step lane, std::uint8_t* inputs);

} // namespace gr::mldecode::conv::viterbi16::inter_frame
