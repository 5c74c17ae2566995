// SPDX-License-Identifier: GPL-3.0-or-later

// What defines a Reed-Solomon code of bytes, apart from its length.
#pragma once

#include <optional>

namespace gr::mldecode {

// The defaults are the (255,223) code of CCSDS 131.0-B.
struct reed_solomon_parameters {
    int parity = 32; // bytes, 2 to 64
    int field_polynomial = 0x187;
    // The generator's roots are alpha^(root_step * (first_root + i)). Without a first root they lie
    // about 128, as in CCSDS.
    int root_step = 11;
    std::optional<int> first_root;
    bool dual_basis = true;
    // The zeros that a shortened word leaves out stand between data and parity, as in Dire Wolf's
    // FX.25, and not before the data.
    bool pads_after_data = false;
};

} // namespace gr::mldecode
