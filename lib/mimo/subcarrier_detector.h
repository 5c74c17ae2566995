// SPDX-License-Identifier: GPL-3.0-or-later

// Soft detection of OFDM symbols: each subcarrier has a channel, which serves a whole frame.
#pragma once

#include <gnuradio/mldecode/mimo_detector.h>

namespace gr::mldecode {

// The noise variance is 1 on every antenna and subcarrier, so the caller whitens both the channels
// and the samples. Serves one thread at a time.
class subcarrier_detector
{
public:
    // Soft output is implied, and the options' noise variance is ignored. Arguments that do not fit
    // throw std::invalid_argument.
    static std::unique_ptr<subcarrier_detector> make(int transmit, int receive,
                                                     const std::vector<std::complex<float>>& points,
                                                     const mimo_options& options);
    virtual ~subcarrier_detector() = default;

    // `channels` is [count][receive][transmit]. It is not needed after the call.
    virtual void set_channels(const std::complex<float>* channels, int count) = 0;

    // One OFDM symbol. `received` is [receive][count], and `soft` is [transmit][bit][count]:
    // max-log ratios, positive for 1. NaN or infinity gives zeros on that subcarrier alone.
    virtual void detect(const std::complex<float>* received, float* soft) = 0;

    // Tree nodes, or their equivalent, in all calls so far.
    virtual std::int64_t work() const = 0;
};

} // namespace gr::mldecode
