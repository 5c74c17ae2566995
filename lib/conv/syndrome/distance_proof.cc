// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/syndrome/distance_proof.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/syndrome/distance_proof.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using bytes = hn::CappedTag<std::uint8_t, 32>;
constexpr step width = hn::MaxLanes(bytes());
constexpr step block = step{2} * distance_proof::block_steps;

// Sums each block's shortfall for a path that agrees with all hard decisions, and turns the symbols
// into magnitudes. False if one of those is 127.
bool measure_kernel(std::int8_t* symbols, step blocks, std::uint8_t* sums)
{
#if HWY_TARGET == HWY_SCALAR
    std::fill_n(sums, blocks, 0);
    for (step i = 0; i < block * blocks; ++i) {
        symbols[i] = static_cast<std::int8_t>(std::abs(symbols[i]));
        sums[i / block] += std::max(0, distance_proof::threshold - symbols[i]);
    }
    return std::count(symbols, symbols + block * blocks, 127) == 0;
#else
    const bytes d;
    const hn::RebindToSigned<bytes> di;
    const hn::Rebind<std::uint8_t, hn::Repartition<std::uint64_t, bytes>> each_block;
    auto greatest = hn::Zero(d);
    for (step i = 0; i < block * blocks; i += width) {
        const auto magnitudes = hn::BitCast(d, hn::Abs(hn::LoadU(di, symbols + i)));
        hn::StoreU(hn::BitCast(di, magnitudes), di, symbols + i);
        greatest = hn::Max(greatest, magnitudes);
        const auto short_by = hn::SaturatedSub(hn::Set(d, distance_proof::threshold), magnitudes);
        hn::StoreU(hn::TruncateTo(each_block, hn::SumsOf8(short_by)), each_block, sums + i / block);
    }
    return hn::AllFalse(d, hn::Eq(greatest, hn::Set(d, 127)));
#endif
}

// True only if no stretch reaches the limit. The slack must be zeros.
//
// Each lane tries the stretches that end at its block, up to `period` blocks longer than the
// shortest. Where no `period` blocks exceed their allowance, longer ones can be cut down to those.
bool stay_under_kernel(const std::uint8_t* sums, step blocks, shortfall_limit limit)
{
    const bytes d;
    const int period = std::min(254 / limit.allowance, shortfall_slack - limit.shortest);
    const auto allowance = hn::Set(d, limit.allowance);
    const auto for_period = hn::Set(d, period * limit.allowance);
    const auto for_shortest =
        hn::Set(d, std::min(limit.budget + limit.shortest * limit.allowance, 255) - 1);
    auto excess = hn::Zero(d);
    for (step first = 0; first < blocks + limit.shortest; first += width) {
        const std::uint8_t* next = sums + first - limit.shortest - period + 1;
        auto piled_up = hn::Zero(d);
        auto total = hn::Zero(d);
        for (int i = 0; i < period; ++i) {
            const auto sum = hn::LoadU(d, next++);
            piled_up = hn::SaturatedSub(hn::SaturatedAdd(piled_up, sum), allowance);
            total = hn::SaturatedAdd(total, sum);
        }
        for (int i = 0; i < limit.shortest; ++i)
            piled_up = hn::SaturatedAdd(piled_up, hn::LoadU(d, next++));
        excess = hn::Or3(excess, hn::SaturatedSub(total, for_period),
                         hn::SaturatedSub(piled_up, for_shortest));
    }
    return hn::AllTrue(d, hn::Eq(excess, hn::Zero(d)));
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(measure_kernel);
HWY_EXPORT(stay_under_kernel);

namespace {

constexpr int longest_shortest = shortfall_slack / 4;

// For each length up to `longest`, a bound on the weight of error events at least so long.
std::vector<int> least_weights(trellis code, int longest)
{
    constexpr int never = 1 << 20;
    code.inverted = 0;
    const auto states = static_cast<std::uint32_t>(code.states());
    std::vector<int> weights(2 * std::size_t{states});
    for (std::uint32_t reg = 0; reg < 2 * states; ++reg)
        weights[reg] = __builtin_popcount(code.label(reg));

    std::vector<int> least(longest + 1, never);
    std::vector<int> open(states, never);
    std::vector<int> next(states);
    open[1] = weights[1];
    for (int length = 2; length <= longest; ++length) {
        for (std::uint32_t state = 0; state < states; ++state)
            next[state] = std::min(open[state / 2] + weights[state],
                                   open[(state + states) / 2] + weights[state + states]);
        open.swap(next);
        least[length] = open[0];
        open[0] = never;
    }
    for (int length = longest; length > 0; --length)
        least[length - 1] = std::min(least[length - 1], least[length]);
    return least;
}

} // namespace

std::optional<distance_proof> distance_proof::of(const conv_code& code)
{
    constexpr int most_blocks = most_steps / block_steps;
    const std::vector<int> weights = least_weights(trellis(code), most_steps);
    // An error event may have only one step in its first block and one in its last. Rounding may
    // have added half a unit to each symbol.
    const auto least_loss = [&](int blocks) {
        return weights[std::max(0, (blocks - 2) * block_steps + 2)] * (2 * threshold - 1) / 2;
    };
    const int allowance =
        (least_loss(most_blocks) - least_loss(most_blocks / 2)) / (most_blocks / 2);
    int budget = least_loss(0);
    for (int blocks = 1; blocks <= most_blocks; ++blocks)
        budget = std::min(budget, least_loss(blocks) - blocks * allowance);
    if (allowance < threshold / 2 || budget <= 0)
        return std::nullopt;
    distance_proof proof;
    proof.limit_ = {budget, allowance,
                    std::clamp((least_loss(0) - budget) / allowance, 1, longest_shortest)};
    return proof;
}

bool distance_proof::take(std::int8_t* symbols, step steps)
{
    shortfalls_.resize(most_steps / block_steps + 2 * shortfall_slack);
    return HWY_DYNAMIC_DISPATCH(measure_kernel)(symbols, (steps + block_steps - 1) / block_steps,
                                                shortfalls_.data() + shortfall_slack);
}

void distance_proof::find_doubts(const std::uint8_t* magnitudes, step_range steps,
                                 const int* errors, const int* errors_end,
                                 std::vector<step_range>& doubts)
{
    const step first = steps.first / block_steps;
    const step end = steps.end / block_steps;
    std::uint8_t* const sums = shortfalls_.data() + shortfall_slack;
    int all_bits = 0;
    for (; errors != errors_end; ++errors) {
        const int magnitude = magnitudes[*errors];
        std::uint8_t& sum = sums[static_cast<unsigned>(*errors) / (2 * block_steps)];
        const int grown = sum + magnitude + std::min(magnitude, threshold);
        sum = static_cast<std::uint8_t>(grown);
        all_bits |= grown;
    }
    std::fill_n(sums, first, 0);
    std::fill_n(sums + end, shortfall_slack, 0);

    doubts.clear();
    if (all_bits > 255 || end - first < limit_.shortest)
        doubts.push_back(steps);
    else if (!HWY_DYNAMIC_DISPATCH(stay_under_kernel)(sums, end, limit_))
        list_doubts(first, end, doubts);
}

void distance_proof::list_doubts(step first, step end, std::vector<step_range>& doubts)
{
    const auto [budget, allowance, shortest] = limit_;
    const std::uint8_t* const sums = shortfalls_.data() + shortfall_slack;
    totals_.resize(shortfalls_.size());
    lowest_.resize(shortfalls_.size());
    // The excess over the allowance before each block, and the least of those up to there.
    int* const totals = totals_.data();
    int* const lowest = lowest_.data();
    int total = 0;
    int low = 0;
    for (step block = first; block <= end; total += sums[block++] - allowance) {
        totals[block] = total;
        lowest[block] = low = std::min(low, total);
    }
    for (step block = first + shortest; block <= end; ++block) {
        const int low_enough = totals[block] - budget;
        if (lowest[block - shortest] > low_enough)
            continue;
        // Back to the first block from which the excess is too great, over earlier doubts.
        step from = block - shortest;
        while (true) {
            if (!doubts.empty() && doubts.back().end >= from * block_steps) {
                from = std::min(from, doubts.back().first / block_steps);
                doubts.pop_back();
            } else if (from > first && lowest[from - 1] <= low_enough) {
                --from;
            } else {
                break;
            }
        }
        doubts.push_back({from * block_steps, block * block_steps});
    }
}

} // namespace gr::mldecode::conv
#endif
