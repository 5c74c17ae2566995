// SPDX-License-Identifier: GPL-3.0-or-later

// A row's bits run along the lanes. Rows that are shorter than a vector take narrower ones.

#include "block/polar/updates.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "block/polar/updates.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::block::updates::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Runs Loop::run with the widest vectors that a row of `size`, a power of two, fills.
template <class Loop, class... Arguments>
HWY_INLINE void in_vectors(int size, Arguments... arguments)
{
    if (size >= 8)
        Loop::run(hn::CappedTag<float, 8>(), size, arguments...);
    else if (size == 4)
        Loop::run(hn::CappedTag<float, 4>(), 4, arguments...);
    else if (size == 2)
        Loop::run(hn::CappedTag<float, 2>(), 2, arguments...);
    else
        Loop::run(hn::CappedTag<float, 1>(), 1, arguments...);
}

struct left_loop {
    template <class D>
    static HWY_INLINE void run(D d, int half, const float* parent, int paths, float* child)
    {
        for (int path = 0; path < paths; ++path, parent += 2 * half, child += half)
            for (int i = 0; i < half; i += hn::Lanes(d)) {
                const auto a = hn::LoadU(d, parent + i), b = hn::LoadU(d, parent + half + i);
                const auto least = hn::Min(hn::Abs(a), hn::Abs(b));
                hn::StoreU(hn::CopySignToAbs(least, hn::Xor(a, b)), d, child + i);
            }
    }
};

struct right_loop {
    template <class D>
    static HWY_INLINE void run(D d, int half, const float* parent, const int* origins,
                               const float* signs, int paths, float* child)
    {
        for (int path = 0; path < paths; ++path, signs += half, child += half) {
            const float* const row = parent + 2 * half * origins[path];
            for (int i = 0; i < half; i += hn::Lanes(d))
                hn::StoreU(hn::MulAdd(hn::LoadU(d, signs + i), hn::LoadU(d, row + i),
                                      hn::LoadU(d, row + half + i)),
                           d, child + i);
        }
    }
};

struct join_loop {
    template <class D>
    static HWY_INLINE void run(D d, int half, const float* left, const int* origins,
                               const float* right, int paths, float* parent)
    {
        for (int path = 0; path < paths; ++path, right += half, parent += 2 * half)
            for (int i = 0; i < half; i += hn::Lanes(d)) {
                const auto own = hn::LoadU(d, right + i);
                hn::StoreU(hn::Mul(hn::LoadU(d, left + half * origins[path] + i), own), d,
                           parent + i);
                hn::StoreU(own, d, parent + half + i);
            }
    }
};

struct constant_loop {
    template <class D>
    static HWY_INLINE void run(D d, int size, const float* ratios, int paths, float* of_zeros,
                               float* of_ones)
    {
        for (int path = 0; path < paths; ++path, ratios += size) {
            auto negative = hn::Zero(d), positive = hn::Zero(d);
            for (int i = 0; i < size; i += hn::Lanes(d)) {
                const auto ratio = hn::LoadU(d, ratios + i);
                negative = hn::Sub(negative, hn::Min(ratio, hn::Zero(d)));
                positive = hn::Add(positive, hn::Max(ratio, hn::Zero(d)));
            }
            of_zeros[path] = hn::GetLane(hn::SumOfLanes(d, negative));
            of_ones[path] = hn::GetLane(hn::SumOfLanes(d, positive));
        }
    }
};

struct hard_loop {
    template <class D>
    static HWY_INLINE void run(D d, int size, const float* ratios, int paths, float* signs,
                               float* least)
    {
        for (int path = 0; path < paths; ++path, ratios += size, signs += size) {
            auto smallest = hn::Set(d, std::numeric_limits<float>::max());
            for (int i = 0; i < size; i += hn::Lanes(d)) {
                const auto ratio = hn::LoadU(d, ratios + i);
                smallest = hn::Min(smallest, hn::Abs(ratio));
                hn::StoreU(hn::CopySignToAbs(hn::Set(d, 1), ratio), d, signs + i);
            }
            least[path] = hn::GetLane(hn::MinOfLanes(d, smallest));
        }
    }
};

} // namespace

void left_kernel(const float* parent, int half, int paths, float* child)
{
    in_vectors<left_loop>(half, parent, paths, child);
}

void right_kernel(const float* parent, const int* origins, const float* signs, int half, int paths,
                  float* child)
{
    in_vectors<right_loop>(half, parent, origins, signs, paths, child);
}

void join_kernel(const float* left, const int* origins, const float* right, int half, int paths,
                 float* parent)
{
    in_vectors<join_loop>(half, left, origins, right, paths, parent);
}

void constant_kernel(const float* ratios, int size, int paths, float* of_zeros, float* of_ones)
{
    in_vectors<constant_loop>(size, ratios, paths, of_zeros, of_ones);
}

void hard_kernel(const float* ratios, int size, int paths, float* signs, float* least)
{
    in_vectors<hard_loop>(size, ratios, paths, signs, least);
}

} // namespace gr::mldecode::block::updates::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::block::updates {

HWY_EXPORT(left_kernel);
HWY_EXPORT(right_kernel);
HWY_EXPORT(join_kernel);
HWY_EXPORT(constant_kernel);
HWY_EXPORT(hard_kernel);

void left_ratios(const float* parent, int half, int paths, float* child)
{
    HWY_DYNAMIC_DISPATCH(left_kernel)(parent, half, paths, child);
}

void right_ratios(const float* parent, const int* origins, const float* left_signs, int half,
                  int paths, float* child)
{
    HWY_DYNAMIC_DISPATCH(right_kernel)(parent, origins, left_signs, half, paths, child);
}

void join_signs(const float* left, const int* origins, const float* right, int half, int paths,
                float* parent)
{
    HWY_DYNAMIC_DISPATCH(join_kernel)(left, origins, right, half, paths, parent);
}

void constant_metrics(const float* ratios, int size, int paths, float* of_zeros, float* of_ones)
{
    HWY_DYNAMIC_DISPATCH(constant_kernel)(ratios, size, paths, of_zeros, of_ones);
}

void hard_signs(const float* ratios, int size, int paths, float* signs, float* least)
{
    HWY_DYNAMIC_DISPATCH(hard_kernel)(ratios, size, paths, signs, least);
}

} // namespace gr::mldecode::block::updates
#endif
