// SPDX-License-Identifier: GPL-3.0-or-later

// The way in for terminated, truncated and tail-biting words. Runs the plan's attempts until one
// has a proof, and otherwise keeps the nearest of their words.
#pragma once

#include "conv/plan/plan.h"
#include "conv/viterbi16/viterbi16.h"

#include <map>

namespace gr::mldecode::conv {

class frame_decoder
{
public:
    frame_decoder(settings options, conv_mode mode, proof need);

    // Writes code.bits_in_word(length, mode) information bits for each word.
    conv_result decode(const float* soft, std::size_t length, std::uint8_t* bits);
    void decode_batch(const float* soft, std::size_t words, std::size_t length, std::uint8_t* bits,
                      conv_result* results);

private:
    frame planned_frame(const float* soft, std::size_t length);
    // The register's inputs, which differ from the information bits where the code has feedback.
    conv_result find_inputs(frame word, plan::const_iterator next, std::uint8_t* bits);
    // Fills early_. Returns the first attempt that is left for the words without a result there.
    plan::const_iterator try_inter_frame(const frame& first, std::size_t words, std::uint8_t* bits);
    frame_algorithm& algorithm_for(const attempt& next);
    double metric_of_inputs(const frame& word);

    settings options_;
    conv_mode mode_;
    proof need_;
    // For words as long as the last one.
    plan plan_;
    frame planned_{};
    std::map<method, std::unique_ptr<frame_algorithm>> algorithms_;
    std::unique_ptr<inter_frame_viterbi> inter_frame_;
    // For each word of a batch that went to inter_frame_, and otherwise empty.
    std::vector<std::optional<conv_result>> early_;

    std::vector<float> clipped_;
    std::vector<std::uint8_t> inputs_;
    std::vector<std::uint8_t> code_bits_;
};

} // namespace gr::mldecode::conv
