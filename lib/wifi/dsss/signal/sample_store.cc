// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/dsss/signal/sample_store.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mldecode::wifi {
namespace {

// The interpolator's last vector reaches this far past the newest sample, at 4 samples a chip.
constexpr std::size_t room_ahead = 5 * vector_slack + pulse_table::taps;

// Passes 9 MHz either side, or what the sample rate holds. Matching the pulse is left to the
// chip filter, which is trained for each frame.
pulse_table design_low_pass(double samples_per_chip)
{
    const double bandwidth = std::min(1.0, 18.0 / 11 / samples_per_chip);
    pulse_table table([bandwidth](double time) {
        const double angle = M_PI * bandwidth * time;
        const double window = 0.54 + 0.46 * std::cos(2 * M_PI * time / pulse_table::taps);
        return window * (angle == 0 ? 1 : std::sin(angle) / angle);
    });
    // With the same gain at every delay, a radio's DC offset stays constant.
    for (auto& row : table.rows) {
        const float gain = std::accumulate(row.begin(), row.end(), 0.0F);
        for (float& tap : row)
            tap /= gain;
    }
    return table;
}

} // namespace

std::int64_t chip_clock::sample() const
{
    return origin + std::llround(offset);
}

sample_store::sample_store(double samples_per_chip)
    : low_pass_(design_low_pass(samples_per_chip)), re_(reach_back + room_ahead), im_(re_.size())
{
}

void sample_store::append(const complex* samples, std::size_t count)
{
    if (re_.size() < size_ + count + room_ahead) {
        re_.resize(size_ + count + room_ahead);
        im_.resize(re_.size());
    }
    split_samples(samples, count, {&re_[size_], &im_[size_]});
    size_ += count;
}

void sample_store::forget_before(std::int64_t sample)
{
    const std::int64_t stale = std::min(sample, end()) - reach_back - first_;
    // Waiting until most is stale keeps the cost of moving the rest small.
    if (4 * stale < 3 * static_cast<std::int64_t>(size_))
        return;
    std::copy(re_.data() + stale, re_.data() + size_, re_.data());
    std::copy(im_.data() + stale, im_.data() + size_, im_.data());
    first_ += stale;
    size_ -= stale;
}

void sample_store::read(const chip_clock& first, std::size_t count, signal_out out) const
{
    const double whole = std::floor(first.offset);
    const std::int64_t index = first.origin + static_cast<std::int64_t>(whole) - first_;
    interpolate(low_pass_, {&re_[index], &im_[index]}, first.offset - whole, first.step, count,
                out);
}

} // namespace gr::mldecode::wifi
