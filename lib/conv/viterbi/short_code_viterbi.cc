// SPDX-License-Identifier: GPL-3.0-or-later

// Prepares the kernel's tables and memory.

#include "conv/viterbi/short_code_viterbi.h"

#include "conv/trellis/state_layout.h"

namespace gr::mldecode::conv {

short_code_viterbi::short_code_viterbi(const trellis& code)
    : code_(code.with_memory_of_at_least(least_memory)),
      labels_(allocate_aligned<std::uint8_t>(2 * code_.memory * code_.states() * batch)),
      rounds_between_rescaling_(std::max(1, 64 / (code_.outputs * code_.memory)))
{
    std::uint8_t* label = labels_.get();
    for (int phase = 0; phase < code_.memory; ++phase) {
        for (const bool crossing : {false, true}) {
            for (std::uint32_t first = 0; first < code_.states(); first += 16, label += label_row)
                for (std::uint32_t lane = 0; lane < label_row; ++lane)
                    label[lane] = lane < 16 ? code_.label(register_into(first + lane, phase,
                                                                        crossing, code_.memory))
                                            : label[lane - 16];
        }
    }
}

void short_code_viterbi::decode(const span* spans, const start_condition* starts, int count,
                                step unwanted, upcoming_input upcoming)
{
    const int memory = code_.memory;
    // The last round runs on into the erasures that follow a span.
    const step rounds = (spans[0].steps.size() + memory - 1) / memory;
    const std::size_t origins_size = batch * (rounds + 1) * code_.states();
    const std::size_t table_size = batch * ((rounds * memory << code_.outputs) + symbol_slack);
    if (const std::size_t size = origins_size + table_size; scratch_size_ < size) {
        scratch_ = allocate_aligned<std::uint8_t>(size);
        scratch_size_ = size;
        std::fill_n(scratch_.get(), size, 0);
    }
    bits_stride_ = rounds * memory + 8;
    if (bits_.size() < batch * bits_stride_)
        bits_.resize(batch * bits_stride_);

    removed_.resize(std::max<std::size_t>(removed_.size(),
                                          (rounds / rounds_between_rescaling_ + 2) * label_row));

    job work{code_,
             count,
             rounds,
             unwanted / memory,
             rounds_between_rescaling_,
             labels_.get(),
             {},
             {},
             upcoming.first,
             static_cast<std::size_t>((upcoming.end - upcoming.first) / (count * rounds)),
             scratch_.get() + origins_size,
             scratch_.get(),
             bits_.data() + 8,
             bits_stride_,
             removed_.data()};
    std::array<std::array<std::uint8_t, 256>, batch> start_metrics;
    for (int index = 0; index < count; ++index) {
        const start_condition& start = starts[index];
        start_metrics[index].fill(std::min(start.others, 255));
        for (const std::uint32_t state : {start.state, start.also})
            start_metrics[index][state ? position_of(state, 0, memory) : 0] = 0;
        work.start_metrics[index] = start_metrics[index].data();
        work.symbols[index] = spans[index].symbols.data();
    }
    run_short_code_kernel(work);
}

void short_code_viterbi::slice_metrics(int index, step_range steps, int* growth) const
{
    // Between two rescalings, the metric is taken to grow evenly. Sums are in 1/1024.
    const int interval = rounds_between_rescaling_ * code_.memory;
    const int for_each_step = 1024 / interval + 1;
    const std::uint8_t* removed = removed_.data() + steps.first / interval * label_row + 16 * index;
    auto into = static_cast<int>(steps.first % interval);
    int whole = 0;
    int before = into * for_each_step * *removed >> 10;
    for (step first = steps.first; first < steps.end; first += slice_steps) {
        for (into += static_cast<int>(std::min(slice_steps, steps.end - first)); into > interval;
             into -= interval, removed += label_row)
            whole += *removed;
        const int now = whole + (into * for_each_step * *removed >> 10);
        *growth++ = now - before;
        before = now;
    }
}

} // namespace gr::mldecode::conv
