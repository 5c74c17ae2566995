#include "conv/viterbi/frames_in_lanes.h"

#include "conv/code/encoder.h"
#include "conv/viterbi/rounded_kernels.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/viterbi/frames_in_lanes.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {

using lanes_job = frames_in_lanes::job;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

unsigned lanes_kernel(const lanes_job& /*work*/)
{
    return 0;
}

#else

namespace hn = hwy::HWY_NAMESPACE;

template <int Outputs>
struct in_lanes {
    using tag = hn::CappedTag<std::int16_t, frames_in_lanes::most_frames>;
    using vector = hn::Vec<tag>;
    static constexpr std::size_t lanes = hn::MaxLanes(tag());
    static constexpr int memory = frames_in_lanes::memory;
    static constexpr std::size_t states = 1 << memory;
    static constexpr std::size_t half = states / 2;

    // Eight symbols of one row, and of the eighth after it if the vector has room.
    template <class Tag>
    static HWY_INLINE vector load_rows(Tag d, const std::int16_t* row,
                                       [[maybe_unused]] std::size_t row_size)
    {
        const hn::Half<Tag> block;
        if constexpr (lanes == 8)
            return hn::LoadU(d, row);
        else
            return hn::Combine(d, hn::LoadU(block, row + 8 * row_size), hn::LoadU(block, row));
    }

    static void transpose(const lanes_job& work)
    {
        const tag d;
        const std::size_t row_size = work.row_size;
        for (std::size_t sent = 0; sent < work.first.length; sent += 8) {
            vector from[8];
            vector to[8];
            for (std::size_t row = 0; row < 8; ++row)
                from[row] = load_rows(d, work.rows + row * row_size + sent, row_size);
            for (int round = 0; round < 3; ++round) {
                for (std::size_t row = 0; row < 4; ++row) {
                    to[2 * row] = hn::InterleaveLower(d, from[row], from[row + 4]);
                    to[2 * row + 1] = hn::InterleaveUpper(d, from[row], from[row + 4]);
                }
                for (std::size_t row = 0; row < 8; ++row)
                    from[row] = to[row];
            }
            std::int16_t* const symbols = work.symbols;
            const std::uint32_t* const places = work.places + sent;
            for (std::size_t row = 0; row < 8; ++row)
                hn::Store(from[row], d, symbols + places[row] * frames_in_lanes::most_frames);
        }
    }

    static HWY_INLINE vector symbol_at(const std::int16_t* symbols, step now, int output)
    {
        return hn::Load(tag(), symbols + (now * Outputs + output) * frames_in_lanes::most_frames);
    }

    static HWY_INLINE void tabulate(const std::int16_t* symbols, step now, vector* costs)
    {
        const tag d;
        for (int output = 0; output < Outputs; ++output) {
            const vector symbol = symbol_at(symbols, now, output);
            const vector as_zero = hn::Max(hn::Sub(symbol, hn::Set(d, 1)), hn::Zero(d));
            const vector as_one = hn::Max(hn::Not(symbol), hn::Zero(d));
            for (int label = 0; label < 1 << output; ++label) {
                costs[label + (1 << output)] =
                    output ? hn::SaturatedAdd(costs[label], as_one) : as_one;
                costs[label] = output ? hn::SaturatedAdd(costs[label], as_zero) : as_zero;
            }
        }
    }

    // By state. A margin is negative where the state forgets a 1.
    static void forward(const lanes_job& work)
    {
        const tag d;
        vector metrics[2][states];
        for (std::size_t state = 0; state < states; ++state)
            metrics[0][state] = hn::Set(d, state == work.start_state ? 0 : rounded::saturated);
        vector costs[1 << Outputs];
        const vector* cost_of[states];
        for (std::size_t state = 0; state < states; ++state)
            cost_of[state] = costs + work.code.label(state);

        const std::int16_t* const symbols = work.symbols;
        std::int16_t* margins = work.margins;
        const auto* upcoming = reinterpret_cast<const char*>(work.first.upcoming);
        const step steps = work.first.steps;
        for (step now = 0; now < steps; ++now, margins += states * lanes) {
            tabulate(symbols, now, costs);
            const vector* const before = metrics[now & 1];
            vector* const after = metrics[~now & 1];
#pragma GCC unroll 8
            for (std::size_t low = 0; low < half; ++low) {
                const vector both[] = {before[low], before[low + half]};
                const vector branches[] = {*cost_of[2 * low], *cost_of[2 * low + 1]};
                for (std::size_t input = 0; input < 2; ++input) {
                    const vector from_low = hn::SaturatedAdd(both[0], branches[input]);
                    const vector from_high = hn::SaturatedAdd(both[1], branches[1 - input]);
                    after[2 * low + input] = hn::Min(from_low, from_high);
                    hn::Store(hn::Sub(from_high, from_low), d, margins + (2 * low + input) * lanes);
                }
            }
            if ((now + 1) % rounded::steps_between_rescaling(memory, Outputs) == 0) {
                vector least = after[0];
                for (std::size_t state = 1; state < states; ++state)
                    least = hn::Min(least, after[state]);
                for (std::size_t state = 0; state < states; ++state)
                    after[state] = hn::Sub(after[state], least);
            }
            for (int line = 0; upcoming && line < Outputs; ++line, upcoming += 64)
                __builtin_prefetch(upcoming, 0, 2);
        }
    }

    // Each lane's margin at its own state, whose bits are whole lanes. The oldest is needed last.
    template <int Age = memory - 1>
    static HWY_INLINE vector margin_at(const std::int16_t* margins, const vector* state)
    {
        if constexpr (Age < 0)
            return hn::Load(tag(), margins);
        else
            return hn::IfThenElse(hn::MaskFromVec(state[Age]),
                                  margin_at<Age - 1>(margins + (lanes << Age), state),
                                  margin_at<Age - 1>(margins, state));
    }

    static HWY_INLINE vector all_if(unsigned bits, int index)
    {
        return hn::Set(tag(), bits >> index & 1U ? -1 : 0);
    }

    // The next eight inputs of each lane, or those up to its frame's end.
    static HWY_INLINE void write_inputs(vector packed, step first, step count, std::uint8_t* bits)
    {
        HWY_ALIGN std::int16_t bytes[lanes];
        hn::Store(packed, tag(), bytes);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            constexpr std::uint64_t ones = 0x0101010101010101;
            const std::uint64_t spread = (bytes[lane] & 0xFF) * ones & 0x8040201008040201;
            const std::uint64_t unpacked = (spread + 0x7F * ones) >> 7 & ones;
            if (count - first >= 8)
                std::memcpy(bits + lane * count + first, &unpacked, 8);
            else
                std::memcpy(bits + lane * count + first, &unpacked, count - first);
        }
    }

    static unsigned trace_back(const lanes_job& work, std::uint8_t* bits)
    {
        const tag d;
        vector taps[Outputs][memory];
        vector inverted[Outputs];
        vector state[memory];
        for (int age = 0; age < memory; ++age)
            state[age] = all_if(work.start_state, age);
        for (int output = 0; output < Outputs; ++output) {
            inverted[output] = all_if(work.code.inverted, output);
            for (int age = 0; age < memory; ++age)
                taps[output][age] = all_if(work.code.taps[output], age);
        }
        // One more stands for all soft bits so small that scaling made them 0.
        vector gap = hn::Set(d, 1);
        vector least_margin = hn::Set(d, rounded::saturated);
        vector packed = hn::Zero(d);
        const std::int16_t* const margins = work.margins;
        const std::int16_t* const symbols = work.symbols;
        const step count = work.first.bits;
        for (step now = work.first.steps - 1; now >= 0; --now) {
            const vector margin = margin_at(margins + now * states * lanes, state);
            const vector forgotten = hn::ShiftRight<15>(margin);
            least_margin = hn::Min(least_margin, hn::Abs(margin));
            for (int output = 0; output < Outputs; ++output) {
                vector ones = hn::Xor(hn::Xor(forgotten, state[0]), inverted[output]);
                for (int age = 1; age < memory; ++age)
                    ones = hn::Xor(ones, hn::And(state[age], taps[output][age]));
                const vector against = hn::Xor(symbol_at(symbols, now, output), ones);
                gap = hn::Sub(gap, hn::VecFromMask(d, hn::Gt(against, ones)));
            }
            packed = hn::Sub(hn::Add(packed, packed), state[0]);
            if (now % 8 == 0 && now < count)
                write_inputs(packed, now, count, bits);
            for (int age = 0; age + 1 < memory; ++age)
                state[age] = state[age + 1];
            state[memory - 1] = forgotten;
        }
        auto proven = hn::Gt(least_margin, gap);
        for (int age = 0; age < memory; ++age)
            proven = hn::And(proven, hn::Eq(state[age], all_if(work.start_state, age)));
        std::uint8_t mask[8] = {};
        hn::StoreMaskBits(d, proven, mask);
        return mask[0] | mask[1] << 8;
    }

    static unsigned run(const lanes_job& work)
    {
        const frame& first = work.first;
        unsigned proven = 0;
        for (std::size_t done = 0; done < frames_in_lanes::most_frames; done += lanes) {
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const float* const soft = first.soft + (done + lane) * first.length;
                rounded::round_soft_bits(soft, first.length, rounded::gain_for(soft, first.length),
                                         work.rows + lane * work.row_size);
            }
            transpose(work);
            forward(work);
            proven |= trace_back(work, work.bits + done * first.bits) << done;
        }
        return proven;
    }
};

unsigned lanes_kernel(const lanes_job& work)
{
    return work.code.outputs == 2 ? in_lanes<2>::run(work) : in_lanes<3>::run(work);
}

#endif

} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(lanes_kernel);

frames_in_lanes::frames_in_lanes(conv_code code, std::uint32_t start_state)
    : code_(std::move(code)), branches_(code_), start_state_(start_state)
{
}

unsigned frames_in_lanes::decode(const frame& first, std::uint8_t* bits)
{
    const std::size_t spare = first.steps * branches_.outputs;
    const std::size_t symbols = (spare + 1) * most_frames;
    const std::size_t row_size = first.length + rounded::slack;
    if (first.length != length_) {
        places_.assign(row_size, spare);
        for_each_sent(code_, 0, first.steps, [&](step sent, step place) { places_[sent] = place; });
        rows_.resize(most_frames * row_size);
        scratch_ = rounded::allocate(symbols + (first.steps << memory) * most_frames);
        std::fill_n(scratch_.get(), symbols, 0);
        length_ = first.length;
    }
    return HWY_DYNAMIC_DISPATCH(lanes_kernel)({branches_, start_state_, first, places_.data(),
                                               rows_.data(), row_size, scratch_.get(),
                                               scratch_.get() + symbols, bits});
}

} // namespace gr::mldecode::conv
#endif
