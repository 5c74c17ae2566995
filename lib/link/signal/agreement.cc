// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/agreement.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "link/signal/agreement.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::link::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Floats are added in this many columns, however wide a vector is, so that they round alike.
constexpr std::size_t columns = 8;
using floats = hn::CappedTag<float, columns>;
using row = std::array<float, columns>;

HWY_INLINE double total(const row& sums)
{
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

agreement agree_kernel(const float* soft, const std::uint8_t* code_bits, std::size_t count)
{
    const floats d;
    const hn::RebindToUnsigned<floats> words;
    const hn::Rebind<std::uint8_t, floats> octets;
    const std::size_t whole = count / columns * columns;
    std::array<row, 4> sums{};
    for (std::size_t column = 0; column < columns; column += hn::Lanes(d)) {
        auto opposed = hn::Zero(d);
        auto magnitude = hn::Zero(d);
        auto energy = hn::Zero(d);
        auto counted = hn::Zero(d);
        for (std::size_t i = column; i < whole; i += columns) {
            const auto value = hn::LoadU(d, soft + i);
            const auto sign =
                hn::ShiftLeft<31>(hn::PromoteTo(words, hn::LoadU(octets, code_bits + i)));
            opposed = hn::Add(opposed, hn::Xor(value, hn::BitCast(d, sign)));
            magnitude = hn::Add(magnitude, hn::Abs(value));
            energy = hn::Add(energy, hn::Mul(value, value));
            counted =
                hn::Add(counted, hn::IfThenZeroElse(hn::Eq(value, hn::Zero(d)), hn::Set(d, 1)));
        }
        hn::StoreU(opposed, d, &sums[0][column]);
        hn::StoreU(magnitude, d, &sums[1][column]);
        hn::StoreU(energy, d, &sums[2][column]);
        hn::StoreU(counted, d, &sums[3][column]);
    }
    agreement found{-total(sums[0]), total(sums[1]), total(sums[2]), total(sums[3])};
    for (std::size_t i = whole; i < count; ++i) {
        found.correlation += code_bits[i] ? soft[i] : -soft[i];
        found.magnitude += std::fabs(soft[i]);
        found.energy += soft[i] * soft[i];
        found.count += soft[i] != 0;
    }
    return found;
}

} // namespace gr::mldecode::link::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::link {

double agreement::signal_to_noise() const
{
    constexpr double cleanest = 1e4;
    const double signal = count > 0 ? correlation * correlation / count : 0;
    return signal > 0 ? signal / std::max(2 * (energy - signal), signal / cleanest) : 1 / cleanest;
}

double agreement::weight() const
{
    return correlation > 0 ? 2 * signal_to_noise() * count / correlation : 0;
}

// Solves for the Es/N0 at which Gaussian noise gives this mean magnitude and power.
double agreement::blind_signal_to_noise() const
{
    const double apparent = agreement{magnitude, magnitude, energy, count}.signal_to_noise();
    // Above this, errors are too rare to matter.
    constexpr double clean = 6;
    if (apparent > clean || count == 0)
        return apparent;
    const double share = magnitude * magnitude / count / energy;
    double low = 0.1;
    double high = clean;
    for (int round = 0; round < 12; ++round) {
        const double guess = std::sqrt(low * high);
        const double mean = std::erf(std::sqrt(guess)) + std::exp(-guess) / std::sqrt(M_PI * guess);
        (mean * mean / (1 + 0.5 / guess) < share ? low : high) = guess;
    }
    return low;
}

// The squared mean magnitude is 0.64 of the power in Gaussian noise, up to 0.7 in the noise that a
// timing loop has sampled, and 0.76 at an Es/N0 of 1 dB.
bool agreement::shows_two_levels() const
{
    return magnitude * magnitude > 0.735 * count * energy;
}

namespace kernels {

HWY_EXPORT(agree_kernel);

agreement agree(const float* soft, const std::uint8_t* code_bits, std::size_t count)
{
    return HWY_DYNAMIC_DISPATCH(agree_kernel)(soft, code_bits, count);
}

} // namespace kernels
} // namespace gr::mldecode::link
#endif
