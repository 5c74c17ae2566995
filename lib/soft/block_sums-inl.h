// SPDX-License-Identifier: GPL-3.0-or-later

// Sums of bytes over many short blocks. Highway includes this once for each instruction set.

#if defined(MLDECODE_BLOCK_SUMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_BLOCK_SUMS_INL_H
#undef MLDECODE_BLOCK_SUMS_INL_H
#else
#define MLDECODE_BLOCK_SUMS_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::block_sums::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<std::int8_t, 32> signed_bytes;
constexpr hn::RebindToUnsigned<decltype(signed_bytes)> bytes;

// Calls visit(block, sum) for `count` blocks of `size` bytes, which is a multiple of 32 up to 256.
// terms(at) gives the vector that begins at a byte. Four blocks share one sum across the lanes.
template <class Terms, class Visit>
HWY_INLINE void for_block_sums(std::size_t count, std::size_t size, const Terms& terms,
                               const Visit& visit)
{
    const hn::DFromV<decltype(hn::SumsOf8(hn::Zero(bytes)))> d;
    const auto sum_of = [&](std::size_t block) HWY_ATTR {
        auto sums = hn::SumsOf8(terms(block * size));
        for (std::size_t i = hn::MaxLanes(bytes); i < size; i += hn::MaxLanes(bytes))
            sums = hn::Add(sums, hn::SumsOf8(terms(block * size + i)));
        return sums;
    };
    std::size_t block = 0;
    for (; block + 4 <= count; block += 4) {
        const auto low = hn::Or(sum_of(block), hn::ShiftLeft<16>(sum_of(block + 1)));
        const auto high = hn::Or(sum_of(block + 2), hn::ShiftLeft<16>(sum_of(block + 3)));
        const std::uint64_t four =
            hn::GetLane(hn::SumOfLanes(d, hn::Or(low, hn::ShiftLeft<32>(high))));
        for (std::size_t i = 0; i < 4; ++i)
            visit(block + i, static_cast<unsigned>(four >> 16 * i & 0xFFFF));
    }
    for (; block < count; ++block)
        visit(block, static_cast<unsigned>(hn::GetLane(hn::SumOfLanes(d, sum_of(block)))));
}

} // namespace gr::mldecode::block_sums::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
