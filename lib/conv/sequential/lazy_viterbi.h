// SPDX-License-Identifier: GPL-3.0-or-later

// The lazy Viterbi decoder (Frigo, "Algorithmic Advances for Software Radios", section 3.2): the
// shortest path through the trellis, expanding only the node with the least path metric. The stack
// algorithm is the same search with another branch metric.
//
// Each step may expand a guaranteed number of nodes, and draws more from savings. Once those are
// spent, a step keeps only its best nodes: the search turns into a beam search, and goes on.
#pragma once

#include "common/interruption.h"
#include "conv/sequential/shadow_queues.h"

#include <algorithm>
#include <type_traits>
#include <utility>

namespace gr::mldecode::conv {

// The geometric mean of the magnitudes of the quantised symbols that the searches read.
constexpr float typical_search_symbol = 16;

// The magnitudes of the symbols that a branch contradicts. No branch metric is negative, so the
// first path to reach a node is the most likely one.
struct discrepancy_metric {
    // The branch metric as a function of the step and the label. `symbols` begin at step `first`.
    template <class Symbol>
    static auto on(const Symbol* symbols, step first, int outputs)
    {
        using number = std::conditional_t<std::is_integral_v<Symbol>, int, double>;
        return [symbols, first, outputs](step time, unsigned label) {
            const Symbol* const received = symbols + (time - first) * outputs;
            number sum = 0;
            for (int output = 0; output < outputs; ++output) {
                const number sign = 1 - 2 * static_cast<int>(label >> output & 1U);
                sum += std::max<number>(0, sign * received[output]);
            }
            return sum;
        };
    }

    // What contradicting one symbol of this magnitude adds, over agreeing with it.
    static int of_contradicting(int magnitude) { return magnitude; }
};

struct search_limits {
    // Nodes for each step, on average.
    std::int64_t max_work;
    // A shadow node this far behind the frontier is forgotten.
    step traceback;
    // The most steps between two calls of reclaim_before(), with those that it leaves.
    step capacity;
    // Stop when the savings are spent, because something else will take over.
    bool gives_up = false;
    // Savings to begin with.
    std::int64_t grant = 0;
};

// Lets a search take both branches out of every node.
struct any_input {
    bool operator()(const shadow&, unsigned) const { return true; }
};

template <class Queue>
class best_first_search
{
public:
    best_first_search(const trellis& code, const search_limits& limits, Queue queue)
        : code_(code), limits_(limits), key_mask_(~(1U << code.memory)),
          register_mask_(2 * code.state_mask() + 1), input_label_(code.label(1) ^ code.inverted),
          nodes_(limits.capacity), queue_(std::move(queue))
    {
        set_max_work(limits.max_work);
    }

    void set_max_work(std::int64_t max_work)
    {
        limits_.max_work = max_work;
        guaranteed_ = limits_.gives_up ? 1 : std::clamp<std::int64_t>(max_work / 2, 1, 1024);
    }

    void restart(step time)
    {
        reclaim_levels(frontier_ + 1);
        queue_.clear();
        oldest_ = frontier_ = funded_ = time;
        savings_ = limits_.grant;
    }

    // After restart(): a node in which paths may begin.
    void seed(std::uint32_t node, int path_metric) { queue_.push({oldest_, node}, path_metric); }

    // Searches until the best shadow node is at `target`. metric_of(time, label) is a branch
    // metric. Returns false if the cap on work cut the search short.
    template <class Metric, class Allowed = any_input>
    bool advance_to(step target, const Metric& metric_of, const Allowed& is_allowed = {})
    {
        fund(target);
        bool complete = true;
        for (shadow next = queue_.best(); next.time < target; next = queue_.best()) {
            queue_.pop();
            if (next.time < std::max(oldest_, frontier_ - limits_.traceback))
                continue;
            sparse_trellis::level& level = nodes_.at(next.time);
            if (level.find(next.node, key_mask_))
                continue;
            if (level.size() >= guaranteed_ && !spend()) {
                complete = false;
                if (limits_.gives_up)
                    break;
                continue;
            }
            level.insert(next.node, key_mask_);
            frontier_ = std::max(frontier_, next.time);
            ++work_;
            stop_if_interrupted(work_);
            propose_successors(next, metric_of, is_allowed);
        }
        return complete;
    }

    // Writes the inputs from step `first` to the target, and returns the state at `first`.
    std::uint32_t trace_back(step first, std::uint8_t* bits)
    {
        auto [time, node] = queue_.best();
        for (; time > first; --time) {
            bits[time - 1 - first] = node & 1U;
            const std::uint32_t previous = (node & register_mask_) >> 1 | (node & ~register_mask_);
            node = *nodes_.at(time - 1).find(previous, key_mask_);
        }
        return node & code_.state_mask();
    }

    // Frees the nodes and the shadow nodes before `time`.
    void reclaim_before(step time)
    {
        reclaim_levels(time);
        queue_.drop_before(time);
    }

    std::int64_t take_work() { return std::exchange(work_, 0); }

private:
    void fund(step target)
    {
        // This bounds the memory, whatever max_work is.
        constexpr std::int64_t most_savings = 1 << 22;
        const std::int64_t each = limits_.max_work - guaranteed_;
        savings_ = std::min({savings_ + each * (target - funded_),
                             limits_.grant + 2 * each * limits_.capacity, most_savings});
        funded_ = target;
    }

    bool spend()
    {
        if (savings_ == 0)
            return false;
        --savings_;
        return true;
    }

    template <class Metric, class Allowed>
    void propose_successors(const shadow& from, const Metric& metric_of, const Allowed& is_allowed)
    {
        const std::uint32_t shifted = (from.node & code_.state_mask()) << 1;
        const std::uint32_t successor = shifted | (from.node & ~register_mask_);
        const unsigned label = code_.label(shifted);
        // Input 0 last, so that it wins ties in the bucket queue, and silence decodes to zeros
        // there.
        if (is_allowed(from, 1))
            queue_.push({from.time + 1, successor | 1}, metric_of(from.time, label ^ input_label_));
        if (is_allowed(from, 0))
            queue_.push({from.time + 1, successor}, metric_of(from.time, label));
    }

    void reclaim_levels(step end)
    {
        for (; oldest_ < end; ++oldest_)
            nodes_.at(oldest_).clear();
    }

    trellis code_;
    search_limits limits_;
    std::int64_t guaranteed_ = 1;
    std::uint32_t key_mask_;
    std::uint32_t register_mask_;
    unsigned input_label_;

    sparse_trellis nodes_;
    Queue queue_;
    step oldest_ = 0;
    step frontier_ = 0;
    step funded_ = 0;
    std::int64_t savings_ = 0;
    std::int64_t work_ = 0;
};

} // namespace gr::mldecode::conv
