// SPDX-License-Identifier: GPL-3.0-or-later

// Exact max-log ratios without a search, and with a vector to each lane.
//
// A bit depends on one axis of the grid, so its ratio needs only the least distance for each place
// on that axis. A stream by itself has those in closed form. With two streams, each point of one is
// tried, and slicing gives the best point of the other; then the two change roles.

#include "mimo/treeless/max_log.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mimo/treeless/max_log.cc"
#include <hwy/foreach_target.h>

#include "common/complex_lanes-inl.h"
#include "mimo/model/slicing-inl.h"
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using namespace complex_lanes::HWY_NAMESPACE;

HWY_INLINE reals get(const block_row<float>& row, int first)
{
    return hn::Load(floats, row.at + first);
}

// Up to its sign, the step from the nearest of `Size` places.
template <int Size>
HWY_INLINE reals slicing_error(reals centre)
{
    if constexpr (Size == 2)
        return hn::Min(centre, hn::Set(floats, 1.0F) - centre);
    else
        return centre - nearest_place(floats, centre, Size);
}

// One stream's terms in the lanes, on a grid of `Columns` by `Rows`.
template <int Columns, int Rows>
struct stream_lanes {
    HWY_INLINE stream_lanes(const stream_rows& from, int first)
        : weight(get(from.own.weight, first)), other_weight(get(from.other.weight, first)),
          centre(get(from.own.re, first), get(from.own.im, first)),
          other_centre(get(from.other.re, first), get(from.other.im, first)),
          coupling(get(from.coupling_re, first), get(from.coupling_im, first))
    {
    }

    HWY_INLINE reals column_metric(reals column) const
    {
        return weight * squared(centre.re - column);
    }
    HWY_INLINE reals row_metric(reals row) const { return weight * squared(centre.im - row); }

    // The other stream's centre if this one is at the given place.
    HWY_INLINE complexes other_given(reals column, reals row) const
    {
        return {
            hn::MulAdd(coupling.im, row, hn::NegMulAdd(coupling.re, column, other_centre.re)),
            hn::NegMulAdd(coupling.re, row, hn::NegMulAdd(coupling.im, column, other_centre.im))};
    }
    // Its squared distance from the nearest place, which is still to be weighted.
    HWY_INLINE reals other_error(reals column, reals row) const
    {
        const complexes other = other_given(column, row);
        const reals error = slicing_error<Columns>(other.re);
        return hn::MulAdd(error, error, squared(slicing_error<Rows>(other.im)));
    }

    reals weight, other_weight;
    complexes centre, other_centre, coupling;
};

// `least` has the least distance for each label of the axis.
template <int Size>
HWY_INLINE void write_axis(const reals (&least)[Size], const labelled_axis& axis, reals limit,
                           block_row<float>* ratios, int first)
{
    for (int bit = 0; 1 << bit < Size; ++bit) {
        reals zero = least[0];
        reals one = least[Size - 1];
        for (int label = 1; label < Size - 1; ++label) {
            reals& side = (label >> bit & 1) != 0 ? one : zero;
            side = hn::Min(side, least[label]);
        }
        const reals ratio = hn::Min(hn::Max(zero - one, hn::Neg(limit)), limit);
        hn::Store(ratio, floats, ratios[axis.bits[bit]].at + first);
    }
}

// Adds the least that the rest of the distance can be to each column's and row's own metric.
template <int Columns, int Rows>
HWY_INLINE void add_other_stream(const stream_lanes<Columns, Rows>& stream, const axis_pair& axes,
                                 reals (&of_column)[Columns], reals (&of_row)[Rows])
{
    const reals unseen = hn::Set(floats, std::numeric_limits<float>::infinity());
    reals beside_row[Rows];
    for (reals& least : beside_row)
        least = unseen;
    // In a loop of their own, these long chains of operations overlap better.
    reals errors[Columns][Rows];
    for (int i = 0; i < Columns; ++i)
        for (int j = 0; j < Rows; ++j)
            errors[i][j] = stream.other_error(hn::Set(floats, axes[0].places[i]),
                                              hn::Set(floats, axes[1].places[j]));
    for (int i = 0; i < Columns; ++i) {
        reals beside_column = unseen;
        for (int j = 0; j < Rows; ++j) {
            const reals error = errors[i][j];
            const reals weight = stream.other_weight;
            beside_column = hn::Min(beside_column, hn::MulAdd(weight, error, of_row[j]));
            beside_row[j] = hn::Min(beside_row[j], hn::MulAdd(weight, error, of_column[i]));
        }
        of_column[i] += beside_column;
    }
    for (int j = 0; j < Rows; ++j)
        of_row[j] += beside_row[j];
}

template <int Columns, int Rows>
struct demapper {
    static HWY_NOINLINE void run(vector_block& block, int count, float limit)
    {
        constexpr int bits = __builtin_ctz(Columns * Rows);
        const axis_pair axes = block.axes;
        for (int antenna = 0; antenna < block.transmit; ++antenna) {
            const stream_rows& terms = block.streams[antenna];
            block_row<float>* ratios = &block.ratios[antenna * bits];
            for (int first = 0; first < count; first += lanes) {
                const stream_lanes<Columns, Rows> stream(terms, first);
                reals of_column[Columns], of_row[Rows];
                for (int i = 0; i < Columns; ++i)
                    of_column[i] = stream.column_metric(hn::Set(floats, axes[0].places[i]));
                for (int j = 0; j < Rows; ++j)
                    of_row[j] = stream.row_metric(hn::Set(floats, axes[1].places[j]));
                if (block.joint)
                    add_other_stream(stream, axes, of_column, of_row);
                write_axis(of_column, axes[0], hn::Set(floats, limit), ratios, first);
                write_axis(of_row, axes[1], hn::Set(floats, limit), ratios, first);
            }
        }
    }
};

// The ratios' signs would not do: where two vectors are equally near, they may mix the two.
template <int Columns, int Rows>
struct decider {
    static HWY_NOINLINE void run(vector_block& block, int count)
    {
        for (int first = 0; first < count; first += lanes) {
            if (block.joint) {
                const stream_lanes<Columns, Rows> stream(block.streams[0], first);
                const complexes best = best_place(stream);
                slice(best, block.streams[0], first);
                slice(stream.other_given(best.re, best.im), block.streams[1], first);
                continue;
            }
            for (stream_rows& each : block.streams)
                slice({get(each.own.re, first), get(each.own.im, first)}, each, first);
        }
    }

    static HWY_INLINE complexes best_place(const stream_lanes<Columns, Rows>& stream)
    {
        reals least = hn::Set(floats, std::numeric_limits<float>::infinity());
        complexes best(hn::Zero(floats), hn::Zero(floats));
        for (int i = 0; i < Columns; ++i)
            for (int j = 0; j < Rows; ++j) {
                const reals column = hn::Set(floats, float(i));
                const reals row = hn::Set(floats, float(j));
                const reals distance = stream.column_metric(column) + stream.row_metric(row) +
                                       stream.other_weight * stream.other_error(column, row);
                best = {hn::IfThenElse(distance < least, column, best.re),
                        hn::IfThenElse(distance < least, row, best.im)};
                least = hn::Min(least, distance);
            }
        return best;
    }

    static HWY_INLINE void slice(const complexes& centre, stream_rows& to, int first)
    {
        hn::Store(nearest_place(floats, centre.re, Columns), floats, to.column.at + first);
        hn::Store(nearest_place(floats, centre.im, Rows), floats, to.row.at + first);
    }
};

template <template <int, int> class Kernel, class... Arguments>
void run_for_grid(vector_block& block, Arguments... arguments)
{
    switch (block.axes[1].size) {
    case 1:
        return Kernel<2, 1>::run(block, arguments...);
    case 2:
        return Kernel<2, 2>::run(block, arguments...);
    case 4:
        return Kernel<4, 4>::run(block, arguments...);
    case 8:
        return Kernel<8, 8>::run(block, arguments...);
    default:
        return Kernel<max_side, max_side>::run(block, arguments...);
    }
}

} // namespace

void demap_lanes(vector_block& block, int count, float limit)
{
    run_for_grid<demapper>(block, count, limit);
}

void decide_lanes(vector_block& block, int count)
{
    run_for_grid<decider>(block, count);
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::mimo {

HWY_EXPORT(demap_lanes);
HWY_EXPORT(decide_lanes);

void write_max_log_ratios(vector_block& block, int count, float limit)
{
    HWY_DYNAMIC_DISPATCH(demap_lanes)(block, count, limit);
}

void write_decisions(vector_block& block, int count)
{
    HWY_DYNAMIC_DISPATCH(decide_lanes)(block, count);
}

} // namespace gr::mldecode::mimo
#endif
