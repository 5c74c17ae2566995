// SPDX-License-Identifier: GPL-3.0-or-later

// Max-log soft output from one depth-first search (after Studer, Burg and Bölcskei, "Soft-Output
// Sphere Decoding: Algorithms and VLSI Implementation").
//
// A subtree is entered only if a leaf in it could lower the least distance known for some value of
// some bit, and lie within the clipping margin of the best leaf.
#pragma once

#include "common/interruption.h"
#include "mimo/detectors/trees.h"
#include "mimo/model/bit_distances.h"

namespace gr::mldecode::mimo {

using layer_distances = std::array<bit_distances, max_transmit>;

template <class Tree>
class soft_search
{
public:
    // `margin` is the clipping level as a distance. The result goes to `distances`.
    soft_search(const Tree& tree, double margin, layer_distances& distances)
        : tree_(tree), layers_(tree.problem.layers), margin_(margin), distances_(distances)
    {
        for (int layer = 0; layer < layers_; ++layer) {
            distances_[layer].clear();
            open_[layer + 1] = infinity;
        }
        open_[0] = decided_[layers_ - 1] = 0;
    }

    answer run(std::int64_t max_work)
    {
        max_work_ = max_work;
        best_.certified = visit(0, {}, 0);
        return best_;
    }

private:
    bool visit(int level, const child& parent, double above)
    {
        const int layer = tree_.layer_at(level);
        child node = tree_.first(level, taken_, parent, uncounted_);
        do {
            const double distance = above + node.branch_metric;
            if (!(distance < std::min(clipped_, std::max(decided_[layer], open_[layer + 1]))))
                break;
            if (best_.work >= max_work_)
                return false;
            ++best_.work;
            stop_if_interrupted(best_.work);
            taken_[level] = node.choice;
            held_[layer] = tree_.possible(level, taken_);
            const double decided = std::max(decided_[layer], distances_[layer].bound(held_[layer]));
            if (!(distance < std::max(decided, open_[layer])))
                continue;
            if (level + 1 == tree_.depth()) {
                reach_leaf(distance);
                continue;
            }
            if (tree_.ends_layer(level))
                decided_[layer - 1] = decided;
            if (!visit(level + 1, node, distance))
                return false;
        } while (tree_.advance(level, node, uncounted_));
        return true;
    }

    void reach_leaf(double distance)
    {
        if (distance < best_.distance) {
            record_leaf(tree_, taken_, distance, best_);
            // Above the best distance even if the margin is lost in rounding, so that ties are
            // seen.
            clipped_ = distance * (1 + 1e-15) + margin_;
        }
        const hypotheses any = (1U << 2 * tree_.alphabet.bits) - 1;
        for (int layer = 0; layer < layers_; ++layer) {
            distances_[layer].offer(held_[layer], distance);
            open_[layer + 1] = std::max(open_[layer], distances_[layer].bound(any));
        }
        for (int layer = layers_ - 1; layer > 0; --layer)
            decided_[layer - 1] = std::max(decided_[layer], distances_[layer].bound(held_[layer]));
    }

    const Tree& tree_;
    int layers_;
    double margin_;
    layer_distances& distances_;
    std::int64_t max_work_ = 0;
    no_tally uncounted_;
    answer best_;
    double clipped_ = infinity;
    path taken_{};
    std::array<hypotheses, max_transmit> held_;
    // For each layer, the largest bound of the bits decided above it, and of all bits below it.
    std::array<double, max_transmit> decided_;
    std::array<double, max_transmit + 1> open_;
};

// For a search that was cut short: offers every vector that differs from `symbols` in at most one
// layer, so that no bit is taken for certain only because its other value was never reached.
void offer_neighbours(const triangle& problem, const constellation& alphabet,
                      const symbol_vector& symbols, layer_distances& distances);

} // namespace gr::mldecode::mimo
