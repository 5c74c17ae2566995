// SPDX-License-Identifier: GPL-3.0-or-later

// Regularised least squares for a small complex matrix A, by Cholesky's method.
#pragma once

#include "common/cholesky.h"
#include "mimo/model/basics.h"

#include <vector>

namespace gr::mldecode::mimo {

// The filter W = (A^H A + ridge I)^-1 A^H. A trace of ridge is always there, so that a singular
// matrix gives finite numbers.
class least_squares
{
public:
    least_squares(int rows, int columns);

    // `matrix` is row by row.
    void prepare(const sample* matrix, double ridge);

    // Entry `column` of W times the vector whose entries are `stride` apart.
    complex estimate(int column, const sample* vector, int stride = 1) const;

    // The diagonals of W A, and of (A^H A + ridge I)^-1.
    double gain(int column) const { return gains_[column]; }
    double error(int column) const { return inverse_[column * (columns_ + 1)].real(); }

private:
    void factorise(const sample* matrix, double ridge);
    void invert();

    int rows_, columns_;
    std::vector<complex> filter_;
    std::vector<complex> inverse_; // of A^H A + ridge I, row by row
    cholesky<double, max_transmit> normal_equations_;
    std::array<double, max_transmit> gains_{};
};

} // namespace gr::mldecode::mimo
