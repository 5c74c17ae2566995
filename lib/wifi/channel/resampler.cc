// SPDX-License-Identifier: GPL-3.0-or-later

// A polyphase low-pass filter, designed by Kaiser's window method.

#include "wifi/channel/channel.h"

#include "common/text.h"

#include <algorithm>
#include <stdexcept>

namespace gr::mldecode::wifi {
namespace {

// In dB. It keeps an adjacent channel that is 20 dB stronger clear of 64-QAM.
constexpr double attenuation = 55;
constexpr int taps = pulse_table::taps;

double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; k < 16; ++k)
        sum += term *= x * x / (4 * k * k);
    return sum;
}

std::vector<pulse_table> low_pass(double in_rate, double narrower_rate)
{
    const double transition = (narrower_rate - 2 * channel_edge) / in_rate;
    const auto count = static_cast<int>(std::ceil((attenuation - 8) / 14.36 / transition / taps));
    const double beta = 0.1102 * (attenuation - 8.7);
    const double band = narrower_rate / in_rate;
    const double reach = count * taps / 2.0;
    std::vector<pulse_table> parts;
    parts.reserve(count);
    for (int part = 0; part < count; ++part)
        parts.emplace_back([&](double within) {
            const double time = within + (part + 0.5) * taps - reach;
            const double angle = M_PI * band * time;
            const double inside = std::max(1 - time * time / (reach * reach), 0.0);
            return band * (angle == 0 ? 1 : std::sin(angle) / angle) *
                   bessel_i0(beta * std::sqrt(inside)) / bessel_i0(beta);
        });
    return parts;
}

} // namespace

void check_sample_rate(double sample_rate)
{
    if (std::isnan(sample_rate) || sample_rate < 11e6 || sample_rate > 61.44e6)
        throw std::invalid_argument(
            "the sample rate must be from 11e6 to 61.44e6 samples per second, not " +
            text(sample_rate));
}

// Silence precedes the stream, for half of the filter's length.
resampler::resampler(double in_rate, double out_rate)
    : step_(in_rate / out_rate), parts_(low_pass(in_rate, std::min(in_rate, out_rate))),
      re_(parts_.size() * taps / 2), im_(re_.size()), next_(taps / 2.0)
{
}

void resampler::push(const complex* in, std::size_t count, samples& out)
{
    const std::size_t held = re_.size();
    re_.resize(held + count);
    im_.resize(held + count);
    split_samples(in, count, {re_.data() + held, im_.data() + held});
    resample(out);
}

void resampler::finish(samples& out)
{
    const std::size_t reach = parts_.size() * taps / 2;
    const double left = static_cast<double>(re_.size() - reach) - (next_ - taps / 2.0);
    const std::size_t end = out.size() + std::llround(std::ceil(std::max(left, 0.0) / step_));
    re_.resize(re_.size() + 2 * reach + std::llround(2 * block * step_));
    im_.resize(re_.size());
    resample(out);
    out.resize(end);
    re_.assign(reach, 0);
    im_.assign(reach, 0);
    next_ = taps / 2.0;
}

void resampler::resample(samples& out)
{
    const auto needed = static_cast<std::size_t>(block * step_) + (parts_.size() + 1) * taps;
    signal_buffer<block> part, sum;
    std::size_t first = 0;
    while (first + needed <= re_.size()) {
        for (std::size_t k = 0; k < parts_.size(); ++k) {
            const signal_in in{&re_[first + k * taps], &im_[first + k * taps]};
            interpolate(parts_[k], in, next_, step_, block, k == 0 ? sum.at() : part.at());
            const std::array<weighted_signal, 2> terms{{{1, sum.at()}, {1, part.at()}}};
            if (k > 0)
                combine(terms.data(), terms.size(), block, sum.at());
        }
        out.resize(out.size() + block);
        join_samples(sum.at(), block, &out[out.size() - block]);
        const double whole = std::floor(next_ - taps / 2.0 + block * step_);
        first += static_cast<std::size_t>(whole);
        next_ += block * step_ - whole;
    }
    re_.erase(re_.begin(), re_.begin() + static_cast<std::ptrdiff_t>(first));
    im_.erase(im_.begin(), im_.begin() + static_cast<std::ptrdiff_t>(first));
}

} // namespace gr::mldecode::wifi
