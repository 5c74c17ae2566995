// SPDX-License-Identifier: GPL-3.0-or-later

// Estimates how many subsets of some bits have a metric below a given one.
#pragma once

#include "block/basis/kernels.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::mldecode::block {

class census
{
public:
    // It knows of sums up to `highest`, which must be positive.
    void take(const float* metrics, int count, double highest)
    {
        bin_ = highest / (census_bins - 1);
        count_subsets(metrics, count, 1 / bin_, up_to_.data());
        std::partial_sum(up_to_.begin(), up_to_.end(), up_to_.begin());
    }

    double bin() const { return bin_; }

    double subsets_within(double metric) const
    {
        const double place = std::clamp(metric / bin_ - 0.5, 0.0, census_bins - 1.0);
        const int below = std::min(static_cast<int>(place), census_bins - 2);
        return up_to_[below] + (place - below) * (up_to_[below + 1] - up_to_[below]);
    }

    // The inverse of that. It is above `highest` if there are not that many subsets.
    double metric_holding(double subsets) const
    {
        const int bins = bins_holding(subsets);
        if (bins == 0 || bins == census_bins)
            return bin_ * bins;
        const double share = (subsets - up_to_[bins - 1]) / (up_to_[bins] - up_to_[bins - 1]);
        return bin_ * (bins - 0.5 + share);
    }

    // The most bins that hold no more than this many subsets.
    int bins_holding(double subsets) const
    {
        return std::upper_bound(up_to_.begin(), up_to_.end(), subsets) - up_to_.begin();
    }

private:
    double bin_ = 0;
    std::array<double, census_bins> up_to_{};
};

} // namespace gr::mldecode::block
