// SPDX-License-Identifier: GPL-3.0-or-later

// Add-compare-select for one frame, with the metrics in registers, unrolled over the phases.
//
// Both margins of a butterfly follow from one difference, so only that is stored. It halves the
// traffic to the second-level cache, which would otherwise set the pace here and in tracing back.
// The least metric is removed a group after it is sought, so that no step waits for it.

#include "conv/trellis/known_code.h"
#include "conv/trellis/reference.h"
#include "conv/viterbi16/traceback.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/viterbi16/forward_kernel.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::viterbi16::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

void forward_kernel(const forward_job& job, progress& so_far)
{
    const int memory = job.code.memory;
    const std::uint32_t states = 1U << memory;
    const std::uint32_t half = states / 2;
    const int group = steps_in_group(memory);
    const step interval = steps_between_rescaling(memory, job.code.outputs);
    std::int16_t* const metrics = job.metrics;
    const auto find_least = [&] {
        so_far.best_position = std::min_element(metrics, metrics + states) - metrics;
        so_far.least = metrics[so_far.best_position];
    };
    std::array<int, 1 << most_memory> before{};
    std::array<int, 1 << most_memory> after{};
    for (step now = 0; now < job.steps; ++now) {
        const auto phase = static_cast<int>(now % group);
        for (std::uint32_t butterfly = 0; butterfly < half; ++butterfly)
            job.differences[now * half + butterfly] =
                static_cast<std::int16_t>(metrics[half + butterfly] - metrics[butterfly]);
        for (std::uint32_t state = 0; state < states; ++state)
            before[state] = metrics[position_of(state, phase, memory)];
        const std::int16_t* const by_label = job.branch_metrics + (now << job.code.outputs);
        add_compare_select<direction::forward>(
            memory, before.data(), after.data(), +saturated,
            [&](std::uint32_t reg) { return by_label[job.code.label(reg)]; }, no_decisions);
        for (std::uint32_t state = 0; state < states; ++state)
            metrics[position_of(state, (phase + 1) % group, memory)] =
                static_cast<std::int16_t>(after[state]);
        if (now % interval == group - 1) {
            for (std::size_t position = 0; position < states; ++position)
                metrics[position] = static_cast<std::int16_t>(metrics[position] - so_far.least);
            so_far.removed += so_far.least;
        }
        if ((now + 1) % interval == 0) {
            find_least();
            job.guesses[now / interval] = static_cast<std::uint8_t>(so_far.best_position);
        }
    }
    find_least();
    if (job.earlier)
        trace_back(*job.earlier);
}

#else

namespace hn = hwy::HWY_NAMESPACE;

struct nothing_alongside {
    template <int Turn>
    HWY_INLINE void take_turn()
    {
    }
};

// If no polynomial taps a bit of the register, butterflies that differ in it have the same labels.
// If all do, they have each other's. `Untapped` and `AllTapped` hold such bits, where they are
// known.
template <int Memory, int Outputs, unsigned Untapped = 0, unsigned AllTapped = 0>
struct forward {
    static constexpr step row = 1 << Outputs;
    static constexpr step states = 1 << Memory;
    static constexpr step half = states / 2;
    static constexpr int group = steps_in_group(Memory);
    using tag = hn::CappedTag<std::int16_t, (held_bits(Memory) > 0 ? 16 : 8)>;
    using vector = hn::Vec<tag>;
    static constexpr step lanes = hn::MaxLanes(tag());
    static constexpr step vectors = states / lanes;

    template <int Bit>
    static HWY_INLINE vector swapped(vector values)
    {
        const tag d;
        if constexpr (Bit == 3) {
            return hn::ConcatLowerUpper(d, values, values);
        } else {
            const hn::Repartition<std::uint8_t, tag> d8;
            const auto bytes = hn::And(hn::Iota(d8, 0), hn::Set(d8, 15));
            return hn::TableLookupBytes(values,
                                        hn::BitCast(d, hn::Xor(bytes, hn::Set(d8, 2 << Bit))));
        }
    }

    template <int Bit = 0>
    static HWY_INLINE vector least_of(vector values)
    {
        if constexpr (1 << Bit < lanes)
            return least_of<Bit + 1>(hn::Min(values, swapped<Bit>(values)));
        else
            return values;
    }

    // How far apart the vectors are that differ in a held bit, or 0 if it is within them.
    static constexpr step distance(int held) { return (step{1} << (bits_in_block + held)) / lanes; }

    // Puts the survivors of a vector of butterflies, for each input, where the next step wants
    // them.
    template <int Phase>
    static HWY_INLINE void place(vector zero, vector one, step v, vector (&after)[vectors])
    {
        const tag d;
        constexpr int handing_over = group - 1 - Phase;
        if constexpr (handing_over >= held_bits(Memory)) {
            constexpr step apart = distance(held_bits(Memory));
            after[2 * v - v % apart] = hn::InterleaveLower(d, zero, one);
            after[2 * v - v % apart + apart] = hn::InterleaveUpper(d, zero, one);
        } else if constexpr (constexpr step apart = distance(handing_over); apart > 0) {
            const step first = v & apart ? vectors / 2 + v - apart : v;
            after[first] = zero;
            after[first + apart] = one;
        } else {
            after[v] = hn::ConcatLowerLower(d, one, zero);
            after[vectors / 2 + v] = hn::ConcatUpperUpper(d, one, zero);
        }
    }

    // The first vector of labels that equals this one, where the second half holds the inverses.
    static constexpr step twin_of(step v, int phase)
    {
        for (int held = 0; held < held_bits(Memory); ++held) {
            const unsigned bit = 2U << held_age(held, phase, Memory);
            if (v & distance(held) && bit & (Untapped | AllTapped))
                v ^= distance(held) | (bit & AllTapped ? vectors / 2 : 0);
        }
        return v;
    }

    // Runs the steps of one group, or `steps` if those are fewer.
    template <int FirstTurn, int Phase = 0, class Alongside>
    static HWY_INLINE void advance(vector (&metrics)[vectors], const std::int16_t* labels,
                                   const std::int16_t* branch_metrics, step steps,
                                   std::int16_t* differences, Alongside& alongside)
    {
        const tag d;
        const vector table = hn::LoadDup128(d, branch_metrics);
        vector branches[vectors];
        vector after[vectors];
#pragma GCC unroll 16
        for (step v = 0; v < vectors / 2; ++v) {
#pragma GCC unroll 2
            for (step index = v; index < vectors; index += vectors / 2)
                branches[index] =
                    twin_of(index, Phase) == index
                        ? hn::TableLookupBytes(table, hn::Load(d, labels + index * lanes))
                        : branches[twin_of(index, Phase)];
            const vector same = branches[v];
            const vector other = branches[vectors / 2 + v];
            const vector low = metrics[v];
            const vector high = metrics[vectors / 2 + v];
            place<Phase>(hn::Min(hn::SaturatedAdd(low, same), hn::SaturatedAdd(high, other)),
                         hn::Min(hn::SaturatedAdd(low, other), hn::SaturatedAdd(high, same)), v,
                         after);
            hn::Store(hn::Sub(high, low), d, differences + v * lanes);
        }
#pragma GCC unroll 32
        for (step v = 0; v < vectors; ++v)
            metrics[v] = after[v];
        alongside.template take_turn<FirstTurn + Phase>();
        if constexpr (Phase + 1 < group)
            if (Phase + 1 < steps)
                advance<FirstTurn, Phase + 1>(metrics, labels + states, branch_metrics + row, steps,
                                              differences + half, alongside);
    }

    // In all lanes. Finds the first position that has it, too.
    static HWY_INLINE vector least_metric(const vector (&metrics)[vectors],
                                          std::uint8_t* best_position)
    {
        const tag d;
        vector least = metrics[0];
#pragma GCC unroll 32
        for (step v = 1; v < vectors; ++v)
            least = hn::Min(least, metrics[v]);
        least = least_of(least);
        vector best = hn::Set(d, states);
#pragma GCC unroll 32
        for (step v = vectors - 1; v >= 0; --v)
            best = hn::IfThenElse(hn::Eq(metrics[v], least), hn::Iota(d, v * lanes), best);
        *best_position = static_cast<std::uint8_t>(hn::GetLane(least_of(best)));
        return least;
    }

    // Where a job stands, apart from its vectors.
    struct cursor {
        const std::int16_t* labels;
        const std::int16_t* branch_metrics;
        std::int16_t* differences;
        std::uint8_t* guesses;
        const char* upcoming;
        step fetched;
        step since_rescaling;
    };

    template <int FirstTurn, class Alongside>
    static HWY_INLINE void run_group(cursor& at, vector (&metrics)[vectors], vector& least,
                                     progress& so_far, Alongside& alongside)
    {
        advance<FirstTurn>(metrics, at.labels, at.branch_metrics, group, at.differences, alongside);
        at.branch_metrics += group * row;
        at.differences += group * half;
        __builtin_prefetch(at.upcoming, 0, 2);
        at.upcoming += at.fetched;
        if (at.since_rescaling == 0) {
#pragma GCC unroll 32
            for (step v = 0; v < vectors; ++v)
                metrics[v] = hn::Sub(metrics[v], least);
            so_far.removed += hn::GetLane(least);
        }
        at.since_rescaling += group;
        if (at.since_rescaling == steps_between_rescaling(Memory, Outputs)) {
            least = least_metric(metrics, at.guesses++);
            at.since_rescaling = 0;
        }
    }

    template <bool Tracing>
    static HWY_NOINLINE void run_steps(const forward_job& job, progress& so_far)
    {
        const tag d;
        vector metrics[vectors];
#pragma GCC unroll 32
        for (step v = 0; v < vectors; ++v)
            metrics[v] = hn::Load(d, job.metrics + v * lanes);
        vector least = hn::Set(d, so_far.least);
        // With nothing to fetch, it fetches what it has.
        const void* const upcoming =
            job.upcoming ? job.upcoming : static_cast<const void*>(job.labels);
        cursor at{job.labels,
                  job.branch_metrics,
                  job.differences,
                  job.guesses,
                  static_cast<const char*>(upcoming),
                  job.upcoming ? step{sizeof(float)} * group * Outputs : 0,
                  0};
        const std::int16_t* const end = job.branch_metrics + job.steps / group * group * row;
        if constexpr (Tracing) {
            typename traceback<Memory, Outputs>::alongside earlier(*job.earlier);
            while (at.branch_metrics != end) {
                run_group<0>(at, metrics, least, so_far, earlier);
                run_group<group>(at, metrics, least, so_far, earlier);
            }
            leave(job, metrics, least, at.guesses[-1], so_far);
            earlier.finish(*job.earlier);
        } else {
            nothing_alongside nothing;
            while (at.branch_metrics != end)
                run_group<0>(at, metrics, least, so_far, nothing);
            if (const step left = job.steps % group; left > 0)
                advance<0>(metrics, at.labels, at.branch_metrics, left, at.differences, nothing);
            least = least_metric(metrics, at.guesses);
            leave(job, metrics, least, *at.guesses, so_far);
        }
    }

    static HWY_INLINE void leave(const forward_job& job, const vector (&metrics)[vectors],
                                 vector least, std::uint32_t best_position, progress& so_far)
    {
#pragma GCC unroll 32
        for (step v = 0; v < vectors; ++v)
            hn::Store(metrics[v], tag(), job.metrics + v * lanes);
        so_far.least = hn::GetLane(least);
        so_far.best_position = best_position;
    }

    static void run(const forward_job& job, progress& so_far)
    {
        (job.earlier ? run_steps<true> : run_steps<false>)(job, so_far);
    }
};

void forward_kernel(const forward_job& job, progress& so_far)
{
    static constexpr void (*by_shape[][2])(const forward_job&,
                                           progress&) = {{forward<4, 2>::run, forward<4, 3>::run},
                                                         {forward<5, 2>::run, forward<5, 3>::run},
                                                         {forward<6, 2>::run, forward<6, 3>::run},
                                                         {forward<7, 2>::run, forward<7, 3>::run},
                                                         {forward<8, 2>::run, forward<8, 3>::run}};
    const trellis& code = job.code;
    constexpr auto taps = ccsds_code::taps;
    if (ccsds_code::is_in_any_order(code))
        forward<6, 2, ~(taps[0] | taps[1]), taps[0] & taps[1]>::run(job, so_far);
    else
        by_shape[code.memory - least_memory][code.outputs - 2](job, so_far);
}

#endif

} // namespace gr::mldecode::conv::viterbi16::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv::viterbi16 {

HWY_EXPORT(forward_kernel);

void run_forward(const forward_job& job, progress& so_far)
{
    HWY_DYNAMIC_DISPATCH(forward_kernel)(job, so_far);
}

} // namespace gr::mldecode::conv::viterbi16
#endif
