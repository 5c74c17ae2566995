// SPDX-License-Identifier: GPL-3.0-or-later

// The two trees that the searches walk. Both hand out a node's children one at a time, nearest
// first, and keep all that this needs in the child, so that a queue can hold it.
#pragma once

#include "mimo/model/constellation.h"
#include "mimo/model/triangle.h"
#include "mimo/qr/operation_counts.h"

namespace gr::mldecode::mimo {

// The choice at each depth, from the root down.
using path = std::array<std::uint8_t, 2 * max_transmit>;

struct child {
    complex centre; // of its layer, given the layers above
    double branch_metric = 0;
    int choice = 0;
    int rank = 0; // among its siblings, on a grid
};

template <class Tree, class Tally>
complex centre_of(int layer, const Tree& tree, const path& above, Tally& counted)
{
    const triangle& problem = tree.problem;
    complex centre = problem.centre[layer];
    for (int j = problem.layers - 1; j > layer; --j)
        centre -= times(problem.coupling[j][layer], tree.value(j, above));
    counted.add_operations(complex_product * (problem.layers - 1 - layer));
    return centre;
}

// For points on a grid: two levels to a layer, the column and then the row.
struct grid_tree {
    const triangle& problem;
    const constellation& alphabet;
    const qam_grid& grid;

    int depth() const { return 2 * problem.layers; }
    int layer_at(int level) const { return problem.layers - 1 - level / 2; }
    static bool ends_layer(int level) { return level % 2 == 1; }

    complex value(int layer, const path& taken) const
    {
        const int level = 2 * (problem.layers - 1 - layer);
        return {double(taken[level]), double(taken[level + 1])};
    }

    std::uint8_t symbol(int layer, const path& taken) const
    {
        const int level = 2 * (problem.layers - 1 - layer);
        return grid.symbol(taken[level], taken[level + 1]);
    }

    // What the bits of this level's layer can still be, with the path taken down to it.
    hypotheses possible(int level, const path& taken) const
    {
        return ends_layer(level) ? alphabet.of_symbol[symbol(layer_at(level), taken)]
                                 : alphabet.of_column[taken[level]];
    }

    template <class Tally>
    child first(int level, const path& above, const child& parent, Tally& counted) const
    {
        child node;
        node.centre =
            ends_layer(level) ? parent.centre : centre_of(layer_at(level), *this, above, counted);
        node.rank = -1;
        advance(level, node, counted);
        return node;
    }

    // Turns `node` into its next sibling, if it has one.
    template <class Tally>
    bool advance(int level, child& node, Tally& counted) const
    {
        const grid_axis& axis = ends_layer(level) ? grid.rows : grid.columns;
        if (++node.rank == axis.size())
            return false;
        const double centre = ends_layer(level) ? node.centre.imag() : node.centre.real();
        const float coordinate = axis.nearest_first(centre)[node.rank];
        node.choice = static_cast<int>(coordinate);
        node.branch_metric = problem.weight[layer_at(level)] * square(centre - coordinate);
        counted.add_operations(2);
        return true;
    }
};

// For any points: one level to a layer. Finding the next child looks at every point.
struct point_tree {
    const triangle& problem;
    const constellation& alphabet;

    int depth() const { return problem.layers; }
    int layer_at(int level) const { return problem.layers - 1 - level; }
    static bool ends_layer(int /*level*/) { return true; }

    complex value(int layer, const path& taken) const
    {
        return alphabet.points[symbol(layer, taken)];
    }

    std::uint8_t symbol(int layer, const path& taken) const
    {
        return taken[problem.layers - 1 - layer];
    }

    hypotheses possible(int level, const path& taken) const
    {
        return alphabet.of_symbol[taken[level]];
    }

    template <class Tally>
    child first(int level, const path& above, const child& /*parent*/, Tally& counted) const
    {
        child node;
        node.centre = centre_of(layer_at(level), *this, above, counted);
        node.branch_metric = -1;
        advance(level, node, counted);
        return node;
    }

    // Siblings come by branch metric, and by index where those are equal.
    template <class Tally>
    bool advance(int level, child& node, Tally& counted) const
    {
        const double weight = problem.weight[layer_at(level)];
        const int size = static_cast<int>(alphabet.points.size());
        double least = infinity;
        int next = -1;
        for (int index = 0; index < size; ++index) {
            const double branch_metric = weight * energy(node.centre - alphabet.points[index]);
            const bool later = index > node.choice ? branch_metric >= node.branch_metric
                                                   : branch_metric > node.branch_metric;
            if (later && branch_metric < least) {
                least = branch_metric;
                next = index;
            }
        }
        counted.add_operations(3 * size);
        if (next < 0)
            return false;
        node.branch_metric = least;
        node.choice = next;
        return true;
    }
};

template <class Tree>
void record_leaf(const Tree& tree, const path& taken, double distance, answer& best)
{
    best.distance = distance;
    for (int layer = 0; layer < tree.problem.layers; ++layer)
        best.symbols[layer] = tree.symbol(layer, taken);
}

// For a search that was cut short: follows first children down from `level`, where `parent` ends
// a path of length `distance`, and keeps the leaf if it is better.
template <class Tree>
void finish_greedily(const Tree& tree, answer& best, int level = 0, path taken = {},
                     child parent = {}, double distance = 0)
{
    no_tally uncounted;
    for (; level < tree.depth(); ++level) {
        parent = tree.first(level, taken, parent, uncounted);
        taken[level] = parent.choice;
        distance += parent.branch_metric;
    }
    if (distance < best.distance)
        record_leaf(tree, taken, distance, best);
}

} // namespace gr::mldecode::mimo
