// SPDX-License-Identifier: GPL-3.0-or-later

// No path is ever copied. A subtree tells which old path each new one continues, and its parent
// reads that one's row.

#include "block/polar/path_list.h"

#include "block/polar/updates.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace gr::mldecode::block {
namespace {

// A visit to a node takes a path about as long as this many ratios do.
constexpr int work_of_a_visit = 64;

} // namespace

path_list::path_list(const std::vector<std::uint8_t>& unfrozen)
    : n_(static_cast<int>(unfrozen.size())), kinds_(2 * n_)
{
    while (1 << depths_ <= n_)
        ++depths_;
    levels_.resize(depths_);
    // A single unfrozen bit counts as a repetition.
    for (int bit = 0; bit < n_; ++bit)
        kinds_[n_ + bit] = unfrozen[bit] ? node_kind::repetition : node_kind::frozen;
    for (int node = n_ - 1; node > 0; --node) {
        const node_kind left = kinds_[2 * node], right = kinds_[2 * node + 1];
        const node_kind full = 2 * node >= n_ ? node_kind::repetition : node_kind::unfrozen;
        if (left == node_kind::frozen && (right == left || right == node_kind::repetition))
            kinds_[node] = right;
        else
            kinds_[node] = left == full && right == full ? node_kind::unfrozen : node_kind::mixed;
    }
    most_work_ = most_work_below(1, n_);
}

std::int64_t path_list::most_work_below(int node, int size) const
{
    if (kinds_[node] == node_kind::frozen || kinds_[node] == node_kind::repetition)
        return size + work_of_a_visit;
    return size + work_of_a_visit + most_work_below(2 * node, size / 2) +
           most_work_below(2 * node + 1, size / 2);
}

void path_list::reserve(int paths)
{
    if (paths <= reserved_)
        return;
    reserved_ = paths;
    for (int depth = 0; depth < depths_; ++depth) {
        const std::size_t values = static_cast<std::size_t>(paths) * (n_ >> depth);
        levels_[depth].ratios.resize(depth == 0 ? n_ : values);
        for (outcome& each : levels_[depth].of_child) {
            each.signs.resize(values);
            each.origins.resize(paths);
        }
    }
    metrics_.resize(paths);
    sums_.resize(2 * static_cast<std::size_t>(paths));
    candidates_.resize(sums_.size());
}

void path_list::decode(const float* ratios, const path_limits& limits)
{
    limits_ = limits;
    reserve(limits.size);
    std::copy_n(ratios, n_, levels_[0].ratios.begin());
    paths_ = 1;
    metrics_[0] = 0;
    least_dropped_ = std::numeric_limits<double>::infinity();
    work_ = 0;
    descend(1, 0);
    order_.resize(paths_);
    std::iota(order_.begin(), order_.end(), 0);
    std::sort(order_.begin(), order_.end(),
              [&](int a, int b) { return std::pair(metrics_[a], a) < std::pair(metrics_[b], b); });
}

const float* path_list::signs(int rank) const
{
    return &levels_[0].of_child[1].signs[static_cast<std::size_t>(order_[rank]) * n_];
}

void path_list::descend(int node, int depth)
{
    const int size = n_ >> depth;
    const float* const ratios = levels_[depth].ratios.data();
    outcome& out = levels_[depth].of_child[node % 2];
    const node_kind kind = kinds_[node];
    work_ += paths_ * (size + work_of_a_visit);
    if (kind == node_kind::frozen || kind == node_kind::repetition)
        return decide_constant(depth, kind == node_kind::repetition, out);
    if (kind == node_kind::unfrozen && decide_unfrozen(depth, out))
        return;

    level& below = levels_[depth + 1];
    const auto& [left, right] = below.of_child;
    const int half = size / 2;
    updates::left_ratios(ratios, half, paths_, below.ratios.data());
    descend(2 * node, depth + 1);
    updates::right_ratios(ratios, left.origins.data(), left.signs.data(), half, paths_,
                          below.ratios.data());
    descend(2 * node + 1, depth + 1);
    updates::join_signs(left.signs.data(), right.origins.data(), right.signs.data(), half, paths_,
                        out.signs.data());
    for (int path = 0; path < paths_; ++path)
        out.origins[path] = left.origins[right.origins[path]];
}

// All bits are zeros, or if `may_be_ones`, all are ones.
void path_list::decide_constant(int depth, bool may_be_ones, outcome& out)
{
    const int size = n_ >> depth;
    float* const of_zeros = sums_.data();
    float* const of_ones = of_zeros + paths_;
    updates::constant_metrics(levels_[depth].ratios.data(), size, paths_, of_zeros, of_ones);
    int count = 0;
    for (int path = 0; path < paths_; ++path) {
        candidates_[count++] = {metrics_[path] + of_zeros[path], path, 1};
        candidates_[count] = {metrics_[path] + of_ones[path], path, -1};
        count += may_be_ones;
    }
    paths_ = prune(count);
    for (int path = 0; path < paths_; ++path) {
        metrics_[path] = candidates_[path].metric;
        out.origins[path] = candidates_[path].origin;
        std::fill_n(&out.signs[static_cast<std::size_t>(path) * size], size,
                    candidates_[path].sign);
    }
}

// Takes the hard decisions, unless some path's next best word would be kept too.
bool path_list::decide_unfrozen(int depth, outcome& out)
{
    updates::hard_signs(levels_[depth].ratios.data(), n_ >> depth, paths_, out.signs.data(),
                        sums_.data());
    const auto [best, worst] = std::minmax_element(metrics_.begin(), metrics_.begin() + paths_);
    double next_best = std::numeric_limits<double>::infinity();
    for (int path = 0; path < paths_; ++path)
        next_best = std::min(next_best, metrics_[path] + sums_[path]);
    if (next_best <= *best + limits_.margin && (paths_ < limits_.size || next_best < *worst))
        return false;
    least_dropped_ = std::min(least_dropped_, next_best);
    std::iota(out.origins.begin(), out.origins.begin() + paths_, 0);
    return true;
}

// Moves the candidates that stay to the front, and counts them.
int path_list::prune(int count)
{
    double best = candidates_[0].metric;
    for (int i = 1; i < count; ++i)
        best = std::min(best, candidates_[i].metric);
    int kept = keep_up_to(best + limits_.margin, count, count);
    if (kept > limits_.size) {
        sorted_.resize(kept);
        for (int i = 0; i < kept; ++i)
            sorted_[i] = candidates_[i].metric;
        const auto last = sorted_.begin() + limits_.size - 1;
        std::nth_element(sorted_.begin(), last, sorted_.end());
        const auto ties = static_cast<int>(std::count(sorted_.begin(), last + 1, *last));
        kept = keep_up_to(*last, ties, kept);
    }
    return kept;
}

// Of those whose metric equals the limit, the first `ties` stay.
int path_list::keep_up_to(double limit, int ties, int count)
{
    constexpr double none = std::numeric_limits<double>::infinity();
    int kept = 0;
    double dropped = least_dropped_;
    for (int i = 0; i < count; ++i) {
        const candidate next = candidates_[i];
        const bool stays = next.metric == limit ? ties-- > 0 : next.metric < limit;
        candidates_[kept] = next;
        kept += stays;
        dropped = std::min(dropped, stays ? none : next.metric);
    }
    least_dropped_ = dropped;
    return kept;
}

} // namespace gr::mldecode::block
