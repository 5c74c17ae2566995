// SPDX-License-Identifier: GPL-3.0-or-later

#include "mimo/qr/operation_counts.h"

namespace gr::mldecode::mimo {
namespace {

// A complex number times or over a real one, or its squared magnitude.
constexpr int half_product = 2;

int to_reflect(int length)
{
    return 2 * length * complex_product + half_product;
}

int to_measure(int columns, int rows)
{
    return columns * rows * half_product;
}

int to_triangulate(int columns, int rows, bool sorted)
{
    // The top entry's phase and its step along that phase, and the reflection's factor.
    constexpr int to_make_reflection = 1 + 2 * half_product + 2;
    int count = sorted ? to_measure(columns, rows) : 0;
    for (int k = 0; k < columns; ++k) {
        count += to_measure(1, rows - k) + to_make_reflection;
        count += (columns - 1 - k) * (to_reflect(rows - k) + (sorted ? half_product : 0));
    }
    return count;
}

int to_invert(int columns)
{
    int count = 0;
    for (int k = 0; k < columns; ++k)
        count += 1 + half_product + (k + 1) * (k + 2) / 2 * complex_product;
    return count;
}

} // namespace

std::int64_t operations_to_factor(int transmit, int receive, ordering order)
{
    const int rows = std::max(transmit, receive);
    // Each row's divisor, weight and couplings.
    const int to_normalise =
        transmit * (2 + half_product) + transmit * (transmit - 1) / 2 * complex_product;
    int count = to_triangulate(transmit, rows, order == ordering::sorted_qr) + to_normalise;
    if (order == ordering::norm)
        count += to_measure(transmit, rows);
    if (order == ordering::optimal)
        count += to_triangulate(transmit, rows, false) + to_invert(transmit) +
                 to_triangulate(transmit, rows, true);
    return count;
}

std::int64_t operations_to_rotate(int transmit, int receive)
{
    const int rows = std::max(transmit, receive);
    int count = to_measure(1, rows - transmit);
    for (int k = 0; k < transmit; ++k)
        count += to_reflect(rows - k) + complex_product;
    return count;
}

} // namespace gr::mldecode::mimo
