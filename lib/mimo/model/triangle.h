// SPDX-License-Identifier: GPL-3.0-or-later

// One received vector's problem after QR factorisation, and a search's answer to it.
#pragma once

#include "mimo/model/basics.h"

namespace gr::mldecode::mimo {

// Up to a constant, |received - channel * points|^2 is the sum over the layers k of
//
//     weight[k] * |centre[k] - (sum over j > k of coupling[j][k] * x[j]) - x[k]|^2,
//
// where x[k] is the point that antenna[k] sent, or its place if the points form a grid. A search
// decides the last layer first.
struct triangle {
    alignas(64) std::array<std::array<complex, max_transmit>, max_transmit> coupling{};
    alignas(64) std::array<complex, max_transmit> centre{};
    std::array<double, max_transmit> weight{};
    std::array<std::uint8_t, max_transmit> antenna{};
    double outside = 0; // the constant: received energy that no transmit antenna can explain
    int layers = 0;
};

struct answer {
    symbol_vector symbols{}; // by layer
    double distance = infinity;
    std::int64_t work = 0;
    bool certified = false;
};

} // namespace gr::mldecode::mimo
