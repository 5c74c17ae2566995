// SPDX-License-Identifier: GPL-3.0-or-later

#include "common/pattern_count.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::mldecode {

// Chernoff's bound: for any s >= 0, the count is at most exp(s most) times the product of
// 1 + exp(-s cost). Its logarithm is convex in s.
double log_count_within(const std::vector<float>& costs, double most)
{
    // Costs are rounded down to so many levels, which keeps it a bound and saves the logarithms.
    constexpr int levels = 64;
    const auto free = static_cast<double>(std::count(costs.begin(), costs.end(), 0.0F));
    if (most <= 0)
        return free * std::log(2.0);
    float highest = 0;
    for (const float cost : costs)
        highest = cost <= most ? std::max(highest, cost) : highest;
    if (highest == 0)
        return free * std::log(2.0);
    std::array<int, levels + 1> counts{};
    for (const float cost : costs)
        if (cost <= most)
            ++counts[static_cast<int>(cost / highest * levels)];

    const auto bound = [&](double s) {
        const double decay = std::exp(-s / levels);
        double sum = s * most / highest;
        double term = 1;
        for (const int count : counts) {
            sum += count > 0 ? count * std::log1p(term) : 0;
            term *= decay;
        }
        return sum;
    };
    double least = bound(0);
    for (int step = 0; step < 20; ++step) {
        const double next = bound(0.5 * std::pow(1.4, step));
        if (next > least)
            break;
        least = next;
    }
    return least;
}

} // namespace gr::mldecode
