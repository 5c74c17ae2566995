// SPDX-License-Identifier: GPL-3.0-or-later

// The search for the state in which a tail-biting word begins and ends.
//
// A pass whose other end is free gives each state a lower bound on the metric of its words. States
// are then tried in the order of their bounds, until no bound is below the metric to beat.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

namespace gr::mldecode::conv {

// The caller numbers the states as it likes. Among equal bounds, the lowest number goes first.
template <class Metric>
class tailbiting_search
{
public:
    // A state's bound is `removed` + metric_of(state).
    template <class MetricOf>
    void begin(std::size_t states, double removed, const MetricOf& metric_of)
    {
        removed_ = removed;
        bounds_.resize(states);
        // A saturated integer is still a bound, but an infinite float means that no path is there.
        constexpr Metric most = tried - std::numeric_limits<Metric>::is_integer;
        for (std::size_t state = 0; state < states; ++state)
            bounds_[state] = std::min<Metric>(metric_of(state), most);
    }

    void rule_out(std::size_t state) { bounds_[state] = tried; }

    // The next state to try, unless no word of those that are left has a metric below `to_beat`.
    std::optional<std::size_t> next(double to_beat)
    {
        Metric least = tried;
        for (const Metric bound : bounds_)
            least = std::min(least, bound);
        if (least == tried || removed_ + least >= to_beat)
            return {};
        const auto found = std::find(bounds_.begin(), bounds_.end(), least);
        *found = tried;
        return found - bounds_.begin();
    }

private:
    static constexpr Metric tried = std::numeric_limits<Metric>::max();

    double removed_ = 0;
    std::vector<Metric> bounds_;
};

} // namespace gr::mldecode::conv
