// SPDX-License-Identifier: GPL-3.0-or-later

// Joins alpha and beta into the max-log LLR of each input of a round.
//
// A position between rounds names all of the round's inputs. So the least totals of the two halves
// of the positions settle the highest bit, and folding one half onto the other leaves the same
// question for the next.

#include "conv/bcjr/forward_backward.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/bcjr/llr_kernel.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "conv/trellis/metric_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

using namespace metric_lanes;

template <class Metric>
struct joiner {
    using tag = tag_for<Metric>;
    using vector = hn::Vec<tag>;
    static constexpr std::size_t lanes = hn::MaxLanes(tag());
    static constexpr std::size_t lane_bits = __builtin_ctz(lanes);

    // The least of the lanes whose number has this bit clear, less the least of the others.
    static HWY_INLINE float difference_by(std::size_t bit, vector totals)
    {
        // In this order, two bits share most of their steps.
        repeat<lane_bits>(lane_bits, [&](std::size_t done) MLDECODE_INLINED {
            const std::size_t other = bit < 2 ? lane_bits - 1 - done : done;
            if (other != bit)
                totals = lesser(totals, partners(totals, other));
        });
        return hn::GetLane(hn::Sub(totals, partners(totals, bit)));
    }

    static HWY_INLINE float difference(vector zero, vector one)
    {
        if constexpr (lanes == 1)
            return hn::GetLane(hn::Sub(zero, one));
        else
            return difference_by(
                0, lesser(hn::OddEven(one, zero), partners(hn::OddEven(zero, one), 0)));
    }

    // A known Memory keeps the totals in registers. Otherwise they take the place of `beta`.
    template <std::size_t Memory>
    static HWY_INLINE void join_round(std::size_t memory, const Metric* alpha, Metric* beta,
                                      float* llrs)
    {
        const tag d;
        constexpr std::size_t known_vectors = Memory ? (std::size_t{1} << Memory) / lanes : 0;
        HWY_ALIGN Metric local[std::size_t{1} << Memory];
        Metric* const totals = Memory ? local : beta;
        repeat<known_vectors>(
            (std::size_t{1} << memory) / lanes, [&](std::size_t index) MLDECODE_INLINED {
                const std::size_t at = index * lanes;
                hn::Store(sum(hn::Load(d, alpha + at), hn::Load(d, beta + at)), d, totals + at);
            });
        repeat<Memory>(memory, [&](std::size_t done) MLDECODE_INLINED {
            const std::size_t bit = memory - 1 - done;
            const std::size_t half = std::size_t{1} << bit;
            if (half < lanes)
                return;
            vector zero = hn::Load(d, totals);
            vector one = hn::Load(d, totals + half);
            hn::Store(lesser(zero, one), d, totals);
            for (std::size_t at = lanes; at < half; at += lanes) {
                const vector lower = hn::Load(d, totals + at);
                const vector higher = hn::Load(d, totals + half + at);
                zero = lesser(zero, lower);
                one = lesser(one, higher);
                hn::Store(lesser(lower, higher), d, totals + at);
            }
            llrs[bit] = difference(zero, one);
        });
        const vector folded = hn::Load(d, totals);
        repeat<lane_bits>(lane_bits, [&](std::size_t bit) MLDECODE_INLINED {
            llrs[bit] = difference_by(bit, folded);
        });
    }

    static void run(int memory, const Metric* alpha, Metric* beta, step rounds, float* llrs)
    {
        for (step round = 0; round < rounds; ++round) {
            const step row = round << memory;
            if (lanes > 1 && memory == 6)
                join_round<6>(6, alpha + row, beta + row, llrs + round * memory);
            else
                join_round<0>(memory, alpha + row, beta + row, llrs + round * memory);
        }
    }
};

void join_floats(int memory, const float* alpha, float* beta, step rounds, float* llrs)
{
    joiner<float>::run(memory, alpha, beta, rounds, llrs);
}

void join_integers(int memory, const std::int16_t* alpha, std::int16_t* beta, step rounds,
                   float* llrs)
{
    joiner<std::int16_t>::run(memory, alpha, beta, rounds, llrs);
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(join_floats);
HWY_EXPORT(join_integers);

void join_alpha_and_beta(int memory, const float* alpha, float* beta, step rounds, float* llrs)
{
    HWY_DYNAMIC_DISPATCH(join_floats)(memory, alpha, beta, rounds, llrs);
}

void join_alpha_and_beta(int memory, const std::int16_t* alpha, std::int16_t* beta, step rounds,
                         float* llrs)
{
    HWY_DYNAMIC_DISPATCH(join_integers)(memory, alpha, beta, rounds, llrs);
}

} // namespace gr::mldecode::conv
#endif
