// SPDX-License-Identifier: GPL-3.0-or-later

#include "mimo/model/least_squares.h"

#include <algorithm>

namespace gr::mldecode::mimo {

least_squares::least_squares(int rows, int columns)
    : rows_(rows), columns_(columns), filter_(rows * columns), inverse_(columns * columns)
{
}

void least_squares::factorise(const sample* matrix, double ridge)
{
    for (int j = 0; j < columns_; ++j)
        for (int i = j; i < columns_; ++i) {
            complex sum = 0;
            for (int row = 0; row < rows_; ++row)
                sum += times(std::conj(matrix[row * columns_ + i]), matrix[row * columns_ + j]);
            normal_equations_.set(i, j, sum);
        }
    // The first floor is some hundred times a double's rounding error; the second is for a zero
    // column, and far below the square of any float.
    normal_equations_.factorise(columns_, [ridge](double pivot, double diagonal) {
        return std::max(pivot, 0.0) + ridge + (1e-13 * diagonal + 1e-120);
    });
}

// The inverse is Hermitian, so each column is solved for from its diagonal down.
void least_squares::invert()
{
    std::array<double, max_transmit> re{}, im{};
    for (int j = 0; j < columns_; ++j) {
        re[j] = 1;
        normal_equations_.solve(columns_, re.data(), im.data(), j);
        for (int i = j; i < columns_; ++i) {
            inverse_[j * columns_ + i] = {re[i], -im[i]};
            inverse_[i * columns_ + j] = {re[i], im[i]};
            re[i] = im[i] = 0;
        }
    }
}

void least_squares::prepare(const sample* matrix, double ridge)
{
    factorise(matrix, ridge);
    invert();
    // W is the conjugate transpose of A (A^H A + ridge I)^-1.
    for (int i = 0; i < columns_; ++i) {
        for (int row = 0; row < rows_; ++row) {
            complex sum = 0;
            for (int j = 0; j < columns_; ++j)
                sum += times(inverse_[j * columns_ + i], matrix[row * columns_ + j]);
            filter_[i * rows_ + row] = std::conj(sum);
        }
        gains_[i] = estimate(i, matrix + i, columns_).real();
    }
}

complex least_squares::estimate(int column, const sample* vector, int stride) const
{
    complex sum = 0;
    for (int row = 0; row < rows_; ++row)
        sum += times(filter_[column * rows_ + row], vector[row * stride]);
    return sum;
}

} // namespace gr::mldecode::mimo
