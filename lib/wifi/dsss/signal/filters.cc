// SPDX-License-Identifier: GPL-3.0-or-later

// Time runs along the lanes, except in the interpolator. There each output has taps of its own,
// so the taps run along the lanes, and the sums of a vector's worth of outputs are taken together.

#include "wifi/dsss/signal/filters.h"
#include "wifi/dsss/signal/plcp.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wifi/dsss/signal/filters.cc"
#include <hwy/foreach_target.h>

#include "wifi/dsss/signal/planar_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::wifi::HWY_NAMESPACE {
namespace {

using namespace planar_lanes::HWY_NAMESPACE;

static_assert(lanes <= vector_slack && pulse_table::taps % lanes == 0);

constexpr float faintest = 1e-15F, loudest = 1e12F;
constexpr int fraction_bits = 32;

// Zero in the lanes from `count` on.
HWY_INLINE complexes load_before(signal_in in, std::size_t index, std::size_t count)
{
    const complexes z = load(in, index);
    const auto inside = hn::FirstN(floats, count - index);
    return {hn::IfThenElseZero(inside, z.re), hn::IfThenElseZero(inside, z.im)};
}

// The four real sums of a sum of complex products, kept apart so that none waits for another.
struct product_sums {
    reals re_re, im_im, im_re, re_im;
};

HWY_INLINE product_sums no_products()
{
    return {hn::Zero(floats), hn::Zero(floats), hn::Zero(floats), hn::Zero(floats)};
}

HWY_INLINE void add_product(product_sums& sums, const complexes& a, const complexes& b)
{
    sums = {hn::MulAdd(a.re, b.re, sums.re_re), hn::MulAdd(a.im, b.im, sums.im_im),
            hn::MulAdd(a.im, b.re, sums.im_re), hn::MulAdd(a.re, b.im, sums.re_im)};
}

HWY_INLINE complexes plain_sum(const product_sums& sums)
{
    return {hn::Sub(sums.re_re, sums.im_im), hn::Add(sums.im_re, sums.re_im)};
}

HWY_INLINE reals usable(reals values)
{
    const reals size = hn::Abs(values);
    return hn::IfThenElseZero(
        hn::And(hn::Gt(size, hn::Set(floats, faintest)), hn::Lt(size, hn::Set(floats, loudest))),
        values);
}

HWY_INLINE float usable(float value)
{
    return std::abs(value) > faintest && std::abs(value) < loudest ? value : 0;
}

HWY_INLINE reals add_neighbours(reals first, reals second)
{
    const complexes parts = unzip(first, second);
    return hn::Add(parts.re, parts.im);
}

// `Count` outputs from the fixed-point `time` on, each spread over lanes / Count lanes.
template <std::size_t Count>
HWY_INLINE complexes interpolate_lanes(const pulse_table& pulse, signal_in in, std::uint64_t& time,
                                       std::uint64_t step)
{
    if constexpr (Count == 1) {
        constexpr int shift = fraction_bits - pulse_table::phase_bits;
        const std::uint64_t fraction = time & 0xffffffffU;
        const float* taps = pulse.rows[(fraction + (1U << (shift - 1))) >> shift].data();
        const std::size_t first = time >> fraction_bits;
        time += step;
        const complexes start = load(in, first);
        complexes sum{hn::Mul(start.re, hn::Load(floats, taps)),
                      hn::Mul(start.im, hn::Load(floats, taps))};
        for (std::size_t tap = lanes; tap < pulse_table::taps; tap += lanes) {
            const complexes z = load(in, first + tap);
            const reals weights = hn::Load(floats, taps + tap);
            sum = {hn::MulAdd(z.re, weights, sum.re), hn::MulAdd(z.im, weights, sum.im)};
        }
        return sum;
    } else {
        const complexes a = interpolate_lanes<Count / 2>(pulse, in, time, step);
        const complexes b = interpolate_lanes<Count / 2>(pulse, in, time, step);
        return {add_neighbours(a.re, b.re), add_neighbours(a.im, b.im)};
    }
}

} // namespace

void split_kernel(const complex* samples, std::size_t count, signal_out out)
{
    const auto* parts = reinterpret_cast<const float*>(samples);
    std::size_t n = 0;
    for (; n + lanes <= count; n += lanes)
        store(unzip(usable(hn::LoadU(floats, parts + 2 * n)),
                    usable(hn::LoadU(floats, parts + 2 * n + lanes))),
              out, n);
    for (; n < count; ++n)
        out.set(n, {usable(parts[2 * n]), usable(parts[2 * n + 1])});
}

void interpolate_kernel(const pulse_table& pulse, signal_in in, double start, double step,
                        std::size_t count, signal_out out)
{
    constexpr double unit = std::uint64_t{1} << fraction_bits;
    auto time = static_cast<std::uint64_t>(start * unit);
    const auto fixed_step = static_cast<std::uint64_t>(step * unit);
    const signal_in first_taps = in + -pulse_table::taps_before;
    for (std::size_t n = 0; n < count; n += lanes)
        store(interpolate_lanes<lanes>(pulse, first_taps, time, fixed_step), out, n);
}

complex mean_kernel(signal_in in, std::size_t count)
{
    complexes sum = broadcast(0);
    for (std::size_t n = 0; n < count; n += lanes)
        sum = plus(sum, load_before(in, n, count));
    return total(sum) / static_cast<float>(count);
}

void subtract_kernel(signal_out signal, std::size_t count, complex offset)
{
    std::size_t n = 0;
    for (; n + lanes <= count; n += lanes)
        store(plus(load(signal, n), broadcast(-offset)), signal, n);
    for (; n < count; ++n)
        signal.set(n, signal[n] - offset);
}

void combine_kernel(const weighted_signal* terms, std::size_t term_count, std::size_t count,
                    signal_out out)
{
    std::size_t n = 0;
    // Two vectors at a time share each weight, and keep the multipliers busy.
    for (; n + lanes < count; n += 2 * lanes) {
        product_sums first = no_products(), second = no_products();
        for (const weighted_signal* term = terms; term != terms + term_count; ++term) {
            const complexes weight = broadcast(term->weight);
            add_product(first, load(term->signal, n), weight);
            add_product(second, load(term->signal, n + lanes), weight);
        }
        store(plain_sum(first), out, n);
        store(plain_sum(second), out, n + lanes);
    }
    if (n < count) {
        product_sums last = no_products();
        for (const weighted_signal* term = terms; term != terms + term_count; ++term)
            add_product(last, load(term->signal, n), broadcast(term->weight));
        store(plain_sum(last), out, n);
    }
}

void turn_back_kernel(signal_out signal, std::size_t count, double phase, double frequency)
{
    HWY_ALIGN float ramp_re[lanes], ramp_im[lanes];
    const signal_out ramp{ramp_re, ramp_im};
    complex stride = std::polar(1.0F, static_cast<float>(-frequency));
    ramp.set(0, phasor(-phase));
    for (std::size_t filled = 1; filled < lanes; filled *= 2, stride *= stride)
        for (std::size_t lane = 0; lane < filled; ++lane)
            ramp.set(filled + lane, wifi::times(ramp[lane], stride));

    complexes turn = load(ramp, 0);
    for (std::size_t n = 0; n < count; n += lanes) {
        store(product(load(signal, n), turn), signal, n);
        turn = product(turn, broadcast(stride));
    }
}

void despread_kernel(signal_in chips, std::size_t count, signal_out out, float* power)
{
    for (std::size_t n = 0; n < count; n += lanes) {
        complexes sum = load(chips, n);
        for (std::size_t chip = 1; chip < barker_chips; ++chip) {
            const complexes z = load(chips, n + chip);
            sum = barker[chip] > 0 ? plus(sum, z)
                                   : complexes{hn::Sub(sum.re, z.re), hn::Sub(sum.im, z.im)};
        }
        store(sum, out, n);
        hn::StoreU(hn::MulAdd(sum.re, sum.re, hn::Mul(sum.im, sum.im)), floats, power + n);
    }
}

complex correlate_kernel(signal_in a, signal_in b, std::size_t count)
{
    product_sums sums = no_products();
    std::size_t n = 0;
    for (; n + lanes <= count; n += lanes)
        add_product(sums, load(a, n), load(b, n));
    if (n < count)
        add_product(sums, load_before(a, n, count), load_before(b, n, count));
    return total({hn::Add(sums.re_re, sums.im_im), hn::Sub(sums.im_re, sums.re_im)});
}

void correlate_lags_kernel(signal_in a, signal_in b, std::size_t count, std::size_t lags,
                           complex* out)
{
    constexpr std::size_t group = 4;
    for (std::size_t first = 0; first < lags; first += group) {
        complexes sums[group] = {broadcast(0), broadcast(0), broadcast(0), broadcast(0)};
        for (std::size_t n = 0; n < count; n += lanes) {
            const complexes x = n + lanes <= count ? load(a, n) : load_before(a, n, count);
            for (std::size_t lag = 0; lag < group; ++lag) {
                const complexes y = load(b, n + first + lag);
                sums[lag] = {hn::MulAdd(x.im, y.im, hn::MulAdd(x.re, y.re, sums[lag].re)),
                             hn::NegMulAdd(x.re, y.im, hn::MulAdd(x.im, y.re, sums[lag].im))};
            }
        }
        for (std::size_t lag = 0; lag < group; ++lag)
            out[first + lag] = total(sums[lag]);
    }
}

} // namespace gr::mldecode::wifi::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::wifi {

HWY_EXPORT(split_kernel);
HWY_EXPORT(interpolate_kernel);
HWY_EXPORT(mean_kernel);
HWY_EXPORT(subtract_kernel);
HWY_EXPORT(combine_kernel);
HWY_EXPORT(turn_back_kernel);
HWY_EXPORT(despread_kernel);
HWY_EXPORT(correlate_kernel);
HWY_EXPORT(correlate_lags_kernel);

void split_samples(const complex* samples, std::size_t count, signal_out out)
{
    HWY_DYNAMIC_DISPATCH(split_kernel)(samples, count, out);
}

void interpolate(const pulse_table& pulse, signal_in in, double start, double step,
                 std::size_t count, signal_out out)
{
    HWY_DYNAMIC_DISPATCH(interpolate_kernel)(pulse, in, start, step, count, out);
}

complex mean(signal_in in, std::size_t count)
{
    return HWY_DYNAMIC_DISPATCH(mean_kernel)(in, count);
}

void subtract(signal_out signal, std::size_t count, complex offset)
{
    HWY_DYNAMIC_DISPATCH(subtract_kernel)(signal, count, offset);
}

void combine(const weighted_signal* terms, std::size_t term_count, std::size_t count,
             signal_out out)
{
    HWY_DYNAMIC_DISPATCH(combine_kernel)(terms, term_count, count, out);
}

void turn_back(signal_out signal, std::size_t count, double phase, double frequency)
{
    HWY_DYNAMIC_DISPATCH(turn_back_kernel)(signal, count, phase, frequency);
}

void despread(signal_in chips, std::size_t count, signal_out out, float* power)
{
    HWY_DYNAMIC_DISPATCH(despread_kernel)(chips, count, out, power);
}

complex correlate(signal_in a, signal_in b, std::size_t count)
{
    return HWY_DYNAMIC_DISPATCH(correlate_kernel)(a, b, count);
}

void correlate_lags(signal_in a, signal_in b, std::size_t count, std::size_t lags, complex* out)
{
    HWY_DYNAMIC_DISPATCH(correlate_lags_kernel)(a, b, count, lags, out);
}

} // namespace gr::mldecode::wifi
#endif
