// SPDX-License-Identifier: GPL-3.0-or-later

// Which algorithm runs. Nothing else decides that, for streams or for frames.
#pragma once

#include "conv/plan/algorithm.h"
#include "conv/plan/settings.h"

#include <vector>

namespace gr::mldecode::conv {

enum class method {
    viterbi,   // every state at every step
    viterbi16, // the same for a frame, in integers, with a proof that rounding changed nothing
    syndrome,  // the same, but only around parity checks that fail
    lazy,      // the lazy Viterbi decoder
    stack,     // the stack algorithm
    beam,      // the best paths of each step, side by side
    as_stream, // a frame as a short stream: bounded work for each bit, and no proof
};

struct attempt {
    method how;
    // Nodes for each step, where a search gets another number than the settings give.
    std::optional<std::int64_t> max_work = {};
    // A search that reaches its limit writes nothing, and leaves the work to the next attempt.
    bool gives_up = false;
    // Nodes for each step of a stream, while the search is lost in noise and has no anchor.
    std::optional<std::int64_t> work_in_noise = {};
};

// The attempts run in turn, until one is not cut short.
using plan = std::vector<attempt>;

plan plan_window(const settings& options);

// How often the trellis of a tail-biting word may be run.
std::int64_t most_passes(const settings& options);

enum class proof { wanted, not_needed };
plan plan_frame(const settings& options, conv_mode mode, const frame& word, proof need);

// Whether a batch of such words is tried by inter-frame SIMD before their plan runs.
bool suits_inter_frame(const settings& options, const frame& word, const plan& chosen);

} // namespace gr::mldecode::conv
