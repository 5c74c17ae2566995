// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/polar/decoding_order.h"

#include "block/code/kronecker_rows.h"

#include <algorithm>
#include <numeric>

namespace gr::mldecode::block {
namespace {

int reversed(int index, int n)
{
    int result = 0;
    for (int bit = 1; bit < n; bit *= 2, index /= 2)
        result = 2 * result + index % 2;
    return result;
}

// Of each input (Arıkan, "Channel Polarization").
std::vector<double> capacities(const code_tables& code)
{
    std::vector<double> each{static_cast<double>(code.k) / code.n};
    while (static_cast<int>(each.size()) < code.n) {
        std::vector<double> next;
        for (const double capacity : each)
            next.insert(next.end(), {capacity * capacity, capacity * (2 - capacity)});
        each = std::move(next);
    }
    return each;
}

} // namespace

decoding_order::decoding_order(const code_tables& code)
    : unfrozen(unfrozen_rows(code)), positions(code.n)
{
    const std::vector<double> capacity = capacities(code);
    const auto total = [&](const std::vector<std::uint8_t>& inputs) {
        return std::inner_product(capacity.begin(), capacity.end(), inputs.begin(), 0.0);
    };
    std::vector<std::uint8_t> mirrored(code.n);
    for (int i = 0; i < code.n; ++i)
        mirrored[reversed(i, code.n)] = unfrozen[i];
    const bool is_reversed = total(mirrored) > total(unfrozen);
    if (is_reversed)
        unfrozen = mirrored;
    for (int i = 0; i < code.n; ++i) {
        positions[i] = is_reversed ? reversed(i, code.n) : i;
        if (unfrozen[i])
            least_capacity = std::min(least_capacity, std::max(capacity[i], 1e-30));
    }
}

} // namespace gr::mldecode::block
