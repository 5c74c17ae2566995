// Recognises the usual input, which spares a short frame Python's look at what its values mean.
#pragma once

#include "arrays.h"

#include <algorithm>
#include <cmath>

// True only for one dense row of floats that is_centred() in _values/shapes.py accepts.
inline bool is_plain_row(const py::handle& given)
{
    if (!py::isinstance<dense_array<float>>(given))
        return false;
    const auto row = py::reinterpret_borrow<dense_array<float>>(given);
    if (row.ndim() != 1 || row.size() < 32)
        return false;
    const float* const values = row.data();
    const py::ssize_t step = row.size() / 32;
    double least = 0;
    double sum = 0;
    double squares = 0;
    for (py::ssize_t i = 0; i < 32; ++i) {
        const double value = values[i * step];
        least = std::min(least, value);
        sum += value;
        squares += value * value;
    }
    return least < 0 && std::isfinite(squares) && sum < 2.4 * std::sqrt(squares);
}
