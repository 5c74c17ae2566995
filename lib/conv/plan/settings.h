// SPDX-License-Identifier: GPL-3.0-or-later

// A decoder's options, checked and with their defaults filled in.
#pragma once

#include "conv/code/trellis.h"

#include <gnuradio/mldecode/conv_decoder.h>

namespace gr::mldecode::conv {

enum class algorithm { automatic, full, lazy, sequential };

enum class modulation { bpsk, qpsk, oqpsk };

constexpr int longest_full_memory = 15;
// Up to here the vector kernel takes less time for all states than a search takes for one.
constexpr int longest_short_memory = 8;

struct settings {
    // Where the input has been depunctured already, `sent_share` of it is not erased.
    // Throws std::invalid_argument.
    settings(const conv_code& given, const conv_options& options, double sent_share = 1);

    // The algorithms work on `code`, which has no feedback; see code/feedback.h.
    conv_code definition;
    conv_code code;
    trellis branches;
    algorithm asked;
    bool sync;
    modulation symbols;
    // Multiples of the level.
    double stream_clip;
    double frame_clip;
    std::optional<std::uint32_t> start_state;

    std::int64_t max_work;
    bool max_work_given;
    // Whether `asked` may visit every state.
    bool may_run_full;

    step traceback;
    bool traceback_given;
    // A stream is decoded in windows of this many steps, on a fixed grid.
    step window;
    // Unless its steps come as whole frames; see window_grid.h.
    bool whole_frames = false;
    // The steps beyond a window that must have arrived before it is decoded.
    step look_ahead;

    // The rate on the channel, even where `code` has lost its puncturing to erasures in the input.
    double rate;
};

} // namespace gr::mldecode::conv
