// SPDX-License-Identifier: GPL-3.0-or-later

// Solves A x = b for a small Hermitian, positive definite A, by Cholesky's factorisation A = L L^H.
//
// Real and imaginary parts are stored apart, column by column, so that the compiler can vectorise
// the inner loops.
#pragma once

#include <array>
#include <cmath>
#include <complex>

namespace gr::mldecode {

template <class Real, int MostUnknowns>
class cholesky
{
public:
    // Sets an entry of A. Only the lower triangle is needed.
    void set(int row, int column, std::complex<Real> value)
    {
        columns_[column].re[row] = value.real();
        columns_[column].im[row] = value.imag();
    }

    // Replaces the first `size` rows and columns of A by L. Rounding can leave a pivot at zero or
    // below, so guard(pivot, A's diagonal entry) must give a positive one to use in its place.
    template <class Guard>
    void factorise(int size, const Guard& guard)
    {
        for (int j = 0; j < size; ++j) {
            split& column = columns_[j];
            const Real diagonal = column.re[j];
            for (int k = 0; k < j; ++k)
                subtract(columns_[k], columns_[k].re[j], -columns_[k].im[j], j, size,
                         column.re.data(), column.im.data());
            inverse_diagonal_[j] = 1 / std::sqrt(guard(column.re[j], diagonal));
            for (int row = j + 1; row < size; ++row) {
                column.re[row] *= inverse_diagonal_[j];
                column.im[row] *= inverse_diagonal_[j];
            }
        }
    }

    // Replaces b by x. A smaller `size` than was factorised solves for the first unknowns alone.
    // If b is zero before `first`, the unknowns before it can be left out too.
    void solve(int size, Real* re, Real* im, int first = 0) const
    {
        for (int j = first; j < size; ++j) {
            re[j] *= inverse_diagonal_[j];
            im[j] *= inverse_diagonal_[j];
            subtract(columns_[j], re[j], im[j], j + 1, size, re, im);
        }
        for (int j = size - 1; j >= first; --j) {
            const split& column = columns_[j];
            Real rest_re = re[j];
            Real rest_im = im[j];
            for (int row = size - 1; row > j; --row) {
                rest_re -= column.re[row] * re[row] + column.im[row] * im[row];
                rest_im -= column.re[row] * im[row] - column.im[row] * re[row];
            }
            re[j] = rest_re * inverse_diagonal_[j];
            im[j] = rest_im * inverse_diagonal_[j];
        }
    }

private:
    struct split {
        std::array<Real, MostUnknowns> re, im;
    };

    // Takes a complex multiple of rows [first, end) of `column` off another vector.
    static void subtract(const split& column, Real factor_re, Real factor_im, int first, int end,
                         Real* __restrict re, Real* __restrict im)
    {
        for (int row = first; row < end; ++row) {
            re[row] -= column.re[row] * factor_re - column.im[row] * factor_im;
            im[row] -= column.re[row] * factor_im + column.im[row] * factor_re;
        }
    }

    std::array<split, MostUnknowns> columns_{};
    std::array<Real, MostUnknowns> inverse_diagonal_{};
};

} // namespace gr::mldecode
