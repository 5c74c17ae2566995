// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/symbols/signal_llr.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/symbols/signal_llr.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "soft/block_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

// Adds each slice's support to its sum, and returns how many slices it did.
step add_support([[maybe_unused]] const std::int8_t* symbols, [[maybe_unused]] step slices,
                 [[maybe_unused]] step width, [[maybe_unused]] const std::uint8_t* support,
                 [[maybe_unused]] int shift, [[maybe_unused]] int* sums)
{
#if HWY_TARGET == HWY_SCALAR
    return 0;
#else
    using namespace block_sums::HWY_NAMESPACE;
    const hn::Repartition<std::uint16_t, decltype(bytes)> words;
    HWY_ALIGN std::uint8_t aligned[16];
    std::copy_n(support, 16, aligned);
    const auto table = hn::LoadDup128(bytes, aligned);
    const auto last_row = hn::Set(bytes, (16 << shift) - 1);
    const auto terms = [&](std::size_t at) HWY_ATTR {
        const auto magnitudes = hn::BitCast(bytes, hn::Abs(hn::LoadU(signed_bytes, symbols + at)));
        const auto rows =
            hn::ShiftRightSame(hn::BitCast(words, hn::Min(magnitudes, last_row)), shift);
        return hn::TableLookupBytes(table, hn::And(hn::BitCast(bytes, rows), hn::Set(bytes, 15)));
    };
    for_block_sums(slices, width, terms,
                   [&](std::size_t slice, unsigned sum) { sums[slice] += static_cast<int>(sum); });
    return slices;
#endif
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(add_support);

signal_llr_meter::signal_llr_meter(double rate, float typical_symbol)
{
    // The geometric mean of a weak signal's magnitudes is about 0.8 of its amplitude.
    const double slope = 4 * weakest_esn0(rate) * 0.8 / typical_symbol;
    slope_ = static_cast<int>(std::ceil(nat * slope));
    while (shift_ < 3 && slope * (15 << shift_) < 4)
        ++shift_;
    const int width = 1 << shift_;
    for (int row = 1; row < 16; ++row) {
        const double middle = row * width + 0.5 * (width - 1);
        support_[row] =
            static_cast<std::uint8_t>(nat * std::log(2 / (1 + std::exp(-slope * middle))));
    }
}

void signal_llr_meter::weigh(const span& symbols, step_range window, int* slices) const
{
    const step count = slices_in(window.size());
    const int slope = slope_;
    for (step slice = 0; slice < count; ++slice)
        slices[slice] = -slope * slices[slice] - static_cast<int>(slice_steps) * llr_of_one_bit;
    slices[count - 1] += static_cast<int>(count * slice_steps - window.size()) * llr_of_one_bit;

    const std::int8_t* const first = symbols.at(window.first);
    const step width = slice_steps * symbols.outputs;
    const step done = HWY_DYNAMIC_DISPATCH(add_support)(first, window.size() / slice_steps, width,
                                                        support_.data(), shift_, slices);
    for (step slice = done; slice < count; ++slice)
        for (step i = slice * width;
             i < std::min((slice + 1) * width, window.size() * symbols.outputs); ++i)
            slices[slice] += support_[std::min(std::abs(first[i]) >> shift_, 15)];
}

void signal_llr_meter::measure(const trellis& code, const span& symbols, step_range window,
                               const std::uint8_t* bits, int* slices)
{
    const step known = std::min<step>(code.memory, window.size());
    fit_.measure(code, symbols, {window.first + known, window.end}, bits + known);
    for (step slice = 0; slice < slices_in(window.size()); ++slice)
        slices[slice] = fit_.over({window.first + slice * slice_steps,
                                   window.first + (slice + 1) * slice_steps})
                            .metric;
    weigh(symbols, window, slices);
    // Nothing was tested there, so it says nothing.
    slices[0] = std::min(slices[0], slices[0] * static_cast<int>(slice_steps - known) /
                                        static_cast<int>(slice_steps));
}

} // namespace gr::mldecode::conv
#endif
