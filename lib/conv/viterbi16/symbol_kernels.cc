// SPDX-License-Identifier: GPL-3.0-or-later

// Rounds soft bits, tabulates the branch metrics, and sums what a path contradicts.

#include "conv/viterbi16/kernels.h"

#include "soft/level.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/viterbi16/symbol_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::viterbi16::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t run_length = 16;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

HWY_INLINE void round_run(const float* soft, float gain, std::int16_t* symbols)
{
    for (std::size_t i = 0; i < run_length; ++i) {
        const float value = std::isnan(soft[i]) ? 0 : soft[i] * gain;
        const float magnitude = std::floor(std::min<float>(std::fabs(value), saturated - 1)) + 1;
        symbols[i] = static_cast<std::int16_t>(value == 0 ? 0 : std::copysign(magnitude, value));
    }
}

HWY_INLINE void spread_block(const std::int16_t* sent, const spread& how, std::int16_t* symbols)
{
    for (const std::int16_t bytes : how.bytes)
        *symbols++ = bytes == spread::erased ? std::int16_t{0} : sent[bytes >> 9];
}

template <int Outputs>
void tabulate(const std::int16_t* symbols, step steps, std::int16_t* branch_metrics,
              std::int16_t* excesses)
{
    constexpr int labels = 1 << Outputs;
    for (step now = 0; now < steps; ++now, symbols += Outputs, branch_metrics += labels) {
        for (int label = 0; label < labels; ++label)
            branch_metrics[label] =
                static_cast<std::int16_t>(least_branch_metric(label, Outputs, symbols));
        for (int label = 0; label < labels; ++label)
            *excesses++ = static_cast<std::int16_t>(branch_metrics[labels - 1 - label] -
                                                    branch_metrics[label]);
    }
}

template <int Outputs>
path_audit audit(const audit_job& job, std::uint8_t* inputs)
{
    path_audit found{0, 0, 0, saturated};
    for (step now = 0; now < job.steps; ++now) {
        const node at = job.path[now];
        const int margin = job.margins[now];
        int sum = 0;
        for (int output = 0; output < Outputs; ++output) {
            const bool bit = (label_of(at) >> output & 1U) != (margin < 0);
            const int metric = std::max((bit ? -1 : 1) * job.symbols[now * Outputs + output], 0);
            sum = std::min<int>(sum + metric, saturated);
            found.contradictions += metric > 0;
        }
        found.metric += sum;
        found.largest_branch = std::max(found.largest_branch, sum);
        found.least_margin = std::min(found.least_margin, margin < 0 ? ~margin : margin);
        inputs[now] = at >> input_bit & 1U;
    }
    return found;
}

#else

using tag = hn::CappedTag<std::int16_t, 16>;
using vector = hn::Vec<tag>;
constexpr int lanes = hn::MaxLanes(tag());

// In the lower half of each float's bits.
HWY_INLINE vector round_half(const float* soft, float gain)
{
    const hn::Repartition<float, tag> d;
    const auto scaled = hn::Mul(hn::LoadU(d, soft), hn::Set(d, gain));
    const auto magnitude = hn::Abs(scaled);
    const auto beyond =
        hn::Add(hn::Floor(hn::Min(magnitude, hn::Set(d, saturated - 1))), hn::Set(d, 1));
    const auto whole =
        hn::IfThenElseZero(hn::Gt(magnitude, hn::Zero(d)), hn::CopySignToAbs(beyond, scaled));
    return hn::BitCast(tag(), hn::Add(whole, hn::Set(d, 0x1.8p23F)));
}

HWY_INLINE void round_run(const float* soft, float gain, std::int16_t* symbols)
{
    for (std::size_t i = 0; i < run_length; i += lanes)
        hn::StoreU(hn::ConcatEven(tag(), round_half(soft + i + lanes / 2, gain),
                                  round_half(soft + i, gain)),
                   tag(), symbols + i);
}

HWY_INLINE void spread_block(const std::int16_t* sent, const spread& how, std::int16_t* symbols)
{
    const hn::Full128<std::int16_t> d;
    hn::StoreU(hn::TableLookupBytesOr0(hn::LoadU(d, sent), hn::LoadU(d, how.bytes.data())), d,
               symbols);
}

template <int Outputs>
void tabulate(const std::int16_t* symbols, step steps, std::int16_t* branch_metrics,
              std::int16_t* excesses)
{
    const tag d;
    struct lane_tables {
        std::int16_t bytes[Outputs][lanes];
        std::int16_t signs[Outputs][lanes];
        std::int16_t inverses[lanes];
    };
    static constexpr lane_tables tables = [] {
        lane_tables made{};
        for (int output = 0; output < Outputs; ++output) {
            for (int lane = 0; lane < lanes; ++lane) {
                made.bytes[output][lane] = bytes_of_entry((lane >> Outputs) * Outputs + output);
                made.signs[output][lane] = lane >> output & 1 ? -1 : 1;
            }
        }
        for (int lane = 0; lane < lanes; ++lane)
            made.inverses[lane] = bytes_of_entry(lane % 8 ^ ((1 << Outputs) - 1));
        return made;
    }();
#pragma GCC unroll 2
    for (step now = 0; now < steps; now += lanes >> Outputs) {
        const vector received = hn::LoadDup128(d, symbols + now * Outputs);
        vector sum = hn::Zero(d);
        for (int output = 0; output < Outputs; ++output) {
            const vector against =
                hn::Mul(hn::TableLookupBytes(received, hn::LoadU(d, tables.bytes[output])),
                        hn::LoadU(d, tables.signs[output]));
            const vector metric = hn::Max(hn::Sub(against, hn::Set(d, 1)), hn::Zero(d));
            sum = output == 0 ? metric : hn::SaturatedAdd(sum, metric);
        }
        hn::StoreU(sum, d, branch_metrics + (now << Outputs));
        const vector inverses = hn::TableLookupBytes(sum, hn::LoadU(d, tables.inverses));
        hn::StoreU(hn::Sub(inverses, sum), d, excesses + (now << Outputs));
    }
}

HWY_INLINE vector saturate(const std::int32_t* values)
{
    const hn::Repartition<std::int32_t, tag> wide;
    const hn::Half<tag> narrow;
    return hn::Combine(tag(), hn::DemoteTo(narrow, hn::LoadU(wide, values + lanes / 2)),
                       hn::DemoteTo(narrow, hn::LoadU(wide, values)));
}

template <int Outputs>
path_audit audit(const audit_job& given, std::uint8_t* inputs)
{
    const tag d;
    const hn::Repartition<std::uint32_t, tag> d32;
    const hn::Rebind<std::uint8_t, tag> d8;
    const audit_job job = given;
    const auto pair_sums = [d32](vector values) HWY_ATTR {
        const auto pairs = hn::BitCast(d32, values);
        return hn::Add(hn::ShiftRight<16>(pairs), hn::And(pairs, hn::Set(d32, 0xFFFF)));
    };
    auto sums = hn::Zero(d32);
    vector contradictions = hn::Zero(d);
    vector largest = hn::Zero(d);
    vector least_margin = hn::Set(d, saturated);
    for (step now = 0; now < job.steps; now += lanes) {
        const step count = std::min<step>(job.steps - now, lanes);
        const vector nodes = hn::BitCast(d, hn::LoadU(hn::RebindToUnsigned<tag>(), job.path + now));
        const vector margins = saturate(job.margins + now);
        const vector forgotten = hn::ShiftRight<15>(margins);
        const vector labels = hn::Xor(nodes, forgotten);
        vector symbols[most_outputs];
        if constexpr (Outputs == 2)
            hn::LoadInterleaved2(d, job.symbols + 2 * now, symbols[0], symbols[1]);
        else
            hn::LoadInterleaved3(d, job.symbols + 3 * now, symbols[0], symbols[1], symbols[2]);
        vector sum = hn::Zero(d);
        for (int output = 0; output < Outputs; ++output) {
            const vector ones =
                hn::ShiftRight<15>(hn::ShiftLeftSame(labels, 15 - first_label_bit - output));
            const vector metric =
                hn::Max(hn::Sub(hn::Xor(symbols[output], ones), ones), hn::Zero(d));
            contradictions = hn::Add(contradictions, hn::Min(metric, hn::Set(d, 1)));
            sum = output == 0 ? metric : hn::SaturatedAdd(sum, metric);
        }
        largest = hn::Max(largest, sum);
        sums = hn::Add(sums, pair_sums(sum));
        least_margin = hn::Min(least_margin, hn::Xor(margins, forgotten));
        const auto bits =
            hn::DemoteTo(d8, hn::And(hn::ShiftRight<input_bit>(nodes), hn::Set(d, 1)));
        if (count == lanes) {
            hn::StoreU(bits, d8, inputs + now);
        } else {
            std::uint8_t last[lanes];
            hn::StoreU(bits, d8, last);
            std::memcpy(inputs + now, last, count);
        }
    }
    return {hn::GetLane(hn::SumOfLanes(d32, sums)),
            static_cast<int>(hn::GetLane(hn::SumOfLanes(d32, pair_sums(contradictions)))),
            hn::GetLane(hn::MaxOfLanes(d, largest)), hn::GetLane(hn::MinOfLanes(d, least_margin))};
}

#endif

HWY_INLINE std::array<float, run_length> padded(const float* soft, std::size_t count)
{
    std::array<float, run_length> run{};
    std::copy_n(soft, count, run.begin());
    return run;
}

void round_kernel(const float* soft, std::size_t count, float gain, std::int16_t* symbols)
{
    if (count < run_length) {
        round_run(padded(soft, count).data(), gain, symbols);
        return;
    }
    for (std::size_t i = 0; i + run_length < count; i += run_length)
        round_run(soft + i, gain, symbols + i);
    round_run(soft + count - run_length, gain, symbols + count - run_length);
}

HWY_INLINE bool run_rounds_exactly(const float* soft, float gain)
{
    const hn::CappedTag<float, run_length> d;
    auto inexact = hn::FirstN(d, 0);
    for (std::size_t i = 0; i < run_length; i += hn::Lanes(d)) {
        const auto magnitude = hn::Abs(hn::LoadU(d, soft + i));
        const auto scaled = hn::Min(hn::Mul(magnitude, hn::Set(d, gain)), hn::Set(d, saturated));
        // One that scaling has made 0 is inexact too.
        const auto whole = hn::Max(hn::Floor(scaled), hn::Set(d, 1));
        inexact = hn::Or(inexact, hn::And(hn::Gt(magnitude, hn::Zero(d)), hn::Ne(whole, scaled)));
    }
    return hn::AllFalse(d, inexact);
}

bool exactness_kernel(const float* soft, std::size_t count, float gain)
{
    if (count < run_length)
        return run_rounds_exactly(padded(soft, count).data(), gain);
    for (std::size_t i = 0; i < count; i += run_length)
        if (!run_rounds_exactly(soft + std::min(i, count - run_length), gain))
            return false;
    return true;
}

void depuncture_kernel(const std::int16_t* sent, const std::vector<spread>& spreads, step first,
                       step end, std::int16_t* symbols)
{
    const spread* const begin = spreads.data();
    const spread* const past = begin + spreads.size();
    const spread* how = begin + first / spread::size % spreads.size();
    for (step place = first; place < end; place += spread::size) {
        spread_block(sent, *how, symbols + place);
        sent += how->taken;
        if (++how == past)
            how = begin;
    }
}

void tabulate_kernel(const std::int16_t* symbols, step steps, int outputs,
                     std::int16_t* branch_metrics, std::int16_t* excesses)
{
    (outputs == 2 ? tabulate<2> : tabulate<3>)(symbols, steps, branch_metrics, excesses);
}

path_audit audit_kernel(const audit_job& job, std::uint8_t* inputs)
{
    return (job.outputs == 2 ? audit<2> : audit<3>)(job, inputs);
}

} // namespace gr::mldecode::conv::viterbi16::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv::viterbi16 {

HWY_EXPORT(round_kernel);
HWY_EXPORT(exactness_kernel);
HWY_EXPORT(depuncture_kernel);
HWY_EXPORT(tabulate_kernel);
HWY_EXPORT(audit_kernel);

float gain_for(const float* soft, std::size_t count)
{
    // Six runs from all over the frame stand for it. A poor gain costs only time.
    const std::size_t stride = (std::max(count, 6 * level_run) - level_run) / 5;
    // This brings the level between 1,024 and 2,048, unless the gain would overflow.
    const int exponent = std::ilogb(measure_level(soft, count, stride).geometric_mean);
    return std::ldexp(1.0F, std::min(10 - exponent, 127));
}

void round_soft_bits(const float* soft, std::size_t count, float gain, std::int16_t* symbols)
{
    HWY_DYNAMIC_DISPATCH(round_kernel)(soft, count, gain, symbols);
}

bool rounds_exactly(const float* soft, std::size_t count, float gain)
{
    return HWY_DYNAMIC_DISPATCH(exactness_kernel)(soft, count, gain);
}

void depuncture(const std::int16_t* sent, const std::vector<spread>& spreads, step first, step end,
                std::int16_t* symbols)
{
    HWY_DYNAMIC_DISPATCH(depuncture_kernel)(sent, spreads, first, end, symbols);
}

void tabulate_branch_metrics(const std::int16_t* symbols, step steps, int outputs,
                             std::int16_t* branch_metrics, std::int16_t* excesses)
{
    HWY_DYNAMIC_DISPATCH(tabulate_kernel)(symbols, steps, outputs, branch_metrics, excesses);
}

path_audit audit_path(const audit_job& job, std::uint8_t* inputs)
{
    return HWY_DYNAMIC_DISPATCH(audit_kernel)(job, inputs);
}

} // namespace gr::mldecode::conv::viterbi16
#endif
