// SPDX-License-Identifier: GPL-3.0-or-later

// The channel, centred on its mean delay, is expanded in orthonormal functions of which each
// reaches further in delay than the one before. The series is cut where the terms hold little but
// noise, by Mallows's criterion. So no delay spread is assumed.

#include "wifi/ofdm/signal/smoothing.h"

namespace gr::mldecode::ofdm {
namespace {

// These reach delays of about 12 samples on either side. A channel that needs more gains little.
constexpr int most_terms = 32;
// Mallows's 2 minimises the mean error only if the cut is not chosen from the same data.
constexpr float noise_per_term = 2.5;
// With 32 the functions would be cosines of half-sample delays, which fit badly at the band's
// edges, and with infinity polynomials, which waste terms there.
constexpr double quarter_period = 36;

using basis = std::array<spectrum, most_terms>;

// Polynomials in a sine of the frequency, by the Gram-Schmidt process.
basis make_basis(const subcarrier_layout& layout)
{
    spectrum variable, next;
    for (int i = 0; i < layout.used; ++i) {
        variable.set(i, std::sin(M_PI / 2 * layout.frequencies[i] / quarter_period));
        next.set(i, 1);
    }
    basis terms;
    for (int order = 0; order < most_terms; ++order) {
        for (int lower = order - 1; lower >= 0; --lower)
            add_scaled(terms[lower], -inner_product(next, terms[lower]), next.out());
        add_scaled(next, 1 / std::sqrt(inner_product(next, next).real()), terms[order].out());
        multiply(terms[order], variable, next);
    }
    return terms;
}

} // namespace

complex neighbour_correlation(const spectrum& channel, const subcarrier_layout& layout)
{
    complex sum = 0;
    for (int i = 1; i < layout.data; ++i)
        if (layout.frequencies[i] == layout.frequencies[i - 1] + 1)
            sum += times(channel[i], std::conj(channel[i - 1]));
    return sum;
}

void smooth(spectrum& channel, const subcarrier_layout& layout, float noise)
{
    static const basis bases[] = {make_basis(layout_of(false)), make_basis(layout_of(true))};
    const basis& terms = bases[&layout == &layout_of(true)];

    spectrum ramp, centred;
    phase_ramp(layout.frequencies, 0, std::arg(neighbour_correlation(channel, layout)), ramp);
    add_conjugate_product(channel, ramp, centred);

    // The criterion is what a series leaves out, plus a price for each of its terms.
    std::array<complex, most_terms> weights;
    double left_out = 0;
    for (int i = 0; i < layout.used; ++i)
        left_out += std::norm(centred[i]);
    double least = noise_per_term * noise * layout.used;
    int kept = -1;
    for (int count = 0; count * noise_per_term * noise < least; ++count) {
        if (const double criterion = left_out + count * noise_per_term * noise; criterion < least) {
            least = criterion;
            kept = count;
        }
        if (count == most_terms)
            break;
        weights[count] = inner_product(centred, terms[count]);
        left_out -= std::norm(weights[count]);
    }
    if (kept < 0)
        return;
    spectrum series;
    for (int order = 0; order < kept; ++order)
        add_scaled(terms[order], weights[order], series.out());
    multiply(series, ramp, channel);
}

} // namespace gr::mldecode::ofdm
