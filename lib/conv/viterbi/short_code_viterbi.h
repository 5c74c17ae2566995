// SPDX-License-Identifier: GPL-3.0-or-later

// Viterbi's algorithm with all states in registers, as 8-bit metrics: K up to 9, up to 4 outputs.
//
// A branch metric is the sum of the magnitudes that the branch contradicts, so the best path's
// metric grows slowly. Sums saturate. Subtracting the least metric every 64 symbols or so keeps it
// under 100 even on noise. That leaves over ten typical symbols of room above it, and a path so far
// behind never wins: saturation then touches only losers.
#pragma once

#include "common/aligned_array.h"
#include "conv/symbols/signal_llr.h"

namespace gr::mldecode::conv {

// Paths begin in `state` or `also` with a metric of 0, and in any other with `others`.
struct start_condition {
    std::uint32_t state = 0;
    int others = 0;
    std::uint32_t also = state;

    // Far beyond any path, and within 16 bits.
    static constexpr int forbidden = 30000;
};

// Soft bits that the kernel can fetch into the cache while it computes.
struct upcoming_input {
    const char* first = nullptr;
    const char* end = nullptr;
};

class short_code_viterbi
{
public:
    // So many spans fill the widest vector.
    static constexpr int batch = 4;
    static constexpr int least_memory = 4;
    // The labels of 16 positions stand repeated, once for each span of a batch.
    static constexpr int label_row = 16 * batch;

    static bool serves(const trellis& code) { return code.memory <= 8 && code.outputs <= 4; }
    // It leaves the room that is argued above. Were it wrong, the error rate in
    // tests/conv/test_streams.py would exceed that of an exact decoder.
    static float typical_symbol(double rate) { return 22 * static_cast<float>(rate); }

    explicit short_code_viterbi(const trellis& code);

    // Finds the best path through each of up to `batch` equally long spans. The inputs of
    // their first `unwanted` steps may stay unknown.
    void decode(const span* spans, const start_condition* starts, int count, step unwanted,
                upcoming_input upcoming);

    // The inputs of the last decode's span `index`.
    const std::uint8_t* bits(int index) const { return bits_.data() + 8 + index * bits_stride_; }

    // What the best path's metric grew by in each slice of these steps of that span. Rescaling
    // has measured that, so it needs no re-encoding.
    void slice_metrics(int index, step_range steps, int* growth) const;

    // What the kernels work on.
    struct job {
        trellis code;
        int count;
        step rounds;
        step unwanted_rounds; // at the start, where only the metrics matter
        int rounds_between_rescaling;
        // For each phase: the labels of the staying branches, then those of the crossing ones.
        const std::uint8_t* labels;
        std::array<const std::uint8_t*, batch> start_metrics;
        std::array<const std::int8_t*, batch> symbols;
        const char* upcoming;
        std::size_t upcoming_bytes_for_each_round;
        // Scratch: each step's branch metric for each label, and each round's origin for each
        // position.
        std::uint8_t* branch_metrics;
        std::uint8_t* origins;
        // The result: each span's inputs.
        std::uint8_t* bits;
        std::size_t bits_stride;
        // And what each rescaling took out, in rows of `label_row` with 16 bytes to a span.
        std::uint8_t* removed;
    };

private:
    trellis code_;
    aligned_array<std::uint8_t> labels_;
    aligned_array<std::uint8_t> scratch_;
    std::size_t scratch_size_ = 0;
    std::vector<std::uint8_t> bits_;
    std::size_t bits_stride_ = 0;
    int rounds_between_rescaling_;
    std::vector<std::uint8_t> removed_;
};

// The vector kernel, and the plain one that it must equal.
void run_short_code_kernel(const short_code_viterbi::job& job);
void run_short_code_reference(const short_code_viterbi::job& job);

} // namespace gr::mldecode::conv
