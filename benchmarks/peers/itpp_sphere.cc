// SPDX-License-Identifier: GPL-3.0-or-later

// IT++'s sphere decoder, for ctypes. It takes real matrices, so QAM is twice as many PAM symbols.

#include <itpp/comm/modulator_nd.h>

#include <cmath>
#include <complex>
#include <cstddef>

// Writes the points nearest to `received`, from square QAM of unit energy with `side` levels on
// each axis. The sphere starts with `radius`, and grows by `growth` while it is empty.
extern "C" void detect(const std::complex<float>* channels, const std::complex<float>* received,
                       std::complex<float>* points, std::size_t count, int antennas, int side,
                       double radius, double growth)
{
    itpp::ND_UPAM modulator(2 * antennas, side);
    itpp::mat channel(2 * antennas, 2 * antennas);
    itpp::vec samples(2 * antennas);
    itpp::QLLRvec ratios;
    // IT++ gives each axis unit energy.
    const double scale = std::sqrt(0.5);
    for (std::size_t vector = 0; vector < count; ++vector) {
        for (int row = 0; row < antennas; ++row) {
            samples(2 * row) = received->real();
            samples(2 * row + 1) = received->imag();
            ++received;
            for (int column = 0; column < antennas; ++column, ++channels) {
                channel(2 * row, 2 * column) = scale * channels->real();
                channel(2 * row, 2 * column + 1) = -scale * channels->imag();
                channel(2 * row + 1, 2 * column) = scale * channels->imag();
                channel(2 * row + 1, 2 * column + 1) = scale * channels->real();
            }
        }
        modulator.sphere_decoding(samples, channel, radius, 1e6, growth, ratios);
        const itpp::vec levels = scale * modulator.modulate_bits(ratios < 0);
        for (int column = 0; column < antennas; ++column)
            *points++ = std::complex<float>(levels(2 * column), levels(2 * column + 1));
    }
}
