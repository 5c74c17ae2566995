// SPDX-License-Identifier: GPL-3.0-or-later

// A level's nodes fill the lanes, and the children that lie within the sphere are packed into the
// next list, so that no branch depends on a single node. The lowest layer needs no list: its two
// axes are independent. No operation is fused, so every instruction set finds the same nodes.

#include "mimo/breadth_first/sphere_listing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mimo/breadth_first/sphere_listing.cc"
#include <hwy/foreach_target.h>

#include "common/unrolling-inl.h"
#include "mimo/model/slicing-inl.h"
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using mldecode::HWY_NAMESPACE::unrolling::repeat;

constexpr hn::CappedTag<float, node_lists::most_lanes> floats;
constexpr hn::RebindToSigned<decltype(floats)> integers;
using reals = hn::Vec<decltype(floats)>;
using paths = hn::Vec<decltype(integers)>;
using mask = hn::Mask<decltype(floats)>;
constexpr int lanes = hn::MaxLanes(floats);
constexpr float unseen = std::numeric_limits<float>::infinity();

// For each set of lanes, their indices in a row. Highway 1.0's CompressStore has such a table too,
// but GCC copies that one to the stack on every call.
struct packing_table {
    constexpr packing_table()
    {
        for (int chosen = 0; chosen < 1 << lanes; ++chosen)
            for (int lane = 0, count = 0; lane < lanes; ++lane)
                if ((chosen >> lane & 1) != 0)
                    indices[chosen][count++] = lane;
    }

    alignas(64) std::int32_t indices[1 << lanes][lanes]{};
};
constexpr packing_table packing;

HWY_INLINE reals all(float value)
{
    return hn::Set(floats, value);
}

HWY_INLINE unsigned lanes_in(mask chosen)
{
    std::uint8_t bits[8];
    hn::StoreMaskBits(floats, chosen, bits);
    return bits[0];
}

// Takes the nodes that lie within the sphere.
class list_writer
{
public:
    HWY_INLINE list_writer(node_list& list, float radius)
        : radius_(all(radius)), distances_(list.distances.get()), paths_(list.paths.get())
    {
    }

    HWY_INLINE void offer(reals distance, paths path)
    {
        const unsigned inside = lanes_in(distance <= radius_);
        const auto order = hn::SetTableIndices(floats, packing.indices[inside]);
        hn::StoreU(hn::TableLookupLanes(distance, order), floats, distances_ + count_);
        const reals packed = hn::TableLookupLanes(hn::BitCast(floats, path), order);
        hn::StoreU(hn::BitCast(integers, packed), integers, paths_ + count_);
        count_ += hwy::PopCount(inside);
    }

    HWY_INLINE int count() const { return count_; }

private:
    reals radius_;
    float* distances_;
    std::int32_t* paths_;
    int count_ = 0;
};

// Up to a vector of a list's nodes, with the places that they took on the first `Levels` levels.
template <int Levels>
struct node_lanes {
    HWY_INLINE node_lanes(const node_list& list, int first, int count)
        : distance(hn::IfThenElse(hn::FirstN(floats, count - first),
                                  hn::Load(floats, list.distances.get() + first), all(unseen))),
          path(hn::Load(integers, list.paths.get() + first))
    {
        paths rest = path;
        for (reals& place : places) {
            place = hn::ConvertTo(floats, hn::And(rest, hn::Set(integers, max_side - 1)));
            rest = hn::ShiftRight<bits_per_place>(rest);
        }
    }

    reals distance;
    paths path;
    reals places[Levels];
};

HWY_INLINE reals centre_at(const real_tree& tree, int level, const reals* places)
{
    reals centre = all(tree.centre[level]);
    for (int above = 0; above < level / 2 * 2; ++above)
        centre -= all(tree.coupling[level][above]) * places[above];
    return centre;
}

HWY_INLINE reals branch_metric(const real_tree& tree, int level, reals centre, reals place)
{
    return all(tree.weight[level]) * squared(centre - place);
}

template <int Levels>
float descend_from_roots(const real_tree& tree, node_list& roots)
{
    const int count = tree.sizes[0] * tree.sizes[1];
    reals least = all(unseen);
    for (int first = 0; first < count; first += lanes) {
        const node_lanes<2> root(roots, first, count);
        reals places[Levels] = {root.places[0], root.places[1]};
        reals distance = all(0);
        repeat<Levels>(Levels, [&](int level) MLDECODE_INLINED {
            const reals centre = centre_at(tree, level, places);
            if (level >= 2)
                places[level] = nearest_place(floats, centre, tree.sizes[level % 2]);
            distance += branch_metric(tree, level, centre, places[level]);
            if (level == 1)
                hn::Store(distance, floats, roots.distances.get() + first);
        });
        // Spare lanes repeat a root.
        least = hn::IfThenElse(distance < least, distance, least);
    }
    return hn::GetLane(hn::MinOfLanes(floats, least));
}

// Returns the number of children, or more than a list's capacity.
template <int Level>
HWY_NOINLINE int expand(const real_tree& tree, float radius, node_lists& lists, int count)
{
    const int size = tree.sizes[Level % 2];
    list_writer children(lists.children, radius);
    for (int first = 0; first < count && children.count() <= node_lists::capacity; first += lanes) {
        const node_lanes<Level / 2 * 2> parent(lists.parents, first, count);
        const reals centre = centre_at(tree, Level, parent.places);
        reals place = all(0);
        paths path = parent.path;
        for (int child = 0; child < size; ++child) {
            children.offer(parent.distance + branch_metric(tree, Level, centre, place), path);
            place += all(1);
            path += hn::Set(integers, 1 << bits_per_place * Level);
        }
    }
    std::swap(lists.parents, lists.children);
    return children.count();
}

template <int Levels>
HWY_NOINLINE int keep_wanted(const wanted_places& wanted, float radius, node_lists& lists,
                             int count)
{
    list_writer kept(lists.children, radius);
    for (int first = 0; first < count; first += lanes) {
        const node_lanes<Levels> node(lists.parents, first, count);
        reals distance = all(unseen);
        for (int level = 0; level < Levels; ++level)
            for (unsigned rest = wanted.masks[level]; rest != 0; rest &= rest - 1) {
                const mask taken = node.places[level] == all(__builtin_ctz(rest));
                distance = hn::IfThenElse(taken, node.distance, distance);
            }
        kept.offer(distance, node.path);
    }
    std::swap(lists.parents, lists.children);
    return kept.count();
}

// One axis of the lowest layer, below each of a vector of nodes.
struct alignas(64) last_axis {
    float centre[lanes], place[lanes];
    float beside[lanes]; // the distance but for this axis
};

template <int Level>
HWY_INLINE void note_last_axis(const real_tree& tree, const last_axis& axis, int lane,
                               sphere_contents& found)
{
    for (int first = 0; first < tree.sizes[Level % 2]; first += lanes) {
        const reals metric =
            branch_metric(tree, Level, all(axis.centre[lane]), hn::Iota(floats, float(first)));
        float* least = found.least[Level] + first;
        hn::Store(hn::Min(hn::Load(floats, least), all(axis.beside[lane]) + metric), floats, least);
    }
}

// `Level` is the lowest layer's first.
template <int Level>
HWY_INLINE void reach_leaves(const real_tree& tree, float radius, const node_list& list, int count,
                             sphere_contents& found)
{
    for (int first = 0; first < count; first += lanes) {
        const node_lanes<Level> parent(list, first, count);
        last_axis axes[2];
        reals metrics[2];
        for (int side = 0; side < 2; ++side) {
            const reals centre = centre_at(tree, Level + side, parent.places);
            const reals place = nearest_place(floats, centre, tree.sizes[side]);
            metrics[side] = branch_metric(tree, Level + side, centre, place);
            hn::Store(centre, floats, axes[side].centre);
            hn::Store(place, floats, axes[side].place);
            hn::Store(parent.distance + metrics[side], floats, axes[1 - side].beside);
        }
        const reals nearest = parent.distance + metrics[0] + metrics[1];
        alignas(64) float distances[lanes];
        hn::Store(nearest, floats, distances);
        for (unsigned inside = lanes_in(nearest <= all(radius)); inside; inside &= inside - 1) {
            const int lane = __builtin_ctz(inside);
            std::uint32_t path = list.paths[first + lane];
            for (int level = 0; level < Level; ++level) {
                float& least = found.least[level][place_in(path, level)];
                least = std::min(least, distances[lane]);
            }
            note_last_axis<Level>(tree, axes[0], lane, found);
            note_last_axis<Level + 1>(tree, axes[1], lane, found);
            path |= unsigned(axes[0].place[lane] + max_side * axes[1].place[lane])
                    << bits_per_place * Level;
            found.best = std::min(found.best, leaf_key(distances[lane], path));
            found.nodes += 2;
        }
    }
}

template <int Level, int Levels>
HWY_INLINE bool list_from(const real_tree& tree, float radius, const wanted_places* wanted,
                          node_lists& lists, int count, sphere_contents& found)
{
    found.nodes += count;
    if (count > node_lists::capacity)
        return false;
    if (wanted && std::max(wanted->levels, 2) == Level)
        count = keep_wanted<Level>(*wanted, radius, lists, count);
    if constexpr (Level + 2 < Levels)
        return list_from<Level + 1, Levels>(tree, radius, wanted, lists,
                                            expand<Level>(tree, radius, lists, count), found);
    else {
        reach_leaves<Level>(tree, radius, lists.parents, count, found);
        return true;
    }
}

} // namespace

float descend_lanes_from_roots(const real_tree& tree, node_lists& lists)
{
    return tree.levels == 6 ? descend_from_roots<6>(tree, lists.roots)
                            : descend_from_roots<8>(tree, lists.roots);
}

bool list_sphere_in_lanes(const real_tree& tree, float radius, const wanted_places* wanted,
                          node_lists& lists, sphere_contents& found)
{
    if (!wanted) {
        for (auto& level : found.least)
            for (int first = 0; first < max_side; first += lanes)
                hn::Store(all(unseen), floats, level + first);
        found.best = sphere_contents::no_leaf;
        found.nodes = 0;
    }
    const int count = tree.sizes[0] * tree.sizes[1];
    list_writer inside(lists.parents, radius);
    for (int first = 0; first < count; first += lanes) {
        const node_lanes<2> root(lists.roots, first, count);
        inside.offer(root.distance, root.path);
    }
    return tree.levels == 6 ? list_from<2, 6>(tree, radius, wanted, lists, inside.count(), found)
                            : list_from<2, 8>(tree, radius, wanted, lists, inside.count(), found);
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::mimo {

HWY_EXPORT(descend_lanes_from_roots);
HWY_EXPORT(list_sphere_in_lanes);

node_lists::node_lists(const std::array<int, 2>& sizes)
{
    // A list is found to be too long only after a vector of parents has had all its children.
    for (node_list* list : {&parents, &children}) {
        const std::size_t size = capacity + most_lanes * (max_side + 1);
        *list = {allocate_aligned<float>(size), allocate_aligned<std::int32_t>(size)};
    }
    roots = {allocate_aligned<float>(max_points), allocate_aligned<std::int32_t>(max_points)};
    for (int i = 0; i < max_points; ++i) {
        roots.distances[i] = 0;
        roots.paths[i] = i % sizes[0] | i / sizes[0] % sizes[1] << bits_per_place;
    }
}

float nearly_least_distance(const real_tree& tree, node_lists& lists)
{
    return HWY_DYNAMIC_DISPATCH(descend_lanes_from_roots)(tree, lists);
}

bool list_sphere(const real_tree& tree, float radius, const wanted_places* wanted,
                 node_lists& lists, sphere_contents& found)
{
    return HWY_DYNAMIC_DISPATCH(list_sphere_in_lanes)(tree, radius, wanted, lists, found);
}

} // namespace gr::mldecode::mimo
#endif
