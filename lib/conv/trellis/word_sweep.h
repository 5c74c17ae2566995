// SPDX-License-Identifier: GPL-3.0-or-later

// The sweep over one word of soft bits, in floats: what soft output and lists share.
#pragma once

#include "conv/plan/settings.h"
#include "conv/symbols/frame.h"
#include "conv/trellis/sweep.h"
#include "conv/trellis/tailbiting.h"

namespace gr::mldecode::conv {

constexpr float no_path = unreachable<float>;
// From here on, a metric includes that of an infinite soft bit, which depuncture() makes 2^30.
constexpr float certain_metric = 0x1p29F;

class word_sweep : public trellis_sweep<float>
{
public:
    // Sums of multiples of one power of two are exact in floats, whatever their order. For that,
    // the symbols are rounded to about 1e-5 of their level.
    enum class sums { rounded, exact };

    // Throws std::invalid_argument, which names the `job`, unless the options allow every state.
    word_sweep(const settings& options, const std::string& job);

    // Takes a word, clipped as a frame is. Returns what a metric of 1 is in soft bits.
    double load(frame word, sums kind);
    const std::vector<float>& symbols() const { return symbols_; }

    // Makes every path end in `state`, in place of an earlier such state.
    void pin_end(std::uint32_t state);
    // Begins the search, with the states as its numbers.
    void bound_start_states(tailbiting_search<float>& search);

private:
    settings options_;
    std::vector<float> clipped_;
    std::vector<float> symbols_;
    step steps_ = 0;
    metric_rows<float> beta_;
};

} // namespace gr::mldecode::conv
