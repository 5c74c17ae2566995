// SPDX-License-Identifier: GPL-3.0-or-later

// The FFT is Pease's, whose six radix-2 stages all move their data alike. So one loop serves any
// vector width.

#include "wifi/ofdm/signal/spectrum.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wifi/ofdm/signal/spectrum.cc"
#include <hwy/foreach_target.h>

#include "wifi/dsss/signal/planar_lanes-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::ofdm::HWY_NAMESPACE {
namespace {

using namespace wifi::planar_lanes::HWY_NAMESPACE;

constexpr int stages = 6;
constexpr std::size_t half = fft_size / 2;

std::array<spectrum, stages> make_twiddles()
{
    std::array<spectrum, stages> twiddles;
    for (int stage = 0; stage < stages; ++stage)
        for (std::size_t i = 0; i < half; ++i)
            twiddles[stage].set(i, phasor(-2 * M_PI * (i >> stage << stage) / fft_size));
    return twiddles;
}

HWY_INLINE void butterflies(const spectrum& in, const spectrum& twiddles, spectrum& out)
{
    for (std::size_t i = 0; i < half; i += lanes) {
        const complexes a = load(in.in(), i), b = load(in.in(), i + half);
        const complexes sum = plus(a, b);
        const complexes difference = product(minus(a, b), load(twiddles.in(), i));
        hn::StoreInterleaved2(sum.re, difference.re, floats, &out.re[2 * i]);
        hn::StoreInterleaved2(sum.im, difference.im, floats, &out.im[2 * i]);
    }
}

} // namespace

void transform_kernel(signal_in samples, complex offset, const spectrum& ramp, complex gain,
                      spectrum& bins)
{
    static const std::array<spectrum, stages> twiddles = make_twiddles();
    for (std::size_t i = 0; i < fft_size; i += lanes)
        store(product(minus(load(samples, i), broadcast(offset)),
                      product(load(ramp.in(), i), broadcast(gain))),
              bins.out(), i);
    spectrum other;
    for (int stage = 0; stage < stages; stage += 2) {
        butterflies(bins, twiddles[stage], other);
        butterflies(other, twiddles[stage + 1], bins);
    }
}

void phase_ramp_kernel(const float* positions, float phase, float slope, spectrum& out)
{
    for (std::size_t i = 0; i < fft_size; i += lanes) {
        const reals angle = hn::MulAdd(hn::LoadU(floats, positions + i), hn::Set(floats, slope),
                                       hn::Set(floats, phase));
        store({hn::Cos(floats, angle), hn::Sin(floats, angle)}, out.out(), i);
    }
}

void multiply_kernel(const spectrum& a, const spectrum& b, spectrum& out)
{
    for (std::size_t i = 0; i < fft_size; i += lanes)
        store(product(load(a.in(), i), load(b.in(), i)), out.out(), i);
}

void multiply_interleaved_kernel(const spectrum& a, const spectrum& b, const real_spectrum& gains,
                                 complex* out)
{
    for (std::size_t i = 0; i < fft_size; i += lanes) {
        const reals scale = hn::LoadU(floats, &gains[i]);
        const complexes z = product(load(a.in(), i), load(b.in(), i));
        hn::StoreInterleaved2(hn::Mul(z.re, scale), hn::Mul(z.im, scale), floats,
                              reinterpret_cast<float*>(out + i));
    }
}

void add_product_kernel(const spectrum& a, const spectrum& b, float sign, spectrum& sum)
{
    for (std::size_t i = 0; i < fft_size; i += lanes) {
        complexes factor = load(b.in(), i);
        factor.im = hn::Mul(factor.im, hn::Set(floats, sign));
        store(plus(load(sum.in(), i), product(load(a.in(), i), factor)), sum.out(), i);
    }
}

void add_scaled_kernel(const spectrum& a, complex weight, signal_out sum)
{
    for (std::size_t i = 0; i < fft_size; i += lanes)
        store(plus(load(sum, i), product(load(a.in(), i), broadcast(weight))), sum, i);
}

} // namespace gr::mldecode::ofdm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::ofdm {

HWY_EXPORT(transform_kernel);
HWY_EXPORT(phase_ramp_kernel);
HWY_EXPORT(multiply_kernel);
HWY_EXPORT(multiply_interleaved_kernel);
HWY_EXPORT(add_product_kernel);
HWY_EXPORT(add_scaled_kernel);

void transform(signal_in samples, complex offset, const spectrum& ramp, complex gain,
               spectrum& bins)
{
    HWY_DYNAMIC_DISPATCH(transform_kernel)(samples, offset, ramp, gain, bins);
}

const real_spectrum& sample_instants()
{
    static const real_spectrum instants = [] {
        real_spectrum made{};
        std::iota(made.begin(), made.end(), 0.0F);
        return made;
    }();
    return instants;
}

void phase_ramp(const real_spectrum& positions, float phase, float slope, spectrum& out)
{
    HWY_DYNAMIC_DISPATCH(phase_ramp_kernel)(positions.data(), phase, slope, out);
}

void multiply(const spectrum& a, const spectrum& b, spectrum& out)
{
    HWY_DYNAMIC_DISPATCH(multiply_kernel)(a, b, out);
}

void multiply(const spectrum& a, const spectrum& b, const real_spectrum& gains, complex* out)
{
    HWY_DYNAMIC_DISPATCH(multiply_interleaved_kernel)(a, b, gains, out);
}

void add_product(const spectrum& a, const spectrum& b, spectrum& sum)
{
    HWY_DYNAMIC_DISPATCH(add_product_kernel)(a, b, 1, sum);
}

void add_conjugate_product(const spectrum& a, const spectrum& b, spectrum& sum)
{
    HWY_DYNAMIC_DISPATCH(add_product_kernel)(a, b, -1, sum);
}

void add_scaled(const spectrum& a, complex weight, signal_out sum)
{
    HWY_DYNAMIC_DISPATCH(add_scaled_kernel)(a, weight, sum);
}

} // namespace gr::mldecode::ofdm
#endif
