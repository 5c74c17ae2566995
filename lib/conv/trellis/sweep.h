// SPDX-License-Identifier: GPL-3.0-or-later

// Add-compare-select over all states, for any code up to K=16, in either direction, in floats or in
// 16 bits. The max-log BCJR, the lists and the general Viterbi decoder all run on it.
//
// A branch metric is the sum of the magnitudes that the branch contradicts, so no path metric is
// negative and the least is the best. Positions and rounds are those of state_layout.h.
#pragma once

#include "common/aligned_array.h"
#include "conv/symbols/span.h"

#include <limits>

namespace gr::mldecode::conv {

template <class Metric>
constexpr Metric unreachable =
    std::numeric_limits<Metric>::has_infinity ? std::numeric_limits<Metric>::infinity()
                                              : std::numeric_limits<Metric>::max();

// Aligned for vectors. It keeps its memory from word to word, but not its values.
template <class Metric>
class metric_rows
{
public:
    Metric* with_room_for(std::size_t count)
    {
        if (count > room_) {
            room_ = 0;
            values_.reset();
            values_ = allocate_aligned<Metric>(count);
            room_ = count;
        }
        return values_.get();
    }
    Metric* data() const { return values_.get(); }

private:
    aligned_array<Metric> values_;
    std::size_t room_ = 0;
};

enum class sweep_kind {
    forward,   // a row for each round: the metrics at its end, which the BCJR calls alpha
    backward,  // the same from the word's end, which it calls beta
    decisions, // forward, with each step's decision bits and no rows
    margins,   // backward, with a row for each step: the crossing path's metric less the staying
               // one's
};

template <class Metric>
struct sweep_job {
    sweep_kind kind;
    step_range rounds;
    Metric* metrics; // by position
    Metric* rows = nullptr;
    // A bit for each position, 1 where its survivor crosses, in rows of decision_words(). Margins
    // have them too, if one word holds a row.
    std::uint64_t* decisions = nullptr;
};

constexpr int longest_memory_in_a_word = 6;

constexpr std::size_t decision_words(int memory)
{
    return std::size_t{1} << std::max(memory - longest_memory_in_a_word, 0);
}

// Metric is float, or std::int16_t for symbols of 8 bits. Its sums then saturate.
template <class Metric>
class trellis_sweep
{
public:
    using symbol = std::conditional_t<std::is_same_v<Metric, float>, float, std::int8_t>;
    static constexpr int vector_bytes = 32;
    static constexpr int most_lanes = vector_bytes / sizeof(Metric);
    // So many branch metrics fit the 16 bytes from which one shuffle picks.
    static constexpr int labels_in_table = 16 / sizeof(Metric);

    // The inputs of a round that are known.
    struct pins {
        std::uint16_t mask = 0;
        std::uint16_t values = 0;
    };

    // What the kernel works on. A label is linear in the position, so it splits into the lane's
    // part and the vector's part.
    struct tables {
        trellis code;
        // For each phase and position: the label of the staying branch, without inversions.
        std::vector<std::uint8_t> labels{};
        // For each phase, output and lane: 1 where the lane's part sends a 0, else -1.
        std::vector<Metric> lane_signs{};
        // If a step's labels fit a table: for each phase and label, the bytes that the lanes pick.
        std::vector<std::uint8_t> lane_picks{};

        step steps = 0;
        // Erasures fill the last round.
        std::vector<Metric> symbols{};
        // If the labels fit a table, that of each step.
        metric_rows<Metric> branch_metrics{};
        std::vector<pins> known{};
    };

    // A short code is given more memory than it has, so that its states fill a vector.
    explicit trellis_sweep(const trellis& code, int least_memory = __builtin_ctz(most_lanes));

    int memory() const { return tables_.code.memory; }
    std::size_t states() const { return tables_.code.states(); }
    step rounds() const { return static_cast<step>(tables_.known.size()); }

    // Takes a symbol for each code bit, punctured ones too. No input is known yet.
    void load(const symbol* symbols, step steps);
    void pin(step index, unsigned input);

    // Makes paths begin in `state`, or without one in any.
    void start(std::optional<std::uint32_t> state, Metric* metrics) const;
    // Returns what it has taken off all metrics to make the least zero.
    double run(const sweep_job<Metric>& job) const;

private:
    tables tables_;
};

// The vector kernels.
void tabulate_branch_metrics(trellis_sweep<float>::tables& tables);
void tabulate_branch_metrics(trellis_sweep<std::int16_t>::tables& tables);
double run_sweep(const trellis_sweep<float>::tables& tables, const sweep_job<float>& job);
double run_sweep(const trellis_sweep<std::int16_t>::tables& tables,
                 const sweep_job<std::int16_t>& job);

} // namespace gr::mldecode::conv
