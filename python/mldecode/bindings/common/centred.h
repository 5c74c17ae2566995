// SPDX-License-Identifier: GPL-3.0-or-later

// Recognises plain soft bits from 32 of them, which spares most inputs a closer look.
//
// It is here and not in _soft/shapes.py because Python takes longer over it than a short frame
// takes to decode.
#pragma once

#include "arrays.h"

#include <algorithm>
#include <cmath>

constexpr py::ssize_t few = 32;

// One of the few values is negative and, unless the input is short, their sum is within 2.5
// standard deviations of what random signs would give. `Sum` must hold a value's square.
template <class Sum, class Value>
bool few_are_centred(const Value* values, py::ssize_t step, py::ssize_t input_size)
{
    Sum least = values[0], sum = 0, squares = 0;
    for (py::ssize_t i = 0; i < std::min(few, input_size); ++i) {
        const Sum value = values[i * step];
        least = std::min(least, value);
        sum += value;
        squares += value * value;
    }
    return least < 0 && (input_size < 2 * few || sum < 2.5 * std::sqrt(squares));
}

// For one row of any real type. True for nearly all soft bits.
inline bool is_centred(const py::array& row)
{
    if (row.size() == 0)
        return true;
    const py::ssize_t step = std::max<py::ssize_t>(row.size() / few, 1);
    if (py::isinstance<dense_array<float>>(row))
        return few_are_centred<double>(static_cast<const float*>(row.data()), step, row.size());
    const dense_array<double> chosen(row[py::slice(0, few * step, step)]);
    return few_are_centred<long double>(chosen.data(), 1, row.size());
}

// True for a dense row of centred floats, which a decoder takes as it is.
inline bool is_plain_row(const py::handle& given)
{
    if (!py::isinstance<dense_array<float>>(given))
        return false;
    const auto row = py::reinterpret_borrow<py::array>(given);
    return row.ndim() == 1 && is_centred(row);
}
