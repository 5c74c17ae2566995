// SPDX-License-Identifier: GPL-3.0-or-later

// A frame's words in the order of their likelihood.
//
// A tail-biting frame has a search for each start state, until none can enter the list.
#pragma once

#include "conv/list/ranked_paths.h"
#include "conv/trellis/word_sweep.h"

namespace gr::mldecode::conv {

class word_list
{
public:
    // Throws std::invalid_argument.
    word_list(const settings& options, conv_mode mode);

    bool takes(step steps) const;
    // Throws std::invalid_argument unless it takes that many.
    void check_steps(step steps) const;

    // The frame must have at least `size` words. `metrics` may be null.
    void list(const frame& word, std::size_t size, std::uint8_t* bits, double* metrics);

    struct finding {
        std::optional<std::int64_t> rank;
        std::int64_t work;
        bool complete; // max_work left out no start state
    };

    // Writes the first among `size` words whose bits' `flip_syndromes` sum to `syndrome`, if any.
    finding find(const frame& word, std::size_t size,
                 const std::vector<std::uint64_t>& flip_syndromes, std::uint64_t syndrome,
                 std::uint8_t* bits);

private:
    // Takes a word. Returns what a metric of 1 is in soft bits.
    double load(const frame& word);
    // The next start state that may have a word with a metric below `bound`.
    std::optional<std::uint32_t> next_start(double bound);
    // Returns the metric of the best path from `state`.
    double sweep_from(std::uint32_t state);
    void begin_paths(const frame& word, std::uint32_t state, std::size_t size);

    trellis code_;
    conv_mode mode_;
    std::uint32_t start_state_;
    std::int64_t most_starts_;
    word_sweep sweep_;
    metric_rows<float> beta_;
    metric_rows<float> margins_;
    std::vector<std::uint64_t> decisions_;
    ranked_paths paths_;
    tailbiting_search<float> starts_;
    std::vector<std::uint64_t> flip_syndromes_;
    std::vector<double> listed_metrics_;
};

} // namespace gr::mldecode::conv
