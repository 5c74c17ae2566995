// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/channel/channel.h"

#include <algorithm>

namespace gr::mldecode::wifi {

void tuner::push(const complex* in, std::size_t count, samples& out)
{
    for (std::size_t done = 0; done < count;) {
        const std::size_t size = std::min(count - done, block - filled_);
        split_samples(in + done, size, held_.at(static_cast<std::ptrdiff_t>(filled_)));
        done += size;
        filled_ += size;
        if (filled_ == block)
            tune(out);
    }
}

void tuner::finish(samples& out)
{
    if (filled_ > 0)
        tune(out);
    *this = tuner(offset_);
}

// Each block's mean is weighted by the inverse of its variance, so the gaps between frames decide.
complex tuner::dc_offset()
{
    constexpr double kept = 1 - 1.0 / 256;
    // In standard deviations for white noise. A filtered signal's mean varies about twice as much.
    constexpr double significant = 6;
    const auto count = static_cast<double>(filled_);
    const std::complex<double> centre = mean(held_.at(), filled_);
    const double power = correlate(held_.at(), held_.at(), filled_).real() / count;
    // Digital silence did not come through the radio.
    if (power == 0)
        return 0;
    const double weight = count / std::max(power - std::norm(centre), 1e-5 * power);
    weights_ = kept * weights_ + weight;
    weighted_means_ = kept * weighted_means_ + weight * centre;
    const bool is_there = std::norm(weighted_means_) > significant * significant * weights_;
    return is_there ? complex(weighted_means_ / weights_) : 0;
}

void tuner::tune(samples& out)
{
    const signal_out signal = held_.at();
    subtract(signal, filled_, dc_offset());
    turn_back(signal, filled_, 2 * M_PI * turns_, 2 * M_PI * offset_);
    turns_ = std::fmod(turns_ + offset_ * block, 1);
    out.resize(out.size() + filled_);
    join_samples(signal, filled_, &out[out.size() - filled_]);
    filled_ = 0;
}

} // namespace gr::mldecode::wifi
