// SPDX-License-Identifier: GPL-3.0-or-later

// Add-compare-select for inter-frame SIMD. The metrics do not fit in registers, so they are loaded
// a few at a time, and taken through two or three steps before they are stored.

#include "conv/trellis/known_code.h"
#include "conv/viterbi16/inter_frame_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/viterbi16/inter_frame_forward.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::viterbi16::inter_frame::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

constexpr step width = 0;

void forward_kernel(const job& /*work*/, outcome& /*found*/) {}

#else

namespace hn = hwy::HWY_NAMESPACE;
using tag = hn::CappedTag<std::int16_t, 16>;
using vector = hn::Vec<tag>;
constexpr step width = hn::MaxLanes(tag());

// In each block of eight lanes.
HWY_INLINE void transpose(vector (&rows)[8])
{
    for (int round = 0; round < 3; ++round) {
        vector mixed[8];
        for (std::size_t row = 0; row < 4; ++row) {
            mixed[2 * row] = hn::InterleaveLower(tag(), rows[row], rows[row + 4]);
            mixed[2 * row + 1] = hn::InterleaveUpper(tag(), rows[row], rows[row + 4]);
        }
        for (std::size_t row = 0; row < 8; ++row)
            rows[row] = mixed[row];
    }
}

// Eight values of one row, and of the eighth after it if the vector has room.
template <class Tag>
HWY_INLINE vector load_rows(Tag d, const std::int16_t* row, [[maybe_unused]] step row_size)
{
    const hn::Half<Tag> block;
    if constexpr (width == 8)
        return hn::Load(d, row);
    else
        return hn::Combine(d, hn::Load(block, row + 8 * row_size), hn::Load(block, row));
}

template <class Tag>
HWY_INLINE void store_rows(hn::Vec<Tag> values, Tag d, std::int16_t* row,
                           [[maybe_unused]] step row_size)
{
    const hn::Half<Tag> block;
    if constexpr (width == 8) {
        hn::Store(values, d, row);
    } else {
        hn::Store(hn::LowerHalf(block, values), block, row);
        hn::Store(hn::UpperHalf(block, values), block, row + 8 * row_size);
    }
}

HWY_NOINLINE void spread_symbols(const job& work)
{
    const std::int16_t* const rows = work.rows;
    const std::uint32_t* const places = work.places;
    std::int16_t* const symbols = work.symbols;
    const step row_size = work.row_size;
    for (std::size_t sent = 0, length = work.length; sent < length; sent += 8) {
        vector some[8];
        for (step row = 0; row < 8; ++row)
            some[row] = load_rows(tag(), rows + row * row_size + sent, row_size);
        transpose(some);
        for (std::size_t row = 0; row < 8; ++row)
            hn::Store(some[row], tag(), symbols + places[sent + row] * width);
    }
}

// Returns the least metric of each lane.
HWY_NOINLINE vector least_of(const vector* metrics, step states)
{
    vector least[] = {metrics[0], metrics[1], metrics[2], metrics[3]};
    for (step state = 4; state < states; state += 4)
        for (step index = 0; index < 4; ++index)
            least[index] = hn::Min(least[index], metrics[state + index]);
    return hn::Min(hn::Min(least[0], least[1]), hn::Min(least[2], least[3]));
}

HWY_INLINE void count_removed(vector least, outcome& found)
{
    HWY_ALIGN std::int16_t each[width];
    hn::Store(least, tag(), each);
    for (step lane = 0; lane < width; ++lane)
        found.removed[lane] += each[lane];
}

HWY_NOINLINE void write_ending(const job& work, const vector* metrics, outcome& found)
{
    const tag d;
    const step states = work.code.states();
    const vector least = least_of(metrics, states);
    vector best = hn::Zero(d);
    vector position = hn::Set(d, static_cast<std::int16_t>(states));
    for (step first = states - 8; first >= 0; first -= 8) {
        vector some[8];
        for (step row = 7; row >= 0; --row) {
            some[row] = metrics[work.state_at[first + row]];
            position = hn::Sub(position, hn::Set(d, 1));
            best = hn::IfThenElse(hn::Eq(some[row], least), position, best);
        }
        transpose(some);
        for (step row = 0; row < 8; ++row)
            store_rows(some[row], d, work.metrics + row * states + first, states);
    }
    hn::StoreU(best, d, found.best_positions.data());
}

// Labels are without the inversions, which are applied to the symbols.
template <int Memory, int Outputs>
struct any_code {
    static constexpr int memory = Memory;
    static constexpr int outputs = Outputs;
    static constexpr bool is_known = false;

    explicit any_code(const trellis& code)
    {
        for (std::uint32_t butterfly = 0; butterfly < labels.size(); ++butterfly)
            labels[butterfly] = code.label(2 * butterfly) ^ code.inverted;
    }

    static int source_of(const trellis& /*code*/, int output) { return output; }
    HWY_INLINE std::size_t label(std::size_t butterfly) const { return labels[butterfly]; }

    std::array<std::size_t, std::size_t{1} << (Memory - 1)> labels{};
};

// With these taps in any order. That saves a quarter of the instructions.
template <class Code>
struct with_known_taps : Code {
    static constexpr bool is_known = true;

    explicit with_known_taps(const trellis& /*code*/) {}

    static int source_of(const trellis& code, int output)
    {
        return static_cast<int>(std::find(code.taps.begin(), code.taps.end(), Code::taps[output]) -
                                code.taps.begin());
    }

    static HWY_INLINE std::size_t label(std::size_t butterfly)
    {
        return Code::label(2 * butterfly);
    }
};

template <class Code>
class forward
{
public:
    static HWY_NOINLINE void run(const job& work, outcome& found)
    {
        const tag d;
        forward self(work);
        vector metrics[2][states];
        vector* before = metrics[0];
        vector* after = metrics[1];
        const vector start = hn::LoadU(d, work.start_states.data());
        const vector others =
            hn::IfThenZeroElse(hn::Eq(start, hn::Set(d, any_state)), hn::Set(d, saturated));
        vector state = hn::Zero(d);
        for (step index = 0; index < states; ++index, state = hn::Add(state, hn::Set(d, 1)))
            before[index] = hn::IfThenZeroElse(hn::Eq(start, state), others);

        const char* upcoming = reinterpret_cast<const char*>(work.upcoming);
        const step lines = upcoming ? static_cast<step>(work.length * sizeof(float)) * width *
                                          group / work.steps / 64
                                    : 0;
        vector least = hn::Zero(d);
        step now = 0;
        for (; now + group <= work.steps; now += group) {
            self.template advance<2>(now, before, after);
            self.template advance<group - 2>(now + 2, after, before);
            for (step line = 0; line < lines; ++line, upcoming += 64)
                __builtin_prefetch(upcoming, 0, 2);
            if (now % interval == 0 && now > 0) {
                for (step index = 0; index < states; ++index)
                    before[index] = hn::Sub(before[index], least);
                count_removed(least, found);
            }
            if ((now + group) % interval == 0)
                least = least_of(before, states);
        }
        for (; now < work.steps; ++now, std::swap(before, after))
            self.template advance<1>(now, before, after);
        write_ending(work, before, found);
    }

private:
    static constexpr int outputs = Code::outputs;
    static constexpr std::size_t labels = 1 << outputs;
    static constexpr step states = 1 << Code::memory;
    static constexpr step half = states / 2;
    static constexpr int group = steps_in_group(Code::memory);
    static constexpr step interval = steps_between_rescaling(Code::memory, outputs);

    explicit HWY_INLINE forward(const job& work) : code_(work.code), differences_(work.differences)
    {
        for (int output = 0; output < outputs; ++output) {
            const int source = Code::source_of(work.code, output);
            symbols_[output] = work.symbols + source * width;
            hn::Store(hn::Set(tag(), work.code.inverted >> source & 1U ? -1 : 1), tag(),
                      signs_[output]);
        }
    }

    HWY_INLINE void tabulate(step now, vector (&branch_metrics)[labels]) const
    {
        const tag d;
        for (int output = 0; output < outputs; ++output) {
            const vector symbol = hn::Mul(hn::Load(d, symbols_[output] + now * outputs * width),
                                          hn::Load(d, signs_[output]));
            const vector as_zero = hn::Max(hn::Sub(symbol, hn::Set(d, 1)), hn::Zero(d));
            const vector as_one = hn::Max(hn::Not(symbol), hn::Zero(d));
            for (int label = 0; label < 1 << output; ++label) {
                branch_metrics[label + (1 << output)] =
                    output ? hn::SaturatedAdd(branch_metrics[label], as_one) : as_one;
                branch_metrics[label] =
                    output ? hn::SaturatedAdd(branch_metrics[label], as_zero) : as_zero;
            }
        }
    }

    // The states that have these youngest bits meet only each other in the next steps.
    template <int Steps>
    HWY_INLINE void advance_block(step youngest, const vector (&branch_metrics)[Steps][labels],
                                  const vector* HWY_RESTRICT before, vector* HWY_RESTRICT after,
                                  std::int16_t* HWY_RESTRICT differences) const
    {
        constexpr step size = 1 << Steps;
        constexpr step apart = states / size;
        vector metrics[size];
#pragma GCC unroll 8
        for (step index = 0; index < size; ++index)
            metrics[index] = before[youngest + index * apart];
#pragma GCC unroll 3
        for (int done = 0; done < Steps; ++done) {
            vector next[size];
#pragma GCC unroll 4
            for (step pair = 0; pair < size / 2; ++pair) {
                const step butterfly =
                    (((pair >> done) * apart + youngest) << done) + pair % (1 << done);
                const vector same = branch_metrics[done][code_.label(butterfly)];
                const vector other = branch_metrics[done][labels - 1 - code_.label(butterfly)];
                const vector low = metrics[pair];
                const vector high = metrics[pair + size / 2];
                hn::Store(hn::Sub(high, low), tag(),
                          differences + (done * half + butterfly) * width);
                next[2 * pair] =
                    hn::Min(hn::SaturatedAdd(low, same), hn::SaturatedAdd(high, other));
                next[2 * pair + 1] =
                    hn::Min(hn::SaturatedAdd(low, other), hn::SaturatedAdd(high, same));
            }
#pragma GCC unroll 8
            for (step index = 0; index < size; ++index)
                metrics[index] = next[index];
        }
#pragma GCC unroll 8
        for (step index = 0; index < size; ++index)
            after[youngest * size + index] = metrics[index];
    }

    template <int Steps>
    HWY_NOINLINE void advance(step now, const vector* before, vector* after) const
    {
        vector branch_metrics[Steps][labels];
        for (int done = 0; done < Steps; ++done)
            tabulate(now + done, branch_metrics[done]);
        std::int16_t* const differences = differences_ + now * half * width;
        if constexpr (Code::is_known) {
#pragma GCC unroll 32
            for (step youngest = 0; youngest < states >> Steps; ++youngest)
                advance_block<Steps>(youngest, branch_metrics, before, after, differences);
        } else {
#pragma GCC unroll 1
            for (step youngest = 0; youngest < states >> Steps; ++youngest)
                advance_block<Steps>(youngest, branch_metrics, before, after, differences);
        }
    }

    HWY_ALIGN std::int16_t signs_[outputs][width];
    Code code_;
    std::array<const std::int16_t*, outputs> symbols_{};
    std::int16_t* differences_;
};

void forward_kernel(const job& work, outcome& found)
{
    static constexpr void (*by_shape[][2])(const job&, outcome&) = {
        {forward<any_code<4, 2>>::run, forward<any_code<4, 3>>::run},
        {forward<any_code<5, 2>>::run, forward<any_code<5, 3>>::run},
        {forward<any_code<6, 2>>::run, forward<any_code<6, 3>>::run}};
    const trellis& code = work.code;
    spread_symbols(work);
    (gsm_code::is_in_any_order(code)     ? forward<with_known_taps<gsm_code>>::run
     : ccsds_code::is_in_any_order(code) ? forward<with_known_taps<ccsds_code>>::run
     : lte_code::is_in_any_order(code)
         ? forward<with_known_taps<lte_code>>::run
         : by_shape[code.memory - least_memory][code.outputs - 2])(work, found);
}

#endif

step count_kernel()
{
    return width;
}

} // namespace gr::mldecode::conv::viterbi16::inter_frame::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv::viterbi16::inter_frame {

HWY_EXPORT(count_kernel);
HWY_EXPORT(forward_kernel);

step count()
{
    return HWY_DYNAMIC_DISPATCH(count_kernel)();
}

void run_forward(const job& work, outcome& found)
{
    HWY_DYNAMIC_DISPATCH(forward_kernel)(work, found);
}

} // namespace gr::mldecode::conv::viterbi16::inter_frame
#endif
