// SPDX-License-Identifier: GPL-3.0-or-later

#include "mimo/detectors/soft_search.h"

namespace gr::mldecode::mimo {

void offer_neighbours(const triangle& problem, const constellation& alphabet,
                      const symbol_vector& symbols, layer_distances& distances)
{
    std::vector<complex> values = alphabet.points;
    if (const auto& grid = alphabet.grid)
        for (int column = 0; column < grid->columns.size(); ++column)
            for (int row = 0; row < grid->rows.size(); ++row)
                values[grid->symbol(column, row)] = complex(column, row);

    std::array<complex, max_transmit> errors = problem.centre;
    for (int j = 0; j < problem.layers; ++j) {
        errors[j] -= values[symbols[j]];
        for (int k = 0; k < j; ++k)
            errors[k] -= times(problem.coupling[j][k], values[symbols[j]]);
    }
    for (int changed = 0; changed < problem.layers; ++changed)
        for (std::size_t symbol = 0; symbol < values.size(); ++symbol) {
            const complex step = values[symbol] - values[symbols[changed]];
            double distance = 0;
            for (int k = 0; k < problem.layers; ++k) {
                const complex coupling = k < changed ? problem.coupling[changed][k] : k == changed;
                distance += problem.weight[k] * energy(errors[k] - times(coupling, step));
            }
            for (int k = 0; k < problem.layers; ++k)
                distances[k].offer(alphabet.of_symbol[k == changed ? symbol : symbols[k]],
                                   distance);
        }
}

} // namespace gr::mldecode::mimo
