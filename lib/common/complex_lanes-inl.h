// SPDX-License-Identifier: GPL-3.0-or-later

// Complex numbers in vector lanes. Highway includes this once for each instruction set.

#if defined(MLDECODE_COMPLEX_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_COMPLEX_LANES_INL_H
#undef MLDECODE_COMPLEX_LANES_INL_H
#else
#define MLDECODE_COMPLEX_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::complex_lanes::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> floats;
using reals = hn::Vec<decltype(floats)>;
constexpr std::size_t lanes = hn::MaxLanes(floats);

struct complexes {
    // GCC would compile an implicit constructor without NEON's attributes, and fail.
    HWY_INLINE complexes() {}
    HWY_INLINE complexes(reals real, reals imaginary) : re(real), im(imaginary) {}

    reals re, im;
};

HWY_INLINE complexes plus(const complexes& a, const complexes& b)
{
    return {hn::Add(a.re, b.re), hn::Add(a.im, b.im)};
}

// The even and the odd lanes of `first` followed by `second`.
HWY_INLINE complexes unzip(reals first, reals second)
{
#if HWY_TARGET == HWY_SCALAR
    return {first, second};
#else
    return {hn::ConcatEven(floats, second, first), hn::ConcatOdd(floats, second, first)};
#endif
}

} // namespace gr::mldecode::complex_lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
