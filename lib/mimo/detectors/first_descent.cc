// SPDX-License-Identifier: GPL-3.0-or-later

// Successive cancellation, one vector to a lane, with a proof where it is right.
//
// Any other path leaves this one at some layer, and its branch metric there is at least that of the
// second nearest point. On a clean signal that alone is more than the whole of this path.

#include "mimo/detectors/first_descent.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mimo/detectors/first_descent.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using tag = hn::CappedTag<double, batch_size>;
using reals = hn::Vec<tag>;

// The nearest coordinate on an axis, and the squared distances to it and to the second nearest.
struct slice {
    reals place, nearest, second;
};

HWY_INLINE slice slice_axis(reals centre, int size)
{
    const reals zero = hn::Zero(tag());
    const reals one = hn::Set(tag(), 1.0);
    const reals last = hn::Set(tag(), size - 1.0);
    const reals never = hn::Set(tag(), 1e300);
    // Written as tests, which turn a NaN into 0 on every instruction set.
    const reals inside = hn::IfThenElseZero(centre > zero, centre);
    const reals place = hn::Round(hn::IfThenElse(inside < last, inside, last));
    const reals error = centre - place;
    const reals below = hn::IfThenElse(place > zero, (error + one) * (error + one), never);
    const reals above = hn::IfThenElse(place < last, (error - one) * (error - one), never);
    return {place, error * error, hn::Min(below, above)};
}

HWY_INLINE reals get(const real_lanes& from, int lane)
{
    return hn::Load(tag(), from.lane + lane);
}

} // namespace

void descend_lanes(const batch_state& batch, const qam_grid& grid, int count, first_descent& result)
{
    for (int lane = 0; lane < count; lane += hn::Lanes(tag())) {
        reals distance = hn::Zero(tag());
        reals least_other = hn::Set(tag(), infinity);
        for (int k = batch.transmit - 1; k >= 0; --k) {
            const layer_lanes& layer = batch.layers[k];
            reals re = get(layer.centre.re, lane);
            reals im = get(layer.centre.im, lane);
            for (int j = batch.transmit - 1; j > k; --j) {
                const complex_lanes& coupling = batch.matrix[j * batch.rows + k];
                const reals column = get(result.places[j].re, lane);
                const reals row = get(result.places[j].im, lane);
                re = re - (get(coupling.re, lane) * column - get(coupling.im, lane) * row);
                im = im - (get(coupling.re, lane) * row + get(coupling.im, lane) * column);
            }
            const slice column = slice_axis(re, grid.columns.size());
            const slice row = slice_axis(im, grid.rows.size());
            hn::Store(column.place, tag(), result.places[k].re.lane + lane);
            hn::Store(row.place, tag(), result.places[k].im.lane + lane);
            const reals weight = get(layer.weight, lane);
            const reals second = hn::Min(column.second + row.nearest, column.nearest + row.second);
            least_other = hn::Min(least_other, distance + weight * second);
            distance = distance + weight * (column.nearest + row.nearest);
        }
        hn::Store(distance, tag(), result.distance.lane + lane);
        hn::Store(least_other, tag(), result.least_other.lane + lane);
    }
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::mimo {

HWY_EXPORT(descend_lanes);

void first_descent::run(const batch_state& batch, const qam_grid& grid, int count)
{
    HWY_DYNAMIC_DISPATCH(descend_lanes)(batch, grid, count, *this);
}

} // namespace gr::mldecode::mimo
#endif
