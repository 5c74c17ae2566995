// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/bcjr/recursive_bcjr.h"

#include "common/interruption.h"
#include "conv/bcjr/forward_backward.h"
#include "conv/trellis/word_sweep.h"

#include <cmath>

namespace gr::mldecode::conv {
namespace {

void allow_only(std::optional<std::uint32_t> state, std::vector<float>& metrics)
{
    std::fill(metrics.begin(), metrics.end(), state ? no_path : 0);
    metrics[state.value_or(0)] = 0;
}

} // namespace

recursive_bcjr::recursive_bcjr(const conv_code& code)
    : code_(code), states_(code_.states()), branches_(2 * states_), alpha_(states_), next_(states_)
{
    for (std::uint32_t reg = 0; reg < 2 * states_; ++reg) {
        const unsigned bit = __builtin_parity(reg & code.feedback());
        kinds_.push_back(code_.label(reg) << 1 | bit);
        if (bit == 0)
            with_zero_.push_back(reg);
    }
}

void recursive_bcjr::tabulate(const word& given, step index)
{
    if (index % 64 == 0)
        stop_if_interrupted();
    const int known = given.known && index < given.bits ? given.known[index] : -1;
    std::array<float, 2 << most_outputs> metrics;
    metrics[0] = known == 1 ? no_path : 0;
    metrics[1] = known == 0 ? no_path : 0;
    for (int output = 0; output < code_.outputs; ++output) {
        const float symbol = given.symbols[index * code_.outputs + output];
        // Noise would make a branch on the sign a costly guess.
        const float as_zero = 0.5F * (std::fabs(symbol) + symbol);
        for (int kind = 0, half = 2 << output; kind < half; ++kind) {
            metrics[kind + half] = metrics[kind] + (as_zero - symbol);
            metrics[kind] += as_zero;
        }
    }
    for (std::size_t reg = 0; reg < 2 * states_; ++reg)
        branches_[reg] = metrics[kinds_[reg]];
}

template <direction Direction>
float recursive_bcjr::advance(const float* from, float* to) const
{
    const auto branch_metric = [&](std::uint32_t reg) { return branches_[reg]; };
    add_compare_select<Direction>(code_.memory, from, to, no_path, branch_metric, no_decisions);
    return normalise(to, states_);
}

float recursive_bcjr::llr(const float* beta) const
{
    float zero = no_path;
    float one = no_path;
    for (std::size_t state = 0; state < states_; ++state) {
        const std::uint32_t reg = with_zero_[state];
        const std::size_t next = reg & (states_ - 1);
        zero = std::min(zero, alpha_[state] + branches_[reg] + beta[next]);
        one = std::min(one, alpha_[state] + branches_[reg ^ 1] + beta[next ^ 1]);
    }
    return zero - one;
}

std::uint8_t recursive_bcjr::best_input(const float* beta) const
{
    std::array<float, 2> least{no_path, no_path};
    for (std::size_t state = 0; state < states_; ++state)
        least[state % 2] = std::min(least[state % 2], alpha_[state] + beta[state]);
    return least[1] < least[0];
}

// A long word's rows would not fit, so a first sweep saves beta between segments.
double recursive_bcjr::run(const word& given, std::optional<std::uint32_t> start, step_range wanted,
                           float* llrs)
{
    const auto states = static_cast<step>(states_);
    const step length = rows_in_segment(wanted.size(), states * sizeof(float));
    const step segments = (wanted.size() + length - 1) / length;
    const auto end_of = [&](step segment) {
        return std::min(wanted.first + (segment + 1) * length, wanted.end);
    };
    checkpoints_.resize(segments * states);
    rows_.resize(length * states);

    double best = 0;
    const auto step_on = [&] {
        best += advance<direction::forward>(alpha_.data(), next_.data());
        alpha_.swap(next_);
    };
    allow_only(given.end, alpha_);
    for (step segment = segments - 1, index = given.steps; segment >= 0; --segment) {
        while (index > end_of(segment)) {
            tabulate(given, --index);
            const float removed = advance<direction::backward>(alpha_.data(), next_.data());
            alpha_.swap(next_);
            best += index >= wanted.end ? removed : 0;
        }
        std::copy_n(alpha_.data(), states, &checkpoints_[segment * states]);
    }

    allow_only(start, alpha_);
    for (step index = 0; index < wanted.first; ++index) {
        tabulate(given, index);
        step_on();
    }
    for (step segment = 0; segment < segments; ++segment) {
        const step from = wanted.first + segment * length;
        const auto after = [&](step index) { return &rows_[(index - from) * states]; };
        std::copy_n(&checkpoints_[segment * states], states, after(end_of(segment) - 1));
        for (step index = end_of(segment) - 1; index > from; --index) {
            tabulate(given, index);
            advance<direction::backward>(after(index), after(index - 1));
        }
        for (step index = from; index < end_of(segment); ++index) {
            tabulate(given, index);
            llrs[index] = llr(after(index));
            step_on();
            if (const std::size_t place = index - wanted.first; place < first_inputs_.size())
                first_inputs_[place] = best_input(after(index));
        }
    }
    float rest = no_path;
    for (step state = 0; state < states; ++state)
        rest = std::min(rest, alpha_[state] + checkpoints_[(segments - 1) * states + state]);
    return best + rest;
}

} // namespace gr::mldecode::conv
