// SPDX-License-Identifier: GPL-3.0-or-later

// Moving numbers one by one takes a third of the time of 2x2 QPSK, so the usual shapes are shuffled
// in vectors. Prefetching brings the next block from memory while this one is worked on.

#include "mimo/treeless/transposition.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mimo/treeless/transposition.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::mimo::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class Value>
HWY_INLINE void copy_strided(const Value* from, std::size_t from_stride, Value* to,
                             std::size_t to_stride, int begin, int end)
{
    if (from_stride == 1 && to_stride == 1) {
        std::copy(from + begin, from + end, to + begin);
        return;
    }
    // As bytes, a complex number is one move.
#pragma GCC unroll 4
    for (int i = begin; i < end; ++i)
        std::memcpy(to + i * to_stride, from + i * from_stride, sizeof(Value));
}

#if HWY_TARGET != HWY_SCALAR
// These two return the number of positions that they copied.
template <int Rows>
int deinterleave(block_row<sample>* rows, const sample* array, int count)
{
    // A lane holds the bits of one complex number.
    constexpr hn::CappedTag<double, 4> pairs;
    constexpr int lanes = hn::MaxLanes(pairs);
    int first = 0;
    for (; first + lanes <= count; first += lanes) {
        const auto* from = reinterpret_cast<const double*>(array + first * Rows);
        for (int i = 0; i < lanes * Rows; i += 64 / sizeof(double))
            __builtin_prefetch(from + block_width * Rows + i);
        hn::Vec<decltype(pairs)> parts[Rows];
        if constexpr (Rows == 2)
            hn::LoadInterleaved2(pairs, from, parts[0], parts[1]);
        else
            hn::LoadInterleaved4(pairs, from, parts[0], parts[1], parts[2], parts[3]);
        for (int row = 0; row < Rows; ++row)
            hn::Store(parts[row], pairs, reinterpret_cast<double*>(rows[row].at + first));
    }
    return first;
}

int interleave_four(const block_row<float>* rows, float* array, std::size_t stride, int count)
{
    constexpr hn::FixedTag<float, 4> four;
    int first = 0;
    for (; first + 4 <= count; first += 4) {
        __builtin_prefetch(array + (first + block_width) * stride, 1);
        alignas(16) float square[4][4];
        hn::StoreInterleaved4(hn::Load(four, rows[0].at + first),
                              hn::Load(four, rows[1].at + first),
                              hn::Load(four, rows[2].at + first),
                              hn::Load(four, rows[3].at + first), four, &square[0][0]);
        for (int i = 0; i < 4; ++i)
            hn::StoreU(hn::Load(four, square[i]), four, array + (first + i) * stride);
    }
    return first;
}
#endif

} // namespace

void fill_rows_by_lanes(std::vector<block_row<sample>>& rows, const sample* array,
                        std::size_t position_stride, std::size_t row_stride, int count)
{
    int done = 0;
#if HWY_TARGET != HWY_SCALAR
    if (row_stride == 1 && position_stride == rows.size() && rows.size() == 2)
        done = deinterleave<2>(rows.data(), array, count);
    if (row_stride == 1 && position_stride == rows.size() && rows.size() == 4)
        done = deinterleave<4>(rows.data(), array, count);
#endif
    for (std::size_t row = 0; done < count && row < rows.size(); ++row)
        copy_strided(array + row * row_stride, position_stride, rows[row].at, 1, done, count);
}

void fill_array_by_lanes(const std::vector<block_row<float>>& rows, float* array,
                         std::size_t position_stride, std::size_t row_stride, int count)
{
    std::size_t shuffled_rows = 0;
    int done = 0;
#if HWY_TARGET != HWY_SCALAR
    for (; row_stride == 1 && shuffled_rows + 4 <= rows.size(); shuffled_rows += 4)
        done = interleave_four(&rows[shuffled_rows], array + shuffled_rows, position_stride, count);
#endif
    for (std::size_t row = 0; row < rows.size(); ++row)
        copy_strided(rows[row].at, 1, array + row * row_stride, position_stride,
                     row < shuffled_rows ? done : 0, count);
}

} // namespace gr::mldecode::mimo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::mimo {

HWY_EXPORT(fill_rows_by_lanes);
HWY_EXPORT(fill_array_by_lanes);

void fill_rows(std::vector<block_row<sample>>& rows, const sample* array,
               std::size_t position_stride, std::size_t row_stride, int count)
{
    HWY_DYNAMIC_DISPATCH(fill_rows_by_lanes)(rows, array, position_stride, row_stride, count);
}

void fill_array(const std::vector<block_row<float>>& rows, float* array,
                std::size_t position_stride, std::size_t row_stride, int count)
{
    HWY_DYNAMIC_DISPATCH(fill_array_by_lanes)(rows, array, position_stride, row_stride, count);
}

} // namespace gr::mldecode::mimo
#endif
