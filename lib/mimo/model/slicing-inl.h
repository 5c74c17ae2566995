// SPDX-License-Identifier: GPL-3.0-or-later

// Slicing to a grid's axis in vector lanes. Highway includes this once for each instruction set.

#if defined(MLDECODE_SLICING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_SLICING_INL_H
#undef MLDECODE_SLICING_INL_H
#else
#define MLDECODE_SLICING_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {

template <class Reals>
HWY_INLINE Reals squared(Reals value)
{
    return value * value;
}

// The nearest of 0, 1, ... size - 1. What a NaN gives depends on the instruction set.
template <class Tag, class Reals>
HWY_INLINE Reals nearest_place(Tag tag, Reals centre, int size)
{
    namespace hn = hwy::HWY_NAMESPACE;
    return hn::Round(hn::Min(hn::Max(centre, hn::Zero(tag)), hn::Set(tag, float(size - 1))));
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
