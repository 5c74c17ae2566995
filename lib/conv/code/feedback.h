// SPDX-License-Identifier: GPL-3.0-or-later

// What feedback changes.
//
// A recursive code has the codewords of the feed-forward code with the same polynomials. That
// code's input is what enters the register, and the information bits are that input filtered by the
// feedback polynomial. So the algorithms find the register's inputs, and their callers filter them.
#pragma once

#include "conv/code/trellis.h"

namespace gr::mldecode::conv {

constexpr std::uint32_t no_feedback = 1;

// Turn information bits into the register's inputs, in place, and back. The latter returns the
// state after them.
void feed_back(std::uint32_t feedback, std::uint32_t state, std::uint8_t* bits, step count);
std::uint32_t undo_feedback(const conv_code& code, std::uint32_t state, std::uint8_t* bits,
                            step count);

// A terminated, truncated or tail-biting word's information bits, from its register's inputs.
void undo_feedback_in_word(const conv_code& code, conv_mode mode, std::uint32_t start_state,
                           std::uint8_t* bits, step count);

// From the syndrome of each information bit alone to that of each register input alone.
std::vector<std::uint64_t> syndromes_of_inputs(const conv_code& code, conv_mode mode,
                                               const std::vector<std::uint64_t>& of_bits);

// Whether each word of `count` bits has just one state in which it both begins and ends.
bool can_circulate(const conv_code& code, step count);
// Throws std::invalid_argument unless it has.
void check_circulation(const conv_code& code, step count);
std::uint32_t circulation_state(const conv_code& code, const std::uint8_t* bits, step count);

} // namespace gr::mldecode::conv
