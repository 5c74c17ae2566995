// SPDX-License-Identifier: GPL-3.0-or-later

#include "soft/level.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "soft/level.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "soft/soft_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::HWY_NAMESPACE {
namespace {

using namespace soft_lanes::HWY_NAMESPACE;
using sums = hn::Vec<decltype(integers)>;

// Calls add() with the magnitudes of each run, in which those that are not finite are 0. A lane of
// 32 bits cannot overflow between two calls of flush().
template <class Add, class Flush>
HWY_INLINE void for_magnitudes(soft_pointer soft, std::size_t count, std::size_t stride,
                               const Add& add, const Flush& flush)
{
    const auto visit = [&](values some) HWY_ATTR {
        const values magnitudes = hn::Abs(some);
        add(soft.holds_bytes() ? magnitudes : hn::IfThenElseZero(is_finite(some), magnitudes));
    };
    for (std::size_t first = 0; first < count; flush()) {
        const std::size_t end = std::min(count, first + 1024 * stride);
        for (; first + level_run <= end; first += stride)
            for (std::size_t i = 0; i < level_run; i += lanes)
                visit(load(soft, first + i));
        // A sample leaves out the last few, which are slow to load.
        for (; first < end && stride == level_run; first += lanes)
            visit(first + lanes <= end ? load(soft, first) : load_rest(soft, first, end));
        first = std::max(first, end);
    }
}

HWY_INLINE std::int64_t take_total(sums& each_lane)
{
    const std::int64_t total = hn::GetLane(hn::SumOfLanes(integers, each_lane));
    each_lane = hn::Zero(integers);
    return total;
}

soft_level level_kernel(soft_pointer soft, std::size_t count, std::size_t stride)
{
    soft_level level;
    std::int64_t log_sum = 0;
    sums logs = hn::Zero(integers);
    sums counts = hn::Zero(integers);
    const auto add = [&](values magnitudes) HWY_ATTR {
        const sums patterns = hn::BitCast(integers, magnitudes);
        logs = hn::Add(logs, hn::ShiftRight<log_shift>(patterns));
        counts = hn::Add(counts, hn::Min(patterns, hn::Set(integers, 1)));
    };
    for_magnitudes(soft, count, stride, add, [&]() HWY_ATTR {
        log_sum += take_total(logs);
        level.count += take_total(counts);
    });
    if (level.count > 0) {
        const auto pattern = std::max<std::int32_t>(log_sum / level.count << log_shift, 1);
        std::memcpy(&level.geometric_mean, &pattern, sizeof pattern);
    }
    return level;
}

std::int64_t magnitude_kernel(soft_pointer soft, std::size_t count, std::size_t stride, float gain,
                              float most)
{
    std::int64_t total = 0;
    sums sum = hn::Zero(integers);
    const auto add = [&](values magnitudes) HWY_ATTR {
        const values scaled = hn::Mul(magnitudes, hn::Set(floats, gain));
        sum = hn::Add(sum, hn::ConvertTo(integers, hn::Min(scaled, hn::Set(floats, most))));
    };
    for_magnitudes(soft, count, stride, add, [&]() HWY_ATTR { total += take_total(sum); });
    return total;
}

float largest_kernel(soft_pointer soft, std::size_t count)
{
    values largest = hn::Zero(floats);
    const auto add = [&](values magnitudes) HWY_ATTR { largest = hn::Max(largest, magnitudes); };
    for_magnitudes(soft, count, level_run, add, [] {});
    return hn::GetLane(hn::MaxOfLanes(floats, largest));
}

} // namespace
} // namespace gr::mldecode::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode {

HWY_EXPORT(level_kernel);
HWY_EXPORT(magnitude_kernel);
HWY_EXPORT(largest_kernel);

soft_level measure_level(soft_pointer soft, std::size_t count, std::size_t stride)
{
    return HWY_DYNAMIC_DISPATCH(level_kernel)(soft, count, stride);
}

float mean_magnitude(soft_pointer soft, std::size_t count, const soft_level& level,
                     std::size_t stride)
{
    if (level.count == 0)
        return level.geometric_mean;
    // The sum is in integers, with this many units to the level, and each term is rounded up.
    constexpr float units = 1024;
    // The level of Gaussian noise is 0.53 standard deviations, so this many levels are over 3.
    constexpr float most_levels = 6;
    const float gain = level.gain_to(units);
    const std::int64_t sum =
        HWY_DYNAMIC_DISPATCH(magnitude_kernel)(soft, count, stride, gain, most_levels * units);
    const double mean = static_cast<double>(sum + level.count) / static_cast<double>(level.count);
    return static_cast<float>(std::min<double>(mean / gain, std::numeric_limits<float>::max()));
}

float largest_finite_magnitude(soft_pointer soft, std::size_t count)
{
    return HWY_DYNAMIC_DISPATCH(largest_kernel)(soft, count);
}

} // namespace gr::mldecode
#endif
