// SPDX-License-Identifier: GPL-3.0-or-later

// The least distance found with each value of each bit of one antenna, and the ratios from them.
#pragma once

#include "mimo/model/constellation.h"

namespace gr::mldecode::mimo {

// Finite stand-ins for no noise and for no clipping.
constexpr double least_noise_variance = 1e-200;
constexpr double largest_ratio = 1e30;

class bit_distances
{
public:
    void clear() { least_.fill(infinity); }

    void offer(hypotheses held, double distance)
    {
        for (; held != 0; held &= held - 1) {
            double& least = least_[__builtin_ctz(held)];
            least = std::min(least, distance);
        }
    }

    // A leaf that holds only these hypotheses changes nothing from this distance on.
    double bound(hypotheses held) const
    {
        double largest = 0;
        for (; held != 0; held &= held - 1)
            largest = std::max(largest, least_[__builtin_ctz(held)]);
        return largest;
    }

    // Max-log ratios, positive for 1. Each bit needs an offer for at least one of its values.
    void write_ratios(int bits, double noise_variance, double clip, float* ratios) const
    {
        const double per_noise = 1 / std::max(noise_variance, least_noise_variance);
        const double limit = std::min(clip, largest_ratio);
        for (int bit = 0; bit < bits; ++bit) {
            const double ratio = (least_[2 * bit] - least_[2 * bit + 1]) * per_noise;
            ratios[bit] = static_cast<float>(std::clamp(ratio, -limit, limit));
        }
    }

private:
    std::array<double, 2 * max_bits> least_;
};

} // namespace gr::mldecode::mimo
