// SPDX-License-Identifier: GPL-3.0-or-later

// Viterbi's algorithm on the general sweep, for any code up to K=16.
//
// Streams use 16-bit metrics on quantised symbols. Frames use floats on the soft bits themselves,
// which makes their result the most likely word.
#pragma once

#include "conv/trellis/state_layout.h"
#include "conv/trellis/sweep.h"

namespace gr::mldecode::conv {

template <class Metric>
class general_viterbi
{
public:
    explicit general_viterbi(const trellis& code) : sweep_(code, least_memory)
    {
        metrics_.with_room_for(sweep_.states());
    }

    int memory() const { return sweep_.memory(); }
    // By position; see state_layout.h.
    Metric* metrics() { return metrics_.data(); }
    std::uint32_t best_position()
    {
        return std::min_element(metrics(), metrics() + sweep_.states()) - metrics();
    }

    // Paths begin in `state` with a metric of 0, and in any other with `others`.
    void start(std::uint32_t state, Metric others)
    {
        std::fill_n(metrics(), sweep_.states(), others);
        metrics()[position_of(state, 0, memory())] = 0;
    }

    // Runs these steps, which begin a round, and keeps their decision bits in place of earlier
    // ones. Returns what it has taken off the metrics.
    double advance(const typename trellis_sweep<Metric>::symbol* symbols, step steps)
    {
        steps_ = steps;
        sweep_.load(symbols, steps);
        decisions_.resize(sweep_.rounds() * memory() * decision_words(memory()));
        return sweep_.run(
            {sweep_kind::decisions, {0, sweep_.rounds()}, metrics(), nullptr, decisions_.data()});
    }

    // Writes the inputs of the last advance's path to `position`, and returns where it came from.
    std::uint32_t trace_back(std::uint32_t position, std::uint8_t* bits) const
    {
        const int phases = memory();
        const std::size_t row = decision_words(phases);
        const std::uint64_t* const decisions = decisions_.data();
        auto phase = static_cast<int>(steps_ % phases);
        for (step now = steps_ - 1; now >= 0; --now) {
            phase = (phase == 0 ? phases : phase) - 1;
            bits[now] = position >> phase & 1U;
            position ^= (decisions[now * row + position / 64] >> position % 64 & 1U) << phase;
        }
        return position;
    }

private:
    // Which of several equally likely words comes out depends on it.
    static constexpr int least_memory = 5;

    trellis_sweep<Metric> sweep_;
    metric_rows<Metric> metrics_;
    std::vector<std::uint64_t> decisions_;
    step steps_ = 0;
};

} // namespace gr::mldecode::conv
