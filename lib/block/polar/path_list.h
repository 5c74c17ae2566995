// SPDX-License-Identifier: GPL-3.0-or-later

// One pass of successive-cancellation list decoding (Tal and Vardy, "List Decoding of Polar
// Codes").
//
// With min-sum updates, a path's metric is exactly the least discrepancy of any word that continues
// it, frozen bits to come aside. So the gain does not matter, and the paths that were dropped bound
// every codeword that the list lacks.
#pragma once

#include <cstdint>
#include <vector>

namespace gr::mldecode::block {

struct path_limits {
    int size;
    double margin; // a path is dropped once its metric is this far above the best one's
};

class path_list
{
public:
    // `unfrozen` has a flag for each input of the transform.
    explicit path_list(const std::vector<std::uint8_t>& unfrozen);

    // Takes n log-likelihood ratios that are positive for 0. The paths end up in order of metric.
    void decode(const float* ratios, const path_limits& limits);

    int size() const { return static_cast<int>(order_.size()); }
    double metric(int rank) const { return metrics_[order_[rank]]; }
    // The path's codeword, as 1 for a zero and -1 for a one.
    const float* signs(int rank) const;
    double least_dropped() const { return least_dropped_; }
    // In ratios computed, or what takes as long.
    std::int64_t work() const { return work_; }
    std::int64_t most_work_of_a_path() const { return most_work_; }

private:
    // These kinds of subtree need no descent (Sarkis, Giard, Vardy, Thibeault and Gross, "Fast List
    // Decoders for Polar Codes").
    enum class node_kind : std::uint8_t { frozen, repetition, unfrozen, mixed };

    // What a subtree makes of its paths: the code bits of each new one, and which old one it
    // continues.
    struct outcome {
        std::vector<float> signs;
        std::vector<int> origins;
    };
    // For the subtrees of one size. Each path has a row.
    struct level {
        std::vector<float> ratios;
        outcome of_child[2];
    };
    struct candidate {
        double metric;
        int origin;
        float sign;
    };

    std::int64_t most_work_below(int node, int size) const;
    void reserve(int paths);
    void descend(int node, int depth);
    void decide_constant(int depth, bool may_be_ones, outcome& out);
    bool decide_unfrozen(int depth, outcome& out);
    int prune(int count);
    int keep_up_to(double limit, int ties, int count);

    int n_, depths_ = 0;
    std::vector<node_kind> kinds_; // node 1 is the root, and node i has the children 2i and 2i + 1
    std::vector<level> levels_;    // by depth
    int reserved_ = 0;

    path_limits limits_{};
    int paths_ = 0;
    std::vector<double> metrics_, sorted_;
    std::vector<float> sums_;
    std::vector<candidate> candidates_;
    std::vector<int> order_;
    double least_dropped_ = 0;
    std::int64_t work_ = 0, most_work_ = 0;
};

} // namespace gr::mldecode::block
