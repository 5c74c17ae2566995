// SPDX-License-Identifier: GPL-3.0-or-later

// The states that silent paths reach from the endless past form a linear space at each step, which
// settles within a few periods. A silent path either falls back into state 0, or passes at the end
// of some period through a state that is silent in both directions.

#include "conv/code/catastrophic.h"
#include "conv/code/trellis.h"

#include <algorithm>

namespace gr::mldecode::conv {
namespace {

using basis = std::vector<std::uint32_t>;

// False if the vector is a sum of those in the basis.
bool extend(basis& space, std::uint32_t vector)
{
    for (const std::uint32_t known : space)
        vector = std::min(vector, vector ^ known);
    if (vector)
        space.push_back(vector);
    return vector != 0;
}

void keep_silent(basis& registers, std::uint32_t taps)
{
    const auto sends = [taps](std::uint32_t reg) { return __builtin_parity(reg & taps) != 0; };
    const auto first = std::find_if(registers.begin(), registers.end(), sends);
    if (first == registers.end())
        return;
    const std::uint32_t pivot = *first;
    registers.erase(first);
    for (std::uint32_t& reg : registers)
        reg ^= sends(reg) ? pivot : 0;
}

struct silent_past {
    basis states;
    bool rejoins = false;
};

// `sent` has a bit for each output, at each step of the period.
silent_past follow(const trellis& code, const std::vector<unsigned>& sent)
{
    silent_past past;
    for (int age = 0; age < code.memory; ++age)
        past.states.push_back(1U << age);
    basis registers;
    for (std::size_t before = code.memory + 1; past.states.size() < before;) {
        before = past.states.size();
        past.rejoins = false;
        for (const unsigned outputs : sent) {
            registers.assign(1, 1);
            for (const std::uint32_t state : past.states)
                registers.push_back(state << 1);
            for (int output = 0; output < code.outputs; ++output)
                if (outputs >> output & 1U)
                    keep_silent(registers, code.taps[output]);
            past.states.clear();
            for (const std::uint32_t reg : registers)
                past.rejoins |= !extend(past.states, reg & code.state_mask());
        }
    }
    return past;
}

} // namespace

bool has_silent_path(const conv_code& code)
{
    const trellis branches(code);
    std::vector<unsigned> sent(code.period());
    for (const int place : code.sent_places())
        sent[place / branches.outputs] |= 1U << place % branches.outputs;
    silent_past past = follow(branches, sent);
    if (past.rejoins)
        return true;
    std::reverse(sent.begin(), sent.end());
    for (const std::uint32_t state : follow(branches.reversed(), sent).states)
        if (!extend(past.states, reverse_bits(state, branches.memory)))
            return true;
    return false;
}

} // namespace gr::mldecode::conv
