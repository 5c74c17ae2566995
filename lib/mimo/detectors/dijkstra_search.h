// SPDX-License-Identifier: GPL-3.0-or-later

// Best-first search (Fukatani, Matsumoto and Uyematsu, "Two Methods for Decreasing the
// Computational Complexity of the MIMO ML Decoder", section 4).
//
// A node taken from the queue puts back only its first child and its next sibling, so the queue
// grows by at most one entry for each unit of work. The first leaf taken is the nearest.
#pragma once

#include "common/interruption.h"
#include "mimo/detectors/trees.h"

#include <algorithm>
#include <vector>

namespace gr::mldecode::mimo {

class dijkstra_search
{
public:
    template <class Tree, class Tally>
    answer run(const Tree& tree, std::int64_t max_work, Tally& counted)
    {
        answer best;
        nodes_.assign(1, {tree.first(0, {}, {}, counted), 0, {}});
        queue_.clear();
        push(0, 0);
        while (true) {
            counted.note_queue(queue_.size());
            std::pop_heap(queue_.begin(), queue_.end(), comes_later{});
            const entry next = queue_.back();
            queue_.pop_back();
            node& current = nodes_[next.index];
            current.taken[next.level] = current.self.choice;
            const int below = next.level + 1;
            if (best.work >= max_work || nodes_.size() >= most_nodes) {
                finish_greedily(tree, best, below, current.taken, current.self, next.distance);
                finish_greedily(tree, best);
                break;
            }
            ++best.work;
            stop_if_interrupted(best.work);
            if (below == tree.depth()) {
                record_leaf(tree, current.taken, next.distance, best);
                best.certified = true;
                break;
            }
            const node first_child{tree.first(below, current.taken, current.self, counted),
                                   next.distance, current.taken};
            if (tree.advance(next.level, current.self, counted))
                push(next.index, next.level);
            nodes_.push_back(first_child);
            push(nodes_.size() - 1, below);
        }
        return best;
    }

private:
    // Keeps the memory below 200 MB, whatever max_work is.
    static constexpr std::size_t most_nodes = 1 << 21;

    struct node {
        child self;
        double above;
        path taken;
    };

    struct entry {
        double distance;
        int level;
        std::uint32_t index;
    };

    // Among equals the deepest goes first, or a dead channel would be searched in full.
    struct comes_later {
        bool operator()(const entry& a, const entry& b) const
        {
            return a.distance != b.distance ? a.distance > b.distance : a.level < b.level;
        }
    };

    void push(std::uint32_t index, int level)
    {
        queue_.push_back({nodes_[index].above + nodes_[index].self.branch_metric, level, index});
        std::push_heap(queue_.begin(), queue_.end(), comes_later{});
    }

    std::vector<node> nodes_;
    std::vector<entry> queue_;
};

} // namespace gr::mldecode::mimo
