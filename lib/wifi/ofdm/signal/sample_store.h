// SPDX-License-Identifier: GPL-3.0-or-later

// The recent input of every antenna.
#pragma once

#include "wifi/ofdm/signal/spectrum.h"

namespace gr::mldecode::ofdm {

class sample_store
{
public:
    // Silence precedes the stream, for a preamble whose start is missing.
    static constexpr std::int64_t lead_in = 512;

    explicit sample_store(int antennas) : rows_(antennas) { make_room(0); }

    int antennas() const { return static_cast<int>(rows_.size()); }
    std::int64_t end() const { return end_; }

    // Appends samples [first, first + count) of each antenna. NaN and infinity become zero.
    void append(const complex* const* antennas, std::size_t first, std::size_t count);
    void append_silence(std::size_t count);
    void forget_before(std::int64_t sample);

    signal_in at(int antenna, std::int64_t sample) const
    {
        return signal_in{rows_[antenna].re.data(), rows_[antenna].im.data()} + (sample - first_);
    }

    signal_out at(int antenna, std::int64_t sample)
    {
        return signal_out{rows_[antenna].re.data(), rows_[antenna].im.data()} + (sample - first_);
    }

private:
    struct row {
        std::vector<float> re, im;
    };

    void make_room(std::size_t count);

    std::vector<row> rows_;
    std::int64_t first_ = -lead_in;
    std::int64_t end_ = 0;
};

} // namespace gr::mldecode::ofdm
