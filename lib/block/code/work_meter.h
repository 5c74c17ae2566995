// SPDX-License-Identifier: GPL-3.0-or-later

// Counts a word's work, so that max_work bounds its time.
//
// Work is a search's steps, such as nodes or candidates. A step can take a thousand times as long
// on one code or input as on another, so a search also estimates its time from what it does, and
// has worked at least that many units of time. No clock is read, so answers can be repeated.
//
// Times are nanoseconds on an AMD EPYC with AVX2, and only their ratios matter.
// benchmarks/rows/max_work.py would show them wrong.
#pragma once

#include <cstdint>

namespace gr::mldecode::block {

class work_meter
{
public:
    // About what it takes to sort and reduce a long word, which every search must do.
    static constexpr double usual_free_time = 2e5;

    // `unit_time` covers a step on codes up to length 128, whose work is then their steps.
    work_meter(std::int64_t max_work, double unit_time, double free_time = usual_free_time)
        : max_work_(max_work), unit_time_(unit_time), free_time_(free_time)
    {
    }

    void start()
    {
        steps_ = 0;
        time_ = -free_time_;
    }
    void set_max_work(std::int64_t max_work) { max_work_ = max_work; }

    void add(std::int64_t steps, double time)
    {
        steps_ += steps;
        time_ += time;
    }

    std::int64_t steps() const { return steps_; }
    std::int64_t max_work() const { return max_work_; }
    double max_time() const { return static_cast<double>(max_work_) * unit_time_; }

    // True while the steps have taken more than a unit each.
    bool is_slow() const { return time_ > static_cast<double>(steps_) * unit_time_; }
    bool is_spent() const { return steps_ >= max_work_ || time_ >= max_time(); }

    std::int64_t work() const
    {
        if (is_spent())
            return max_work_;
        return is_slow() ? static_cast<std::int64_t>(time_ / unit_time_) : steps_;
    }
    std::int64_t left() const { return max_work_ - work(); }

private:
    std::int64_t max_work_;
    double unit_time_;
    double free_time_;
    std::int64_t steps_ = 0;
    double time_ = 0;
};

} // namespace gr::mldecode::block
