// SPDX-License-Identifier: GPL-3.0-or-later

// Chooses the gains. Jumps in level are found by binary segmentation of the logarithms.
//
// Constants without a formula are empirical. Poor ones show in the fades of
// tests/conv/test_channels.py, and in the jumps of tests/test_contract.py.

#include "soft/quantiser.h"

#include "soft/scaling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "soft/quantiser.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "soft/block_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::HWY_NAMESPACE {
namespace {

using namespace block_sums::HWY_NAMESPACE;

// True if the mean magnitude of each whole block lies between `least` and `most`, or is zero where
// that is allowed. Where it is not, a block with over a quarter zeros fails too.
bool steadiness_kernel(const std::int8_t* symbols, std::size_t count, float least, float most,
                       bool allows_zeros)
{
    constexpr std::size_t block = 32;
    const auto least_sum = static_cast<unsigned>(least * block);
    const auto most_sum = static_cast<unsigned>(most * block);
    std::size_t zeros = 0, most_zeros = 0;
    const auto magnitudes = [&](std::size_t at) HWY_ATTR {
        const auto some = hn::LoadU(signed_bytes, symbols + at);
        zeros = (hn::MaxLanes(bytes) < block && at % block ? zeros : 0) +
                hn::CountTrue(signed_bytes, hn::Eq(some, hn::Zero(signed_bytes)));
        most_zeros = std::max(most_zeros, zeros);
        return hn::BitCast(bytes, hn::Abs(some));
    };
    // Less one, a sum of zero wraps round and is never the lowest.
    unsigned lowest = ~0U, highest = 0;
    for_block_sums(count / block, block, magnitudes, [&](std::size_t, unsigned sum) {
        lowest = std::min(lowest, sum - 1);
        highest = std::max(highest, sum);
    });
    return highest == 0 ? allows_zeros || count < block
                        : lowest + 1 >= least_sum && highest <= most_sum &&
                              (allows_zeros || most_zeros <= block / 4);
}

} // namespace
} // namespace gr::mldecode::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode {
namespace {

HWY_EXPORT(steadiness_kernel);

// A fifth of this many soft bits gives the level of noise to 1.6 / sqrt(102) = 0.16 octaves.
constexpr std::size_t sampled_from = 512;
constexpr std::size_t sampling_stride = 5 * level_run;
// A shorter run of weak soft bits is better left weak: the code can bridge it as erasures.
constexpr std::size_t shortest_section = 24;
constexpr int deepest_split = 8;
// Five standard deviations of a noise sample's logarithm, which is 1.6 octaves.
constexpr double significant_jump = 5 * 1.6 * 256;

// Gaussian noise spreads the magnitudes to a mean of at most this many geometric means. Fades
// spread them further, and then the weak ones decide, so the gain rises to resolve those.
constexpr float widest_steady_spread = 1.6F;
constexpr float boost_per_spread = 16;
constexpr float greatest_limit = 100;

// A weak section of this length or more is a change of gain, and gets its level back. A shorter one
// may be a fade, whose soft bits must stay weak, so it gets only its share of that.
constexpr float longest_fade = 256;
constexpr float weakest_section = 0.15F;
constexpr float strongest_section = 1.5F;

struct section {
    std::size_t begin;
    std::size_t end;
    int depth;
};

// Where the two sides differ most, or `begin` if they do nowhere by more than chance.
std::size_t find_jump(const section& part, const std::vector<std::int64_t>& log_sums,
                      const std::vector<std::int32_t>& usable)
{
    const auto total = static_cast<double>(log_sums[part.end] - log_sums[part.begin]);
    const double count = usable[part.end] - usable[part.begin];
    double strongest = significant_jump * significant_jump;
    std::size_t jump = part.begin;
    const auto try_places = [&](std::size_t first, std::size_t last, std::size_t stride) {
        last = std::min(last + shortest_section, part.end);
        for (std::size_t at = std::max(first, part.begin + shortest_section);
             at + shortest_section <= last; at += stride) {
            const double before = usable[at] - usable[part.begin];
            const double excess =
                static_cast<double>(log_sums[at] - log_sums[part.begin]) * count - total * before;
            const double variance = before * (count - before) * count;
            if (variance > 0 && excess * excess > strongest * variance) {
                strongest = excess * excess / variance;
                jump = at;
            }
        }
    };
    constexpr std::size_t coarse = 12;
    try_places(part.begin, part.end, coarse);
    if (jump != part.begin)
        try_places(jump - coarse, jump + coarse, 1);
    return jump;
}

} // namespace

void quantiser::operator()(soft_pointer soft, std::size_t count, std::int8_t* symbols)
{
    // Nearly all input is finite and of one level, which a part of it tells well enough.
    if (count >= sampled_from) {
        const choice by = choose(soft, count, sampling_stride);
        if (scale_if_finite(soft, count, by.gain(), limit_for(by.mean), symbols) &&
            is_steady(symbols, count, by.mean, false))
            return;
    }
    const choice by = choose(soft, count, level_run);
    scale_soft_bits(soft, count, {by.gain(), 1, limit_for(by.mean), 127}, symbols);
    if (!is_steady(symbols, count, by.mean, true))
        follow_jumps(soft, count, by.gain(), symbols);
    if (static_cast<std::size_t>(by.level.count) < count)
        temper_infinities(soft, count, symbols);
}

quantiser::choice quantiser::choose(soft_pointer soft, std::size_t count, std::size_t stride) const
{
    const soft_level level = measure_level(soft, count, stride);
    const float spread = mean_magnitude(soft, count, level, stride) * level.gain_to(1);
    const float typical =
        typical_ *
        std::clamp(1 + boost_per_spread * (spread - widest_steady_spread), 1.0F, most_boost_);
    return {level, typical, spread * typical};
}

bool quantiser::is_steady(const std::int8_t* symbols, std::size_t count, float mean,
                          bool allows_zeros) const
{
    // A block that is nearly all clipped may be far stronger than it looks.
    const float limit = limit_for(mean);
    const float least = 0.45F * std::min(mean, 0.6F * limit);
    const float most = limit > 1.5F * mean ? std::min(2.2F * mean, 0.92F * limit) : 127;
    return HWY_DYNAMIC_DISPATCH(steadiness_kernel)(symbols, count, least, most, allows_zeros);
}

float quantiser::limit_for(float mean) const
{
    const float most = std::min(greatest_limit, 8 * typical_);
    // Near halfway it rounds down, since a higher limit gives more errors among spikes.
    return static_cast<float>(static_cast<int>(std::clamp(clip_ * mean + 0.44F, 1.0F, most)));
}

// Far from any finite soft bit, an infinity has nothing to outweigh. It is a hard decision, and at
// full scale a few wrong ones would saturate every path metric.
void quantiser::temper_infinities(soft_pointer soft, std::size_t count, std::int8_t* symbols) const
{
    std::size_t first = count;
    for (const int certain : {127, -127})
        if (const void* found = std::memchr(symbols, certain, first))
            first = static_cast<const std::int8_t*>(found) - symbols;
    if (first == count)
        return;

    const auto magnitude = static_cast<int>(std::ceil(typical_));
    std::size_t beyond_reach = 0;
    for (std::size_t i = first - std::min(first, reach_); i <= count; ++i) {
        if (i < count && (soft[i] == 0 || !std::isfinite(soft[i])))
            continue;
        const std::size_t end = i == count ? count : i - std::min(i, reach_);
        for (std::size_t far = std::max(first, beyond_reach); far < end; ++far)
            if (std::isinf(soft[far]))
                symbols[far] = static_cast<std::int8_t>(soft[far] > 0 ? magnitude : -magnitude);
        beyond_reach = i + 1 + reach_;
    }
}

void quantiser::follow_jumps(soft_pointer soft, std::size_t count, float gain, std::int8_t* symbols)
{
    log_sums_.resize(count + 1);
    usable_.resize(count + 1);
    for (std::size_t i = 0; i < count; ++i) {
        const bool usable = soft[i] != 0 && std::isfinite(soft[i]);
        log_sums_[i + 1] = log_sums_[i] + (usable ? log_magnitude(soft[i]) : 0);
        usable_[i + 1] = usable_[i] + usable;
    }

    std::vector<section> waiting{{0, count, 0}};
    while (!waiting.empty()) {
        const section part = waiting.back();
        waiting.pop_back();
        const std::size_t jump =
            part.depth < deepest_split ? find_jump(part, log_sums_, usable_) : part.begin;
        if (jump != part.begin) {
            waiting.push_back({jump, part.end, part.depth + 1});
            waiting.push_back({part.begin, jump, part.depth + 1});
        } else if (part.depth > 0) {
            const std::size_t length = part.end - part.begin;
            const choice own = choose(soft + part.begin, length, level_run);
            const float least = own.typical * std::clamp(static_cast<float>(length) / longest_fade,
                                                         weakest_section, 1.0F);
            const float typical =
                std::clamp(gain * own.level.geometric_mean, least, strongest_section * own.typical);
            const float limit = limit_for(own.mean * typical / own.typical);
            scale_soft_bits(soft + part.begin, length, {own.level.gain_to(typical), 1, limit, 127},
                            symbols + part.begin);
        }
    }
}

} // namespace gr::mldecode
#endif
