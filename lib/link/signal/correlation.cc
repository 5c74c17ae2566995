// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/correlation.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "link/signal/correlation.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::link::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Each sum is the one a step before it plus four pairs of squares, so a step's sums are one vector.
void sum_energies_kernel(const std::int16_t* HWY_RESTRICT values, std::size_t count,
                         std::int32_t* HWY_RESTRICT energies)
{
    constexpr int energy_step = energy_slack / 2;
    const hn::CappedTag<std::int32_t, energy_step> d;
    std::int32_t* const pairs = energies + energy_step;
    for (std::size_t i = 0; i < count + energy_step; ++i)
        pairs[i] = values[i] * values[i] + values[i + 1] * values[i + 1];
    energies[0] = 0;
    for (int i = 1; i < energy_step; ++i)
        energies[i] = energies[i - 1] + values[i - 1] * values[i - 1];
    for (std::size_t i = 0; i + energy_step <= count; i += hn::Lanes(d)) {
        const auto sum = hn::Add(hn::Add(hn::LoadU(d, pairs + i), hn::LoadU(d, pairs + i + 2)),
                                 hn::Add(hn::LoadU(d, pairs + i + 4), hn::LoadU(d, pairs + i + 6)));
        hn::StoreU(hn::Add(hn::LoadU(d, energies + i), sum), d, pairs + i);
    }
}

void pair_up_kernel(const std::int16_t* HWY_RESTRICT values, std::size_t count,
                    std::int16_t* HWY_RESTRICT sums, std::int16_t* HWY_RESTRICT differences)
{
    for (std::size_t i = 0; i < count; ++i) {
        sums[i] = static_cast<std::int16_t>(values[i] + values[i + 2]);
        differences[i] = static_cast<std::int16_t>(values[i] - values[i + 2]);
    }
}

void correlate_kernel(const std::int16_t* values, const taps& pattern, std::int16_t* sums)
{
    const hn::CappedTag<std::int16_t, 32> d;
    const std::size_t lanes = hn::Lanes(d);
    for (std::size_t place = 0; place < places; place += 4 * lanes) {
        auto first = hn::Zero(d);
        auto second = first;
        auto third = first;
        auto fourth = first;
        for (const std::vector<int>* offsets : {&pattern.subtracted, &pattern.added}) {
            first = hn::Neg(first);
            second = hn::Neg(second);
            third = hn::Neg(third);
            fourth = hn::Neg(fourth);
            for (const int offset : *offsets) {
                const std::int16_t* const from = values + place + offset;
                first = hn::Add(first, hn::LoadU(d, from));
                second = hn::Add(second, hn::LoadU(d, from + lanes));
                third = hn::Add(third, hn::LoadU(d, from + 2 * lanes));
                fourth = hn::Add(fourth, hn::LoadU(d, from + 3 * lanes));
            }
        }
        hn::StoreU(first, d, sums + place);
        hn::StoreU(second, d, sums + place + lanes);
        hn::StoreU(third, d, sums + place + 2 * lanes);
        hn::StoreU(fourth, d, sums + place + 3 * lanes);
    }
}

void flag_peaks_kernel(const std::int16_t* HWY_RESTRICT even, const std::int16_t* HWY_RESTRICT odd,
                       int widest_shift, const std::int32_t* HWY_RESTRICT energies, int width,
                       float threshold, int count, std::uint8_t* HWY_RESTRICT flags)
{
    std::array<std::int16_t, places> best;
    if (widest_shift == 0) {
        for (int i = 0; i < count; ++i)
            best[i] = static_cast<std::int16_t>(even[i] + odd[i]);
    } else {
        best.fill(0);
        for (int shift = -widest_shift; shift <= widest_shift; shift += 2)
            for (int i = 0; i < count; ++i)
                best[i] = std::max(best[i], static_cast<std::int16_t>(std::abs(odd[i + shift])));
        for (int i = 0; i < count; ++i)
            best[i] = static_cast<std::int16_t>(best[i] + std::abs(even[i]));
    }
    for (int i = 0; i < count; ++i) {
        const auto sum = static_cast<float>(best[i]);
        flags[i] = sum * sum >
                   threshold * threshold * static_cast<float>(energies[i + width] - energies[i]);
    }
}

} // namespace gr::mldecode::link::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::link::kernels {

HWY_EXPORT(sum_energies_kernel);
HWY_EXPORT(pair_up_kernel);
HWY_EXPORT(correlate_kernel);
HWY_EXPORT(flag_peaks_kernel);

void sum_energies(const std::int16_t* values, std::size_t count, std::int32_t* energies)
{
    HWY_DYNAMIC_DISPATCH(sum_energies_kernel)(values, count, energies);
}

void pair_up(const std::int16_t* values, std::size_t count, std::int16_t* sums,
             std::int16_t* differences)
{
    HWY_DYNAMIC_DISPATCH(pair_up_kernel)(values, count, sums, differences);
}

void correlate(const std::int16_t* values, const taps& pattern, std::int16_t* sums)
{
    HWY_DYNAMIC_DISPATCH(correlate_kernel)(values, pattern, sums);
}

void flag_peaks(const std::int16_t* even, const std::int16_t* odd, int widest_shift,
                const std::int32_t* energies, int width, float threshold, int count,
                std::uint8_t* flags)
{
    HWY_DYNAMIC_DISPATCH(flag_peaks_kernel)
    (even, odd, widest_shift, energies, width, threshold, count, flags);
}

} // namespace gr::mldecode::link::kernels
#endif
