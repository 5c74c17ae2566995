// SPDX-License-Identifier: GPL-3.0-or-later

// A sum of floats that the compiler can vectorise, and that rounds alike on every instruction set.
#pragma once

#include <array>

namespace gr::mldecode {

// Of term(i), for i from 0 to count - 1.
template <class Term>
float sum_of(int count, const Term& term)
{
    constexpr int columns = 16;
    std::array<float, columns> sums{};
    const int whole = count / columns * columns;
    for (int first = 0; first < whole; first += columns)
        for (int column = 0; column < columns; ++column)
            sums[column] += term(first + column);
    for (int i = whole; i < count; ++i)
        sums[0] += term(i);
    for (int half = columns / 2; half > 0; half /= 2)
        for (int column = 0; column < half; ++column)
            sums[column] += sums[column + half];
    return sums[0];
}

} // namespace gr::mldecode
