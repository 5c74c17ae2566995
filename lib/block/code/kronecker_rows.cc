// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/code/kronecker_rows.h"

#include <algorithm>

namespace gr::mldecode::block {

std::vector<std::uint8_t> unfrozen_rows(const code_tables& code)
{
    if (code.n & (code.n - 1))
        return {};
    std::vector<std::uint8_t> unfrozen(code.n);
    std::vector<std::uint8_t> inputs(code.n);
    for (int row = 0; row < code.k; ++row) {
        // The transform is its own inverse.
        unpack(code.generator[row], code.n, inputs.data());
        for (int half = 1; half < code.n; half *= 2)
            for (int bit = 0; bit < code.n; ++bit)
                if (bit & half)
                    inputs[bit - half] ^= inputs[bit];
        for (int bit = 0; bit < code.n; ++bit)
            unfrozen[bit] |= inputs[bit];
    }
    if (std::count(unfrozen.begin(), unfrozen.end(), 1) != code.k)
        return {};
    return unfrozen;
}

std::string kronecker_obstacle(const code_tables& code)
{
    return unfrozen_rows(code).empty() ? "it is not a polar or Reed-Muller code" : "";
}

} // namespace gr::mldecode::block
