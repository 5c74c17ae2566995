// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/code/kronecker_rows.h"

#include <algorithm>

namespace gr::mldecode::block {

std::vector<std::uint8_t> unfrozen_rows(const code_tables& code)
{
    if (code.n & (code.n - 1))
        return {};
    const int limbs = limbs_for(code.n);
    packed_bits used{}, inputs;
    for (int row = 0; row < code.k; ++row) {
        // The transform is its own inverse. Its first six stages stay within a limb.
        for (int i = 0; i < limbs; ++i) {
            limb bits = code.generator[row][i], lower_halves = 0xFFFFFFFF;
            for (int half = 32; half > 0; half /= 2, lower_halves ^= lower_halves << half)
                bits ^= bits >> half & lower_halves;
            inputs[i] = bits;
        }
        for (int half = 1; half < limbs; half *= 2)
            for (int i = 0; i < limbs; ++i)
                if (i & half)
                    inputs[i - half] ^= inputs[i];
        for (int i = 0; i < limbs; ++i)
            used[i] |= inputs[i];
    }
    std::vector<std::uint8_t> unfrozen(code.n);
    unpack(used.data(), code.n, unfrozen.data());
    if (std::count(unfrozen.begin(), unfrozen.end(), 1) != code.k)
        return {};
    return unfrozen;
}

std::string kronecker_obstacle(const code_tables& code)
{
    return unfrozen_rows(code).empty() ? "it is not a polar or Reed-Muller code" : "";
}

} // namespace gr::mldecode::block
