// SPDX-License-Identifier: GPL-3.0-or-later

// A priority queue in which every change takes the same few steps, with no branch to mispredict.
#pragma once

#include <cstdint>
#include <vector>

namespace gr::mldecode::conv {

class tournament
{
public:
    static constexpr std::uint64_t absent = ~std::uint64_t{0};

    void clear(std::size_t slots)
    {
        slots_ = slots;
        nodes_.assign(2 * slots, absent);
    }

    // Calls key_in(slot) for each slot in turn.
    template <class Key>
    void fill(std::size_t slots, const Key& key_in)
    {
        slots_ = slots;
        nodes_.resize(2 * slots);
        std::uint64_t* const nodes = nodes_.data();
        for (std::size_t slot = 0; slot < slots; ++slot)
            nodes[slots + slot] = key_in(slot);
        for (std::size_t node = slots - 1; node > 0; --node)
            nodes[node] = lesser(nodes[2 * node], nodes[2 * node + 1]);
    }

    void set(std::size_t slot, std::uint64_t key)
    {
        std::uint64_t* const nodes = nodes_.data();
        std::size_t node = slots_ + slot;
        for (; node > 1; node /= 2) {
            nodes[node] = key;
            key = lesser(key, nodes[node ^ 1]);
        }
        nodes[1] = key;
    }

    std::uint64_t least() const { return nodes_[1]; }

private:
    static std::uint64_t lesser(std::uint64_t a, std::uint64_t b) { return a < b ? a : b; }

    std::size_t slots_ = 0;
    // Node i holds the lesser of nodes 2i and 2i + 1, and the slots come last.
    std::vector<std::uint64_t> nodes_;
};

} // namespace gr::mldecode::conv
