// SPDX-License-Identifier: GPL-3.0-or-later

#include "soft/scaling.h"

#include <algorithm>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "soft/scaling.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "soft/soft_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::HWY_NAMESPACE {
namespace {

using namespace soft_lanes::HWY_NAMESPACE;

template <class Out>
HWY_INLINE void store(values scaled, Out* out)
{
    if constexpr (std::is_same_v<Out, float>) {
        hn::StoreU(scaled, floats, out);
    } else {
        // Adding 1.5 * 2^23 rounds, and leaves the integer in the low bits.
        const auto rounded = hn::BitCast(hn::RebindToUnsigned<decltype(floats)>(),
                                         hn::Add(scaled, hn::Set(floats, 0x1.8p23F)));
        using narrow = std::make_unsigned_t<Out>;
        const hn::Rebind<narrow, decltype(floats)> d;
        hn::StoreU(hn::TruncateTo(d, rounded), d, reinterpret_cast<narrow*>(out));
    }
}

template <class Out, class Change>
HWY_INLINE void transform(soft_pointer soft, std::size_t count, Out* out, const Change& change)
{
    std::size_t done = 0;
#pragma GCC unroll 2
    for (; done + lanes <= count; done += lanes)
        store(change(load(soft, done)), out + done);
    if (done < count) {
        Out rest[lanes];
        store(change(load_rest(soft, done, count)), rest);
        std::copy_n(rest, std::min(count - done, lanes), out + done);
    }
}

template <class Out>
HWY_INLINE void scale_to(soft_pointer soft, std::size_t count, scaling how, Out* out)
{
    transform(soft, count, out, [how](values some) HWY_ATTR {
        const values magnitudes = hn::Abs(some);
        const values finite = hn::Clamp(hn::Mul(magnitudes, hn::Set(floats, how.gain)),
                                        hn::Set(floats, how.least), hn::Set(floats, how.most));
        const values scaled = hn::IfThenElse(is_finite(some), finite, hn::Set(floats, how.certain));
        return hn::IfThenElseZero(hn::Gt(magnitudes, hn::Zero(floats)),
                                  hn::CopySignToAbs(scaled, some));
    });
}

void scale_kernel(soft_pointer soft, std::size_t count, scaling how, void* out, int item_size)
{
    if (item_size == sizeof(float))
        scale_to(soft, count, how, static_cast<float*>(out));
    else if (item_size == sizeof(std::int16_t))
        scale_to(soft, count, how, static_cast<std::int16_t*>(out));
    else
        scale_to(soft, count, how, static_cast<std::int8_t*>(out));
}

#if HWY_TARGET != HWY_SCALAR
// Does finite_kernel's work in 16-bit lanes. Returns how many soft bits it has done, which is none
// if one is not finite or does not fit those.
std::size_t round_moderate(const float* soft, std::size_t count, float gain, float most,
                           std::int8_t* out)
{
    const hn::Repartition<std::int16_t, decltype(floats)> words;
    const hn::RebindToUnsigned<decltype(words)> magnitudes;
    const hn::Rebind<std::int8_t, decltype(words)> bytes;
    const values rounder = hn::Set(floats, 0x1.8p23F);
    const auto rounded = [&](std::size_t at) HWY_ATTR {
        const values sum =
            hn::Add(hn::Mul(hn::LoadU(floats, soft + at), hn::Set(floats, gain)), rounder);
        return hn::Sub(hn::BitCast(integers, sum), hn::BitCast(integers, rounder));
    };
    // Packing takes four values from each of two vectors in turn.
    const hn::Repartition<std::int32_t, decltype(bytes)> fours;
    constexpr std::size_t half = lanes / 4;
    std::int32_t sources[2 * half];
    for (std::size_t i = 0; i < 2 * half; ++i)
        sources[i] = static_cast<std::int32_t>(2 * (i % half) + i / half);
    const auto order = hn::SetTableIndices(fours, sources);
    const auto limit = hn::Set(words, static_cast<std::int16_t>(most));
    auto greatest = hn::Zero(magnitudes);
    std::size_t done = 0;
    for (; done + 2 * lanes <= count; done += 2 * lanes) {
        const auto both = hn::ReorderDemote2To(words, rounded(done), rounded(done + lanes));
        greatest = hn::Max(greatest, hn::BitCast(magnitudes, hn::Abs(both)));
        const auto narrow = hn::DemoteTo(bytes, hn::Clamp(both, hn::Neg(limit), limit));
        const auto in_order = hn::TableLookupLanes(hn::BitCast(fours, narrow), order);
        hn::StoreU(hn::BitCast(bytes, in_order), bytes, out + done);
    }
    return hn::AllTrue(magnitudes, hn::Lt(greatest, hn::Set(magnitudes, 32767))) ? done : 0;
}
#endif

bool finite_kernel(soft_pointer soft, std::size_t count, float gain, float most, std::int8_t* out)
{
#if HWY_TARGET != HWY_SCALAR
    const std::size_t done =
        soft.holds_bytes() ? 0 : round_moderate(soft.floats(), count, gain, most, out);
    soft = soft + done;
    count -= done;
    out += done;
#endif
    // Infinity and NaN have the greatest bit patterns of all magnitudes.
    auto greatest = hn::Zero(integers);
    transform(soft, count, out, [&](values some) HWY_ATTR {
        if (!soft.holds_bytes())
            greatest = hn::Max(greatest, hn::BitCast(integers, hn::Abs(some)));
        return hn::Clamp(hn::Mul(some, hn::Set(floats, gain)), hn::Set(floats, -most),
                         hn::Set(floats, most));
    });
    return hn::AllTrue(floats, is_finite(hn::BitCast(floats, greatest)));
}

void limit_kernel(const float* soft, std::size_t count, float most, float* out)
{
    transform(soft, count, out, [most](values some) HWY_ATTR {
        const values limited = hn::Clamp(some, hn::Set(floats, -most), hn::Set(floats, most));
        return hn::IfThenElse(is_finite(some), limited, some);
    });
}

} // namespace
} // namespace gr::mldecode::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode {

HWY_EXPORT(scale_kernel);
HWY_EXPORT(finite_kernel);
HWY_EXPORT(limit_kernel);

void scale_soft_bits(soft_pointer soft, std::size_t count, scaling how, float* out)
{
    HWY_DYNAMIC_DISPATCH(scale_kernel)(soft, count, how, out, sizeof *out);
}

void scale_soft_bits(soft_pointer soft, std::size_t count, scaling how, std::int16_t* out)
{
    HWY_DYNAMIC_DISPATCH(scale_kernel)(soft, count, how, out, sizeof *out);
}

void scale_soft_bits(soft_pointer soft, std::size_t count, scaling how, std::int8_t* out)
{
    HWY_DYNAMIC_DISPATCH(scale_kernel)(soft, count, how, out, sizeof *out);
}

bool scale_if_finite(soft_pointer soft, std::size_t count, float gain, float most, std::int8_t* out)
{
    return HWY_DYNAMIC_DISPATCH(finite_kernel)(soft, count, gain, most, out);
}

void limit_soft_bits(const float* soft, std::size_t count, float most, float* out)
{
    HWY_DYNAMIC_DISPATCH(limit_kernel)(soft, count, most, out);
}

} // namespace gr::mldecode
#endif
