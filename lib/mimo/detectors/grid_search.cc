// SPDX-License-Identifier: GPL-3.0-or-later

// Depth-first search of the grid tree, made for speed.
//
// A decision updates the centres of all layers below it in a few vector operations, and a column
// is entered only if its nearest row is inside the sphere too.

#include "mimo/detectors/grid_search.h"
#include "common/interruption.h"
#include "mimo/detectors/sphere_search.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mimo/detectors/grid_search.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Each layer is a function of its own, which gives it its own branch history.
class grid_walk
{
public:
    grid_walk(const grid_tree& tree, answer& best)
        : problem_(tree.problem), grid_(tree.grid), best_(best)
    {
        for (int j = 1; j < problem_.layers; ++j)
            for (int k = 0; k < padded(j) / 2; ++k) {
                turned_[j][2 * k] = -problem_.coupling[j][k].imag();
                turned_[j][2 * k + 1] = problem_.coupling[j][k].real();
            }
    }

    bool search(double radius, std::int64_t work_limit)
    {
        radius_ = radius;
        reserve_ = std::max<std::int64_t>(work_limit - best_.work - ration, 0);
        allowed_ = work_limit - best_.work - reserve_;
        start<max_transmit - 1>();
        best_.work = work_limit - std::max<std::int64_t>(allowed_, 0) - reserve_;
        return allowed_ >= 0;
    }

private:
    // The nodes between two looks for an interruption.
    static constexpr std::int64_t ration = 1 << 16;

    // The doubles that hold the centres of this many layers, in whole vectors of any size.
    static constexpr int padded(int layers) { return (2 * layers + 7) / 8 * 8; }

    static const double* doubles(const std::array<complex, max_transmit>& values)
    {
        return reinterpret_cast<const double*>(values.data());
    }

    template <int Layer>
    void start()
    {
        if (Layer == problem_.layers - 1)
            visit<Layer>(doubles(problem_.centre), 0);
        else if constexpr (Layer > 0)
            start<Layer - 1>();
    }

    // Counts two nodes. When none are left, the sphere collapses, which ends every loop.
    HWY_INLINE bool spend()
    {
        allowed_ -= 2;
        if (HWY_UNLIKELY(allowed_ < 0))
            draw_on_reserve();
        return allowed_ >= 0;
    }

    HWY_NOINLINE void draw_on_reserve()
    {
        stop_if_interrupted();
        const std::int64_t drawn = std::min(reserve_, ration);
        reserve_ -= drawn;
        allowed_ += drawn;
        if (allowed_ < 0)
            radius_ = -1;
    }

    template <int Layer>
    HWY_INLINE void visit(const double* HWY_RESTRICT centres, double above)
    {
        const double re = centres[2 * Layer];
        const double im = centres[2 * Layer + 1];
        const float* columns = grid_.columns.nearest_first(re);
        const float* rows = grid_.rows.nearest_first(im);
        const double weight = problem_.weight[Layer];
        const double with_column = above + weight * square(re - *columns);
        if (!(with_column + weight * square(im - *rows) < radius_))
            return;
        if constexpr (Layer > 0)
            expand<Layer>(centres, above, columns, rows);
        else if (spend()) {
            taken_[0] = {*columns, *rows};
            best_.distance = radius_ = with_column + weight * square(im - *rows);
            for (int k = 0; k < problem_.layers; ++k)
                best_.symbols[k] = grid_.symbol(int(taken_[k].real()), int(taken_[k].imag()));
        }
    }

    // The infinity that ends each axis fails the tests against the radius, also as a NaN.
    template <int Layer>
    HWY_NOINLINE void expand(const double* HWY_RESTRICT centres, double above, const float* column,
                             const float* rows)
    {
        const hn::CappedTag<double, 8> tag;
        const double re = centres[2 * Layer];
        const double im = centres[2 * Layer + 1];
        const double weight = problem_.weight[Layer];
        const double* coupling = doubles(problem_.coupling[Layer]);
        const double nearest_row = weight * square(im - *rows);
        alignas(64) double below[padded(Layer)];
        double with_column = above + weight * square(re - *column);
        do {
            const float* row = rows;
            double distance = with_column + nearest_row;
            do {
                if (!spend())
                    return;
                taken_[Layer] = {*column, *row};
                for (int i = 0; i < 2 * Layer; i += hn::MaxLanes(tag))
                    hn::Store(hn::Load(tag, centres + i) -
                                  hn::Load(tag, coupling + i) * hn::Set(tag, *column) -
                                  hn::Load(tag, turned_[Layer] + i) * hn::Set(tag, *row),
                              tag, below + i);
                visit<Layer - 1>(below, distance);
                distance = with_column + weight * square(im - *++row);
            } while (distance < radius_);
            with_column = above + weight * square(re - *++column);
        } while (with_column + nearest_row < radius_);
    }

    alignas(64) double turned_[max_transmit][2 * max_transmit]; // the couplings times i
    const triangle& problem_;
    const qam_grid& grid_;
    answer& best_;
    double radius_ = 0;
    std::int64_t allowed_ = 0;
    std::int64_t reserve_ = 0;
    std::array<sample, max_transmit> taken_;
};

} // namespace

void walk_grid(const grid_tree& tree, std::int64_t max_work, answer& best)
{
    grid_walk walk(tree, best);
    search_without_noise_variance(
        best, tree.problem, 1, max_work,
        [&](double radius, std::int64_t work_limit) { return walk.search(radius, work_limit); });
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::mimo {

HWY_EXPORT(walk_grid);

answer grid_search(const grid_tree& tree, std::int64_t max_work)
{
    answer best;
    HWY_DYNAMIC_DISPATCH(walk_grid)(tree, max_work, best);
    if (!best.certified)
        finish_greedily(tree, best);
    return best;
}

} // namespace gr::mldecode::mimo
#endif
