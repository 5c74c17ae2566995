// SPDX-License-Identifier: GPL-3.0-or-later

// The BCJR's two recursions for a code without feedback: alpha from the word's start, and beta from
// its end. A long word's rows would not fit, so a first sweep saves beta between segments.
#pragma once

#include "conv/trellis/sweep.h"

#include <cmath>
#include <utility>

namespace gr::mldecode::conv {

// For each step of `rounds`: the least total with an input of 0, less the least with a 1. Spoils
// `beta`.
void join_alpha_and_beta(int memory, const float* alpha, float* beta, step rounds, float* llrs);
void join_alpha_and_beta(int memory, const std::int16_t* alpha, std::int16_t* beta, step rounds,
                         float* llrs);

// How many rows make a segment: all that fit a few megabytes, and for a longer word the square root
// of their number, which takes the least memory.
inline step rows_in_segment(step rows, std::size_t row_bytes)
{
    constexpr std::size_t most_bytes = 4 << 20;
    return std::min(rows, std::max<step>(most_bytes / row_bytes, std::sqrt(rows)));
}

template <class Metric>
class forward_backward
{
public:
    // Writes the LLRs of the rounds that hold the `wanted` steps, at those steps' own indices.
    // Returns the best path's metric up to their end.
    double run(const trellis_sweep<Metric>& sweep, std::optional<std::uint32_t> start,
               step_range wanted, float* llrs)
    {
        const int memory = sweep.memory();
        const auto states = static_cast<step>(sweep.states());
        const step_range rounds{wanted.first / memory, (wanted.end + memory - 1) / memory};
        const step length = rows_in_segment(rounds.size(), states * sizeof(Metric));
        const step segments = (rounds.size() + length - 1) / length;
        const auto rounds_of = [&](step segment) {
            const step first = rounds.first + segment * length;
            return step_range{first, std::min(first + length, rounds.end)};
        };

        Metric* const checkpoints = checkpoints_.with_room_for(segments * states);
        Metric* const metrics = running_.with_room_for(states);
        sweep.start({}, metrics);
        for (step segment = segments - 1, reached = sweep.rounds(); segment >= 0; --segment) {
            const step end = rounds_of(segment).end;
            sweep.run({sweep_kind::backward, {end, std::exchange(reached, end)}, metrics});
            std::copy_n(metrics, states, checkpoints + segment * states);
        }

        sweep.start(start, metrics);
        double best = sweep.run({sweep_kind::forward, {0, rounds.first}, metrics});
        Metric* const alpha = alpha_.with_room_for(length * states);
        Metric* const beta = beta_.with_room_for(length * states);
        for (step segment = 0; segment < segments; ++segment) {
            const step_range own = rounds_of(segment);
            best += sweep.run({sweep_kind::forward, own, metrics, alpha});
            sweep.run({sweep_kind::backward, own, checkpoints + segment * states, beta});
            join_alpha_and_beta(memory, alpha, beta, own.size(), llrs + own.first * memory);
        }
        return best;
    }

private:
    metric_rows<Metric> running_;
    metric_rows<Metric> checkpoints_;
    metric_rows<Metric> alpha_;
    metric_rows<Metric> beta_;
};

} // namespace gr::mldecode::conv
