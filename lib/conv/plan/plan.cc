// SPDX-License-Identifier: GPL-3.0-or-later

// These two functions are the tables under "Algorithms" in docs/convolutional.md.
//
// Unless its comment derives it, a constant here is an empirical point at which one algorithm gets
// faster than another. The "conv", "frames" and "searches" rows of the benchmark show a wrong one.

#include "conv/plan/plan.h"

#include "soft/clip.h"

namespace gr::mldecode::conv {
namespace {

// The vector kernels visit about this many states in the time that a search takes for one.
constexpr std::int64_t states_per_searched_node = 256;
// With more nodes for each step than this, the stack algorithm is cheaper than the lazy search.
constexpr std::int64_t lazy_allowance_in_streams = 3;
constexpr std::int64_t lazy_allowance_in_frames = 32;

constexpr std::int64_t states_per_beam_node = 32;
// A beam holds dozens of paths even on a good signal.
constexpr std::int64_t least_beam_allowance = 64;
// Up to this rate, so many hard decisions of a good signal are wrong that the lazy search soon
// costs more.
constexpr double highest_beam_rate = 0.4;
constexpr std::int64_t lazy_allowance_at_beam_rates = 2;

// With more states, a lost search does not come upon the right one again, however hard it works. So
// it idles in noise, until the anchor finder sees a signal.
constexpr int longest_memory_found_by_luck = 27;
constexpr std::int64_t allowance_in_noise = 2;

// A search that forgets nothing expands ever more early nodes as the word goes on.
constexpr step longest_searched_frame = 512;
// A beam is as wide all along the word as its worst stretch needs, unlike the stack algorithm.
constexpr step longest_beam_frame = 256;
// The memory of a lazy try grows with the word, and on a long one it rarely gets through.
constexpr step longest_tried_frame = 128 * longest_searched_frame;
// At K=9, its stored differences fill 8 MB.
constexpr step longest_16_bit_frame = 1 << 15;
// Sixteen such frames' differences fill 4 MB. Beyond that, a frame alone is as fast.
constexpr int longest_inter_frame_memory = 6;
constexpr step longest_inter_frame_word = 4200;
// Beyond this many bits, the stream kernels are several times faster than the exact one.
constexpr step longest_frame_proven_anyway = 256;

// The lazy search, for as long as it is cheaper than the whole trellis.
attempt lazy_while_cheaper(const settings& options, std::int64_t least_work)
{
    const std::int64_t even = options.branches.states() / states_per_searched_node;
    return {method::lazy, std::max(least_work, even), true};
}

plan search_before_trellis(const settings& options)
{
    attempt lazy = lazy_while_cheaper(options, 2);
    const std::int64_t beam_allowance = options.branches.states() / states_per_beam_node;
    if (beam_allowance < least_beam_allowance)
        return {lazy, {method::viterbi}};
    if (options.rate <= highest_beam_rate)
        lazy.max_work = lazy_allowance_at_beam_rates;
    return {lazy, {method::beam, beam_allowance, true}, {method::viterbi}};
}

// What the 16-bit Viterbi decoder takes: butterflies with two labels, and margins that fit in 16
// MB.
bool suits_16_bits(const trellis& code, step steps)
{
    const std::uint32_t both_ends = 1U | 1U << code.memory;
    for (int output = 0; output < code.outputs; ++output)
        if ((code.taps[output] & both_ends) != both_ends)
            return false;
    return code.memory >= 4 && code.memory <= longest_short_memory && code.outputs >= 2 &&
           code.outputs <= 3 && steps >= code.memory && steps <= longest_16_bit_frame;
}

plan whole_trellis(const settings& options, step steps)
{
    if (suits_16_bits(options.branches, steps))
        return {{method::viterbi16, {}, true}, {method::viterbi}};
    return {{method::viterbi}};
}

plan search_frame(const settings& options, conv_mode mode, step steps)
{
    const bool bites_tail = mode == conv_mode::tailbiting;
    const step longest =
        std::max(longest_searched_frame, options.traceback_given ? options.traceback : 0);
    if (steps > longest || (bites_tail && options.branches.memory > longest_full_memory))
        return {{method::as_stream}};

    plan searches{{options.asked == algorithm::sequential ? method::stack : method::lazy}};
    if (options.max_work_given)
        return searches;
    if (options.asked == algorithm::automatic && mode == conv_mode::terminated &&
        steps <= longest_beam_frame)
        return {{method::lazy, lazy_allowance_in_frames}, {method::beam}};
    if (options.asked == algorithm::automatic)
        searches = {{method::lazy, lazy_allowance_in_frames}, {method::stack}};
    // Forgetting old paths may get through where the lazy search of the whole word did not. And the
    // stack algorithm tends to keep the first start state that it tries, which wrapping round
    // avoids.
    if (searches.back().how == method::stack ? bites_tail : steps > options.traceback)
        searches.push_back({method::as_stream});
    return searches;
}

} // namespace

plan plan_window(const settings& options)
{
    const int memory = options.branches.memory;
    if (options.asked == algorithm::full)
        return {{method::viterbi}};
    if (options.asked == algorithm::lazy)
        return {{method::lazy}};
    if (options.asked == algorithm::sequential)
        return {{method::stack}};

    if (options.may_run_full && memory <= longest_short_memory)
        return {{method::syndrome}};
    if (options.may_run_full)
        return search_before_trellis(options);
    if (memory > longest_full_memory && options.max_work > 2 * lazy_allowance_in_streams)
        return {{method::lazy, lazy_allowance_in_streams, true},
                {method::stack, options.max_work - lazy_allowance_in_streams, false,
                 memory > longest_memory_found_by_luck ? std::optional(allowance_in_noise)
                                                       : std::nullopt}};
    return {{method::lazy}};
}

plan plan_frame(const settings& options, conv_mode mode, const frame& word, proof need)
{
    if (!options.may_run_full)
        return search_frame(options, mode, word.steps);
    if (options.asked == algorithm::full)
        return whole_trellis(options, word.steps);

    if (need == proof::not_needed && word.bits > longest_frame_proven_anyway)
        return {{method::as_stream}};
    if (options.branches.memory > longest_short_memory && mode != conv_mode::tailbiting &&
        word.steps <= longest_tried_frame)
        return {lazy_while_cheaper(options, 1), {method::viterbi}};
    plan attempts = whole_trellis(options, word.steps);
    // With 16 states, the trellis costs little more than forming the syndrome.
    if (mode == conv_mode::terminated && options.start_state.value_or(0) == 0 &&
        options.branches.states() > 16 && attempts.front().how == method::viterbi16)
        attempts.insert(attempts.begin(), {method::syndrome, {}, true});
    return attempts;
}

bool suits_inter_frame(const settings& options, const frame& word, const plan& chosen)
{
    const std::size_t after_syndrome = chosen.front().how == method::syndrome ? 1 : 0;
    return chosen[after_syndrome].how == method::viterbi16 &&
           options.branches.memory <= longest_inter_frame_memory && options.frame_clip == no_clip &&
           word.bits > 0 && word.steps <= longest_inter_frame_word;
}

std::int64_t most_passes(const settings& options)
{
    // A first pass, and one for each state of K=9.
    constexpr std::int64_t by_default = 257;
    return options.max_work_given ? options.max_work / options.branches.states() : by_default;
}

} // namespace gr::mldecode::conv
