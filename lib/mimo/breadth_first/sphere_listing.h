// SPDX-License-Identifier: GPL-3.0-or-later

// Lists all leaves within a sphere, level by level.
#pragma once

#include "common/aligned_array.h"
#include "mimo/model/constellation.h"

#include <cstring>

namespace gr::mldecode::mimo {

// The triangle in real numbers. From the root down, its levels are the last layer's column and row,
// and so on. The weights of the layers add up to 1.
struct real_tree {
    static constexpr int most_levels = 8;

    int levels;
    std::array<int, 2> sizes; // of even and of odd levels
    float centre[most_levels], weight[most_levels];
    float coupling[most_levels][most_levels]; // [level][level of an earlier layer]
};

// A path holds the place taken at each level, from its lowest bits up.
constexpr int bits_per_place = 4;

inline int place_in(std::uint32_t path, int level)
{
    return static_cast<int>((path >> bits_per_place * level) % max_side);
}

// Orders leaves by distance, and equal ones by path, whichever came first.
inline std::uint64_t leaf_key(float distance, std::uint32_t path)
{
    std::uint32_t bits = 0;
    std::memcpy(&bits, &distance, sizeof bits);
    return std::uint64_t{bits} << 32 | path;
}

inline float distance_in(std::uint64_t key)
{
    const auto bits = static_cast<std::uint32_t>(key >> 32);
    float distance = 0;
    std::memcpy(&distance, &bits, sizeof bits);
    return distance;
}

// The nodes of one level.
struct node_list {
    aligned_array<float> distances;
    aligned_array<std::int32_t> paths;
};

struct node_lists {
    // With more nodes on one level, the depth-first search's pruning bit by bit does better.
    static constexpr int capacity = 1 << 14;
    static constexpr int most_lanes = 8;

    explicit node_lists(const std::array<int, 2>& sizes);

    node_list roots; // every point of the last layer
    node_list parents, children;
};

// What lies within a sphere.
struct sphere_contents {
    static constexpr std::uint64_t no_leaf = ~std::uint64_t{0};

    alignas(64) float least[real_tree::most_levels][max_side]; // distance, for each place
    std::uint64_t best;                                        // a leaf_key
    std::int64_t nodes;
};

// Leaves are wanted only if they take one of these places, on any of the first `levels` levels.
struct wanted_places {
    int levels;
    std::array<unsigned, real_tree::most_levels> masks;
};

// The least distance of the leaves that successive cancellation reaches from each root. It also
// gives the roots their distances, and so comes first.
float nearly_least_distance(const real_tree& tree, node_lists& lists);

// `radius` is squared. With `wanted`, it adds to what was found before, and may skip other leaves.
// Returns false if some level has more nodes than a list holds.
bool list_sphere(const real_tree& tree, float radius, const wanted_places* wanted,
                 node_lists& lists, sphere_contents& found);

} // namespace gr::mldecode::mimo
