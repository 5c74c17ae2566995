// SPDX-License-Identifier: GPL-3.0-or-later

// Modified Gram-Schmidt, once with each stream as the last column, and a vector to each lane.
//
// What is left of the last column gives that stream's zero-forcing estimate and its weight. With
// one stream, that is maximum-ratio combining, and with a row of ridge under each other column it
// is unbiased MMSE. Inner products weigh each antenna by the inverse of its noise variance, so the
// results do not depend on the gain.

#include "mimo/treeless/projection.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mimo/treeless/projection.cc"
#include <hwy/foreach_target.h>

#include "common/complex_lanes-inl.h"
#include "common/unrolling-inl.h"
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using namespace complex_lanes::HWY_NAMESPACE;
using mldecode::HWY_NAMESPACE::unrolling::repeat;

// Between these channel energies over the noise, no term overflows, and none that counts vanishes.
constexpr float least_energy = 1e-12F, most_energy = 1e24F;
// Received energy over that expected. Far outside the constellation, a ratio is a small difference
// of large distances; at this bound it keeps about five digits.
constexpr float most_excess = 4096;
// Shares of the channel's energy. Below the first, a column counts as zero. Below the second, a
// linear filter would depend on rounding errors.
constexpr float least_pivot_share = 1e-20F, least_filter_share = 1e-8F;

HWY_INLINE reals all(float value)
{
    return hn::Set(floats, value);
}
HWY_INLINE complexes all(sample value)
{
    return {all(value.real()), all(value.imag())};
}

HWY_INLINE complexes minus(const complexes& a, const complexes& b)
{
    return {a.re - b.re, a.im - b.im};
}
HWY_INLINE complexes scaled(const complexes& a, reals factor)
{
    return {a.re * factor, a.im * factor};
}
HWY_INLINE complexes product(const complexes& a, const complexes& b)
{
    return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
HWY_INLINE complexes minus_product(const complexes& from, const complexes& a, const complexes& b)
{
    return {hn::MulAdd(a.im, b.im, hn::NegMulAdd(a.re, b.re, from.re)),
            hn::NegMulAdd(a.im, b.re, hn::NegMulAdd(a.re, b.im, from.im))};
}

// `Rows` is their number if that is known when compiling, or else 0.
template <int Streams, std::size_t Rows>
class lane_group
{
public:
    HWY_INLINE lane_group(vector_block& block, int first)
        : block_(block), first_(first), receive_(block.receive),
          rows_(receive_ + (block.ridge > 0 ? Streams - 1 : 0))
    {
    }

    // Returns the lanes that floats cannot serve.
    HWY_INLINE position_set project()
    {
        load();
        reals least_pivot = channel_energy_;
        repeat<unrolled(Streams)>(Streams, [&](int stream) MLDECODE_INLINED {
            least_pivot = hn::Min(least_pivot, isolate(stream));
        });
        const reals most_received = channel_energy_ * all(most_excess * block_.point_energy);
        auto sound = hn::And(channel_energy_ > all(least_energy), received_energy_ < most_received);
        sound = hn::And(sound, most_received < all(most_energy * most_excess));
        if (!block_.joint)
            sound = hn::And(sound, least_pivot > channel_energy_ * all(least_filter_share));
        std::uint8_t unsound[8]{};
        hn::StoreMaskBits(floats, hn::Not(sound), unsound);
        return unsound[0] | unsound[1] << 8;
    }

private:
    static constexpr std::size_t most_rows = Rows ? Rows : max_receive + Streams - 1;
    // The channel's columns, and then the received vector.
    using matrix = complexes[Streams + 1][most_rows];

    // Unrolling the larger channels would only make the build slow.
    static constexpr std::size_t unrolled(std::size_t count) { return Streams <= 2 ? count : 0; }

    HWY_INLINE complexes get(const block_row<sample>& row) const
    {
        const auto* parts = reinterpret_cast<const float*>(row.at + first_);
        return unzip(hn::Load(floats, parts), hn::Load(floats, parts + lanes));
    }
    HWY_INLINE void put(block_row<float>& row, reals value) const
    {
        hn::Store(value, floats, row.at + first_);
    }
    HWY_INLINE void put(distance_term& term, reals weight, const complexes& centre) const
    {
        put(term.weight, weight);
        put(term.re, centre.re);
        put(term.im, centre.im);
    }

    HWY_INLINE void load()
    {
        repeat<Rows>(receive_, [&](std::size_t row) MLDECODE_INLINED {
            precision_[row] = all(1.0F) / hn::Load(floats, block_.variances[row].at + first_);
            for (int j = 0; j < Streams; ++j)
                given_[j][row] = get(block_.channels[row * Streams + j]);
            given_[Streams][row] = product(get(block_.received[row]), all(block_.per_unit));
        });
        channel_energy_ = energy_of(given_[0], receive_);
        for (int j = 1; j < Streams; ++j)
            channel_energy_ += energy_of(given_[j], receive_);
        received_energy_ = energy_of(given_[Streams], receive_);
        if constexpr (Rows == 0)
            for (std::size_t row = receive_; row < rows_; ++row)
                precision_[row] = all(block_.ridge);
    }

    // The precision comes first, since a sample's square may not fit a float.
    HWY_INLINE complexes inner_product(const complexes* a, const complexes* b,
                                       std::size_t rows) const
    {
        complexes sum = scaled(b[0], a[0].re * precision_[0]);
        for (std::size_t row = 0; row < (Rows ? Rows : rows); ++row) {
            const complexes weighted = scaled(a[row], precision_[row]);
            if (row > 0)
                sum = {hn::MulAdd(weighted.re, b[row].re, sum.re),
                       hn::MulAdd(weighted.re, b[row].im, sum.im)};
            sum = {hn::MulAdd(weighted.im, b[row].im, sum.re),
                   hn::NegMulAdd(weighted.im, b[row].re, sum.im)};
        }
        return sum;
    }
    HWY_INLINE reals energy_of(const complexes* column, std::size_t rows) const
    {
        return inner_product(column, column, rows).re;
    }

    HWY_INLINE reals unless_zero(reals pivot, reals value) const
    {
        return hn::IfThenElseZero(pivot > channel_energy_ * all(least_pivot_share), value);
    }

    // Copies the columns so that `stream` is the channel's last.
    HWY_INLINE void arrange(int stream, matrix& columns) const
    {
        repeat<unrolled(Streams + 1)>(Streams + 1, [&](int j) MLDECODE_INLINED {
            const int from = j == Streams ? j : (stream + 1 + j) % Streams;
            repeat<Rows>(receive_, [&](std::size_t row)
                                       MLDECODE_INLINED { columns[j][row] = given_[from][row]; });
            if constexpr (Rows == 0)
                for (std::size_t row = receive_; row < rows_; ++row)
                    columns[j][row] = all(sample(row == receive_ + j));
        });
    }

    // Returns the energy of column k, and gives each later column's coefficient along it.
    HWY_INLINE reals measure(int k, const matrix& columns, complexes* along) const
    {
        const reals pivot = energy_of(columns[k], rows_);
        const reals inverse = unless_zero(pivot, all(1.0F) / pivot);
        for (int j = k + 1; j <= Streams; ++j)
            along[j] = scaled(inner_product(columns[k], columns[j], rows_), inverse);
        return pivot;
    }

    // Writes the stream's terms, with a correlation for its own centre. Returns the least pivot.
    HWY_INLINE reals isolate(int stream) const
    {
        stream_rows& out = block_.streams[stream];
        const complexes origin = all(block_.origin);
        matrix columns;
        complexes along[Streams + 1];
        arrange(stream, columns);
        reals least_pivot = channel_energy_;
        repeat<unrolled(Streams - 1)>(Streams - 1, [&](int k) MLDECODE_INLINED {
            const reals pivot = measure(k, columns, along);
            least_pivot = hn::Min(least_pivot, pivot);
            repeat<Rows>(rows_, [&](std::size_t row) MLDECODE_INLINED {
                for (int j = k + 1; j <= Streams; ++j)
                    columns[j][row] = minus_product(columns[j][row], columns[k][row], along[j]);
            });
            if constexpr (Streams == 2) {
                put(out.other, pivot, minus_product(minus(along[2], origin), along[1], origin));
                put(out.coupling_re, along[1].re);
                put(out.coupling_im, along[1].im);
            }
        });
        const reals pivot = energy_of(columns[Streams - 1], rows_);
        const complexes correlation = inner_product(columns[Streams - 1], columns[Streams], rows_);
        put(out.own, pivot,
            {unless_zero(pivot, correlation.re), unless_zero(pivot, correlation.im)});
        return hn::Min(least_pivot, pivot);
    }

    matrix given_;
    reals precision_[most_rows];
    reals channel_energy_, received_energy_;
    vector_block& block_;
    std::size_t first_, receive_, rows_;
};

// In a loop of their own, these divisions overlap. At the end of a lane group they would stall it.
HWY_INLINE void divide_correlations(distance_term& term, sample origin, int count)
{
    for (int first = 0; first < count; first += lanes) {
        const reals weight = hn::Load(floats, term.weight.at + first);
        const reals inverse = all(1.0F) / hn::Max(weight, all(least_energy * least_pivot_share));
        float* re = term.re.at + first;
        float* im = term.im.at + first;
        hn::Store(hn::MulSub(hn::Load(floats, re), inverse, all(origin.real())), floats, re);
        hn::Store(hn::MulSub(hn::Load(floats, im), inverse, all(origin.imag())), floats, im);
    }
}

template <int Streams, std::size_t Rows = 0>
HWY_NOINLINE position_set project_all(vector_block& block, int count)
{
    position_set unsound = 0;
    for (int first = 0; first < count; first += lanes)
        unsound |= lane_group<Streams, Rows>(block, first).project() << first;
    for (stream_rows& stream : block.streams)
        divide_correlations(stream.own, block.origin, count);
    return unsound;
}

} // namespace

position_set project_lanes(vector_block& block, int count)
{
    switch (block.transmit) {
    case 1:
        return project_all<1>(block, count);
    case 2:
        // A 2x2 channel stays in registers.
        return block.receive == 2 && block.ridge == 0 ? project_all<2, 2>(block, count)
                                                      : project_all<2>(block, count);
    case 3:
        return project_all<3>(block, count);
    default:
        return project_all<most_treeless_streams>(block, count);
    }
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::mimo {

HWY_EXPORT(project_lanes);

position_set project_streams(vector_block& block, int count)
{
    return HWY_DYNAMIC_DISPATCH(project_lanes)(block, count);
}

} // namespace gr::mldecode::mimo
#endif
