// SPDX-License-Identifier: GPL-3.0-or-later

// The textbook CCK demodulator for 11 Mb/s, a symbol at a time, for ctypes: a fast Hadamard
// transform to the 64 correlations, and a search for the largest.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>

namespace {

using complex = std::complex<float>;

// a + b, with b turned back by 0 to 3 quarter turns.
std::array<complex, 4> butterfly(complex a, complex b)
{
    const complex turned(b.imag(), -b.real());
    return {a + b, a + turned, a - b, a - turned};
}

std::array<int, 4> likeliest_phases(const complex* c)
{
    const std::array first{butterfly(c[7], -c[6]), butterfly(c[5], c[4]), butterfly(-c[3], c[2]),
                           butterfly(c[1], c[0])};
    float best = -1;
    complex winner;
    std::array<int, 4> phases{};
    for (int p2 = 0; p2 < 4; ++p2) {
        const auto low = butterfly(first[0][p2], first[1][p2]);
        const auto high = butterfly(first[2][p2], first[3][p2]);
        for (int p3 = 0; p3 < 4; ++p3) {
            const auto sums = butterfly(low[p3], high[p3]);
            for (int p4 = 0; p4 < 4; ++p4) {
                const float size = std::max(std::abs(sums[p4].real()), std::abs(sums[p4].imag()));
                if (size > best) {
                    best = size;
                    winner = sums[p4];
                    phases = {0, p2, p3, p4};
                }
            }
        }
    }
    const bool upright = std::abs(winner.imag()) > std::abs(winner.real());
    phases[0] = upright + 2 * ((upright ? winner.imag() : winner.real()) < 0);
    return phases;
}

} // namespace

extern "C" void demodulate(const complex* chips, std::size_t symbols, std::uint8_t* bits)
{
    int reference = 0;
    for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
        std::array<int, 4> dibits = likeliest_phases(chips + 8 * symbol);
        const int turns = (dibits[0] - reference + (symbol % 2 ? 2 : 0)) & 3;
        reference = dibits[0];
        dibits[0] = turns ^ turns >> 1;
        for (const int dibit : dibits) {
            *bits++ = dibit >> 1;
            *bits++ = dibit & 1;
        }
    }
}
