// SPDX-License-Identifier: GPL-3.0-or-later

// Follows each lane's survivor back, and sums what it contradicts. A tree of selections, by the
// bits of the lanes' states, stands in for looking up their butterflies.

#include "conv/viterbi16/inter_frame_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/viterbi16/inter_frame_traceback.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::viterbi16::inter_frame::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

void traceback_kernel(const job& /*work*/, outcome& /*found*/) {}
void unpack_kernel(const job& /*work*/, step /*lane*/, std::uint8_t* /*inputs*/) {}

#else

namespace hn = hwy::HWY_NAMESPACE;
using tag = hn::CappedTag<std::int16_t, 16>;
using vector = hn::Vec<tag>;
constexpr step width = hn::MaxLanes(tag());

// A bit, in the whole lane.
HWY_INLINE vector spread_bit(vector bits, int index)
{
    return hn::ShiftRight<15>(hn::ShiftLeftSame(bits, 15 - index));
}

// The oldest bit of the state is known last, and needed last.
template <int Age>
HWY_INLINE vector difference_at(const std::int16_t* differences, const vector* state)
{
    if constexpr (Age == 0)
        return hn::Load(tag(), differences);
    else
        return hn::IfThenElse(hn::MaskFromVec(state[Age]),
                              difference_at<Age - 1>(differences + (width << (Age - 1)), state),
                              difference_at<Age - 1>(differences, state));
}

// The labels of branches that forget a 0, from their inputs with the oldest in bit 0.
template <int Memory>
class label_table
{
public:
    explicit label_table(const trellis& code)
    {
        for (std::uint32_t nibble = 0; nibble < 16; ++nibble) {
            lower_[nibble] = static_cast<std::uint8_t>(code.label(reverse_bits(nibble, Memory)));
            upper_[nibble] = static_cast<std::uint8_t>(
                code.label(reverse_bits(nibble << 4, Memory)) ^ code.inverted);
        }
    }

    // In the lower bytes.
    HWY_INLINE vector operator()(vector inputs) const
    {
        const vector labels = look_up(lower_, inputs);
        if constexpr (Memory <= 4)
            return labels;
        else
            return hn::Xor(labels, look_up(upper_, hn::ShiftRight<4>(inputs)));
    }

private:
    static HWY_INLINE vector look_up(const std::uint8_t* table, vector nibbles)
    {
        const hn::Repartition<std::uint8_t, tag> d8;
        return hn::TableLookupBytes(hn::BitCast(tag(), hn::LoadDup128(d8, table)),
                                    hn::And(nibbles, hn::Set(tag(), 15)));
    }

    HWY_ALIGN std::uint8_t lower_[16];
    HWY_ALIGN std::uint8_t upper_[16];
};

template <int Memory, int Outputs>
void trace(const job& given, outcome& found)
{
    const tag d;
    const hn::Repartition<std::uint32_t, tag> d32;
    const job work = given;
    const vector zero = hn::Zero(d);
    const label_table<Memory> labels_of(work.code);

    by_lane<std::int16_t> ends = work.end_states;
    for (step lane = 0; lane < width; ++lane)
        if (ends[lane] == any_state)
            ends[lane] = work.state_at[found.best_positions[lane]];
    vector state[Memory];
    // Those of the state and after it, with the oldest in bit 0.
    vector inputs = zero;
    for (int age = 0; age < Memory; ++age) {
        state[age] = spread_bit(hn::LoadU(d, ends.data()), age);
        inputs = hn::Sub(hn::Add(inputs, inputs), state[age]);
    }

    // Neighbouring lanes' metrics are added as one number, and the upper lane's alone too.
    auto pair_sums = hn::Zero(d32);
    auto upper_sums = hn::Zero(d32);
    vector contradictions = zero;
    vector largest = zero;
    vector least_margin = hn::Set(d, saturated);
    vector summary = least_margin;
    for (step now = work.steps - 1; now >= 0; --now) {
        if (const step oldest = now + 1 - Memory; (oldest & (steps_in_summary - 1)) == 0)
            hn::Store(inputs, d, work.inputs + oldest / steps_in_summary * width);
        const vector labels = labels_of(inputs);
        // What speaks against each code bit of that label.
        vector against[Outputs];
        vector metric = zero;
        vector inverse_metric = zero;
        for (int output = 0; output < Outputs; ++output) {
            const vector ones = spread_bit(labels, output);
            against[output] = hn::Sub(
                hn::Xor(hn::Load(d, work.symbols + (now * Outputs + output) * width), ones), ones);
            const vector own = hn::Max(hn::Sub(against[output], hn::Set(d, 1)), zero);
            const vector inverse = hn::Max(hn::Not(against[output]), zero);
            metric = output ? hn::SaturatedAdd(metric, own) : own;
            inverse_metric = output ? hn::SaturatedAdd(inverse_metric, inverse) : inverse;
        }
        const vector margin = hn::SaturatedAdd(
            difference_at<Memory - 1>(work.differences + (now << (Memory - 1)) * width, state),
            hn::Sub(inverse_metric, metric));
        const vector forgotten = hn::ShiftRight<15>(margin);
        inputs = hn::Sub(hn::Add(inputs, inputs), forgotten);
        for (int age = 0; age + 1 < Memory; ++age)
            state[age] = state[age + 1];
        state[Memory - 1] = forgotten;

        vector contradicted = zero;
        for (int output = 0; output < Outputs; ++output) {
            const vector one =
                hn::Max(hn::Sub(hn::Xor(against[output], forgotten), forgotten), zero);
            contradictions = hn::Add(contradictions, hn::Min(one, hn::Set(d, 1)));
            contradicted = output ? hn::SaturatedAdd(contradicted, one) : one;
        }
        largest = hn::Max(largest, contradicted);
        pair_sums = hn::Add(pair_sums, hn::BitCast(d32, contradicted));
        upper_sums = hn::Add(upper_sums, hn::ShiftRight<16>(hn::BitCast(d32, contradicted)));

        const vector magnitude = hn::Xor(margin, forgotten);
        hn::Store(magnitude, d, work.margins + now * width);
        summary = hn::Min(summary, magnitude);
        if (now % steps_in_summary == 0) {
            hn::Store(summary, d, work.summaries + now / steps_in_summary * width);
            least_margin = hn::Min(least_margin, summary);
            summary = hn::Set(d, saturated);
        }
    }

    vector start = zero;
    for (int age = Memory - 1; age >= 0; --age)
        start = hn::Sub(hn::Add(start, start), state[age]);
    hn::StoreU(start, d, found.start_states.data());
    hn::StoreU(contradictions, d, found.contradictions.data());
    hn::StoreU(largest, d, found.largest_branchs.data());
    hn::StoreU(least_margin, d, found.least_margins.data());
    HWY_ALIGN std::uint32_t sums[2][width / 2];
    hn::Store(hn::Sub(pair_sums, hn::ShiftLeft<16>(upper_sums)), d32, sums[0]);
    hn::Store(upper_sums, d32, sums[1]);
    for (step lane = 0; lane < width; ++lane)
        found.path_metrics[lane] = static_cast<std::int32_t>(sums[lane % 2][lane / 2]);
}

void traceback_kernel(const job& work, outcome& found)
{
    static constexpr void (*by_shape[][2])(const job&, outcome&) = {
        {trace<4, 2>, trace<4, 3>}, {trace<5, 2>, trace<5, 3>}, {trace<6, 2>, trace<6, 3>}};
    by_shape[work.code.memory - least_memory][work.code.outputs - 2](work, found);
}

void unpack_kernel(const job& work, step lane, std::uint8_t* inputs)
{
    const hn::Full128<std::uint8_t> d;
    const std::int16_t* packed = work.inputs + lane;
    for (step first = 0, end = work.steps - work.code.memory; first < end;
         first += steps_in_summary, packed += width)
        hn::StoreU(
            hn::IfThenElseZero(hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(packed)),
                               hn::Set(d, 1)),
            d, inputs + first);
}

#endif

} // namespace gr::mldecode::conv::viterbi16::inter_frame::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv::viterbi16::inter_frame {

HWY_EXPORT(traceback_kernel);
HWY_EXPORT(unpack_kernel);

void trace_back(const job& work, outcome& found)
{
    HWY_DYNAMIC_DISPATCH(traceback_kernel)(work, found);
}

void unpack_inputs(const job& work, step lane, std::uint8_t* inputs)
{
    HWY_DYNAMIC_DISPATCH(unpack_kernel)(work, lane, inputs);
}

} // namespace gr::mldecode::conv::viterbi16::inter_frame
#endif
