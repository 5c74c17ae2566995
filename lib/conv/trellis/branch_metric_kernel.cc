// SPDX-License-Identifier: GPL-3.0-or-later

// Tabulates each step's branch metrics once, for all the sweeps over a word.

#include "conv/trellis/sweep.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/trellis/branch_metric_kernel.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "conv/trellis/metric_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

using namespace metric_lanes;

#if HWY_TARGET == HWY_SCALAR

template <class Metric>
void tabulate(tables_of<Metric>& /*tables*/)
{
}

#else

// A vector holds the tables of as many steps as it has blocks of 16 bytes.
template <class Metric, int Outputs>
void tabulate_with(tables_of<Metric>& tables)
{
    constexpr int labels = trellis_sweep<Metric>::labels_in_table;
    const tag_for<Metric> d;
    const hn::Repartition<std::uint8_t, decltype(d)> octets;
    constexpr int together = hn::MaxLanes(d) / labels;
    std::uint8_t picks[Outputs][16 * together];
    Metric signs[Outputs][labels];
    for (int output = 0; output < Outputs; ++output) {
        for (int byte = 0; byte < 16 * together; ++byte)
            picks[output][byte] =
                (byte / 16 * Outputs + output) * sizeof(Metric) + byte % sizeof(Metric);
        for (int label = 0; label < labels; ++label)
            signs[output][label] = label >> output & 1 ? -1 : 1;
    }
    const auto steps = static_cast<step>(tables.known.size()) * tables.code.memory;
    const Metric* const symbols = tables.symbols.data();
    Metric* const out = tables.branch_metrics.with_room_for((steps + together) * labels);
    for (step now = 0; now < steps; now += together) {
        const auto received = hn::BitCast(octets, hn::LoadDup128(d, symbols + now * Outputs));
        auto total = hn::Zero(d);
        for (int output = 0; output < Outputs; ++output) {
            const auto symbol =
                hn::BitCast(d, hn::TableLookupBytes(received, hn::LoadU(octets, picks[output])));
            total =
                hn::Add(total, positive_part(hn::Mul(symbol, hn::LoadDup128(d, signs[output]))));
        }
        hn::Store(total, d, out + now * labels);
    }
}

template <class Metric>
void tabulate(tables_of<Metric>& tables)
{
    constexpr int most = __builtin_ctz(trellis_sweep<Metric>::labels_in_table);
    (tables.code.outputs == 2 ? tabulate_with<Metric, 2> : tabulate_with<Metric, most>)(tables);
}

#endif

void tabulate_floats(tables_of<float>& tables)
{
    tabulate<float>(tables);
}

void tabulate_integers(tables_of<std::int16_t>& tables)
{
    tabulate<std::int16_t>(tables);
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(tabulate_floats);
HWY_EXPORT(tabulate_integers);

void tabulate_branch_metrics(trellis_sweep<float>::tables& tables)
{
    HWY_DYNAMIC_DISPATCH(tabulate_floats)(tables);
}

void tabulate_branch_metrics(trellis_sweep<std::int16_t>::tables& tables)
{
    HWY_DYNAMIC_DISPATCH(tabulate_integers)(tables);
}

} // namespace gr::mldecode::conv
#endif
