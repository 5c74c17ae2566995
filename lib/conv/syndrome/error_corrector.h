// SPDX-License-Identifier: GPL-3.0-or-later

// Corrects the hard decisions of a rate 1/2 code where errors are too many to be alone. A table
// guesses the errors, and the code's distances prove the guess. The trellis decodes the rest.
#pragma once

#include "conv/syndrome/distance_proof.h"
#include "conv/syndrome/error_table.h"
#include "conv/syndrome/syndrome_former.h"

namespace gr::mldecode::conv {

class error_corrector
{
public:
    static std::optional<error_corrector> of(const conv_code& code);

    // After former.check() has returned `judged`: flips hard decisions, and lists the stretches in
    // which the likeliest path may differ from them. Returns the steps that this holds for, which
    // are a few less at either end, or none if it gives up.
    step_range correct(const soft_view& soft, step_range judged, syndrome_former& former,
                       std::vector<step_range>& doubts);

private:
    error_corrector(int memory, const error_table& table, distance_proof proof)
        : memory_(memory), table_(table), proof_(std::move(proof))
    {
    }

    int memory_;
    error_table table_;
    distance_proof proof_;
    std::vector<std::int8_t> symbols_;
    std::vector<std::uint32_t> failed_;
    std::vector<int> errors_;
};

} // namespace gr::mldecode::conv
