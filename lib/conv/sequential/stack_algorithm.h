// SPDX-License-Identifier: GPL-3.0-or-later

// The stack algorithm of Zigangirov and Jelinek: the search of lazy_viterbi.h with Fano's metric
// for its branch metric, and so a heap for its queue. Unlike theirs, it notices when two paths
// merge.
#pragma once

#include "conv/sequential/lazy_viterbi.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::mldecode::conv {

// Near the cutoff rate, the geometric mean of the magnitudes is about this share of the amplitude.
constexpr double typical_over_amplitude = 0.85;

// Fano's metric, negated (Fano, "A Heuristic Discussion of Probabilistic Decoding"). It falls along
// the right path, so the search does not return to short paths, and is not exact.
//
// The metric needs the noise level. It takes that at which the code's rate is the cutoff rate: on a
// weaker signal no sequential decoder works, and on a stronger one the mismatch costs little.
class fano_metric
{
public:
    explicit fano_metric(double rate)
    {
        const double symbol_snr = -std::log(std::exp2(1 - rate) - 1);
        const double llr_per_unit = 4 * symbol_snr * typical_over_amplitude / typical_search_symbol;
        for (int against = -127; against <= 127; ++against) {
            const double bits = std::log2(1 + std::exp(llr_per_unit * against)) - 1;
            metrics_[against + 127] = static_cast<int>(std::lround(one_bit * bits));
        }
    }

    // These two are as in discrepancy_metric. This one reads 8 symbols from a step's first on.
    auto on(const std::int8_t* symbols, step first, int outputs) const
    {
        return [this, symbols, first, outputs](step time, unsigned label) {
            const std::int8_t* const received = symbols + (time - first) * outputs;
            // A step doubles the paths, which adds a bit however much of it is erased, or wrong
            // paths would gain too. Silence adds nothing, or the search would never get through it.
            std::uint64_t coming;
            std::memcpy(&coming, received, sizeof coming);
            int sum = coming ? one_bit : 0;
            for (int output = 0; output < outputs; ++output)
                sum += metrics_[127 + (1 - 2 * static_cast<int>(label >> output & 1U)) *
                                          received[output]];
            return sum;
        };
    }

    int of_contradicting(int magnitude) const
    {
        return metrics_[127 + magnitude] - metrics_[127 - magnitude];
    }

    // The same metric in two parts, in bits and not negated: what agreeing with `count` symbols
    // gains, and what is lost of that by contradicting magnitudes that sum to `discrepancy`.
    double bits_for_agreeing(const std::int8_t* received, int count) const
    {
        int sum = 0;
        for (int index = 0; index < count; ++index)
            sum -= metrics_[127 - std::abs(received[index])];
        return static_cast<double>(sum) / one_bit;
    }

    double bits_for_discrepancy(std::int64_t discrepancy) const
    {
        return static_cast<double>(discrepancy) * of_contradicting(127) / (127 * one_bit);
    }

private:
    // Metrics are integers, so that sums are exact.
    static constexpr int one_bit = 256;

    std::array<int, 255> metrics_{};
};

} // namespace gr::mldecode::conv
