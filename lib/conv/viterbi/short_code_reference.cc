// SPDX-License-Identifier: GPL-3.0-or-later

// The 8-bit kernel one state at a time: the "scalar" instruction set, and the vector code's oracle.

#include "conv/viterbi/short_code_viterbi.h"

#include "conv/trellis/reference.h"
#include "conv/trellis/state_layout.h"

#include <algorithm>

namespace gr::mldecode::conv {
namespace {

std::array<int, 16> branch_metrics(const std::int8_t* symbols, int outputs)
{
    std::array<int, 16> metrics{};
    for (int label = 0; label < 1 << outputs; ++label)
        for (int output = 0; output < outputs; ++output)
            metrics[label] +=
                std::max(0, label >> output & 1 ? -symbols[output] : +symbols[output]);
    return metrics;
}

void decode_span(const short_code_viterbi::job& job, int index)
{
    const int memory = job.code.memory;
    const auto states = static_cast<unsigned>(job.code.states());
    const step steps = job.rounds * memory;
    const step interval = job.rounds_between_rescaling * memory;
    std::vector<int> metrics(states);
    std::vector<int> next(states);
    std::vector<std::uint8_t> labels(2 * states);
    std::vector<std::uint8_t> previous(steps * states);
    for (unsigned reg = 0; reg < 2 * states; ++reg)
        labels[reg] = job.code.label(reg);
    for (unsigned state = 0; state < states; ++state)
        metrics[state] = job.start_metrics[index][position_of(state, 0, memory)];

    for (step now = 0; now < steps; ++now) {
        const auto by_label =
            branch_metrics(job.symbols[index] + now * job.code.outputs, job.code.outputs);
        add_compare_select<direction::forward>(
            memory, metrics.data(), next.data(), 255,
            [&by_label, label = labels.data()](unsigned reg) { return by_label[label[reg]]; },
            [row = &previous[now * states]](unsigned state, unsigned reg) {
                row[state] = reg >> 1;
            });
        metrics.swap(next);
        if ((now + 1) % interval == 0 || now + 1 == steps)
            job.removed[now / interval * short_code_viterbi::label_row + 16 * index] =
                normalise(metrics.data(), states);
    }

    // Of equal paths, the kernel takes the one at the first position.
    unsigned position = 0;
    while (metrics[state_at(position, 0, memory)] > 0)
        ++position;
    unsigned state = state_at(position, 0, memory);
    for (step now = steps - 1; now >= 0; --now) {
        job.bits[index * job.bits_stride + now] = state & 1U;
        state = previous[now * states + state];
    }
}

} // namespace

void run_short_code_reference(const short_code_viterbi::job& job)
{
    for (int index = 0; index < job.count; ++index)
        decode_span(job, index);
}

} // namespace gr::mldecode::conv
