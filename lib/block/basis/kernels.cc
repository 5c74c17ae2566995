// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/basis/kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "block/basis/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::block::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void count_lesser_keys(const std::int32_t* keys, int count, std::int32_t* lesser)
{
    const hn::ScalableTag<std::int32_t> d;
    const int lanes = hn::Lanes(d);
    for (int first = 0; first < count; first += 2 * lanes) {
        const auto low = hn::LoadU(d, keys + first);
        const auto high = hn::LoadU(d, keys + first + lanes);
        auto below_low = hn::Zero(d);
        auto below_high = hn::Zero(d);
        for (int other = 0; other < count; ++other) {
            const auto key = hn::Set(d, keys[other]);
            below_low = hn::Sub(below_low, hn::BroadcastSignBit(hn::Sub(key, low)));
            below_high = hn::Sub(below_high, hn::BroadcastSignBit(hn::Sub(key, high)));
        }
        hn::StoreU(below_low, d, lesser + first);
        hn::StoreU(below_high, d, lesser + first + lanes);
    }
}

void add_where_set(limb* target, const limb* tested, int begin, int end, limb bit, limb addend)
{
    const hn::ScalableTag<limb> d;
    const int lanes = hn::Lanes(d);
    const auto wanted = hn::Set(d, bit);
    const auto added = hn::Set(d, addend);
    // On a fixed grid, each load is served by one store of the call before.
    for (int index = begin & -lanes; index < end; index += lanes) {
        const auto chosen = hn::TestBit(hn::LoadU(d, tested + index), wanted);
        hn::StoreU(hn::Xor(hn::LoadU(d, target + index), hn::IfThenElseZero(chosen, added)), d,
                   target + index);
    }
}

void count_subsets(const float* metrics, int count, double scale, double* subsets)
{
    // The lower half stays empty, and stands for negative sums.
    HWY_ALIGN double counts[2 * census_bins] = {};
    double* bins = counts + census_bins;
    bins[0] = 1;
    const hn::ScalableTag<double> d;
    const int lanes = hn::Lanes(d);
    for (int index = 0; index < count; ++index) {
        const double rounded = metrics[index] * scale + 0.5;
        if (rounded >= census_bins)
            continue;
        const double* without = bins - static_cast<int>(rounded);
        for (int bin = census_bins - lanes; bin >= 0; bin -= lanes)
            hn::Store(hn::Add(hn::Load(d, bins + bin), hn::LoadU(d, without + bin)), d, bins + bin);
    }
    std::copy_n(bins, census_bins, subsets);
}

int sum_bit_planes(const limb* planes, const limb* chosen, int limbs)
{
    std::size_t sum = 0;
    for (int index = 0; index < limbs; ++index)
        for (int bit = 0; bit < metric_bits; ++bit)
            sum += hwy::PopCount(*planes++ & chosen[index]) << bit;
    return static_cast<int>(sum);
}

void append_subsets(const candidate_planes& singles, const candidate_planes& smaller, int size,
                    int begin, int end, const candidate_planes& larger)
{
    const hn::ScalableTag<std::uint8_t> d;
    const int lanes = hn::Lanes(d);
    for (int plane = 0; plane <= singles.nibbles; ++plane) {
        const std::uint8_t* from = smaller.bytes + plane * smaller.stride;
        std::uint8_t* to = larger.bytes + plane * larger.stride + subsets_below(size, begin);
        for (int highest = begin; highest < end; ++highest) {
            const auto added = hn::Set(d, singles.bytes[plane * singles.stride + highest]);
            const int count = subsets_below(size - 1, highest);
            for (int index = 0; index < count; index += lanes) {
                const auto rest = hn::LoadU(d, from + index);
                hn::StoreU(plane ? hn::Xor(rest, added) : hn::SaturatedAdd(rest, added), d,
                           to + index);
            }
            to += count;
        }
    }
}

// The 16 bytes at `table`, looked up by each lane of `nibbles`.
template <class D>
HWY_INLINE hn::Vec<D> look_up(D d, const std::uint8_t* table, hn::Vec<D> nibbles)
{
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(d, table[hn::GetLane(nibbles)]);
#else
    return hn::TableLookupBytes(hn::LoadDup128(d, table), nibbles);
#endif
}

// The nibbles from `Early` on are looked at only where the earlier ones leave a candidate.
template <int Early, int Nibbles>
HWY_INLINE int scan(const candidate_planes& candidates, const std::uint8_t* nibble_metrics,
                    limb key, int begin, int end, std::uint8_t limit)
{
    const hn::ScalableTag<std::uint8_t> d;
    const int lanes = hn::Lanes(d);
    const auto most = hn::Set(d, limit);
    for (int index = begin; index < end; index += lanes) {
        const std::uint8_t* plane = candidates.bytes + index;
        auto metric = hn::LoadU(d, plane);
        const auto add_nibbles = [&](int first, int last) HWY_ATTR {
#pragma GCC unroll 16
            for (int nibble = first; nibble < last; ++nibble) {
                plane += candidates.stride;
                const std::uint8_t* table =
                    nibble_metrics + 256 * nibble + 16 * (key >> 4 * nibble & 15);
                metric = hn::SaturatedAdd(metric, look_up(d, table, hn::LoadU(d, plane)));
            }
            return hn::Eq(hn::Min(metric, most), metric);
        };
        if (HWY_LIKELY(hn::AllFalse(d, add_nibbles(0, Early))))
            continue;
        const auto within = add_nibbles(Early, Nibbles);
        if (!hn::AllFalse(d, within))
            return std::min<int>(end, index + hn::FindFirstTrue(d, within));
    }
    return end;
}

int first_within(const candidate_planes& candidates, const std::uint8_t* nibble_metrics, limb key,
                 int begin, int end, std::uint8_t limit)
{
    if (candidates.nibbles == 12)
        return scan<8, 12>(candidates, nibble_metrics, key, begin, end, limit);
    return candidates.nibbles == 8
               ? scan<8, 8>(candidates, nibble_metrics, key, begin, end, limit)
               : scan<16, 16>(candidates, nibble_metrics, key, begin, end, limit);
}

void spread_nibble_metrics(std::uint8_t* nibble_metrics, int nibbles)
{
    const hn::CappedTag<std::uint8_t, 16> d;
    const int lanes = hn::Lanes(d);
    for (std::uint8_t* table = nibble_metrics; table < nibble_metrics + 256 * nibbles; table += 256)
        for (int entry = 16; entry < 256; entry += lanes) {
            const auto sum = hn::Xor(hn::Iota(d, entry % 16), hn::Set(d, entry / 16));
            hn::StoreU(look_up(d, table, sum), d, table + entry);
        }
}

} // namespace gr::mldecode::block::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::block {

HWY_EXPORT(count_lesser_keys);
HWY_EXPORT(add_where_set);
HWY_EXPORT(count_subsets);
HWY_EXPORT(sum_bit_planes);
HWY_EXPORT(append_subsets);
HWY_EXPORT(first_within);
HWY_EXPORT(spread_nibble_metrics);

void count_lesser_keys(const std::int32_t* keys, int count, std::int32_t* lesser)
{
    HWY_DYNAMIC_DISPATCH(count_lesser_keys)(keys, count, lesser);
}

void add_where_set(limb* target, const limb* tested, int begin, int end, limb bit, limb addend)
{
    HWY_DYNAMIC_DISPATCH(add_where_set)(target, tested, begin, end, bit, addend);
}

void count_subsets(const float* metrics, int count, double scale, double* subsets)
{
    HWY_DYNAMIC_DISPATCH(count_subsets)(metrics, count, scale, subsets);
}

int sum_bit_planes(const limb* planes, const limb* chosen, int limbs)
{
    return HWY_DYNAMIC_DISPATCH(sum_bit_planes)(planes, chosen, limbs);
}

void append_subsets(const candidate_planes& singles, const candidate_planes& smaller, int size,
                    int begin, int end, const candidate_planes& larger)
{
    HWY_DYNAMIC_DISPATCH(append_subsets)(singles, smaller, size, begin, end, larger);
}

int first_within(const candidate_planes& candidates, const std::uint8_t* nibble_metrics, limb key,
                 int begin, int end, std::uint8_t limit)
{
    return HWY_DYNAMIC_DISPATCH(first_within)(candidates, nibble_metrics, key, begin, end, limit);
}

void spread_nibble_metrics(std::uint8_t* nibble_metrics, int nibbles)
{
    HWY_DYNAMIC_DISPATCH(spread_nibble_metrics)(nibble_metrics, nibbles);
}

} // namespace gr::mldecode::block
#endif
