// SPDX-License-Identifier: GPL-3.0-or-later

// Add-compare-select for trellis_sweep.
//
// Each step first builds one vector of branch metrics for each label that a vector's first lane can
// have. Every vector of states then finds its own among those, whatever the polynomials.

#include "common/interruption.h"
#include "conv/trellis/known_code.h"
#include "conv/trellis/state_layout.h"
#include "conv/trellis/sweep.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/trellis/sweep_kernel.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "conv/trellis/metric_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

using namespace metric_lanes;
// Its size is known only when running, so its metrics stay in memory.
using any_code = known_code<0>;

template <class Metric, sweep_kind Kind, class Code>
class sweeper
{
    using sweep = trellis_sweep<Metric>;
    using tag = tag_for<Metric>;
    using vector = hn::Vec<tag>;
    static constexpr std::size_t lanes = hn::MaxLanes(tag());
    static constexpr bool is_forward = Kind == sweep_kind::forward || Kind == sweep_kind::decisions;
    static constexpr int Memory = Code::memory;
    static constexpr int Outputs = Code::outputs;
    static constexpr std::size_t known_vectors = Memory ? (std::size_t{1} << Memory) / lanes : 0;

public:
    static double run(const tables_of<Metric>& tables, const sweep_job<Metric>& given)
    {
        const sweep_job<Metric> job = given;
        const sweeper self(tables);
        // A local copy lets the compiler keep a known code's metrics in registers.
        HWY_ALIGN Metric local[std::size_t{1} << Memory];
        Metric* const metrics = Memory ? local : job.metrics;
        if constexpr (Memory > 0)
            self.copy(job.metrics, metrics);
        double removed = 0;
        for (step done = 0; done < job.rounds.size(); ++done) {
            const step row = is_forward ? done : job.rounds.size() - 1 - done;
            const step round = job.rounds.first + row;
            removed += self.run_round(round, tables.known[round], metrics,
                                      job.rows ? job.rows + row * self.row_size() : nullptr,
                                      self.decides() ? job.decisions +
                                                           row * self.memory() * self.decision_row()
                                                     : nullptr);
            if (!Memory || done % 256 == 255)
                stop_if_interrupted();
        }
        removed += self.take_off(self.least_of(metrics), metrics);
        if constexpr (Memory > 0)
            self.copy(metrics, job.metrics);
        return removed;
    }

private:
    explicit sweeper(const tables_of<Metric>& tables)
        : memory_(tables.code.memory), outputs_(tables.code.outputs), steps_(tables.steps),
          crossing_(tables.code.label(crossed_bit(tables.code.memory)) ^ tables.code.inverted),
          labels_(tables.labels.data()), lane_signs_(tables.lane_signs.data()),
          lane_picks_(tables.lane_picks.data()), symbols_(tables.symbols.data()),
          branch_metrics_(tables.branch_metrics.data())
    {
    }

    // In which bit of the register a crossing branch differs from the staying one.
    static constexpr unsigned crossed_bit(int oldest) { return is_forward ? 1U << oldest : 1; }

    // Constants where the code is known.
    std::size_t memory() const { return Memory ? Memory : memory_; }
    std::size_t outputs() const { return Outputs ? Outputs : outputs_; }
    std::size_t states() const { return std::size_t{1} << memory(); }
    std::size_t row_size() const
    {
        return Kind == sweep_kind::margins ? memory() * states() : states();
    }
    std::size_t decision_row() const { return decision_words(static_cast<int>(memory())); }
    bool decides() const
    {
        return Kind == sweep_kind::decisions ||
               (Kind == sweep_kind::margins && memory() <= longest_memory_in_a_word);
    }

    template <class Visit>
    HWY_INLINE void for_each_vector(const Visit& visit) const
    {
        repeat<known_vectors>(states() / lanes,
                              [&](std::size_t index) MLDECODE_INLINED { visit(index * lanes); });
    }

    HWY_INLINE void copy(const Metric* from, Metric* to) const
    {
        for_each_vector([&](std::size_t at) MLDECODE_INLINED {
            hn::Store(hn::Load(tag(), from + at), tag(), to + at);
        });
    }

    // Returns what it has taken off the metrics.
    HWY_INLINE Metric run_round(step round, typename sweep::pins known, Metric* metrics,
                                Metric* row, std::uint64_t* decisions) const
    {
        if (!is_forward && known.mask)
            apply(known, metrics);
        if (Kind == sweep_kind::backward && row)
            copy(metrics, row);
        // Found in mid-round, the least metric is ready in time and holds up no step.
        const bool normalises = round % 2 == 0;
        vector least = hn::Zero(tag());
        repeat<Memory>(memory(), [&](std::size_t done) MLDECODE_INLINED {
            if (done == memory() / 2 && normalises)
                least = least_of(metrics);
            const std::size_t phase = is_forward ? done : memory() - 1 - done;
            const auto now = static_cast<step>(round * memory() + phase);
            // Viterbi's algorithm wants the metrics at the word's end, and not at its round's.
            if (Kind != sweep_kind::decisions || now < steps_)
                advance(phase, now, metrics,
                        Kind == sweep_kind::margins ? row + phase * states() : nullptr,
                        decides() ? decisions + phase * decision_row() : nullptr);
        });
        if (is_forward && known.mask)
            apply(known, metrics);
        const Metric removed = normalises ? take_off(least, metrics) : 0;
        if (Kind == sweep_kind::forward && row)
            copy(metrics, row);
        return removed;
    }

    HWY_INLINE void apply(typename sweep::pins known, Metric* metrics) const
    {
        const hn::RebindToUnsigned<tag> d;
        for_each_vector([&](std::size_t at) MLDECODE_INLINED {
            const auto inputs = hn::And(hn::Iota(d, at), hn::Set(d, known.mask));
            const auto agrees = hn::RebindMask(tag(), hn::Eq(inputs, hn::Set(d, known.values)));
            hn::Store(hn::IfThenElse(agrees, hn::Load(tag(), metrics + at),
                                     hn::Set(tag(), unreachable<Metric>)),
                      tag(), metrics + at);
        });
    }

    // In every lane.
    HWY_INLINE vector least_of(const Metric* metrics) const
    {
        // Where no path is left, this keeps infinity from being taken off itself.
        vector least = hn::Set(tag(), std::numeric_limits<Metric>::max());
        vector other_least = least;
        for_each_vector([&](std::size_t at) MLDECODE_INLINED {
            const vector lower = lesser(least, hn::Load(tag(), metrics + at));
            least = other_least;
            other_least = lower;
        });
        least = lesser(least, other_least);
        for (std::size_t bit = 0; std::size_t{1} << bit < lanes; ++bit)
            least = lesser(least, partners(least, bit));
        return least;
    }

    HWY_INLINE Metric take_off(vector least, Metric* metrics) const
    {
        for_each_vector([&](std::size_t at) MLDECODE_INLINED {
            hn::Store(hn::Sub(hn::Load(tag(), metrics + at), least), tag(), metrics + at);
        });
        return hn::GetLane(least);
    }

    // A vector for each label that a vector's first lane can have.
    HWY_INLINE void find_branch_metrics(std::size_t phase, step now, vector* branches) const
    {
        const tag d;
#if HWY_TARGET != HWY_SCALAR
        if (const std::size_t labels = std::size_t{1} << outputs();
            labels <= sweep::labels_in_table) {
            const hn::Repartition<std::uint8_t, tag> octets;
            const auto table = hn::BitCast(
                octets, hn::LoadDup128(d, branch_metrics_ + now * sweep::labels_in_table));
            repeat<(Outputs ? 1 << Outputs : 0)>(labels, [&](std::size_t label) MLDECODE_INLINED {
                const std::uint8_t* picks =
                    lane_picks_ + (labels * phase + label) * sweep::vector_bytes;
                branches[label] =
                    hn::BitCast(d, hn::TableLookupBytes(table, hn::LoadU(octets, picks)));
            });
            return;
        }
#endif
        repeat<Outputs>(outputs(), [&](std::size_t output) MLDECODE_INLINED {
            const Metric* signs = lane_signs_ + (phase * outputs() + output) * sweep::most_lanes;
            const vector against =
                hn::Mul(hn::Set(d, symbols_[now * outputs() + output]), hn::LoadU(d, signs));
            const vector same = positive_part(against);
            const vector flipped = hn::Sub(same, against);
            const std::size_t half = std::size_t{1} << output;
            for (std::size_t label = 0; label < half; ++label) {
                branches[label + half] = output ? hn::Add(branches[label], flipped) : flipped;
                branches[label] = output ? hn::Add(branches[label], same) : same;
            }
        });
    }

    // A bit for each lane, which is 1 where the crossing path is the better.
    static HWY_INLINE std::uint64_t decision_bits(vector margins)
    {
        const auto crosses = hn::MaskFromVec(hn::BroadcastSignBit(pattern(margins)));
        std::uint8_t bits[8] = {};
        hn::StoreMaskBits(hn::RebindToSigned<tag>(), crosses, bits);
        return bits[0] | bits[1] << 8;
    }

    HWY_INLINE void advance(std::size_t phase, step now, Metric* metrics, Metric* margins,
                            std::uint64_t* decisions) const
    {
        const tag d;
        vector branches[1 << (Outputs ? Outputs : most_outputs)];
        find_branch_metrics(phase, now, branches);
        const std::uint8_t* const labels = labels_ + phase * states();
        const std::size_t crossing = Memory ? Code::label(crossed_bit(Memory)) : crossing_;
        // A known code's bits gather in a register.
        std::uint64_t word = 0;
        if (!Memory && decides())
            std::fill_n(decisions, decision_row(), 0);
        const auto select = [&](std::size_t at, vector own, vector other) MLDECODE_INLINED {
            const std::size_t label =
                Memory ? Code::label(register_into(at, static_cast<int>(phase), false, Memory))
                       : labels[at];
            const vector stay = sum(own, branches[label]);
            const vector cross = sum(other, branches[label ^ crossing]);
            hn::Store(lesser(stay, cross), d, metrics + at);
            if constexpr (Kind == sweep_kind::margins)
                hn::Store(hn::Sub(cross, stay), d, margins + at);
            if (decides())
                (Memory ? word : decisions[at / 64]) |= decision_bits(hn::Sub(cross, stay))
                                                        << at % 64;
        };

        const std::size_t distance = std::size_t{1} << phase;
        if (distance < lanes) {
            for_each_vector([&](std::size_t at) MLDECODE_INLINED {
                const vector own = hn::Load(d, metrics + at);
                select(at, own, partners(own, phase));
            });
        } else {
            repeat<known_vectors / 2>(states() / lanes / 2, [&](std::size_t pair) MLDECODE_INLINED {
                const std::size_t low = pair * lanes + (pair * lanes & (0 - distance));
                const vector lower = hn::Load(d, metrics + low);
                const vector higher = hn::Load(d, metrics + low + distance);
                select(low, lower, higher);
                select(low + distance, higher, lower);
            });
        }
        if (Memory && decides())
            *decisions = word;
    }

    const std::size_t memory_;
    const std::size_t outputs_;
    const step steps_;
    const std::size_t crossing_;
    const std::uint8_t* const labels_;
    const Metric* const lane_signs_;
    const std::uint8_t* const lane_picks_;
    const Metric* const symbols_;
    const Metric* const branch_metrics_;
};

template <class Metric, sweep_kind Kind>
double sweep_any_code(const tables_of<Metric>& tables, const sweep_job<Metric>& job)
{
    // Viterbi's algorithm has faster kernels of its own for the known codes.
    if constexpr (HWY_TARGET != HWY_SCALAR && Kind != sweep_kind::decisions) {
        if (gsm_code::is(tables.code))
            return sweeper<Metric, Kind, gsm_code>::run(tables, job);
        if (ccsds_code::is(tables.code))
            return sweeper<Metric, Kind, ccsds_code>::run(tables, job);
        if (wifi_code::is(tables.code))
            return sweeper<Metric, Kind, wifi_code>::run(tables, job);
        if (lte_code::is(tables.code))
            return sweeper<Metric, Kind, lte_code>::run(tables, job);
    }
    return sweeper<Metric, Kind, any_code>::run(tables, job);
}

template <class Metric>
double sweep_any_kind(const tables_of<Metric>& tables, const sweep_job<Metric>& job)
{
    // Only lists want margins, and they are made of floats.
    if constexpr (hwy::IsFloat<Metric>())
        if (job.kind == sweep_kind::margins)
            return sweep_any_code<Metric, sweep_kind::margins>(tables, job);
    return (job.kind == sweep_kind::forward ? sweep_any_code<Metric, sweep_kind::forward>
            : job.kind == sweep_kind::backward
                ? sweep_any_code<Metric, sweep_kind::backward>
                : sweep_any_code<Metric, sweep_kind::decisions>)(tables, job);
}

// Highway dispatches only to plain functions.
double sweep_floats(const tables_of<float>& tables, const sweep_job<float>& job)
{
    return sweep_any_kind(tables, job);
}

double sweep_integers(const tables_of<std::int16_t>& tables, const sweep_job<std::int16_t>& job)
{
    return sweep_any_kind(tables, job);
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(sweep_floats);
HWY_EXPORT(sweep_integers);

double run_sweep(const trellis_sweep<float>::tables& tables, const sweep_job<float>& job)
{
    return HWY_DYNAMIC_DISPATCH(sweep_floats)(tables, job);
}

double run_sweep(const trellis_sweep<std::int16_t>::tables& tables,
                 const sweep_job<std::int16_t>& job)
{
    return HWY_DYNAMIC_DISPATCH(sweep_integers)(tables, job);
}

} // namespace gr::mldecode::conv
#endif
