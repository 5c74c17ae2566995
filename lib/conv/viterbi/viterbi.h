// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to Viterbi's algorithm, which visits every state at every step.
#pragma once

#include "conv/plan/plan.h"
#include "conv/viterbi/general_viterbi.h"
#include "conv/viterbi/short_code_viterbi.h"

#include <optional>

namespace gr::mldecode::conv {

std::unique_ptr<window_algorithm> make_viterbi_windows(const settings& options);

// On the soft bits as they are: the most likely word.
std::unique_ptr<frame_algorithm> make_viterbi_frames(const settings& options, conv_mode mode);

// Decodes any pieces of a stream, with whichever kernel serves the code.
class full_trellis
{
public:
    explicit full_trellis(const settings& options);

    // Decodes the steps `searched`, and writes the bits of the steps `kept` among them to `bits`.
    // `llr`, unless it is null, gets the signal's LLR in each of their slices. The work may wait
    // for more pieces of the same length, until flush(). Returns the nodes that it takes.
    std::int64_t add(const soft_view& soft, step_range searched, step_range kept,
                     std::uint8_t* bits, int* llr);
    void flush();

private:
    struct piece {
        step_range kept;
        std::uint8_t* bits;
        int* llr;
    };

    start_condition start_of(const soft_view& soft, const span& opening) const;
    upcoming_input input_after(const soft_view& soft, step_range searched, step steps) const;
    void deliver(int index, const std::uint8_t* all_bits);

    conv_code code_;
    trellis branches_;
    std::optional<std::uint32_t> start_state_;
    std::optional<short_code_viterbi> short_code_;
    std::optional<general_viterbi<std::int16_t>> general_;
    span_reader reader_;
    signal_llr_meter meter_;

    std::array<span, short_code_viterbi::batch> spans_;
    std::array<start_condition, short_code_viterbi::batch> starts_;
    std::array<piece, short_code_viterbi::batch> pieces_{};
    int waiting_ = 0;
    upcoming_input upcoming_; // as much as the waiting pieces have taken
    std::vector<std::uint8_t> general_bits_;
};

} // namespace gr::mldecode::conv
