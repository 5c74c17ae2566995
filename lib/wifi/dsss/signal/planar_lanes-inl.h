// SPDX-License-Identifier: GPL-3.0-or-later

// Complex vectors from and to signals whose parts are stored apart. Highway includes this once for
// each instruction set.

#if defined(MLDECODE_PLANAR_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_PLANAR_LANES_INL_H
#undef MLDECODE_PLANAR_LANES_INL_H
#else
#define MLDECODE_PLANAR_LANES_INL_H
#endif

#include "common/complex_lanes-inl.h"
#include "wifi/dsss/signal/filters.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::wifi::planar_lanes::HWY_NAMESPACE {

using namespace complex_lanes::HWY_NAMESPACE;

HWY_INLINE complexes load(signal_in in, std::size_t index)
{
    return {hn::LoadU(floats, in.re + index), hn::LoadU(floats, in.im + index)};
}

HWY_INLINE void store(const complexes& z, signal_out out, std::size_t index)
{
    hn::StoreU(z.re, floats, out.re + index);
    hn::StoreU(z.im, floats, out.im + index);
}

HWY_INLINE complexes broadcast(complex z)
{
    return {hn::Set(floats, z.real()), hn::Set(floats, z.imag())};
}

HWY_INLINE complexes minus(const complexes& a, const complexes& b)
{
    return {hn::Sub(a.re, b.re), hn::Sub(a.im, b.im)};
}

HWY_INLINE complexes product(const complexes& a, const complexes& b)
{
    return {hn::NegMulAdd(a.im, b.im, hn::Mul(a.re, b.re)),
            hn::MulAdd(a.im, b.re, hn::Mul(a.re, b.im))};
}

HWY_INLINE complex total(const complexes& z)
{
    return {hn::GetLane(hn::SumOfLanes(floats, z.re)), hn::GetLane(hn::SumOfLanes(floats, z.im))};
}

} // namespace gr::mldecode::wifi::planar_lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
