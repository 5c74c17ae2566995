// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/approximate/mask_design.h"
#include "common/interruption.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace gr::mldecode::block {
namespace {

constexpr double design_ebn0 = 1.585; // 2 dB
constexpr int always = 1 << 12;       // the share of a bit that every mask erases

// The point in [0, high] where `is_below` turns false.
template <class Test>
double bisect(double high, const Test& is_below)
{
    double low = 0;
    for (int step = 0; step < 50; ++step) {
        const double middle = (low + high) / 2;
        (is_below(middle) ? low : high) = middle;
    }
    return low;
}

// The entropy of the error at each rank, for the magnitude that is typical there.
std::vector<double> entropies(int n, int k)
{
    const double variance = n / (2 * design_ebn0 * k);
    const double width = std::sqrt(2 * variance);
    std::vector<double> entropy(n);
    for (int rank = 0; rank < n; ++rank) {
        const double magnitude = bisect(1 + 4 * width, [&](double tried) {
            return std::erf((tried - 1) / width) + std::erf((tried + 1) / width) <
                   (2.0 * rank + 1) / n;
        });
        const double wrong = 1 / (1 + std::exp(2 * magnitude / variance));
        entropy[rank] = -wrong * std::log(wrong) - (1 - wrong) * std::log1p(-wrong);
    }
    return entropy;
}

// Baumert's weighing: the entropy, scaled and clipped until the shares add up to `erased` bits.
std::vector<int> erased_shares(int n, int k, int erased)
{
    const std::vector<double> entropy = entropies(n, k);
    std::vector<int> shares(n);
    const auto total_at = [&](double log_scale) {
        const double scale = std::expm1(log_scale);
        for (int rank = 0; rank < n; ++rank)
            shares[rank] = static_cast<int>(std::min<double>(always, scale * entropy[rank]));
        return std::accumulate(shares.begin(), shares.end(), 0);
    };
    const int wanted = erased * always;
    int missing = wanted - total_at(bisect(50, [&](double at) { return total_at(at) <= wanted; }));
    for (int& share : shares) {
        const int added = std::min(missing, always - share);
        share += added;
        missing -= added;
    }
    return shares;
}

int distance(const bit_matrix& masks, int first, int second)
{
    int bits = 0;
    for (int index = 0; index < masks.limbs(); ++index)
        bits += __builtin_popcountll(masks[first][index] ^ masks[second][index]);
    return bits;
}

void chain_nearest(bit_matrix& masks, int count)
{
    for (int next = 1; next + 1 < count; ++next) {
        stop_if_interrupted();
        int nearest = next;
        int least = distance(masks, next - 1, next);
        for (int other = next + 1; other < count; ++other)
            if (const int apart = distance(masks, next - 1, other); apart < least) {
                least = apart;
                nearest = other;
            }
        if (nearest != next)
            std::swap_ranges(masks[next], masks[next] + masks.limbs(), masks[nearest]);
    }
}

} // namespace

bit_matrix design_masks(int n, int k, int erased, int count)
{
    const std::vector<int> shares = erased_shares(n, k, erased);
    bit_matrix masks(count, n);
    // The first mask erases the least reliable bits, which suffices for a clean word.
    for (int rank = 0; rank < erased; ++rank)
        flip_bit(masks[0], rank);

    // Laying the shares end to end in random order, and taking the bits under evenly spaced marks,
    // gives each bit its share and each mask its weight.
    std::mt19937 random(n);
    std::vector<int> ranks(n);
    std::iota(ranks.begin(), ranks.end(), 0);
    for (int mask = 1; mask < count; ++mask) {
        for (int place = n - 1; place > 0; --place)
            std::swap(ranks[place], ranks[random() % (place + 1)]);
        int to_mark = static_cast<int>(random() % always);
        for (const int rank : ranks) {
            to_mark -= shares[rank];
            if (to_mark < 0) {
                to_mark += always;
                flip_bit(masks[mask], rank);
            }
        }
    }
    chain_nearest(masks, count);
    return masks;
}

} // namespace gr::mldecode::block
