// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/ordered/supercode_kernels.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "block/ordered/supercode_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::block::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using byte_tag = hn::CappedTag<std::uint8_t, 32>;
constexpr int lanes = hn::MaxLanes(byte_tag());

// One section of Wolf's trellis. Each state's path metric by way of this bit goes to `lines`.
HWY_INLINE void add_bit(std::size_t states, int state_of_bit, std::uint8_t metric,
                        const std::uint8_t* least, std::uint8_t* next_least, std::uint8_t* lines)
{
    const byte_tag d;
    const auto added = hn::Set(d, metric);
#if HWY_TARGET != HWY_SCALAR
    const auto order = hn::And(hn::Xor(hn::Iota(d, 0), hn::Set(d, state_of_bit)), hn::Set(d, 15));
#endif
    const std::size_t across = state_of_bit & -lanes;
    const auto run = [&](auto across_blocks) HWY_ATTR {
        for (std::size_t first = 0; first < states; first += 64, lines += square_stride) {
            __builtin_prefetch(lines + 8 * square_stride, 1);
            for (int offset = 0; offset < 64; offset += lanes) {
                const std::size_t state = first + offset;
                auto flipped = across_blocks(hn::Load(d, least + (state ^ across)));
#if HWY_TARGET != HWY_SCALAR
                flipped = hn::TableLookupBytes(flipped, order);
#endif
                flipped = hn::SaturatedAdd(flipped, added);
                hn::Store(flipped, d, lines + offset);
                hn::Store(hn::Min(flipped, hn::Load(d, least + state)), d, next_least + state);
            }
        }
    };
#if HWY_MAX_BYTES >= 32
    if (state_of_bit & 16) {
        run([](auto metrics) HWY_ATTR { return hn::SwapAdjacentBlocks(metrics); });
        return;
    }
#endif
    run([](auto metrics) HWY_ATTR { return metrics; });
}

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE void transpose_square(const std::uint8_t* from, int rows, std::uint8_t* to)
{
    for (int row = 0; row < rows; ++row)
        for (int column = 0; column < 64; ++column)
            to[64 * column + row] = from[64 * row + column];
}

HWY_INLINE limb at_most(const std::uint8_t* line, std::uint8_t limit)
{
    limb found = 0;
    for (int bit = 0; bit < page_bits; ++bit)
        found |= limb{line[bit] <= limit} << bit;
    return found;
}

#else

// 16 bytes of a row, and in a wider vector those of the row 16 further down.
HWY_INLINE hn::Vec<byte_tag> load_tile_row(const std::uint8_t* row)
{
    const byte_tag d;
#if HWY_MAX_BYTES >= 32
    const hn::Half<byte_tag> half;
    return hn::Combine(d, hn::Load(half, row + 16 * 64), hn::Load(half, row));
#else
    return hn::Load(d, row);
#endif
}

template <int Count>
HWY_INLINE void shuffle_perfectly(hn::Vec<byte_tag> (&rows)[Count])
{
    const byte_tag d;
    hn::Vec<byte_tag> mixed[Count];
    for (int row = 0; row < Count / 2; ++row) {
        mixed[2 * row] = hn::InterleaveLower(d, rows[row], rows[row + Count / 2]);
        mixed[2 * row + 1] = hn::InterleaveUpper(d, rows[row], rows[row + Count / 2]);
    }
    for (int row = 0; row < Count; ++row)
        rows[row] = mixed[row];
}

// Four perfect shuffles transpose 16 rows of 16 bytes. After the first, the even and the odd
// results no longer meet, so each half fits in the registers.
HWY_INLINE void transpose_square(const std::uint8_t* from, int rows, std::uint8_t* to)
{
    const byte_tag d;
    for (int top = 0; top < rows; top += lanes)
        for (int left = 0; left < 64; left += 16) {
            hn::Vec<byte_tag> halves[2][8];
            for (int row = 0; row < 8; ++row) {
                const auto upper = load_tile_row(from + 64 * (top + row) + left);
                const auto lower = load_tile_row(from + 64 * (top + row + 8) + left);
                halves[0][row] = hn::InterleaveLower(d, upper, lower);
                halves[1][row] = hn::InterleaveUpper(d, upper, lower);
            }
#pragma GCC unroll 2
            for (int half = 0; half < 2; ++half) {
                shuffle_perfectly(halves[half]);
                shuffle_perfectly(halves[half]);
                shuffle_perfectly(halves[half]);
                for (int column = 0; column < 8; ++column)
                    hn::Store(halves[half][column], d, to + 64 * (left + 8 * half + column) + top);
            }
        }
}

HWY_INLINE limb at_most(const std::uint8_t* line, std::uint8_t limit)
{
    const byte_tag d;
    const auto most = hn::Set(d, limit);
    limb found = 0;
    for (int first = 0; first < page_bits; first += lanes) {
        std::uint8_t packed[8] = {};
        hn::StoreMaskBits(d, hn::Eq(hn::Max(hn::Load(d, line + first), most), most), packed);
        limb part = 0;
        std::memcpy(&part, packed, lanes / 8);
        found |= part << first;
    }
    return found;
}

#endif

void fill_trellis(const supercode_trellis& trellis, std::uint8_t* least)
{
    const std::size_t states = std::size_t{1} << trellis.checks;
    std::uint8_t* next_least = least + states;
    std::uint8_t* page = trellis.pages;
    for (int first = 0; first < trellis.bits; first += page_bits) {
        const int rows = std::min(page_bits, trellis.bits - first);
        for (int row = 0; row < rows; ++row) {
            const pattern_node& bit = trellis.singles[first + row];
            add_bit(states, static_cast<int>(bit.key & (states - 1)), bit.metric, least, next_least,
                    page + square_stride + 64 * row);
            std::swap(least, next_least);
        }
        for (std::size_t square = 0; square < states / 64; ++square, page += square_stride)
            transpose_square(page + square_stride, rows, page);
        page += square_stride;
    }
}

// The children that are still to be made, of one parent in one page.
struct litter {
    limb bits;
    limb
        origin; // the parent's index in the highest 16 bits, and the page's first bit in the lowest
};

// The four small fields of a node, lowest first, so that one addition makes a child's.
HWY_INLINE limb fields_of(const pattern_node& node)
{
    limb fields = 0;
    std::memcpy(&fields, &node.metric, sizeof fields);
    return fields;
}

// How many children a parent has is anyone's guess, so no loop branches on that. Each round makes
// one child of every litter that has any left.
template <bool OnePage>
HWY_INLINE void make_children(const pattern_node* singles, const brood& parents, litter* litters,
                              const litter* end, pattern_node* child)
{
    while (end > litters) {
        litter* kept = litters;
        for (const litter* next = litters; next < end; ++next, ++child) {
            const limb bits = next->bits;
            const limb origin = next->origin;
            const pattern_node& parent = parents.nodes[origin >> 48];
            const std::size_t first_bit = OnePage ? 0 : origin & 0xFFFF;
            const pattern_node& added = singles[first_bit + __builtin_ctzll(bits)];
            const limb metrics = fields_of(parent) & 0xFFFFFFFF;
            const limb fields = metrics + fields_of(added) + origin - first_bit;
            const limb key = parent.key ^ added.key;
            child->key = key;
            std::memcpy(&child->metric, &fields, sizeof fields);
            kept->origin = origin;
            kept->bits = bits & (bits - 1);
            kept += (bits & (bits - 1)) != 0;
        }
        end = kept;
    }
}

template <bool OnePage>
HWY_INLINE std::size_t branch_in_pages(const supercode_trellis trellis, const brood& parents,
                                       std::size_t begin, std::uint32_t reach, brood& children)
{
    const limb last_state = (limb{1} << trellis.checks) - 1;
    const auto line_of = [&](const pattern_node& node) HWY_ATTR {
        const limb state = node.key & last_state;
        return trellis.pages + 64 * state + (state & -64);
    };
    litter litters[brood::room];
    litter* end = litters;
    std::size_t count = 0;
    std::size_t index = begin;
    for (const std::size_t size = parents.size; index < size && count < brood::enough; ++index) {
        __builtin_prefetch(line_of(parents.nodes[index + brood::lookahead]));
        const auto add = [&](limb bits, std::uint32_t first_bit) HWY_ATTR {
            *end = {bits, limb{index} << 48 | first_bit};
            end += bits != 0;
            count += hwy::PopCount(bits);
        };
        const pattern_node& node = parents.nodes[index];
        // The reach may have shrunk since the parent was made.
        const auto slack =
            static_cast<std::uint8_t>(reach - std::min<std::uint32_t>(reach, node.metric));
        const std::uint32_t below = node.bit;
        const std::uint8_t* line = line_of(node);
        std::uint32_t first = 0;
        if (!OnePage)
            for (; first + page_bits <= below;
                 first += page_bits, line += page_size(trellis.checks))
                add(at_most(line, slack), first);
        if (OnePage || first < below)
            add(at_most(line, slack) & ((limb{1} << (below - first)) - 1), first);
    }
    make_children<OnePage>(trellis.singles, parents, litters, end, children.nodes);
    children.size = count;
    return index;
}

std::size_t branch(const supercode_trellis& trellis, const brood& parents, std::size_t begin,
                   std::uint32_t reach, brood& children)
{
    // Only the root, which is alone in its brood, can have all of the last page below it.
    return trellis.bits <= page_bits && parents.nodes[0].bit < page_bits
               ? branch_in_pages<true>(trellis, parents, begin, reach, children)
               : branch_in_pages<false>(trellis, parents, begin, reach, children);
}

void sift(const metric_bounds& bounds, brood& patterns)
{
    // A processor may hold back each load until it knows where all earlier stores go.
    constexpr std::size_t at_a_time = 8;
    std::uint16_t* const promising = patterns.promising;
    const std::size_t size = patterns.size;
    std::size_t light = 0;
    for (std::size_t first = 0; first < size; first += at_a_time) {
        std::size_t is_light[at_a_time];
        for (std::size_t index = 0; index < at_a_time; ++index) {
            const pattern_node& node = patterns.nodes[first + index];
            is_light[index] = hwy::PopCount(node.key) <= bounds.most_failed[node.true_metric];
        }
        for (std::size_t index = 0; index < at_a_time; ++index) {
            promising[light] = static_cast<std::uint16_t>(first + index);
            light += is_light[index];
        }
    }
    while (light > 0 && promising[light - 1] >= size)
        --light;

    patterns.promising_size = 0;
    for (std::size_t index = 0; index < light; ++index) {
        const pattern_node& node = patterns.nodes[promising[index]];
        std::uint32_t metric = node.true_metric;
        for (int byte = 0; byte < 8; ++byte)
            metric += bounds.byte_metrics[byte][node.key >> 8 * byte & 255];
        if (metric <= bounds.best)
            promising[patterns.promising_size++] = promising[index];
    }
}

} // namespace gr::mldecode::block::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::block {

HWY_EXPORT(fill_trellis);
HWY_EXPORT(branch);
HWY_EXPORT(sift);

void fill_trellis(const supercode_trellis& trellis, std::uint8_t* least)
{
    HWY_DYNAMIC_DISPATCH(fill_trellis)(trellis, least);
}

std::size_t branch(const supercode_trellis& trellis, const brood& parents, std::size_t begin,
                   std::uint32_t reach, brood& children)
{
    return HWY_DYNAMIC_DISPATCH(branch)(trellis, parents, begin, reach, children);
}

void sift(const metric_bounds& bounds, brood& patterns)
{
    HWY_DYNAMIC_DISPATCH(sift)(bounds, patterns);
}

} // namespace gr::mldecode::block
#endif
