// SPDX-License-Identifier: GPL-3.0-or-later

// Householder QR with sorted columns (Fukatani, Matsumoto and Uyematsu, "Two Methods for Decreasing
// the Computational Complexity of the MIMO ML Decoder", section 3).
//
// Each lane sorts its own columns, through masked swaps. Q is never formed: a received vector goes
// through the same reflections. No operation is fused, so every instruction set rounds alike.

#include "mimo/qr/sorted_qr.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mimo/qr/sorted_qr.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using tag = hn::CappedTag<double, batch_size>;
using reals = hn::Vec<tag>;
using mask = hn::Mask<tag>;

// Stands in for a zero diagonal. It is far below any float, yet dividing by it overflows nothing.
constexpr double least_diagonal = 1e-60;

struct complexes {
    reals re, im;
};

HWY_INLINE reals all(double value)
{
    return hn::Set(tag(), value);
}
HWY_INLINE complexes all(complex value)
{
    return {all(value.real()), all(value.imag())};
}
HWY_INLINE complexes plus(complexes a, complexes b)
{
    return {a.re + b.re, a.im + b.im};
}
HWY_INLINE complexes minus(complexes a, complexes b)
{
    return {a.re - b.re, a.im - b.im};
}
HWY_INLINE complexes scaled(complexes a, reals factor)
{
    return {a.re * factor, a.im * factor};
}
HWY_INLINE complexes product(complexes a, complexes b)
{
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
HWY_INLINE complexes conjugate_product(complexes conjugated, complexes b)
{
    return {conjugated.re * b.re + conjugated.im * b.im,
            conjugated.re * b.im - conjugated.im * b.re};
}
HWY_INLINE reals power(complexes a)
{
    return a.re * a.re + a.im * a.im;
}

// Works on as many of the batch's lanes as a vector holds.
class lane_group
{
public:
    lane_group(batch_state& state, int first_lane)
        : state_(state), layers_(state.layers.data()), columns_(state.transmit), rows_(state.rows),
          first_(first_lane)
    {
    }

    void factor() const
    {
        complex_lanes* matrix = state_.matrix.data();
        put(state_.channel_energy, measure_columns(matrix));
        if (state_.order == ordering::optimal)
            rank_optimally();
        if (state_.order == ordering::optimal || state_.order == ordering::norm)
            for (int k = 0; k < columns_; ++k)
                bring_weakest_to(k, matrix);
        triangulate(matrix, state_.order == ordering::sorted_qr);
        normalise_rows();
    }

    void rotate() const
    {
        complex_lanes* received = state_.received.data();
        put(state_.total_energy, get(state_.channel_energy) + energy_from(0, received));
        for (int k = 0; k < columns_; ++k) {
            layer_lanes& layer = layers_[k];
            reflect(k, &state_.matrix[k * rows_], received);
            put(layer.centre, minus(product(get(layer.scale), get(received[k])), get(layer.shift)));
        }
        put(state_.outside, energy_from(columns_, received));
    }

private:
    HWY_INLINE reals get(const real_lanes& from) const
    {
        return hn::Load(tag(), from.lane + first_);
    }
    HWY_INLINE complexes get(const complex_lanes& from) const
    {
        return {get(from.re), get(from.im)};
    }
    HWY_INLINE void put(real_lanes& to, reals value) const
    {
        hn::Store(value, tag(), to.lane + first_);
    }
    HWY_INLINE void put(complex_lanes& to, complexes value) const
    {
        put(to.re, value.re);
        put(to.im, value.im);
    }
    HWY_INLINE void swap_where(mask chosen, real_lanes& a, real_lanes& b) const
    {
        const reals old_a = get(a);
        const reals old_b = get(b);
        put(a, hn::IfThenElse(chosen, old_b, old_a));
        put(b, hn::IfThenElse(chosen, old_a, old_b));
    }

    HWY_INLINE reals energy_from(int first_row, const complex_lanes* column) const
    {
        reals sum = all(0.0);
        for (int row = first_row; row < rows_; ++row)
            sum = sum + power(get(column[row]));
        return sum;
    }

    // Numbers the columns as they stand, notes their energies, and returns the sum.
    reals measure_columns(const complex_lanes* matrix) const
    {
        reals total = all(0.0);
        for (int j = 0; j < columns_; ++j) {
            const reals column = energy_from(0, matrix + j * rows_);
            put(layers_[j].antenna, all(double(j)));
            put(layers_[j].remaining, column);
            total = total + column;
        }
        return total;
    }

    void bring_weakest_to(int k, complex_lanes* matrix) const
    {
        reals least = get(layers_[k].remaining);
        reals weakest = all(double(k));
        for (int j = k + 1; j < columns_; ++j) {
            const mask weaker = get(layers_[j].remaining) < least;
            least = hn::IfThenElse(weaker, get(layers_[j].remaining), least);
            weakest = hn::IfThenElse(weaker, all(double(j)), weakest);
        }
        for (int j = k + 1; j < columns_; ++j) {
            const mask chosen = weakest == all(double(j));
            swap_where(chosen, layers_[k].remaining, layers_[j].remaining);
            swap_where(chosen, layers_[k].antenna, layers_[j].antenna);
            complex_lanes* a = matrix + k * rows_;
            complex_lanes* b = matrix + j * rows_;
            for (int row = 0; row < rows_; ++row) {
                swap_where(chosen, a[row].re, b[row].re);
                swap_where(chosen, a[row].im, b[row].im);
            }
        }
    }

    // Turns column k, from the diagonal down, into the vector that reflects it onto the diagonal.
    HWY_INLINE void make_reflection(int k, complex_lanes* column) const
    {
        const complexes top = get(column[k]);
        const reals length = hn::Sqrt(energy_from(k, column));
        const reals top_length = hn::Sqrt(power(top));
        const mask has_phase = top_length > all(1e-40 * least_diagonal);
        const reals inverse = all(1.0) / top_length;
        const complexes phase = {hn::IfThenElse(has_phase, top.re * inverse, all(1.0)),
                                 hn::IfThenElseZero(has_phase, top.im * inverse)};
        const mask reflects = length > all(least_diagonal);
        layer_lanes& layer = layers_[k];
        put(column[k], plus(top, scaled(phase, length)));
        put(layer.reflection,
            hn::IfThenElseZero(reflects, all(1.0) / (length * (length + top_length))));
        put(layer.diagonal, hn::IfThenElse(reflects, length, all(least_diagonal)));
        put(layer.turn, {hn::Neg(phase.re), phase.im});
    }

    HWY_INLINE void reflect(int k, const complex_lanes* vector, complex_lanes* column) const
    {
        complexes along = conjugate_product(get(vector[k]), get(column[k]));
        for (int row = k + 1; row < rows_; ++row)
            along = plus(along, conjugate_product(get(vector[row]), get(column[row])));
        along = scaled(along, get(layers_[k].reflection));
        for (int row = k; row < rows_; ++row)
            put(column[row], minus(get(column[row]), product(get(vector[row]), along)));
    }

    void triangulate(complex_lanes* matrix, bool sorted) const
    {
        for (int k = 0; k < columns_; ++k) {
            if (sorted)
                bring_weakest_to(k, matrix);
            make_reflection(k, matrix + k * rows_);
            for (int j = k + 1; j < columns_; ++j) {
                complex_lanes* column = matrix + j * rows_;
                reflect(k, matrix + k * rows_, column);
                if (sorted)
                    put(layers_[j].remaining, get(layers_[j].remaining) - power(get(column[k])));
            }
        }
    }

    // Divides each row of R by its diagonal, and changes to the constellation's coordinates.
    void normalise_rows() const
    {
        const complexes per_unit = all(state_.per_unit);
        const complexes origin = all(state_.origin);
        for (int k = 0; k < columns_; ++k) {
            layer_lanes& layer = layers_[k];
            const reals diagonal = get(layer.diagonal);
            const complexes divisor = scaled(get(layer.turn), all(1.0) / diagonal);
            complexes row_sum = all(complex(1));
            reals extent = get(layer.reflection);
            for (int j = k + 1; j < columns_; ++j) {
                complex_lanes& entry = state_.matrix[j * rows_ + k];
                const complexes coupling = product(get(entry), divisor);
                put(entry, coupling);
                row_sum = plus(row_sum, coupling);
                extent = extent + hn::Abs(coupling.re) + hn::Abs(coupling.im);
            }
            // A row of zeros adds the same to every path, which would only keep paths alive.
            put(layer.weight, hn::IfThenElseZero(extent > all(0.0),
                                                 diagonal * diagonal * all(energy(state_.unit))));
            put(layer.scale, product(divisor, per_unit));
            put(layer.shift, product(row_sum, origin));
        }
    }

    // Sets the keys to the order that maximises the least diagonal entry. Its last column is the
    // one farthest from the span of the others, which has the shortest dual vector; and so on. So
    // it is the reverse of the order that sorted QR gives the dual basis, the columns of R^-H.
    void rank_optimally() const
    {
        complex_lanes* trial = state_.trial.data();
        complex_lanes* dual = state_.dual.data();
        for (int i = 0; i < columns_ * rows_; ++i) {
            put(trial[i], get(state_.matrix[i]));
            put(dual[i], all(complex(0)));
        }
        triangulate(trial, false);
        const reals least = hn::Sqrt(get(state_.channel_energy)) * all(1e-7);
        for (int k = 0; k < columns_; ++k) {
            const complexes divisor =
                scaled(get(layers_[k].turn), all(1.0) / hn::Max(get(layers_[k].diagonal), least));
            for (int j = 0; j <= k; ++j) {
                complexes rest = all(complex(j == k));
                for (int i = j; i < k; ++i)
                    rest = minus(rest, conjugate_product(get(trial[k * rows_ + i]),
                                                         get(dual[j * rows_ + i])));
                put(dual[j * rows_ + k], conjugate_product(divisor, rest));
            }
        }
        measure_columns(dual);
        triangulate(dual, true);
        for (int j = 0; j < columns_; ++j) {
            reals key = all(0.0);
            for (int k = 0; k < columns_; ++k)
                key =
                    hn::IfThenElse(get(layers_[k].antenna) == all(double(j)), all(double(-k)), key);
            put(layers_[j].remaining, key);
        }
        for (int j = 0; j < columns_; ++j)
            put(layers_[j].antenna, all(double(j)));
    }

    batch_state& state_;
    layer_lanes* layers_;
    int columns_, rows_, first_;
};

} // namespace

void factor_lanes(batch_state& state, int count)
{
    for (int lane = 0; lane < count; lane += hn::Lanes(tag()))
        lane_group(state, lane).factor();
}

void rotate_lanes(batch_state& state, int count)
{
    for (int lane = 0; lane < count; lane += hn::Lanes(tag()))
        lane_group(state, lane).rotate();
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::mimo {

HWY_EXPORT(factor_lanes);
HWY_EXPORT(rotate_lanes);

void factor_channels(batch_state& state, int count)
{
    HWY_DYNAMIC_DISPATCH(factor_lanes)(state, count);
}

void rotate_received(batch_state& state, int count)
{
    HWY_DYNAMIC_DISPATCH(rotate_lanes)(state, count);
}

} // namespace gr::mldecode::mimo
#endif
