// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/trellis/word_sweep.h"

#include "soft/clip.h"
#include "soft/level.h"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace gr::mldecode::conv {
namespace {

const trellis& full_trellis_of(const settings& options, const std::string& job)
{
    if (options.sync)
        throw std::invalid_argument(job + " has no sync; give it soft bits that begin a symbol");
    if (options.branches.memory > longest_full_memory)
        throw std::invalid_argument(job + " takes a constraint length up to 16, not " +
                                    std::to_string(options.code.k()));
    if (!options.may_run_full)
        throw std::invalid_argument(job + " visits all " +
                                    std::to_string(options.branches.states()) +
                                    " states, so it needs the algorithm 'auto' or 'full', and a "
                                    "max_work of at least that");
    return options.branches;
}

// Rounds the symbols, which are the word's soft bits times `gain`, so that their sums are exact.
void round_to_a_grid(const frame& word, float gain, std::vector<float>& symbols)
{
    // The lowest level among the word's stretches sets the grid, for the weak side of a jump.
    constexpr std::size_t stretch = 128;
    // A float has 24 bits, so sums are exact up to 512 times the level.
    constexpr int bits_below_level = 14;
    float lowest = std::numeric_limits<float>::max();
    for (std::size_t first = 0; first < word.length; first += stretch) {
        const soft_level level =
            measure_level(word.soft + first, std::min(stretch, word.length - first));
        lowest = level.count > 0 ? std::min(lowest, level.geometric_mean) : lowest;
    }
    // No finite symbol is above 4, and certain ones alone need no grid.
    const int unit = std::min(std::ilogb(lowest) + std::ilogb(gain), 1) - bits_below_level;
    const float rounder = std::ldexp(1.5F, unit + 23);
    for (float& symbol : symbols)
        symbol = (symbol + rounder) - rounder;
}

} // namespace

word_sweep::word_sweep(const settings& options, const std::string& job)
    : trellis_sweep(full_trellis_of(options, job)), options_(options)
{
}

double word_sweep::load(frame word, sums kind)
{
    if (options_.frame_clip != no_clip) {
        clipped_.resize(word.length);
        clip_floats(word.soft, word.length, options_.frame_clip, clipped_.data());
        word.soft = clipped_.data();
    }
    const float gain = depuncture(options_.code, word, symbols_);
    if (kind == sums::exact)
        round_to_a_grid(word, gain, symbols_);
    steps_ = word.steps;
    trellis_sweep::load(symbols_.data(), steps_);
    return 1.0 / gain;
}

void word_sweep::pin_end(std::uint32_t state)
{
    for (int age = 0; age < std::min<step>(options_.branches.memory, steps_); ++age)
        pin(steps_ - 1 - age, state >> age & 1U);
}

void word_sweep::bound_start_states(tailbiting_search<float>& search)
{
    const trellis& code = options_.branches;
    float* const beta = beta_.with_room_for(states());
    start({}, beta);
    const double removed = run({sweep_kind::backward, {0, rounds()}, beta});
    search.begin(code.states(), removed, [&](std::uint32_t state) {
        return can_bite_tail(code, state, steps_) ? beta[reverse_bits(state, memory())] : no_path;
    });
}

} // namespace gr::mldecode::conv
