// SPDX-License-Identifier: GPL-3.0-or-later

// Soft bits in vector lanes. Highway includes this once for each instruction set.
//
// Bytes are widened as they are loaded, so one kernel serves floats and bytes with the same result.

#if defined(MLDECODE_SOFT_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_SOFT_LANES_INL_H
#undef MLDECODE_SOFT_LANES_INL_H
#else
#define MLDECODE_SOFT_LANES_INL_H
#endif

#include "soft/soft_pointer.h"

#include <hwy/highway.h>

#include <limits>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::soft_lanes::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> floats;
constexpr hn::RebindToSigned<decltype(floats)> integers;
using values = hn::Vec<decltype(floats)>;
constexpr std::size_t lanes = hn::MaxLanes(floats);

HWY_INLINE values load(soft_pointer soft, std::size_t first)
{
    if (!soft.holds_bytes())
        return hn::LoadU(floats, soft.floats() + first);
    const auto bytes = hn::LoadU(hn::Rebind<std::int8_t, decltype(floats)>(), soft.bytes() + first);
    return hn::ConvertTo(floats, hn::PromoteTo(integers, bytes));
}

// The last few soft bits before `end`, filled up with erasures.
HWY_INLINE values load_rest(soft_pointer soft, std::size_t first, std::size_t end)
{
    float rest[lanes] = {};
    for (std::size_t i = 0; i < lanes && first + i < end; ++i)
        rest[i] = soft[first + i];
    return hn::LoadU(floats, rest);
}

HWY_INLINE auto is_finite(values soft)
{
    return hn::Lt(hn::Abs(soft), hn::Set(floats, std::numeric_limits<float>::infinity()));
}

} // namespace gr::mldecode::soft_lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
