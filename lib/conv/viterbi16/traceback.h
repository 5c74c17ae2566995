// SPDX-License-Identifier: GPL-3.0-or-later

// Follows a survivor back through the differences that the forward kernel stored.
//
// Each step waits for the last one's loads, so several pieces are traced side by side. All but the
// latest begin with a guess, and are traced again until they meet the true path. Their length is
// known when compiling, which lets them share their pointers.
#pragma once

#include "conv/viterbi16/kernels.h"

namespace gr::mldecode::conv::viterbi16 {

// Chooses by the sign of the sum. That is a toss of a coin, but compilers would branch on it.
[[gnu::always_inline]] inline std::size_t add_and_choose(std::int32_t& sum, std::int32_t term,
                                                         std::size_t otherwise,
                                                         const std::uint32_t& if_negative)
{
#ifdef __x86_64__
    asm("add %2, %0\n\tcmovs %3, %k1"
        : "+&r"(sum), "+r"(otherwise)
        : "r"(term), "m"(if_negative)
        : "cc");
    return otherwise;
#else
    sum += term;
    return otherwise ^ (static_cast<std::uint32_t>(sum >> 31) & (otherwise ^ if_negative));
#endif
}

template <int Memory, int Outputs>
class traceback
{
public:
    static void run(const traceback_job& job)
    {
        step time = job.steps.end;
        const step first = job.steps.first;
        std::size_t at = job.end_node;
        for (; time % group != 0; --time)
            at = follow(cursor_at(job, time - time % group), (time - 1) % group, 0, at);
        for (; time % interval != 0; time -= group)
            at = trace_group(job, time, at);

        while (time > first) {
            const step left = (time - first) / interval;
            const step taken = left >= 8 ? 8 : std::min<step>(left, 4);
            at = taken == 8   ? trace_pieces<4, 2 * interval>(job, time, at)
                 : taken == 4 ? trace_pieces<4, interval>(job, time, at)
                 : taken == 3 ? trace_pieces<3, interval>(job, time, at)
                 : taken == 2 ? trace_pieces<2, interval>(job, time, at)
                              : trace_pieces<1, interval>(job, time, at);
            time -= taken * interval;
        }
        join_earlier(job, at);
    }

    class alongside;

private:
    static constexpr step half = 1 << (Memory - 1);
    static constexpr step group = steps_in_group(Memory);
    static constexpr step interval = steps_between_rescaling(Memory, Outputs);

    // The arrays, from a step of phase 0 on.
    struct cursor {
        const std::uint32_t* nodes;
        const std::int16_t* differences;
        const std::int16_t* excesses;
        node* path;
        std::int32_t* margins;
    };

    static cursor cursor_at(const traceback_job& job, step now)
    {
        return {job.nodes, job.differences + now * half, job.excesses + (now << Outputs),
                job.path + now, job.margins + now};
    }

    // From the node after the step `offset + phase` to the one before it.
    [[gnu::always_inline]] static std::size_t follow(const cursor& from, step phase, step offset,
                                                     std::size_t at)
    {
        const step now = offset + phase;
        from.path[now + 1] = static_cast<node>(at);
        const std::size_t butterfly = butterfly_of(at);
        std::int32_t margin = (from.differences + now * half)[butterfly];
        const std::int32_t excess = (from.excesses + (now << Outputs))[label_of(at)];
        const std::uint32_t* const before = from.nodes + phase * 2 * half;
        at = add_and_choose(margin, excess, before[butterfly], (before + half)[butterfly]);
        from.margins[now] = margin;
        return at;
    }

    template <int Pieces, step Length>
    [[gnu::always_inline]] static void follow_group(const traceback_job& job, step first,
                                                    std::size_t (&at)[Pieces])
    {
        const cursor from = cursor_at(job, first);
#pragma GCC unroll 8
        for (step phase = group - 1; phase >= 0; --phase)
#pragma GCC unroll 4
            for (int piece = 0; piece < Pieces; ++piece)
                at[piece] = follow(from, phase, piece * Length, at[piece]);
    }

    [[gnu::noinline]] static std::size_t trace_group(const traceback_job& job, step end,
                                                     std::size_t last)
    {
        std::size_t at[] = {last};
        follow_group<1, 0>(job, end - group, at);
        return at[0];
    }

    // Traces steps again from their true end, until it meets their path, which began at `start`.
    // Returns where it now begins.
    static std::size_t retrace(const traceback_job& job, step_range steps, std::size_t at,
                               std::size_t start)
    {
        for (step time = steps.end; time > steps.first; time -= group) {
            if (at == job.path[time])
                return start;
            at = trace_group(job, time, at);
        }
        return at;
    }

    static void join_earlier(const traceback_job& job, std::size_t at)
    {
        job.path[0] = static_cast<node>(retrace(job, {0, job.steps.first}, at, job.path[0]));
    }

    // The pieces before `end`. Returns the node at which they begin.
    template <int Pieces, step Length>
    [[gnu::noinline]] static std::size_t trace_pieces(const traceback_job& given, step end,
                                                      std::size_t last)
    {
        const traceback_job job = given;
        const step first = end - Pieces * Length;
        std::size_t at[Pieces];
        for (int piece = 0; piece + 1 < Pieces; ++piece)
            at[piece] =
                job.nodes[job.guesses[first / interval + (piece + 1) * (Length / interval) - 1]];
        at[Pieces - 1] = last;
        for (step now = first + Length - group; now >= first; now -= group)
            follow_group<Pieces, Length>(job, now, at);

        for (int piece = Pieces - 1; piece > 0; --piece)
            at[piece - 1] = retrace(given, {first + (piece - 1) * Length, first + piece * Length},
                                    at[piece], at[piece - 1]);
        return at[0];
    }
};

// Traces a stretch a step at a time, while the forward kernel runs the next. That keeps the vector
// units busy and this the scalar ones, so together they take little longer than the kernel alone.
// That makes a frame of 12,000 bits 1.3 times as fast.
template <int Memory, int Outputs>
class traceback<Memory, Outputs>::alongside
{
public:
    [[gnu::always_inline]] explicit alongside(const traceback_job& job)
        : from_(cursor_at(job, job.steps.first + piece)),
          at_{job.nodes[job.guesses[(job.steps.first + piece) / interval - 1]], job.end_node}
    {
    }

    // Turns count the steps of two groups, in which each of two pieces gets through one.
    template <int Turn>
    [[gnu::always_inline]] void take_turn()
    {
        if constexpr (Turn == 0)
            from_ = {from_.nodes, from_.differences - group * half,
                     from_.excesses - (group << Outputs), from_.path - group,
                     from_.margins - group};
        at_[Turn % 2] = follow(from_, group - 1 - Turn / 2, Turn % 2 * piece, at_[Turn % 2]);
    }

    [[gnu::always_inline]] void finish(const traceback_job& job) const
    {
        join_earlier(job, retrace(job, {job.steps.first, job.steps.first + piece}, at_[1], at_[0]));
    }

private:
    static constexpr step piece = rescalings_in_stretch / 2 * interval;

    cursor from_;
    std::size_t at_[2];
};

} // namespace gr::mldecode::conv::viterbi16
