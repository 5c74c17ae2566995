// SPDX-License-Identifier: GPL-3.0-or-later

#include "mimo/pilot_estimator.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::mimo {

int checked_pilot_count(int transmit, const std::vector<sample>& pilots)
{
    constexpr std::size_t most_pilots = 4096;
    check_antennas(transmit, 1);
    const std::size_t count = pilots.size() / transmit;
    require(count * transmit == pilots.size(),
            "the pilots must be whole vectors of " + std::to_string(transmit) + " samples",
            pilots.size());
    require(count >= std::size_t(transmit) && count <= most_pilots,
            "there must be " + std::to_string(transmit) + " to 4096 pilot vectors", count);
    least_squares filter(static_cast<int>(count), transmit);
    filter.prepare(pilots.data(), 0);
    for (int antenna = 0; antenna < transmit; ++antenna)
        if (!(std::abs(filter.gain(antenna) - 1) < 1e-4))
            throw std::invalid_argument(
                "the pilots cannot tell the transmit antennas apart: they must be finite, and "
                "each antenna's sequence must be independent of the others");
    return static_cast<int>(count);
}

pilot_estimator::pilot_estimator(int transmit, int receive, const std::vector<sample>& pilots)
    : transmit_(transmit), receive_(receive), count_(checked_pilot_count(transmit, pilots)),
      pilots_(pilots), filter_(count_, transmit)
{
    check_antennas(transmit, receive);
    filter_.prepare(pilots_.data(), 0);
    channel_.resize(transmit * receive);
}

void pilot_estimator::estimate(const sample* received)
{
    double residual = 0;
    for (int row = 0; row < receive_; ++row) {
        sample* gains = &channel_[row * transmit_];
        for (int antenna = 0; antenna < transmit_; ++antenna)
            gains[antenna] = sample(filter_.estimate(antenna, received + row, receive_));
        for (int pilot = 0; pilot < count_; ++pilot) {
            complex error = received[pilot * receive_ + row];
            for (int antenna = 0; antenna < transmit_; ++antenna)
                error -= times(gains[antenna], pilots_[pilot * transmit_ + antenna]);
            residual += energy(error);
        }
    }
    if (measures_noise() && std::isfinite(residual))
        average_noise(residual / (receive_ * (count_ - transmit_)));
}

void pilot_estimator::average_noise(double measured)
{
    // Neither is derived; tests/mimo/test_link_blocks.py checks the estimate and its recovery.
    constexpr int most_frames = 16;
    // A step of 20 dB is a change of gain, after which the old average means nothing.
    constexpr double jump = 100;
    if (measured > jump * noise_variance_ || jump * measured < noise_variance_)
        forget_noise();
    frames_averaged_ = std::min(frames_averaged_ + 1, most_frames);
    const double share = 1.0 / frames_averaged_;
    noise_variance_ = (1 - share) * noise_variance_ + share * measured;
}

std::optional<double> pilot_estimator::noise_variance() const
{
    return frames_averaged_ > 0 ? std::optional(noise_variance_) : std::nullopt;
}

} // namespace gr::mldecode::mimo
