// SPDX-License-Identifier: GPL-3.0-or-later

// Brings a Wi-Fi channel to the centre of the samples, and to another sample rate.
//
// Both steps work in blocks on a fixed grid, so that the cuts of the input do not matter, and
// neither delays the signal.
#pragma once

#include "wifi/dsss/signal/filters.h"

#include <cstdint>
#include <vector>

namespace gr::mldecode::wifi {

using samples = std::vector<complex>;

// OFDM's outer subcarriers end this far from the centre, in Hz.
constexpr double channel_edge = 8.3e6;
// Below this, too little room is left between the channel and its aliases.
constexpr double least_ofdm_rate = 18e6;

void check_sample_rate(double sample_rate);

// Removes the radio's DC offset, which would otherwise land inside the channel, and mixes.
class tuner
{
public:
    // `offset` is the channel's centre, in turns a sample.
    explicit tuner(double offset) : offset_(offset) {}

    // Each appends to `out`.
    void push(const complex* in, std::size_t count, samples& out);
    void finish(samples& out);

private:
    static constexpr std::size_t block = 512;

    void tune(samples& out);
    complex dc_offset();

    double offset_, turns_ = 0;
    signal_buffer<block> held_;
    std::size_t filled_ = 0;
    std::complex<double> weighted_means_;
    double weights_ = 0;
};

// The lower of the two rates must be at least least_ofdm_rate.
class resampler
{
public:
    resampler(double in_rate, double out_rate);

    void push(const complex* in, std::size_t count, samples& out);
    void finish(samples& out);

private:
    static constexpr std::size_t block = 256;

    void resample(samples& out);

    double step_;
    // The low-pass filter, in parts as long as the interpolator takes.
    std::vector<pulse_table> parts_;
    std::vector<float> re_, im_;
    double next_; // the place in re_ of the next output's first part
};

} // namespace gr::mldecode::wifi
