// SPDX-License-Identifier: GPL-3.0-or-later

// Reads a recursive stream's information bits off the register's inputs; see code/feedback.h.
#pragma once

#include "conv/plan/settings.h"
#include "conv/symbols/span.h"

namespace gr::mldecode::conv {

// With some polynomials and patterns, the code bits leave the register open. Windows could then
// disagree about it, and give wrong bits where they meet.
bool register_is_ambiguous(const settings& options);
// Throws std::invalid_argument if it is, unless the full trellis can take the word as a whole.
void check_register(const settings& options, conv_mode mode);

class register_reader
{
public:
    // Throws std::invalid_argument.
    explicit register_reader(const settings& options);

    // The steps that begin() looks at.
    static constexpr step opening = 128;

    // A burst's first bits depend on the state before it, which this finds from its first `count`
    // inputs and their soft bits.
    void begin(const soft_view& soft, const std::uint8_t* inputs, step count);
    // Turns the next inputs into information bits, in place.
    void read(std::uint8_t* bits, step count);

    std::uint32_t state() const { return state_; }

private:
    settings options_;
    std::uint32_t state_ = 0;
};

} // namespace gr::mldecode::conv
