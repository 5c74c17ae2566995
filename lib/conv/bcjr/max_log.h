// SPDX-License-Identifier: GPL-3.0-or-later

// The max-log BCJR: a bit's soft output is the difference between the metrics of the best paths
// with either value of it (Bahl, Cocke, Jelinek and Raviv, "Optimal Decoding of Linear Codes for
// Minimizing Symbol Error Rate").
#pragma once

#include "conv/bcjr/forward_backward.h"
#include "conv/bcjr/recursive_bcjr.h"
#include "conv/trellis/word_sweep.h"

namespace gr::mldecode::conv {

class max_log
{
public:
    // Throws std::invalid_argument.
    explicit max_log(const settings& options);

    // `known` is null, or has 0, 1 or more (not known) for each bit.
    void decode_word(const frame& word, conv_mode mode, const std::uint8_t* known, float* out);

    // The `wanted` steps of an unpunctured piece of a stream, whose others need only one direction.
    void decode_window(const float* symbols, step steps, std::optional<std::uint32_t> start,
                       step_range wanted, float* out);
    // The same for bytes. Their sums are exact in 16 bits, of which a vector holds twice as many.
    void decode_window(const std::int8_t* symbols, step steps, std::optional<std::uint32_t> start,
                       step_range wanted, float* out);

    // Of a recursive code: what entered the register in that window's first steps. Otherwise null.
    const std::uint8_t* first_inputs() const
    {
        return recursive_ ? recursive_->first_inputs().data() : nullptr;
    }

private:
    void pin_end(std::uint32_t state);
    void load(const frame& word);
    // Fills llrs_ for `wanted`. Returns the best path's metric up to the end of that.
    double find_llrs(std::optional<std::uint32_t> start, step_range wanted);
    void find_tailbiting_llrs(step steps, const std::uint8_t* known);
    void write(step_range wanted, float* out) const;

    trellis code_;
    std::optional<std::uint32_t> start_state_;
    word_sweep sweep_;
    forward_backward<float> in_floats_;
    std::optional<trellis_sweep<std::int16_t>> byte_sweep_;
    forward_backward<std::int16_t> in_integers_;
    std::vector<float> widened_;
    std::optional<recursive_bcjr> recursive_;
    recursive_bcjr::word recursive_word_;
    tailbiting_search<float> start_states_;
    double unit_ = 1;
    std::vector<float> llrs_;
};

} // namespace gr::mldecode::conv
