// SPDX-License-Identifier: GPL-3.0-or-later

// The receiver's vector loops, on complex signals whose parts are stored apart.
//
// Unless it says otherwise, each works in whole vectors: it may read and write up to
// `vector_slack` elements past what it was asked for.
#pragma once

#include "cck/demodulators.h"

#include <cmath>
#include <cstddef>

namespace gr::mldecode::wifi {

using namespace cck;

constexpr std::size_t vector_slack = 16;

template <class Real>
struct planar {
    Real* re;
    Real* im;

    planar operator+(std::ptrdiff_t offset) const { return {re + offset, im + offset}; }
    complex operator[](std::ptrdiff_t index) const { return {re[index], im[index]}; }
    operator planar<const Real>() const { return {re, im}; }

    void set(std::ptrdiff_t index, complex value) const
    {
        re[index] = value.real();
        im[index] = value.imag();
    }
};

using signal_in = planar<const float>;
using signal_out = planar<float>;

// Room for `Size` elements and the slack, zero at first.
template <std::size_t Size>
class signal_buffer
{
public:
    signal_out at(std::ptrdiff_t index = 0) { return signal_out{re_.data(), im_.data()} + index; }

private:
    alignas(64) std::array<float, Size + vector_slack> re_{};
    alignas(64) std::array<float, Size + vector_slack> im_{};
};

// A pulse, sampled for each of `phases` + 1 delays from none to a whole sample.
struct pulse_table {
    static constexpr int taps = 16;
    static constexpr int taps_before = 7; // how many lie before the sample at or below the instant
    static constexpr int phase_bits = 7;
    static constexpr int phases = 1 << phase_bits;

    alignas(64) std::array<std::array<float, taps>, phases + 1> rows;

    // `pulse` is a function of time in samples.
    template <class Pulse>
    explicit pulse_table(const Pulse& pulse)
    {
        for (int phase = 0; phase <= phases; ++phase)
            for (int tap = 0; tap < taps; ++tap)
                rows[phase][tap] = pulse(tap - taps_before - static_cast<double>(phase) / phases);
    }
};

struct weighted_signal {
    complex weight;
    signal_in signal;
};

// Without the operator's care for infinities, which keeps loops from being vectorised.
inline complex times(complex a, complex b)
{
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// For an angle of any size.
inline complex phasor(double radians)
{
    const double turns = radians * (0.5 / M_PI);
    const double fraction = turns - static_cast<double>(static_cast<std::int64_t>(turns));
    return std::polar(1.0F, static_cast<float>(2 * M_PI * fraction));
}

// Copies exactly `count` samples. Parts that are not finite, or whose squares would overflow or
// vanish, become zero.
void split_samples(const complex* samples, std::size_t count, signal_out out);

// The reverse, also of exactly `count`.
inline void join_samples(signal_in in, std::size_t count, complex* samples)
{
    for (std::size_t n = 0; n < count; ++n)
        samples[n] = {in.re[n], in.im[n]};
}

// out[n] is `in` at the time start + n * step, which is not negative.
void interpolate(const pulse_table& pulse, signal_in in, double start, double step,
                 std::size_t count, signal_out out);

// Sums and subtracts exactly `count` elements.
complex mean(signal_in in, std::size_t count);
void subtract(signal_out signal, std::size_t count, complex offset);

// out[n] is the weighted sum of the terms' elements n.
void combine(const weighted_signal* terms, std::size_t term_count, std::size_t count,
             signal_out out);

// Turns signal[n] back by phase + n * frequency radians.
void turn_back(signal_out signal, std::size_t count, double phase, double frequency);

// out[n] is the Barker code's correlation with the chips from n on, and power[n] its square.
void despread(signal_in chips, std::size_t count, signal_out out, float* power);

// The sum of exactly `count` products a[n] * conj(b[n]).
complex correlate(signal_in a, signal_in b, std::size_t count);

// out[lag] is correlate(a, b + lag, count), for a number of lags that is a multiple of 4.
void correlate_lags(signal_in a, signal_in b, std::size_t count, std::size_t lags, complex* out);

} // namespace gr::mldecode::wifi
