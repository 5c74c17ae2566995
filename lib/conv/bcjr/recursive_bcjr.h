// SPDX-License-Identifier: GPL-3.0-or-later

// The max-log BCJR for a recursive code. Its information bit belongs to a branch and not to a
// state, so alpha and beta are joined at every step, one state at a time.
#pragma once

#include "conv/symbols/span.h"
#include "conv/trellis/reference.h"

namespace gr::mldecode::conv {

class recursive_bcjr
{
public:
    explicit recursive_bcjr(const conv_code& code);

    struct word {
        const float* symbols = nullptr; // one for each code bit, punctured ones too
        step steps = 0;
        // Null, or 0, 1 or more (not known) for each of the first `bits` steps.
        const std::uint8_t* known = nullptr;
        step bits = 0;
        std::optional<std::uint32_t> end = {};
    };

    // Writes each wanted step's LLR. Returns the best path's metric, which is infinite if no path
    // agrees with the known bits.
    double run(const word& given, std::optional<std::uint32_t> start, step_range wanted,
               float* llrs);

    // What entered that path's register in the first wanted steps.
    const std::array<std::uint8_t, 64>& first_inputs() const { return first_inputs_; }

private:
    void tabulate(const word& given, step index);
    // Returns what it has taken off the metrics to make the least zero.
    template <direction Direction>
    float advance(const float* from, float* to) const;
    float llr(const float* beta) const;
    std::uint8_t best_input(const float* beta) const;

    trellis code_;
    std::size_t states_;
    // For each register: its label, above its information bit.
    std::vector<std::uint16_t> kinds_;
    // For each state: the register that leaves it with an information bit of 0.
    std::vector<std::uint32_t> with_zero_;
    // The present step's branch metric for each register.
    std::vector<float> branches_;
    std::vector<float> alpha_;
    std::vector<float> next_;
    std::vector<float> checkpoints_;
    std::vector<float> rows_;
    std::array<std::uint8_t, 64> first_inputs_{};
};

} // namespace gr::mldecode::conv
