// SPDX-License-Identifier: GPL-3.0-or-later

// One OFDM symbol's worth of complex values, and the vector loops on them.
#pragma once

#include "wifi/dsss/signal/filters.h"
#include "wifi/ofdm/signal/format.h"

namespace gr::mldecode::ofdm {

using complex = std::complex<float>;
using wifi::phasor;
using wifi::signal_in;
using wifi::signal_out;
using wifi::times;

using real_spectrum = std::array<float, fft_size>;

struct spectrum {
    alignas(64) real_spectrum re{}, im{};

    complex operator[](int index) const { return {re[index], im[index]}; }
    signal_in in() const { return {re.data(), im.data()}; }
    signal_out out() { return {re.data(), im.data()}; }
    void set(int index, complex value) { out().set(index, value); }

    static spectrum constant(float value)
    {
        spectrum made;
        made.re.fill(value);
        return made;
    }
};

// Where transform() leaves a frequency, which may be negative: the order is bit-reversed.
constexpr int place_of_bin(int bin)
{
    int place = 0;
    for (int bit = 1; bit < fft_size; bit *= 2)
        place = 2 * place + (((bin + fft_size) & bit) != 0);
    return place;
}

// The Fourier transform of (samples[n] - offset) * ramp[n] * gain.
void transform(signal_in samples, complex offset, const spectrum& ramp, complex gain,
               spectrum& bins);

// 0 to 63, as positions for a ramp in time.
const real_spectrum& sample_instants();

// out[i] is exp(j (phase + slope * positions[i])), for angles of up to 30,000 radians.
void phase_ramp(const real_spectrum& positions, float phase, float slope, spectrum& out);

// `out` may be `a`.
void multiply(const spectrum& a, const spectrum& b, spectrum& out);

// Writes all `fft_size` products a[i] * b[i] * gains[i].
void multiply(const spectrum& a, const spectrum& b, const real_spectrum& gains, complex* out);

// Add a[i] * b[i], or a[i] * conj(b[i]), or a[i] * weight, to sum[i].
void add_product(const spectrum& a, const spectrum& b, spectrum& sum);
void add_conjugate_product(const spectrum& a, const spectrum& b, spectrum& sum);
void add_scaled(const spectrum& a, complex weight, signal_out sum);

// The sum of a[i] * conj(b[i]).
inline complex inner_product(const spectrum& a, const spectrum& b)
{
    return wifi::correlate(a.in(), b.in(), fft_size);
}

} // namespace gr::mldecode::ofdm
