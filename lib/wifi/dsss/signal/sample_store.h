// SPDX-License-Identifier: GPL-3.0-or-later

// The receiver's recent input, which it can read at any instant and so can go back in.
#pragma once

#include "wifi/dsss/signal/filters.h"

#include <cstdint>
#include <vector>

namespace gr::mldecode::wifi {

// An instant in the stream, and the length of a chip there, both in samples. The whole part is
// kept apart so that a run of months loses no precision.
struct chip_clock {
    std::int64_t origin = 0;
    double offset = 0;
    double step = 1;

    chip_clock after(double chips) const { return {origin, offset + chips * step, step}; }
    std::int64_t sample() const;
};

class sample_store
{
public:
    // How far before an instant that is still wanted the readers may reach, in samples.
    static constexpr std::int64_t reach_back = 1024;

    explicit sample_store(double samples_per_chip);

    void append(const complex* samples, std::size_t count);
    void forget_before(std::int64_t sample);
    std::int64_t end() const { return first_ + static_cast<std::int64_t>(size_); }

    // Whether everything that read() needs, up to the instant `last`, has arrived.
    bool holds(const chip_clock& last) const { return last.sample() + pulse_table::taps < end(); }

    // `count` samples a chip apart, low-pass filtered, from the instant `first`.
    void read(const chip_clock& first, std::size_t count, signal_out out) const;

private:
    pulse_table low_pass_;
    std::vector<float> re_, im_;
    std::int64_t first_ = -reach_back; // the index of re_[0]; silence precedes the stream
    std::size_t size_ = reach_back;
};

} // namespace gr::mldecode::wifi
