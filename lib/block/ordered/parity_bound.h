// SPDX-License-Identifier: GPL-3.0-or-later

// A quick lower bound on the metric of a candidate's failed checks, for codes with many of them.
//
// The checks' metrics are rounded down to a few bits and stored as bit planes, so that a population
// count adds up one bit of 64 checks.
#pragma once

#include "block/basis/kernels.h"
#include "block/code/code_tables.h"

#include <algorithm>

namespace gr::mldecode::block {

class parity_bound
{
public:
    explicit parity_bound(const code_tables& code)
        : checks_(code.checks), limbs_(limbs_for(code.checks)), planes_(metric_bits * limbs_)
    {
    }

    // Up to 64 checks, the filters have seen them all.
    bool is_useful() const { return limbs_ > 1; }

    // `metric_of` takes a check. No metric above `highest`, which is positive, need be told apart.
    template <class Metric>
    void load(const Metric& metric_of, double highest)
    {
        constexpr double levels = (1 << metric_bits) - 1;
        double largest = 0;
        for (int check = 0; check < checks_; ++check)
            largest = std::max<double>(largest, metric_of(check));
        step_ = (largest > 0 ? std::min(largest, highest) : highest) / levels;
        std::fill(planes_.begin(), planes_.end(), 0);
        for (int check = 0; check < checks_; ++check) {
            const auto level = static_cast<limb>(std::min(metric_of(check) / step_, levels));
            for (int bit = 0; bit < metric_bits; ++bit)
                planes_[check / 64 * metric_bits + bit] |= (level >> bit & 1) << check % 64;
        }
    }

    double of(const limb* failed_checks) const
    {
        return step_ * sum_bit_planes(planes_.data(), failed_checks, limbs_);
    }

    // As work_meter counts it.
    double time() const { return 5 + 3 * limbs_; }

private:
    int checks_;
    int limbs_;
    std::vector<limb> planes_;
    double step_ = 0;
};

} // namespace gr::mldecode::block
