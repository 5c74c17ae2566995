// SPDX-License-Identifier: GPL-3.0-or-later

// Idle data has one sign too, and is no fault. What gives an offset away is that the values jump at
// random between two levels whose middle is not zero.

#include "gr/input_watch.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace gr::mldecode {
namespace {

// These are not derived. tests/test_input_warnings.py checks for missed and for false alarms.
constexpr std::size_t window_length = 1024;
constexpr std::size_t longest_gap = 1 << 20;
// About a million values, which is more than a burst of idle data.
constexpr int most_positive_windows = 11;
constexpr std::size_t longest_period = 64;

struct moments {
    explicit moments(const std::vector<float>& values)
    {
        const auto count = static_cast<double>(values.size());
        mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
        for (const float value : values) {
            const double deviation = value - mean, square = deviation * deviation;
            variance += square / count;
            third += square * deviation / count;
            fourth += square * square / count;
        }
    }

    // Kurtosis less squared skewness is 1 for two clean levels, and 3 for one in Gaussian noise.
    bool has_two_even_levels() const
    {
        if (variance == 0)
            return false;
        const double skewness = third / variance / std::sqrt(variance);
        return std::abs(skewness) < 0.5 &&
               fourth / variance / variance - skewness * skewness < 2.25;
    }

    double mean = 0, variance = 0, third = 0, fourth = 0;
};

// As idle data is behind a depuncturer, in a fade, or beside silence.
bool is_predictable(const std::vector<float>& values, const moments& found)
{
    for (std::size_t lag = 1; lag <= longest_period; ++lag) {
        double sum = 0;
        for (std::size_t i = lag; i < values.size(); ++i)
            sum += (values[i] - found.mean) * (values[i - lag] - found.mean);
        if (sum > 0.3 * found.variance * static_cast<double>(values.size()))
            return true;
    }
    return false;
}

} // namespace

template <class Soft>
void soft_bit_watch::look(const Soft* soft, std::size_t count, gr::logger& log)
{
    for (std::size_t next = 0; next < count && !warned_;) {
        const std::size_t skipped = std::min(to_skip_, count - next);
        to_skip_ -= skipped;
        next += skipped;
        for (; next < count && window_.size() < window_length; ++next)
            window_.push_back(std::isfinite(soft[next]) ? soft[next] : 0);
        if (window_.size() == window_length) {
            judge_window(log);
            window_.clear();
            to_skip_ = gap_ = std::clamp(2 * gap_, window_length, longest_gap);
        }
    }
}

template void soft_bit_watch::look(const float*, std::size_t, gr::logger&);
template void soft_bit_watch::look(const std::int8_t*, std::size_t, gr::logger&);

void soft_bit_watch::judge_window(gr::logger& log)
{
    const moments found(window_);
    seen_negative_ |= *std::min_element(window_.begin(), window_.end()) < 0;
    positive_windows_ += !seen_negative_ && found.mean > 0;
    warned_ = positive_windows_ >= most_positive_windows ||
              (std::abs(found.mean) > 0.6 * std::sqrt(found.variance) &&
               found.has_two_even_levels() && !is_predictable(window_, found));
    if (warned_ && !seen_negative_)
        log.warn("the input is never negative, but a soft bit must be negative for a 0; it lies "
                 "around {:.3g}, so subtract its middle with Add Const (-0.5 for hard bits and "
                 "probabilities, -128 for bytes)",
                 found.mean);
    else if (warned_)
        log.warn("the input has a large offset: it lies around {:.3g}, but soft bits must lie "
                 "around 0; remove that with Add Const or a DC Blocker",
                 found.mean);
}

void bit_watch::look(const std::uint8_t* bits, std::size_t count, gr::logger& log)
{
    if (warned_)
        return;
    warned_ = std::accumulate(bits, bits + count, std::uint8_t{0}, std::bit_or<std::uint8_t>()) > 1;
    if (warned_)
        log.warn("the input has bytes above 1, but only the lowest bit of each is sent; if they "
                 "are packed, put Unpack K Bits with K = 8 before this block");
}

} // namespace gr::mldecode
