// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/trellis/sweep.h"

#include "conv/trellis/state_layout.h"

namespace gr::mldecode::conv {

template <class Metric>
trellis_sweep<Metric>::trellis_sweep(const trellis& code, int least_memory)
    : tables_{code.with_memory_of_at_least(least_memory)}
{
    const auto label_of = [&](std::uint32_t position, int phase) {
        return tables_.code.label(register_into(position, phase, false, memory()));
    };
    const unsigned labels_of_step = 1U << code.outputs;
    tables_.labels.resize(memory() * states());
    for (int phase = 0; phase < memory(); ++phase) {
        std::uint8_t* const labels = tables_.labels.data() + phase * states();
        for (std::uint32_t bit = 1; bit < states(); bit *= 2) {
            const unsigned part = label_of(bit, phase) ^ code.inverted;
            for (std::uint32_t lower = 0; lower < bit; ++lower)
                labels[bit + lower] = labels[lower] ^ part;
        }
        for (int output = 0; output < code.outputs; ++output)
            for (int lane = 0; lane < most_lanes; ++lane)
                tables_.lane_signs.push_back(label_of(lane, phase) >> output & 1 ? -1 : 1);
        for (unsigned label = 0; labels_of_step <= labels_in_table && label < labels_of_step;
             ++label)
            for (std::size_t byte = 0; byte < vector_bytes; ++byte)
                tables_.lane_picks.push_back(
                    sizeof(Metric) * (label ^ labels[byte / sizeof(Metric)] ^ code.inverted) +
                    byte % sizeof(Metric));
    }
}

template <class Metric>
void trellis_sweep<Metric>::load(const symbol* symbols, step steps)
{
    const int outputs = tables_.code.outputs;
    tables_.steps = steps;
    tables_.known.clear();
    tables_.known.resize((steps + memory() - 1) / memory());
    tables_.symbols.assign(symbols, symbols + steps * outputs);
    // The kernel reads whole vectors.
    tables_.symbols.resize(rounds() * memory() * outputs + most_lanes, 0);
    if (!tables_.lane_picks.empty())
        tabulate_branch_metrics(tables_);
}

template <class Metric>
void trellis_sweep<Metric>::pin(step index, unsigned input)
{
    pins& round = tables_.known[index / memory()];
    const unsigned bit = 1U << index % memory();
    round.mask |= bit;
    round.values = input ? round.values | bit : round.values & ~bit;
}

template <class Metric>
void trellis_sweep<Metric>::start(std::optional<std::uint32_t> state, Metric* metrics) const
{
    std::fill_n(metrics, states(), state ? unreachable<Metric> : 0);
    metrics[position_of(state.value_or(0), 0, memory())] = 0;
}

template <class Metric>
double trellis_sweep<Metric>::run(const sweep_job<Metric>& job) const
{
    return run_sweep(tables_, job);
}

template class trellis_sweep<float>;
template class trellis_sweep<std::int16_t>;

} // namespace gr::mldecode::conv
