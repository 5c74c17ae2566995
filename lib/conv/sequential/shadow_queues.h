// SPDX-License-Identifier: GPL-3.0-or-later

// The two priority queues of shadow nodes, which have one interface. A node is pushed with its
// branch metric, which adds to the path metric of the last node popped.
#pragma once

#include "conv/sequential/sparse_trellis.h"

#include <algorithm>
#include <limits>
#include <vector>

namespace gr::mldecode::conv {

// No waiting path's metric is more than one branch metric above the least, so for small whole
// metrics a ring of buckets is a constant-time queue. Of equals, the last one pushed comes first.
class bucket_ring
{
public:
    explicit bucket_ring(int max_branch_metric)
        : buckets_(std::size_t{2} << (31 - __builtin_clz(max_branch_metric))),
          mask_(buckets_.size() - 1)
    {
    }

    void clear() { drop_before(std::numeric_limits<step>::max()); }

    void push(shadow proposal, int branch_metric)
    {
        buckets_[(best_ + branch_metric) & mask_].emplace_back() = proposal;
    }

    shadow best()
    {
        while (buckets_[best_].empty())
            best_ = (best_ + 1) & mask_;
        return buckets_[best_].back();
    }

    // Removes what best() gave.
    void pop() { buckets_[best_].pop_back(); }

    void drop_before(step time)
    {
        const auto is_old = [time](const shadow& waiting) { return waiting.time < time; };
        for (std::vector<shadow>& bucket : buckets_) {
            bucket.erase(std::remove_if(bucket.begin(), bucket.end(), is_old), bucket.end());
            // Otherwise each bucket in turn could grow to hold the whole queue.
            if (bucket.capacity() > 256 + 4 * bucket.size())
                bucket.shrink_to_fit();
        }
    }

private:
    std::vector<std::vector<shadow>> buckets_;
    std::size_t mask_;
    std::size_t best_ = 0;
};

// For metrics that are not quantised, or that can be negative. Of equals, the deepest comes first.
class shadow_heap
{
public:
    void clear()
    {
        entries_.clear();
        popped_ = 0;
    }

    void push(shadow proposal, double branch_metric)
    {
        entries_.push_back({popped_ + branch_metric, proposal});
        std::push_heap(entries_.begin(), entries_.end(), comes_later());
    }

    shadow best() const { return entries_.front().proposal; }

    void pop()
    {
        popped_ = entries_.front().path_metric;
        std::pop_heap(entries_.begin(), entries_.end(), comes_later());
        entries_.pop_back();
    }

    void drop_before(step time)
    {
        const auto is_old = [time](const entry& waiting) { return waiting.proposal.time < time; };
        entries_.erase(std::remove_if(entries_.begin(), entries_.end(), is_old), entries_.end());
        for (entry& waiting : entries_)
            waiting.path_metric -= popped_;
        popped_ = 0;
        std::make_heap(entries_.begin(), entries_.end(), comes_later());
    }

private:
    struct entry {
        double path_metric;
        shadow proposal;
    };

    struct comes_later {
        bool operator()(const entry& one, const entry& other) const
        {
            return one.path_metric != other.path_metric ? one.path_metric > other.path_metric
                                                        : one.proposal.time < other.proposal.time;
        }
    };

    std::vector<entry> entries_;
    double popped_ = 0;
};

} // namespace gr::mldecode::conv
