// Packs, sums and unpacks signs for sign_checker, in vector code.

#include "conv/syndrome/sign_checker.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/syndrome/sign_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::packed_signs::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Soft>
HWY_INLINE void pack_word(const Soft* soft, std::uint64_t* word)
{
    const hn::CappedTag<Soft, 64> d;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    std::uint64_t gathered = 0;
    for (std::size_t i = 0; i < 64; i += lanes) {
        const auto is_one = hn::Gt(hn::LoadU(d, soft + i), hn::Zero(d));
        std::uint8_t bits[8];
        hn::StoreMaskBits(d, is_one,
                          lanes >= 8 ? reinterpret_cast<std::uint8_t*>(word) + i / 8 : bits);
        if constexpr (lanes < 8)
            gathered |= std::uint64_t{bits[0]} << i;
    }
    if constexpr (lanes < 8)
        *word = gathered;
}

template <class Soft>
void pack_all(const Soft* soft, std::size_t count, std::uint64_t* signs, input_prefetcher& ahead)
{
    for (std::size_t word = 0; word < count / 64; ++word) {
        if constexpr (sizeof(Soft) > 1)
            ahead.fetch(1);
        pack_word(soft + 64 * word, signs + word);
    }
    const std::size_t rest = count % 64;
    if (rest > 0 && count > 64) {
        pack_word(soft + count - 64, signs + count / 64);
        signs[count / 64] >>= 64 - rest;
    } else if (rest > 0) {
        Soft padded[64] = {};
        std::copy_n(soft, rest, padded);
        pack_word(padded, signs);
    }
}

void pack_kernel(soft_pointer soft, std::size_t count, std::uint64_t* signs,
                 input_prefetcher& ahead)
{
    if (soft.holds_bytes())
        pack_all(soft.bytes(), count, signs, ahead);
    else
        pack_all(soft.floats(), count, signs, ahead);
}

// Several vectors at a time share the work on each offset.
template <int Vectors>
HWY_INLINE void add_up_vectors(const std::uint64_t* signs, const parity_sum& sum, int shift,
                               std::uint64_t* sums)
{
    const hn::ScalableTag<std::uint64_t> d;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    hn::Vec<decltype(d)> totals[Vectors];
    hn::Vec<decltype(d)> low[Vectors];
    hn::Vec<decltype(d)> high[Vectors];
    for (int v = 0; v < Vectors; ++v)
        totals[v] = hn::Set(d, sum.constant ? ~std::uint64_t{0} : 0);
    // The offsets ascend, so most share their pair of words with the one before.
    const int* const end = sum.offsets.data() + sum.offsets.size();
    for (const int* offset = sum.offsets.data(); offset != end;) {
        const int skipped = (*offset + shift) / 64;
        for (int v = 0; v < Vectors; ++v) {
            low[v] = hn::LoadU(d, signs + v * lanes + skipped);
            // Shifted in two parts, since a shift by 64 is not defined.
            high[v] = hn::ShiftLeft<1>(hn::LoadU(d, signs + v * lanes + skipped + 1));
        }
        for (; offset != end && *offset + shift < 64 * (skipped + 1); ++offset) {
            const auto down = hn::Set(d, *offset + shift - 64 * skipped);
            const auto up = hn::Xor(down, hn::Set(d, 63));
            for (int v = 0; v < Vectors; ++v)
                totals[v] = hn::Xor3(totals[v], hn::Shr(low[v], down), hn::Shl(high[v], up));
        }
    }
    for (int v = 0; v < Vectors; ++v)
        hn::StoreU(totals[v], d, sums + v * lanes);
}

void add_up_kernel(const std::uint64_t* signs, const parity_sum& sum, int shift, std::size_t words,
                   std::uint64_t* sums)
{
    constexpr std::size_t lanes = hn::MaxLanes(hn::ScalableTag<std::uint64_t>());
    std::size_t word = 0;
    for (; word + 3 * lanes < words; word += 4 * lanes)
        add_up_vectors<4>(signs + word, sum, shift, sums + word);
    for (; word < words; word += lanes)
        add_up_vectors<1>(signs + word, sum, shift, sums + word);
}

int count_ones_kernel(const std::uint64_t* words, std::size_t first, std::size_t end)
{
    if (first >= end)
        return 0;
    const std::size_t last = (end - 1) / 64;
    int count = 0;
    for (std::size_t word = first / 64; word <= last; ++word)
        count += __builtin_popcountll(words[word]);
    const std::uint64_t before = words[first / 64] & ~(~std::uint64_t{0} << first % 64);
    const std::uint64_t after = words[last] >> (end - 1) % 64 >> 1;
    return count - __builtin_popcountll(before) - __builtin_popcountll(after);
}

template <class Tag>
HWY_INLINE std::size_t find_weakest_in(Tag d, const float* soft, std::size_t count)
{
    constexpr std::size_t lanes = hn::MaxLanes(Tag());
    // The last vector overlaps the one before.
    const auto magnitudes = [&](std::size_t next) HWY_ATTR {
        const auto values = hn::Abs(hn::LoadU(d, soft + std::min(next, count - lanes)));
        return hn::IfThenElseZero(hn::Eq(values, values), values);
    };
    auto least = magnitudes(0);
    for (std::size_t next = lanes; next < count; next += lanes)
        least = hn::Min(least, magnitudes(next));
    least = hn::MinOfLanes(d, least);

    const hn::RebindToSigned<Tag> di;
    auto first = hn::Set(di, static_cast<int>(count));
    for (std::size_t next = 0; next < count; next += lanes) {
        const auto index =
            hn::Add(hn::Iota(di, 0), hn::Set(di, static_cast<int>(std::min(next, count - lanes))));
        const auto is_least = hn::RebindMask(di, hn::Eq(magnitudes(next), least));
        first = hn::Min(first, hn::IfThenElse(is_least, index, first));
    }
    return hn::GetLane(hn::MinOfLanes(di, first));
}

std::size_t find_weakest_kernel(const float* soft, std::size_t count)
{
    return count >= 8 ? find_weakest_in(hn::CappedTag<float, 8>(), soft, count)
                      : find_weakest_in(hn::CappedTag<float, 1>(), soft, count);
}

void unpack_even_kernel(const std::uint64_t* sums, std::size_t words, std::uint8_t* bits)
{
#if HWY_TARGET == HWY_SCALAR
    for (std::size_t i = 0; i < 32 * words; ++i)
        bits[i] = sums[i / 32] >> 2 * (i % 32) & 1U;
#else
    // Each packed byte goes to four lanes, which test one of its even bits each.
    const hn::ScalableTag<std::uint8_t> d;
    const auto source = hn::ShiftRight<2>(hn::Iota(d, 0));
    const auto tested =
        hn::BitCast(d, hn::Set(hn::Repartition<std::uint32_t, decltype(d)>(), 0x40100401));
    const auto* packed = reinterpret_cast<const std::uint8_t*>(sums);
    for (std::size_t i = 0; i < 32 * words; i += hn::MaxLanes(d)) {
        const auto spread = hn::TableLookupBytes(hn::LoadDup128(d, packed + i / 4), source);
        hn::StoreU(hn::Min(hn::And(spread, tested), hn::Set(d, 1)), d, bits + i);
    }
#endif
}

} // namespace gr::mldecode::conv::packed_signs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv::packed_signs {

HWY_EXPORT(pack_kernel);
HWY_EXPORT(add_up_kernel);
HWY_EXPORT(count_ones_kernel);
HWY_EXPORT(find_weakest_kernel);
HWY_EXPORT(unpack_even_kernel);

void pack(soft_pointer soft, std::size_t count, std::uint64_t* signs, input_prefetcher& ahead)
{
    HWY_DYNAMIC_DISPATCH(pack_kernel)(soft, count, signs, ahead);
}

void add_up(const std::uint64_t* signs, const parity_sum& sum, int shift, std::size_t words,
            std::uint64_t* sums)
{
    HWY_DYNAMIC_DISPATCH(add_up_kernel)(signs, sum, shift, words, sums);
}

int count_ones(const std::uint64_t* words, std::size_t first, std::size_t end)
{
    return HWY_DYNAMIC_DISPATCH(count_ones_kernel)(words, first, end);
}

std::size_t find_weakest(soft_pointer soft, std::size_t count)
{
    if (!soft.holds_bytes())
        return HWY_DYNAMIC_DISPATCH(find_weakest_kernel)(soft.floats(), count);
    // The index in the low bits keeps this free of branches.
    std::uint32_t least = ~0U;
    for (std::uint32_t i = 0; i < count; ++i)
        least = std::min(least, static_cast<std::uint32_t>(std::abs(soft.bytes()[i])) << 24 | i);
    return least & 0xFFFFFFU;
}

void unpack_even(const std::uint64_t* sums, std::size_t words, std::uint8_t* bits)
{
    HWY_DYNAMIC_DISPATCH(unpack_even_kernel)(sums, words, bits);
}

} // namespace gr::mldecode::conv::packed_signs
#endif
