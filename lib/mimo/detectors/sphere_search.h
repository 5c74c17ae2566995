// SPDX-License-Identifier: GPL-3.0-or-later

// Depth-first search inside a sphere that shrinks to each leaf found (Fukatani, Matsumoto and
// Uyematsu, "Two Methods for Decreasing the Computational Complexity of the MIMO ML Decoder",
// sections 2.2 and 5).
#pragma once

#include "common/interruption.h"
#include "mimo/detectors/trees.h"

#include <cmath>

namespace gr::mldecode::mimo {

// The squared radius that holds unit-variance noise on `receive` antennas with probability 0.99.
inline double radius_for_unit_noise(int receive)
{
    double low = 0;
    double high = 10.0 * receive;
    for (int halving = 0; halving < 50; ++halving) {
        const double radius = (low + high) / 2;
        // The noise energy has an Erlang distribution.
        double term = std::exp(-radius);
        double beyond = 0;
        for (int k = 1; k <= receive; ++k) {
            beyond += term;
            term *= radius / k;
        }
        (beyond > 0.01 ? low : high) = radius;
    }
    return high;
}

// Runs pass(radius, work_limit), which says whether it ran to its end, until a sphere holds a leaf.
// A radius far too small must not eat the work allowed, so after some tries, or half of that work,
// comes a pass with no radius.
template <class Pass, class Grow>
void search_growing_spheres(answer& best, double radius, std::int64_t max_work, const Grow& grow,
                            const Pass& pass)
{
    // This only bounds the work: the last pass has no radius, so the answer does not depend on it.
    constexpr int most_tries = 16;
    for (int tries = 0; tries < most_tries && radius < infinity; ++tries) {
        if (!pass(radius, max_work / 2))
            break;
        if (best.distance < infinity) {
            best.certified = true;
            return;
        }
        radius = grow(radius);
    }
    best.certified = pass(best.distance, max_work);
}

// Starts with a small sphere, sized by the channel and the points' squared `spacing`, and doubles
// it. After a wrong decision near the root, a search with no radius spends most of its time under
// that decision: 17 times the nodes for 8x8 64-QAM at 26 dB. Shallow trees gain nothing.
template <class Pass>
void search_without_noise_variance(answer& best, const triangle& problem, double spacing,
                                   std::int64_t max_work, const Pass& pass)
{
    double total_weight = 0;
    for (int layer = 0; layer < problem.layers; ++layer)
        total_weight += problem.weight[layer];
    const double radius = problem.layers > 3 ? 0.14 * spacing * total_weight : infinity;
    search_growing_spheres(best, radius, max_work, [](double empty) { return 2 * empty; }, pass);
}

template <class Tree, class Tally>
bool search_sphere(const Tree& tree, double radius, std::int64_t work_limit, answer& best,
                   Tally& counted)
{
    std::array<child, 2 * max_transmit> nodes;
    std::array<double, 2 * max_transmit> above;
    path taken{};
    int level = 0;
    above[0] = 0;
    nodes[0] = tree.first(0, taken, {}, counted);
    while (true) {
        const double distance = above[level] + nodes[level].branch_metric;
        if (distance < radius) {
            if (best.work >= work_limit)
                return false;
            ++best.work;
            stop_if_interrupted(best.work);
            taken[level] = nodes[level].choice;
            if (level + 1 < tree.depth()) {
                ++level;
                above[level] = distance;
                nodes[level] = tree.first(level, taken, nodes[level - 1], counted);
                continue;
            }
            radius = distance;
            record_leaf(tree, taken, distance, best);
        }
        // Later siblings are no nearer.
        do {
            if (--level < 0)
                return true;
        } while (!tree.advance(level, nodes[level], counted));
    }
}

// `radius` is squared, and may be infinite. As in the paper, an empty sphere grows by 1.
template <class Tree, class Tally>
answer sphere_search(const Tree& tree, double radius, std::int64_t max_work, Tally& counted)
{
    answer best;
    search_growing_spheres(
        best, radius - tree.problem.outside, max_work, [](double empty) { return empty + 1; },
        [&](double within, std::int64_t work_limit) {
            return search_sphere(tree, within, work_limit, best, counted);
        });
    if (!best.certified)
        finish_greedily(tree, best);
    return best;
}

} // namespace gr::mldecode::mimo
