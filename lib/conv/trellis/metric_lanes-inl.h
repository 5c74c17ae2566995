// SPDX-License-Identifier: GPL-3.0-or-later

// Path metrics in vector lanes. Highway includes this once for each instruction set.

#if defined(MLDECODE_METRIC_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_METRIC_LANES_INL_H
#undef MLDECODE_METRIC_LANES_INL_H
#else
#define MLDECODE_METRIC_LANES_INL_H
#endif

#include "conv/trellis/sweep.h"

#include <hwy/highway.h>

#include "common/unrolling-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE::metric_lanes {

namespace hn = hwy::HWY_NAMESPACE;
using mldecode::HWY_NAMESPACE::unrolling::repeat;

template <class Metric>
using tables_of = typename trellis_sweep<Metric>::tables;

template <class Metric>
using tag_for = hn::CappedTag<Metric, trellis_sweep<Metric>::most_lanes>;

template <class Vector>
HWY_INLINE Vector sum(Vector a, Vector b)
{
    if constexpr (hwy::IsFloat<hn::TFromV<Vector>>())
        return hn::Add(a, b);
    else
        return hn::SaturatedAdd(a, b);
}

// Metrics are never negative, so the bit patterns of floats order as they do. Comparing those
// leaves the floating-point adders, which also compare, free to add.
template <class Vector>
HWY_INLINE auto pattern(Vector metrics)
{
    return hn::BitCast(hn::RebindToSigned<hn::DFromV<Vector>>(), metrics);
}

template <class Vector>
HWY_INLINE Vector lesser(Vector a, Vector b)
{
    return hn::BitCast(hn::DFromV<Vector>(), hn::Min(pattern(a), pattern(b)));
}

template <class Vector>
HWY_INLINE Vector positive_part(Vector values)
{
    const hn::DFromV<Vector> d;
    return hn::BitCast(d, hn::Max(pattern(values), pattern(hn::Zero(d))));
}

// Each lane's value from the lane whose number differs in this bit.
template <class Vector>
HWY_INLINE Vector partners(Vector values, [[maybe_unused]] std::size_t bit)
{
#if HWY_TARGET == HWY_SCALAR
    return values;
#else
    const hn::DFromV<Vector> d;
    const hn::Repartition<std::uint8_t, decltype(d)> octets;
    const std::size_t bytes = sizeof(hn::TFromV<Vector>) << bit;
    if (bytes == 16)
        return hn::ConcatLowerUpper(d, values, values);
    const auto in_block = hn::And(hn::Iota(octets, 0), hn::Set(octets, 15));
    const auto picks = hn::Xor(in_block, hn::Set(octets, static_cast<std::uint8_t>(bytes)));
    return hn::BitCast(d, hn::TableLookupBytes(hn::BitCast(octets, values), picks));
#endif
}

} // namespace gr::mldecode::conv::HWY_NAMESPACE::metric_lanes
HWY_AFTER_NAMESPACE();

#endif
