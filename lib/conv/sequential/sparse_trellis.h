// SPDX-License-Identifier: GPL-3.0-or-later

// The nodes that a search has expanded: a small hash table for each step, in a ring of steps.
//
// A node is stored as the register of the branch that reached it, which names its predecessor too.
// In a tail-biting search, the bits above the register hold the state in which the path began.
#pragma once

#include "conv/code/trellis.h"

#include <vector>

namespace gr::mldecode::conv {

// A proposal to extend a path by one branch.
struct shadow {
    step time;
    std::uint32_t node;
};

class sparse_trellis
{
public:
    class level
    {
    public:
        std::uint32_t size() const { return size_; }

        // The node that equals `node` in the bits of `key_mask`, or null.
        const std::uint32_t* find(std::uint32_t node, std::uint32_t key_mask) const
        {
            if (size_ > 0 && ((first_ ^ node) & key_mask) == 0)
                return &first_;
            if (size_ < 2)
                return nullptr;
            const std::uint32_t& found = others_[slot_for(node, key_mask)];
            return found == first_ ? nullptr : &found;
        }

        void insert(std::uint32_t node, std::uint32_t key_mask)
        {
            if (size_++ == 0) {
                first_ = node;
                return;
            }
            if (size_ == 2)
                others_.assign(8, first_);
            else if (2 * size_ > others_.size())
                grow(key_mask);
            others_[slot_for(node, key_mask)] = node;
        }

        void clear()
        {
            size_ = 0;
            if (others_.capacity() > 64)
                others_ = std::vector<std::uint32_t>();
        }

    private:
        std::size_t slot_for(std::uint32_t node, std::uint32_t key_mask) const
        {
            const std::size_t last = others_.size() - 1;
            std::size_t slot = (node & key_mask) * 0x9E3779B97F4A7C15U >> 40 & last;
            while (others_[slot] != first_ && ((others_[slot] ^ node) & key_mask) != 0)
                slot = (slot + 1) & last;
            return slot;
        }

        void grow(std::uint32_t key_mask)
        {
            std::vector<std::uint32_t> old(4 * others_.size(), first_);
            old.swap(others_);
            for (const std::uint32_t node : old)
                if (node != first_)
                    others_[slot_for(node, key_mask)] = node;
        }

        std::uint32_t size_ = 0;
        // On a clean signal a step has only this node. In the table, it marks the empty slots.
        std::uint32_t first_ = 0;
        std::vector<std::uint32_t> others_;
    };

    // Holds any `steps` consecutive steps.
    explicit sparse_trellis(step steps) : levels_(std::size_t{2} << (63 - __builtin_clzll(steps)))
    {
    }

    level& at(step index) { return levels_[index & (levels_.size() - 1)]; }
    const level& at(step index) const { return levels_[index & (levels_.size() - 1)]; }

private:
    std::vector<level> levels_;
};

} // namespace gr::mldecode::conv
