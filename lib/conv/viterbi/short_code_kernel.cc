// SPDX-License-Identifier: GPL-3.0-or-later

// Add-compare-select and traceback for short_code_viterbi, unrolled over the phases of a round.
//
// Each 128-bit block of a vector holds 16 states of one span, so no byte leaves its block, and the
// spans of a batch share every instruction. Beside its metric, each survivor carries the position
// at which it began the round, so traceback takes one look-up for a whole round.

#include "conv/trellis/known_code.h"
#include "conv/trellis/state_layout.h"
#include "conv/viterbi/short_code_viterbi.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/viterbi/short_code_kernel.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {

using job = short_code_viterbi::job;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

void short_code_kernel(const job& work)
{
    run_short_code_reference(work);
}

#else

namespace hn = hwy::HWY_NAMESPACE;
constexpr int block = 16;
constexpr int most_spans =
    std::min<int>(hn::MaxLanes(hn::ScalableTag<std::uint8_t>()) / block, short_code_viterbi::batch);

template <int Spans>
using bytes = hn::CappedTag<std::uint8_t, block * Spans>;

template <int Spans>
HWY_INLINE hn::Vec<bytes<Spans>> lane_in_block()
{
    return hn::And(hn::Iota(bytes<Spans>(), 0), hn::Set(bytes<Spans>(), block - 1));
}

template <int Spans, class Byte>
HWY_INLINE hn::Vec<bytes<Spans>> block_of_each(const Byte* const* spans, step offset)
{
    if constexpr (Spans == 1)
        return hn::LoadU(bytes<1>(), reinterpret_cast<const std::uint8_t*>(spans[0] + offset));
    else
        return hn::Combine(bytes<Spans>(), block_of_each<Spans / 2>(spans + Spans / 2, offset),
                           block_of_each<Spans / 2>(spans, offset));
}

// Writes each step's branch metric for each label. A block holds as many steps of its span as fit.
template <int Spans, int Outputs>
void tabulate_branch_metrics(const std::int8_t* const* spans, step steps, std::uint8_t* by_label)
{
    const bytes<Spans> d;
    const hn::RebindToSigned<decltype(d)> di;
    constexpr int steps_in_block = block >> Outputs;
    constexpr int blocks_in_load = block / Outputs / steps_in_block;
    const std::int8_t* symbols[Spans];
    std::copy_n(spans, Spans, symbols);

    // The first symbol of a step, in the lanes of that step's labels.
    HWY_ALIGN std::uint8_t first_symbol[block];
    for (int lane = 0; lane < block; ++lane)
        first_symbol[lane] = (lane >> Outputs) * Outputs;
    const auto source = hn::LoadDup128(d, first_symbol);

    for (step now = 0; now < steps; now += blocks_in_load * steps_in_block) {
        const auto received = hn::BitCast(di, block_of_each<Spans>(symbols, now * Outputs));
        const auto against_zero = hn::BitCast(d, hn::Max(received, hn::Zero(di)));
        const auto against_one = hn::Sub(against_zero, hn::BitCast(d, received));
        for (int part = 0; part < blocks_in_load; ++part, by_label += block * Spans) {
            auto sum = hn::Zero(d);
            for (int output = 0; output < Outputs; ++output) {
                const int symbol = part * steps_in_block * Outputs + output;
                const auto from = hn::Add(source, hn::Set(d, symbol));
                const auto is_one = hn::TestBit(lane_in_block<Spans>(), hn::Set(d, 1 << output));
                auto term = hn::Zero(d);
                // Where a part's symbols lie in one half, their two metrics fit one table.
                if constexpr (Outputs % 2 == 0)
                    term = hn::TableLookupBytes(
                        symbol < block / 2 ? hn::InterleaveLower(d, against_zero, against_one)
                                           : hn::InterleaveUpper(d, against_zero, against_one),
                        hn::Add(hn::And(hn::Add(from, from), hn::Set(d, block - 1)),
                                hn::IfThenElseZero(is_one, hn::Set(d, 1))));
                else
                    term = hn::IfThenElse(is_one, hn::TableLookupBytes(against_one, from),
                                          hn::TableLookupBytes(against_zero, from));
                sum = output == 0 ? term : hn::SaturatedAdd(sum, term);
            }
            hn::StoreU(sum, d, by_label);
        }
    }
}

// Any code with this memory.
template <int Memory>
struct any_code {
    static constexpr int memory = Memory;
    static constexpr int twin_of(int /*phase*/, int branches) { return branches; }
};

// A code of rate 1/2 has only four different vectors of labels in a step. If its taps are known
// when compiling, so is which vectors share them. The outputs' order and signs do not matter.
template <class Code>
struct with_twins : Code {
    // Vectors of branches are numbered as in job::labels. This is the first with the same labels.
    static constexpr int twin_of(int phase, int branches)
    {
        const auto label = [phase](int index) {
            return Code::label(register_into(index * block % (1 << Code::memory), phase,
                                             index * block >> Code::memory, Code::memory));
        };
        int twin = 0;
        while (label(twin) != label(branches))
            ++twin;
        return twin;
    }
};

template <class Code, int Spans>
struct kernel {
    static constexpr int memory = Code::memory;
    static constexpr int states = 1 << memory;
    static constexpr int vectors = states / block;
    static constexpr int lanes = block * Spans;
    using tag = bytes<Spans>;
    using vector = hn::Vec<tag>;

    // Where a byte can hold it, an origin is its own place in a row of origins, so that traceback
    // waits for nothing but one load. Otherwise it is a position.
    static constexpr bool origins_are_places = states * Spans <= 256;
    static constexpr std::size_t place_of(std::size_t position, int span)
    {
        return position / block * lanes + span * block + position % block;
    }

    struct survivors {
        // GCC would compile an implicit constructor without NEON's attributes, and fail.
        HWY_INLINE survivors() {}
        HWY_INLINE survivors(vector metric, vector origin) : metrics(metric), origins(origin) {}

        vector metrics;
        vector origins;
    };

    static HWY_INLINE vector swapped(vector values, int bit)
    {
        return hn::TableLookupBytes(values,
                                    hn::Xor(lane_in_block<Spans>(), hn::Set(tag(), 1 << bit)));
    }

    template <int Phase, int Branches>
    static HWY_INLINE vector branch_metric(vector by_label, const std::uint8_t* labels)
    {
        constexpr int twin = Code::twin_of(Phase, Branches);
        const std::uint8_t* const row =
            labels + (2 * Phase * vectors + twin) * short_code_viterbi::label_row;
        return hn::TableLookupBytes(by_label, hn::Load(tag(), row));
    }

    template <int Phase, int Vector>
    static HWY_INLINE survivors select(survivors own, survivors partner, vector by_label,
                                       const std::uint8_t* labels)
    {
        const vector stay =
            hn::SaturatedAdd(own.metrics, branch_metric<Phase, Vector>(by_label, labels));
        const vector cross = hn::SaturatedAdd(
            partner.metrics, branch_metric<Phase, vectors + Vector>(by_label, labels));
        const vector least = hn::Min(stay, cross);
#if HWY_TARGET <= HWY_AVX3
        // The same choice. This way round, the partner's shuffle takes the mask and does it too.
        return {least, hn::IfThenElse(hn::Lt(cross, stay), partner.origins, own.origins)};
#else
        return {least, hn::IfThenElse(hn::Eq(least, stay), own.origins, partner.origins)};
#endif
    }

    // One step of `Count` vectors, `Stride` apart, which hold each other's partners.
    template <int Phase, int Vector, int Stride, int Count>
    static HWY_INLINE void advance(survivors (&paths)[vectors], vector by_label,
                                   const std::uint8_t* labels)
    {
        constexpr int distance = (1 << Phase) / block;
        const survivors own = paths[Vector];
        if constexpr (distance == 0) {
            const survivors partner{swapped(own.metrics, Phase), swapped(own.origins, Phase)};
            paths[Vector] = select<Phase, Vector>(own, partner, by_label, labels);
        } else if constexpr ((Vector & distance) == 0) {
            const survivors partner = paths[Vector + distance];
            paths[Vector] = select<Phase, Vector>(own, partner, by_label, labels);
            paths[Vector + distance] =
                select<Phase, Vector + distance>(partner, own, by_label, labels);
        }
        if constexpr (Count > 1)
            advance<Phase, Vector + Stride, Stride, Count - 1>(paths, by_label, labels);
    }

    // Where a round finds its branch metrics and labels.
    struct round_input {
        const std::uint8_t* table;
        std::size_t entry;
        std::size_t row_size;
        const std::uint8_t* labels;
    };

    template <int Phase, int EndPhase, int First, int Stride, int Count>
    static HWY_INLINE void advance_phases(survivors (&paths)[vectors], const round_input& input)
    {
        // Loading from inside a block moves this step's metrics to the front of every block.
        const std::size_t entry = input.entry + Phase * input.row_size;
        const vector by_label =
            hn::LoadU(tag(), input.table + entry / block * lanes + entry % block);
        advance<Phase, First, Stride, Count>(paths, by_label, input.labels);
        if constexpr (Phase + 1 < EndPhase)
            advance_phases<Phase + 1, EndPhase, First, Stride, Count>(paths, input);
    }

    // Sixteen registers hold four vectors of survivors, so those go through all the phases that
    // pair them before the next four do. The later phases pair vectors that are four apart.
    template <int Set = 0>
    static HWY_INLINE void advance_round(survivors (&paths)[vectors], const round_input& input)
    {
        constexpr int together = std::min(vectors, 4);
        constexpr int sets = vectors / together;
        constexpr int early = std::min(memory, 6);
        if constexpr (Set < sets) {
#pragma GCC unroll 4
            for (int v = Set * together; v < (Set + 1) * together; ++v)
                paths[v].origins = own_origins(v);
            advance_phases<0, early, Set * together, 1, together>(paths, input);
        } else {
            advance_phases<early, memory, Set - sets, together, sets>(paths, input);
        }
        if constexpr (sets > 1 && Set + 1 < sets + together)
            advance_round<Set + 1>(paths, input);
    }

    static HWY_INLINE vector own_origins(int v)
    {
        return origins_are_places ? hn::Add(hn::Iota(tag(), 0), hn::Set(tag(), v * lanes % 256))
                                  : hn::Or(lane_in_block<Spans>(), hn::Set(tag(), v * block));
    }

    static HWY_INLINE vector rescale(survivors (&paths)[vectors])
    {
        vector least = paths[0].metrics;
#pragma GCC unroll 16
        for (int v = 1; v < vectors; ++v)
            least = hn::Min(least, paths[v].metrics);
        for (int bit = 0; bit < 4; ++bit)
            least = hn::Min(least, swapped(least, bit));
#pragma GCC unroll 16
        for (int v = 0; v < vectors; ++v)
            paths[v].metrics = hn::Sub(paths[v].metrics, least);
        return least;
    }

    // Stores the origins after each wanted round, and then the final metrics.
    static HWY_NOINLINE void forward(const job& work, int first, const char* upcoming)
    {
        const tag d;
        std::uint8_t* removed = work.removed + first * block;
        survivors paths[vectors];
#pragma GCC unroll 16
        for (int v = 0; v < vectors; ++v)
            paths[v].metrics = block_of_each<Spans>(&work.start_metrics[first], v * block);

        round_input input{work.branch_metrics, 0, std::size_t{1} << work.code.outputs, work.labels};
        const std::size_t prefetched = upcoming ? work.upcoming_bytes_for_each_round * Spans : 0;
        const auto go_on = [&] {
            input.entry += memory * input.row_size;
            for (std::size_t line = 0; line < prefetched; line += 64)
                __builtin_prefetch(upcoming + line, 0, 2);
            upcoming += prefetched;
        };
        step unwanted = work.unwanted_rounds;
        std::uint8_t* out = work.origins;
        for (step left = work.rounds; left > 0; left -= work.rounds_between_rescaling) {
            step round = std::min<step>(left, work.rounds_between_rescaling);
            // Origins that are not stored are not computed, which saves a third.
            for (; round > 0 && unwanted > 0; --round, --unwanted) {
                advance_round(paths, input);
                go_on();
            }
            for (; round > 0; --round) {
                advance_round(paths, input);
#pragma GCC unroll 16
                for (int v = 0; v < vectors; ++v, out += lanes)
                    hn::Store(paths[v].origins, d, out);
                go_on();
            }
            hn::StoreU(rescale(paths), d, removed);
            removed += short_code_viterbi::label_row;
        }
#pragma GCC unroll 16
        for (int v = 0; v < vectors; ++v)
            hn::Store(paths[v].metrics, d, out + v * lanes);
    }

    static void trace_back(const job& work, int first)
    {
        const bytes<1> d;
        const step wanted = work.rounds - work.unwanted_rounds;
        const std::uint8_t* row = work.origins + wanted * vectors * lanes;
        std::size_t origin[Spans] = {};
        for (int index = 0; index < Spans; ++index) {
            for (int v = 0; v < vectors; ++v) {
                const auto best = hn::Eq(hn::Load(d, row + v * lanes + index * block), hn::Zero(d));
                if (const auto lane = hn::FindFirstTrue(d, best); lane >= 0) {
                    origin[index] =
                        origins_are_places ? place_of(v * block + lane, index) : v * block + lane;
                    break;
                }
            }
        }

        // The best path's position after a round is that round's inputs. This makes them the last
        // bytes of a word. Writing that spoils up to 4 bytes before them, so rounds go last to
        // first.
        static constexpr auto inputs = [] {
            std::array<std::uint64_t, 256> by_origin{};
            for (std::size_t at = 0; at < by_origin.size(); ++at) {
                const std::uint64_t position =
                    origins_are_places ? at / lanes * block + at % block : at;
                for (int bit = 0; bit < memory; ++bit)
                    by_origin[at] |= (position >> bit & 1U) << 8 * (8 - memory + bit);
            }
            return by_origin;
        }();
        const std::size_t stride = work.bits_stride;
        std::uint8_t* const bits = work.bits + first * stride + work.unwanted_rounds * memory;
        for (step round = wanted - 1; round >= 0; --round) {
            row -= vectors * lanes;
            // The rows have outgrown the first cache.
            if constexpr (vectors * lanes <= 128)
                for (int line = 0; line < vectors * lanes; line += 64)
                    __builtin_prefetch(row - std::min<step>(round, 6) * vectors * lanes + line);
            for (int index = 0; index < Spans; ++index) {
                const std::size_t at = origin[index];
                std::memcpy(bits + index * stride + (round + 1) * memory - 8, &inputs[at], 8);
                origin[index] = row[origins_are_places ? at : place_of(at, index)];
            }
        }
    }

    // Takes the spans from `first` on, in the widest vectors that they fill.
    static void run(const job& work, int first = 0)
    {
        constexpr void (*tabulators[])(const std::int8_t* const*, step, std::uint8_t*) = {
            tabulate_branch_metrics<Spans, 2>, tabulate_branch_metrics<Spans, 3>,
            tabulate_branch_metrics<Spans, 4>};
        const std::size_t share = work.upcoming_bytes_for_each_round * work.rounds;
        for (; first + Spans <= work.count; first += Spans) {
            tabulators[work.code.outputs - 2](&work.symbols[first], work.rounds * memory,
                                              work.branch_metrics);
            forward(work, first, work.upcoming ? work.upcoming + first * share : nullptr);
            trace_back(work, first);
        }
        if constexpr (Spans > 1)
            kernel<Code, Spans / 2>::run(work, first);
    }
};

void short_code_kernel(const job& work)
{
    constexpr void (*by_memory[])(const job&, int) = {
        kernel<any_code<4>, most_spans>::run, kernel<any_code<5>, most_spans>::run,
        kernel<any_code<6>, most_spans>::run, kernel<any_code<7>, most_spans>::run,
        kernel<any_code<8>, most_spans>::run};
    if (ccsds_code::is_in_any_order(work.code))
        kernel<with_twins<ccsds_code>, most_spans>::run(work);
    else if (cdma_code::is_in_any_order(work.code))
        kernel<with_twins<cdma_code>, most_spans>::run(work);
    else
        by_memory[work.code.memory - short_code_viterbi::least_memory](work, 0);
}

#endif

} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(short_code_kernel);

void run_short_code_kernel(const short_code_viterbi::job& job)
{
    HWY_DYNAMIC_DISPATCH(short_code_kernel)(job);
}

} // namespace gr::mldecode::conv
#endif
