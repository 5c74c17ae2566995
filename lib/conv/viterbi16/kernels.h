// SPDX-License-Identifier: GPL-3.0-or-later

// The hot loops for one frame. Each gives the same numbers on every instruction set.
//
// A symbol is the next integer beyond a scaled soft bit, or 0 for 0, so contradicting it adds
// between |symbol| - 1 and |symbol| to the true metric. Every polynomial taps both ends of the
// register, so a butterfly has just two labels, each the other's inverse.
#pragma once

#include "common/aligned_array.h"
#include "conv/symbols/span.h"
#include "conv/viterbi16/layout.h"

#include <algorithm>
#include <limits>
#include <vector>

namespace gr::mldecode::conv::viterbi16 {

constexpr int least_memory = 4;
constexpr int most_memory = 8;
constexpr int most_outputs = 3;
// Symbols and metrics stop here. No metric is negative, so their differences cannot overflow.
constexpr std::int16_t saturated = std::numeric_limits<std::int16_t>::max();
// The kernels may read and write so many steps past the end of an array of theirs.
constexpr step slack = 32;

using array = aligned_array<std::int16_t>;

inline array allocate(std::size_t count)
{
    return allocate_aligned<std::int16_t>(count);
}

// Even on noise, the best path then uses under half of the metrics' range.
constexpr step steps_between_rescaling(int memory, int outputs)
{
    return (outputs == 2 ? 36 : 18) / steps_in_group(memory) * steps_in_group(memory);
}

// A long frame is read, run and traced a stretch at a time. That stays in the cache, and the next
// can be fetched meanwhile.
constexpr step rescalings_in_stretch = 8;

// A power of two that suits the soft bits' geometric mean.
float gain_for(const float* soft, std::size_t count);
// Writes `count` symbols. Up to 16, zeros follow them.
void round_soft_bits(const float* soft, std::size_t count, float gain, std::int16_t* symbols);
// True if rounding loses nothing, as with hard bits and bytes: each adds just |symbol| - 1.
bool rounds_exactly(const float* soft, std::size_t count, float gain);

// How a block of symbols is made from those that were sent.
struct spread {
    static constexpr std::size_t size = 8;
    static constexpr std::int16_t erased = -0x7F80;

    // For each symbol: `erased`, or the bytes_of_entry of a sent one.
    std::array<std::int16_t, size> bytes;
    std::uint32_t taken;
};

// Writes the blocks from symbol `first`, which begins one, to `end`. The spreads repeat.
void depuncture(const std::int16_t* sent, const std::vector<spread>& spreads, step first, step end,
                std::int16_t* symbols);

inline int least_branch_metric(unsigned label, int outputs, const std::int16_t* symbols,
                               step stride = 1)
{
    int sum = 0;
    for (int output = 0; output < outputs; ++output)
        sum += std::max((label >> output & 1U ? -1 : 1) * symbols[output * stride] - 1, 0);
    return std::min<int>(sum, saturated);
}

// For each step and label: its least_branch_metric, and its inverse's less that.
void tabulate_branch_metrics(const std::int16_t* symbols, step steps, int outputs,
                             std::int16_t* branch_metrics, std::int16_t* excesses);

// The two bytes that hold entry `index` of a table of 16-bit values.
constexpr std::int16_t bytes_of_entry(unsigned index)
{
    return static_cast<std::int16_t>(index * 0x202 + 0x100);
}

struct traceback_job {
    int memory;
    int outputs;
    // Before a step of each phase, by position.
    const std::uint32_t* nodes;
    const std::int16_t* differences;
    const std::int16_t* excesses;
    const std::uint8_t* guesses;
    // They begin at a rescaling. Those before them have been traced, and are traced again until
    // they meet.
    step_range steps;
    std::uint32_t end_node;
    // The node before each step, and the end.
    node* path;
    // For each step: the metric of reaching the path's node by forgetting a 1, less that by a 0.
    std::int32_t* margins;
};

void trace_back(const traceback_job& job);

// Steps from a rescaling on.
struct forward_job {
    const trellis& code;
    // For each phase: the bytes_of_entry of each butterfly's label from 0 to 0, then of its
    // inverse.
    const std::int16_t* labels;
    const std::int16_t* branch_metrics;
    step steps;
    // By position.
    std::int16_t* metrics;
    // For each step and butterfly: the metric of the state that forgets a 1, less the other's.
    std::int16_t* differences;
    // At each rescaling: the first position whose metric is the least.
    std::uint8_t* guesses;
    // Unless this is null, `outputs` floats for each step are fetched into the cache.
    const float* upcoming;
    // Unless this is null, the steps are a whole stretch, and so is this, which is done meanwhile.
    const traceback_job* earlier;
};

struct progress {
    std::int64_t removed; // from all metrics
    // The least metric, which the next job removes, and the first position that has it.
    std::int16_t least;
    std::uint32_t best_position;
};

void run_forward(const forward_job& job, progress& so_far);

// Past the end, symbols must be 0 and margins saturated.
struct audit_job {
    int outputs;
    const std::int16_t* symbols;
    const node* path; // after each step
    const std::int32_t* margins;
    step steps;
};

struct path_audit {
    // The sum of the symbols that the path contradicts, their number, and one step's largest sum.
    std::int64_t metric;
    int contradictions;
    int largest_branch;
    int least_margin; // a bound on their magnitudes
};

// Writes the path's inputs too, and no more.
path_audit audit_path(const audit_job& job, std::uint8_t* inputs);

} // namespace gr::mldecode::conv::viterbi16
